//! `timbre mosaic`.

use std::io::Cursor;

use approx::assert_abs_diff_eq;
use png::{BitDepth, ColorType};
use timbre_bench::{RATE, amplitude_at, mix, noise, series, signal_to_error_db, sines};
use timbre_models::{io, nmf};

use crate::{Desk, json_lines, number, rms_db, stderr, stdout};

const PITCHES_HZ: [f64; 3] = [330.0, 220.0, 277.0];
const BOTH: &str = "mosaic --corpus notes --target tune.wav";

/// `tune.wav` is three sines, and `notes` holds a bright tone at each pitch, at mixed rates.
fn desk() -> Desk {
    let desk = Desk::new();
    let tune = PITCHES_HZ.map(|hz| sines(0.4, RATE, &[(hz, 0.3)])).concat();
    desk.put_sound("tune.wav", &tune).put("notes/.keep", &[]);
    for (hz, rate_hz) in PITCHES_HZ.into_iter().zip([RATE, 48_000.0, 22_050.0]) {
        let tone = sines(0.5, rate_hz, &series(hz, 0.0, 6));
        let path = desk.path(&format!("notes/{hz}.wav"));
        io::write_wav(path, &tone, rate_hz, &Default::default()).unwrap();
    }
    desk
}

/// Which of the tune's notes sound, with the second harmonic that only the corpus has.
fn notes_heard(desk: &Desk, name: &str) -> [bool; 3] {
    let sound = desk.audio(name).samples;
    std::array::from_fn(|at| {
        let (note, hz) = (&sound[at * sound.len() / 3..][..sound.len() / 3], PITCHES_HZ[at]);
        amplitude_at(note, RATE, hz) > 0.1 && amplitude_at(note, RATE, 2.0 * hz) > 0.04
    })
}

/// A PNG as a paint program would save it, without the text that timbre embeds.
fn png([width, height]: [u32; 2], colour: ColorType, depth: BitDepth, bytes: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    encoder.write_header().unwrap().write_image_data(bytes).unwrap();
    file
}

#[test]
fn a_tune_keeps_its_notes_length_and_level_on_any_number_of_threads() {
    let desk = desk();
    let run = desk.run(&format!("{BOTH} -o one.wav --jobs 1 --json")).success();
    desk.run(&format!("{BOTH} -o eight.wav --jobs 8")).success();
    assert!(desk.bytes("one.wav") == desk.bytes("eight.wav"));
    let [tune, mosaic] = ["tune.wav", "one.wav"].map(|name| desk.audio(name));
    assert_eq!((mosaic.sample_rate_hz, mosaic.samples.len()), (RATE, tune.samples.len()));
    assert_abs_diff_eq!(rms_db(&mosaic.samples), rms_db(&tune.samples), epsilon = 0.2);
    assert_eq!(notes_heard(&desk, "one.wav"), [true; 3]);
    let summary = &json_lines(&run)[0];
    assert_eq!([number(summary, "frame_count"), number(summary, "template_count")], [53.0, 69.0]);
    assert_eq!(summary["costs"].as_array().unwrap().len(), 20);
}

#[test]
fn the_defaults_are_those_of_the_library_and_every_flag_counts() {
    let desk = desk();
    let mosaic = |flags: &str| {
        desk.run(format!("mosaic --corpus a.wav --target tune.wav -o out.wav {flags}").trim())
            .success();
        desk.audio("out.wav").samples
    };
    let source = mix(&sines(0.7, RATE, &series(300.0, 0.0, 6)), &noise(40_000, 1), 0.3);
    desk.put_sound("a.wav", &source);
    let mut corpus = nmf::Corpus::new(RATE, &Default::default()).unwrap();
    corpus.add(&source, RATE).unwrap();
    let tune = desk.audio("tune.wav").samples;
    let found = nmf::analyze(&corpus, &tune, RATE, &Default::default()).unwrap();
    let mut seen = vec![mosaic("")];
    let full_scale = nmf::SynthOptions::default().max_peak(1.0);
    assert!(seen[0] == nmf::synthesize(&corpus, &found, &full_scale).unwrap());
    let flags = "--feature constant-q;--feature chroma;--cost euclidean;--start random;\
        --start random --seed 1;--iterations 3;--tolerance 0.5;--repetition 0;--polyphony 0;\
        --continuity 0;--kernel reverse;--kernel vertical;--kernel horizontal;--kernel blur;\
        --kernel-weights 1,0,0/0,0,1;--last-only;--prune-below 0.5;--synthesis inverse-stft;\
        --synthesis template-addition;--phase-iterations 1;--window-size 2048;--hop 2048;\
        --shifts -2..0,1.5;--silence -1;--remove 3,5..20;--remove-span 0.1..0.3;--encoding int16;\
        --max-peak 0.4;--exponent 1";
    for flags in flags.split(';') {
        let sound = mosaic(flags);
        assert!(!seen.contains(&sound), "{flags}");
        seen.push(sound);
    }
}

#[test]
fn shifts_widen_a_corpus_and_removal_narrows_it() {
    let desk = desk();
    desk.run("mosaic --corpus notes/277.wav --shifts -4..3 --target tune.wav -o wide.wav")
        .success();
    assert_eq!(notes_heard(&desk, "wide.wav"), [true; 3]);
    desk.run(&format!("{BOTH} --remove 0..22 --remove-span 330.wav:0..9 -o narrow.wav")).success();
    assert_eq!(notes_heard(&desk, "narrow.wav"), [false, false, true]);
}

#[test]
fn saved_activations_play_again_with_the_corpus_alone() {
    let desk = desk();
    for (name, least_db) in [("saved.json", 200.0), ("saved.png", 30.0)] {
        let flags = "--window-size 2048 --hop 700 --synthesis inverse-stft";
        desk.run(&format!("{BOTH} {flags} --save-activations {name} -o first.wav")).success();
        let again = "--synthesis inverse-stft -o again.wav";
        desk.run(&format!("mosaic --corpus notes --activations {name} {again}")).success();
        let [first, again] = ["first.wav", "again.wav"].map(|name| desk.audio(name).samples);
        assert!(signal_to_error_db(&first, &again) > least_db, "{name}");
        let run = desk.run(&format!("mosaic --corpus tune.wav --activations {name} --plot x.svg"));
        assert!(stderr(&run.code(1)).contains("it needs the same sounds"));
    }
}

#[test]
fn a_picture_plays_as_it_was_painted() {
    let desk = desk();
    desk.run(&format!("{BOTH} --save-activations saved.png")).success();
    let mut reader = png::Decoder::new(Cursor::new(desk.bytes("saved.png"))).read_info().unwrap();
    let mut greys = vec![0; 53 * 69];
    assert_eq!(reader.next_frame(&mut greys).unwrap().color_type, ColorType::Grayscale);
    // The middle note is erased: to white, or to transparent black.
    let pixels = || greys.iter().enumerate().map(|(at, &v)| (v, (17..36).contains(&(at % 53))));
    let deep: Vec<u8> = pixels().flat_map(|(v, gone)| [if gone { 255 } else { v }; 2]).collect();
    let clear = pixels().flat_map(|(v, gone)| if gone { [0; 4] } else { [v, v, v, 255] });
    for file in [
        png([53, 69], ColorType::Grayscale, BitDepth::Sixteen, &deep),
        png([53, 69], ColorType::Rgba, BitDepth::Eight, &clear.collect::<Vec<_>>()),
    ] {
        desk.put("painted.png", &file);
        desk.run(&format!("{BOTH} --activations painted.png -o out.wav")).success();
        assert_eq!(notes_heard(&desk, "out.wav"), [true, false, true]);
        assert_eq!(desk.audio("out.wav").samples.len(), desk.audio("tune.wav").samples.len());
    }
    // The bottom third is the first file. With no target, the width sets the length.
    let bar: Vec<u8> = (0..69).flat_map(|row| [if row == 57 { 0 } else { 255 }; 21]).collect();
    desk.put("bar.png", &png([21, 69], ColorType::Grayscale, BitDepth::Eight, &bar));
    let corpus = "notes/330.wav notes/220.wav notes/277.wav";
    desk.run(&format!("mosaic --corpus {corpus} --activations bar.png -o bar.wav")).success();
    let sound = desk.audio("bar.wav").samples;
    assert!(sound.len() == 20 * 1024 + 1 && (rms_db(&sound) + 20.0).abs() < 0.5);
    assert!(amplitude_at(&sound, RATE, 330.0) > 10.0 * amplitude_at(&sound, RATE, 277.0));
}

#[test]
fn strokes_draw_and_erase() {
    let desk = desk();
    desk.run(&format!("{BOTH} --erase 26,0:26,68 --brush-size 19 -o out.wav")).success();
    assert_eq!(notes_heard(&desk, "out.wav"), [true, false, true]);
    let source = noise(22_050, 1);
    desk.put_sound("hiss.wav", &source);
    desk.run("mosaic --corpus hiss.wav --duration 0.5 --draw 0,0:22,22 -o drawn.wav").success();
    let gain = 10f64.powf((rms_db(&source) + 20.0) / 20.0) as f32;
    let drawn: Vec<f32> = desk.audio("drawn.wav").samples.iter().map(|v| gain * v).collect();
    assert!(signal_to_error_db(&source, &drawn) > 15.0);
}

#[test]
fn a_sound_is_found_where_it_lies() {
    let (desk, jingle) = (desk(), noise(20_000, 1));
    let placed = [&vec![0.0; 22_050][..], &jingle, &[0.0; 20_000]].concat();
    desk.put_sound("mixed.wav", &mix(&desk.audio("tune.wav").samples, &placed, 0.7));
    desk.put_sound("jingle.wav", &jingle).put_sound("hush.wav", &[0.0; 9000]);
    let line = "mosaic --corpus jingle.wav hush.wav --target mixed.wav --find";
    let text = stdout(&desk.run(line).success());
    assert!(text.starts_with("jingle.wav: 0.500 to 0.954 s") && text.ends_with("not found\n"));
    let found = json_lines(&desk.run(&format!("{line} --matches 2 --json")).success());
    let [best, next] = [0, 1].map(|at| &found[0]["matches"][at]);
    assert_eq!(number(best, "start_secs"), 0.5);
    assert!(number(best, "correlation") > 0.6 && number(next, "correlation") < 0.1);
    assert_eq!(found[1]["matches"], serde_json::json!([]));
}

#[test]
fn activations_and_costs_are_plotted() {
    let desk = desk();
    desk.run(&format!("{BOTH} --save-activations tune.json --plot direct.svg")).success();
    desk.run("plot tune.json -o stored.svg").success();
    let text = String::from_utf8(desk.bytes("direct.svg")).unwrap();
    assert!(text.replace("tune.wav", "tune.json").into_bytes() == desk.bytes("stored.svg"));
    let svg = roxmltree::Document::parse(&text).unwrap();
    let count = |name| svg.descendants().filter(|node| node.has_tag_name(name)).count();
    // A box in each frame at least, beside the 64 of the key, and a marker for each iteration.
    assert!(count("rect") > 53 + 64 && count("circle") == 20);
}

#[test]
fn tiny_and_silent_sounds_give_a_result_and_say_why() {
    let desk = desk();
    for (len, words) in [(1, "silent"), (7, "padded"), (100, "padded"), (2048, "padded")] {
        desk.put_sound("tiny.wav", &noise(len, 1));
        let line = "mosaic --corpus tiny.wav --target tune.wav --polyphony 10 -o out.wav";
        assert!(stderr(&desk.run(line).success()).contains(words), "{len}");
        desk.run("mosaic --corpus notes --target tiny.wav -o out.wav --plot out.svg").success();
        assert_eq!(desk.audio("out.wav").samples.len(), len);
    }
    desk.put_sound("tune.wav", &[0.0; 5000]).run(&format!("{BOTH} -o out.wav")).success();
    assert_eq!(desk.audio("out.wav").samples, [0.0; 5000]);
}

#[test]
fn a_bad_file_of_the_corpus_is_named_and_the_rest_are_used() {
    let desk = desk();
    desk.put_sound("notes/nan.wav", &[0.0, f32::NAN]).put_sound("notes/empty.wav", &[]);
    let text = stderr(&desk.run(&format!("{BOTH} -o out.wav")).code(1));
    assert!(["nan.wav", "sample 1", "empty.wav"].iter().all(|word| text.contains(word)), "{text}");
    assert_eq!(notes_heard(&desk, "out.wav"), [true; 3]);
}

#[test]
fn mistakes_are_named_and_write_nothing() {
    let desk = desk();
    let white = png([2000, 69], ColorType::Grayscale, BitDepth::One, &[255; 250 * 69]);
    desk.put("wide.png", &white).put("cut.png", &white[..50]);
    let before = desk.names("");
    for (flags, code, words) in [
        ("--window-size 101", 2, "must be even"),
        ("--iterations 999999", 2, "iterations"),
        ("--kernel-weights 1,0/1", 2, "row 1"),
        ("--kernel-weights 0,0", 2, "kernel"),
        ("--shifts 3..1", 2, "rising"),
        ("--brush-size 0", 2, "size"),
        ("--remove-span 1..2", 2, "needs a file's name"),
        ("--remove-span x.wav:1..2", 2, "not in the corpus"),
        ("--find", 2, "cannot be used with"),
        ("--matches 2", 2, "cannot be used with"),
        ("--activations wide.png --iterations 3", 2, "cannot be used with"),
        ("--save-activations a.wav", 2, ".json or .png"),
        ("--save-activations a.png --plot notes/../a.png", 2, "name of its own"),
        ("--plot nowhere/a.png", 1, "nowhere/a.png"),
        ("--activations wide.png --save-activations wide.png", 1, "replace an input"),
        ("--activations wide.png", 1, "2000 frames, and the target has 53"),
        ("--activations wide.png --memory-limit 0.0001", 1, "2000 by 69 pixels needs"),
        ("--activations cut.png", 1, "damaged"),
        ("--activations tune.wav", 1, "not activations"),
        ("--remove 69", 1, "there are 69"),
        ("--draw 53,0", 1, "frame is 53"),
        ("--memory-limit 0.001", 1, "53 frames by 69 templates need"),
    ] {
        let text = stderr(&desk.run(&format!("{BOTH} -o out.wav {flags}")).code(code));
        assert!(text.contains(words), "{flags}: {text}");
    }
    assert_eq!(desk.names(""), before);
}
