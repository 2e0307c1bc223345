//! `timbre plot`, judged by parsing its pictures.

use std::io::Cursor;

use roxmltree::{Document, Node};
use timbre_bench::{noise, sines, tone};
use timbre_models::{Partial, Partials, io};

use crate::{Desk, stderr};

impl Desk {
    fn put_partials(&self, name: &str, partials: Vec<Partial>) -> &Self {
        io::write_partials(self.path(name), &Partials::new(partials)).unwrap();
        self
    }

    pub(crate) fn svg(&self, input: &str) -> String {
        self.run(&format!("plot {input} -o out.svg")).success().stdout("").stderr("");
        String::from_utf8(self.bytes("out.svg")).unwrap()
    }

    /// The rows of the picture.
    pub(crate) fn png(&self, input: &str) -> Vec<Vec<[u8; 3]>> {
        self.run(&format!("plot {input} -o out.PNG")).success().stdout("").stderr("");
        let mut reader = png::Decoder::new(Cursor::new(self.bytes("out.PNG"))).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut bytes).unwrap();
        bytes.chunks(frame.line_size).map(|row| row.as_chunks().0.to_vec()).collect()
    }
}

/// Every piece of text, the title first. It also proves that `svg` is well-formed.
pub(crate) fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap().trim().to_owned()).collect()
}

fn steady(hz: f64, amplitude: f32) -> Partial {
    Partial::new(vec![0.0, 1.0], vec![hz; 2], vec![amplitude; 2]).unwrap()
}

#[test]
fn a_recording_and_its_partials_give_one_labelled_plot() {
    let desk = Desk::new();
    desk.put_sound("a", &sines(1.0, 44_100.0, &[(220.0, 0.5), (440.0, 0.2), (660.0, 0.1)]));
    let (svg, by_fft) = (desk.svg("a"), desk.svg("a --method fft"));
    for label in ["a", "Time (s)", "Frequency (Hz)", "Level (dB)", "1: 220 Hz", "3: 660 Hz"] {
        assert!(texts(&svg).iter().any(|text| text == label), "{label}");
    }
    assert!(texts(&by_fft).iter().any(|text| text == "660 Hz"));

    desk.run("analyze a -o b").success();
    assert!(desk.svg("b") == svg.replacen("\na\n", "\nb\n", 1));
}

#[test]
fn a_partial_lies_at_its_tick_and_is_darker_if_louder() {
    let desk = Desk::new();
    desk.put_partials("a", vec![steady(200.0, 1.0), steady(5000.0, 0.01)]);
    let (svg, png) = (desk.svg("a"), desk.png("a"));
    let document = Document::parse(&svg).unwrap();
    assert_eq!(document.root_element().attribute("width"), Some(&*png[0].len().to_string()));

    let [loud, quiet] = ["200", "5000"].map(|label| {
        let is_tick = |node: &Node<'_, '_>| node.text().is_some_and(|text| text.trim() == label);
        let y = document.descendants().find(is_tick).unwrap().attribute("y").unwrap();
        // A grid line may lie at that height too, but it is drawn first, so take the last.
        let at_y = |node: &Node<'_, '_>| {
            node.attribute("points").is_some_and(|points| points.ends_with(&format!(",{y} ")))
        };
        let stroke = document.descendants().rfind(at_y).unwrap().attribute("stroke").unwrap();
        let [red, green, blue] = png[y.parse::<usize>().unwrap() / 2][500];
        assert_eq!(stroke, format!("#{red:02X}{green:02X}{blue:02X}"));
        green
    });
    assert!(loud < 30 && (100..200).contains(&quiet), "{loud} {quiet}");
    assert!(png[..55].iter().flatten().any(|pixel| pixel[0] < 100), "the title is missing");
}

#[test]
fn a_click_stretches_the_frequency_axis_only_if_it_is_loud() {
    let desk = Desk::new();
    for (amplitude, reached) in [(0.002, false), (0.5, true)] {
        let click = Partial::new(vec![0.0, 0.004], vec![20_000.0; 2], vec![amplitude; 2]).unwrap();
        let svg = desk.put_partials("a", vec![steady(440.0, 1.0), click]).svg("a");
        assert_eq!(texts(&svg).contains(&"20000".to_owned()), reached);
    }
}

#[test]
fn next_to_nothing_and_extremes_are_drawn() {
    let point = |secs| Partial::new(vec![secs], vec![440.0], vec![0.5]).unwrap();
    let vast = Partial::new(vec![-1e9, 1e9], vec![0.0, 1e9], vec![1e18, 0.0]).unwrap();
    let brief = Partial::new(vec![0.0, 5e-324], vec![1e-300; 2], vec![1e-45; 2]).unwrap();
    let desk = Desk::new();
    desk.put_sound("silence", &[0.0; 4410]).put_sound("sample", &[0.5]);
    desk.put_partials("none", Vec::new()).put_partials("mute", vec![steady(440.0, 0.0)]);
    for name in ["silence", "sample", "none", "mute"] {
        assert!(texts(&desk.svg(name)).contains(&"Partials: none to show".to_owned()), "{name}");
        assert_eq!(desk.png(name).len(), 1050);
    }
    for partial in [point(0.0), point(2.0), steady(440.0, 1.0), steady(0.0, 1.0), vast, brief] {
        let svg = desk.put_partials("one", vec![partial]).svg("one");
        assert!(texts(&svg).contains(&"Partials: 1".to_owned()), "{svg}");
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
        assert_eq!(desk.png("one").len(), 1050);
    }
    let dots = desk.put_partials("one", vec![point(2.0)]).svg("one").matches("<circle").count();
    assert_eq!(dots, 2, "one in each panel");
}

#[test]
fn many_tracks_or_many_points_make_a_small_file() {
    let random: Vec<f32> = noise(1_000_000, 1).iter().map(|value| value.abs()).collect();
    for len in [10, 10_000] {
        let tracks = random.chunks(len).zip(0..).map(|(values, index)| {
            let start_secs = f64::from(index) * 6e-4;
            let times_secs = (0..len).map(|n| start_secs + 6e-3 * n as f64).collect();
            let hz = values.iter().map(|&value| f64::from(1e4 * values[0] + 100.0 * value));
            Partial::new(times_secs, hz.collect(), values.to_vec()).unwrap()
        });
        let desk = Desk::new();
        let svg = desk.put_partials("a.txt", tracks.collect()).svg("a.txt");
        assert!((300_000..1_000_000).contains(&svg.len()), "{}", svg.len());
        let total = format!(" {}", random.len() / len);
        assert!(texts(&svg).iter().any(|text| text.starts_with("Part") && text.ends_with(&total)));
    }
}

// Other systems refuse such names.
#[cfg(target_os = "linux")]
#[test]
fn any_file_name_stays_text() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let (long, shortened) = ("é".repeat(120), format!("{}…{}", "é".repeat(26), "é".repeat(27)));
    let desk = Desk::new();
    desk.put_partials("a", vec![steady(440.0, 0.5)]);
    for (name, title) in [
        (&b"<b x=\"1\">&amp;']]><!--"[..], "<b x=\"1\">&amp;']]><!--"),
        (b"a\x01\n\x1b\xff\xef\xbf\xbfz", "a\u{fffd}\u{fffd}\u{fffd}\u{fffd}\u{fffd}z"),
        (long.as_bytes(), &shortened),
    ] {
        let name = OsStr::from_bytes(name);
        std::fs::copy(desk.path("a"), desk.path("").join(name)).unwrap();
        desk.command("plot -o out.png").arg(name).assert().success();
        desk.command("plot -o out.svg").arg(name).assert().success();
        assert_eq!(texts(&String::from_utf8(desk.bytes("out.svg")).unwrap())[0], title);
    }
}

#[cfg(unix)]
#[test]
fn the_input_may_be_a_pipe() {
    let desk = Desk::new();
    desk.put_sound("stdin", &tone(440.0));
    let mut piped = desk.command("plot /dev/stdin -o piped.svg");
    piped.write_stdin(desk.bytes("stdin")).assert().success();
    assert!(desk.bytes("piped.svg") == desk.svg("stdin").into_bytes());
}

#[test]
fn a_model_of_an_unknown_kind_is_refused() {
    let desk = Desk::new();
    desk.put("a", br#"{"format": "timbre/theremin", "version": 1}"#);
    assert!(stderr(&desk.run("plot a -o a.svg").code(1)).contains("theremin"));
    assert_eq!(desk.names(""), ["a"]);
}
