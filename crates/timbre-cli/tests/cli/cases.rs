//! Awkward recordings, through each command that models a note.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use assert_cmd::assert::Assert;
use timbre_bench::{cents, mix, noise, series, sines, tone};
use timbre_models::io;

use crate::{Desk, f0_hz, json_lines, note, number, stderr, stdout};

/// Each reads one recording, named last, and prints its result or writes it to `out…`.
const COMMANDS: [&str; 10] = [
    "pitch --track --notes --json",
    "describe --json",
    "analyze -o out.sdif",
    "analyze --level mda -o out.json",
    "resynth -o out.wav",
    "resynth --level hla -o out.wav",
    "plot -o out.svg",
    "morph -o out.wav other.wav",
    "instrument build -o out.json",
    "classify predict --json classifier",
];

/// A fifth of a second of few harmonics, which is quick to analyse.
fn brief(f0_hz: f64) -> Vec<f32> {
    sines(0.2, 44_100.0, &series(f0_hz, 0.0, 5))
}

/// A desk with the other files that [`COMMANDS`] read besides their recording.
fn desk() -> Desk {
    let desk = Desk::new();
    let classifier = include_bytes!("../../../timbre-attributes/tests/data/classifier-1.json");
    desk.put_sound("other.wav", &brief(660.0)).put("classifier", classifier);
    desk
}

/// Removes the file that a command wrote, and gives its bytes.
fn take_output(desk: &Desk) -> Option<Vec<u8>> {
    let name = desk.names("").into_iter().find(|name| name.starts_with("out"))?;
    let bytes = desk.bytes(&name);
    std::fs::remove_file(desk.path(&name)).unwrap();
    Some(bytes)
}

/// The whole output of a command.
fn outcome(desk: &Desk, run: &Assert) -> (String, Option<Vec<u8>>) {
    (stdout(run), take_output(desk))
}

#[test]
fn a_dash_reads_standard_input() {
    let desk = desk();
    desk.put_sound("in/-", &brief(880.0));
    for command in COMMANDS {
        let run = desk.command(&format!("{command} -")).write_stdin(desk.bytes("in/-")).assert();
        let piped = outcome(&desk, &run.success().stderr(""));
        let (text, file) = outcome(&desk, &desk.run(&format!("{command} in/-")).success());
        assert!(piped == (text.replace("in/-", "-"), file), "{command}");
    }
}

#[test]
fn standard_input_may_be_named_twice_or_be_empty() {
    let desk = desk();
    desk.put("-/a folder of that name", b"");
    let mut twice = desk.command("resynth - - --out-dir again");
    twice.write_stdin(desk.bytes("other.wav")).assert().success();
    assert_eq!(desk.names("again"), ["stdin-2.wav", "stdin.wav"]);
    desk.run("pitch -").code(1).stderr("error: -: the file is empty\n");
}

#[test]
fn a_bad_recording_is_named_with_its_cause() {
    let desk = desk();
    let mut poisoned = brief(440.0);
    (poisoned[1234], poisoned[2000]) = (f32::NAN, f32::INFINITY);
    desk.put_sound("nan.wav", &poisoned)
        .put_sound("none.wav", &[])
        .put("zero.wav", b"")
        .put("text.wav", b"hello, world");
    for (name, cause) in [
        ("nan.wav", "1234"),
        ("none.wav", "shortest usable length"),
        ("zero.wav", "empty"),
        ("text.wav", "not a known audio format"),
        ("missing.wav", "os error"),
    ] {
        for command in COMMANDS {
            let message = stderr(&desk.run(&format!("{command} {name}")).code(1).stdout(""));
            let is_named = message.starts_with(&format!("error: {name}: "));
            assert!(is_named && message.matches(cause).count() == 1, "{command}: {message}");
            assert_eq!(take_output(&desk), None);
        }
        assert!(stderr(&desk.run(&format!("synth {name} -o out.wav")).code(1)).contains(name));
    }
}

#[test]
fn a_sound_too_short_or_plain_for_a_pitch_gives_a_result_or_the_reason() {
    let desk = desk();
    let short = [1, 7, 100].map(|len| tone(440.0)[20..20 + len].to_vec());
    for sound in short.into_iter().chain([vec![0.0; 5000], vec![0.3; 5000], noise(5000, 1)]) {
        desk.put_sound("in.wav", &sound);
        for command in COMMANDS {
            let run = desk.run(&format!("{command} in.wav"));
            if command.ends_with("out.json") {
                assert!(stderr(&run.code(1)).contains("pitch"), "{command}");
                assert_eq!(take_output(&desk), None);
            } else if command.contains("--json") {
                let found = json_lines(&run.success()).remove(0);
                assert!(found["f0_hz"].is_null() && found["class"].is_null(), "{found}");
            } else {
                run.success();
                assert!(take_output(&desk).is_some(), "{command}");
            }
        }
    }
}

#[test]
fn channels_that_cancel_give_what_one_does_with_a_warning() {
    let (desk, sound) = (desk(), brief(880.0));
    let opposed: Vec<f32> = sound.iter().flat_map(|&sample| [sample, -sample]).collect();
    for command in COMMANDS {
        let line = format!("{command} in.wav");
        let one = outcome(&desk, &desk.put_sound("in.wav", &sound).run(&line).success());
        let run = desk.put_channels("in.wav", 2, &opposed).run(&line).success();
        assert!(stderr(&run).starts_with("warning: in.wav: the channels cancel"), "{command}");
        assert!(outcome(&desk, &run) == one, "{command}");
    }
}

#[test]
fn an_offset_changes_no_morph_instrument_or_class() {
    let desk = desk();
    let [plain, raised] = [0.0, 0.3].map(|offset| {
        desk.put_sound("in.wav", &mix(&[offset; 44_100], &note(880.0), 0.2));
        desk.run("morph in.wav other.wav -o morph.wav").success();
        desk.run("instrument build in.wav -o ida").success();
        desk.run("instrument play ida --note A5 --duration 0.3 -o played.wav").success();
        let predicted =
            json_lines(&desk.run("classify predict classifier in.wav --json")).remove(0);
        (["morph.wav", "played.wav"].map(|name| desk.describe(name)), predicted)
    });
    assert!(plain.1["class"].is_string() && plain.1["class"] == raised.1["class"]);
    for (plain, raised) in plain.0.iter().zip(&raised.0) {
        assert!(cents(f0_hz(plain), f0_hz(raised)) < 1.0);
        assert_abs_diff_eq!(
            number(plain, "brightness") / number(raised, "brightness"),
            1.0,
            epsilon = 0.02
        );
    }
}

#[test]
fn pitch_and_duration_are_the_same_at_any_rate() {
    let desk = Desk::new();
    for rate_hz in [8e3, 22.05e3, 48e3, 96e3, 192e3] {
        let sound = sines(0.2, rate_hz, &series(440.0, 0.0, 10));
        io::write_wav(desk.path("in.wav"), &sound, rate_hz, &Default::default()).unwrap();
        desk.run("resynth in.wav --level mda -o out.wav").success();
        for found in ["in.wav", "out.wav"].map(|name| desk.describe(name)) {
            assert!(cents(f0_hz(&found), 440.0) < 1.0, "{found}");
            assert_eq!(number(&found, "duration_secs"), 0.2);
        }
    }
}

#[test]
fn hard_pitches_are_right_in_a_timbre_model_too() {
    let lowered = |f0_hz, stiffness, count, db: fn(usize) -> f64| -> Vec<_> {
        let partials = (1..).zip(series(f0_hz, stiffness, count));
        partials.map(|(k, (hz, level))| (hz, level * 10_f64.powf(-db(k) / 20.0))).collect()
    };
    let weak_odd = lowered(164.81, 0.0, 10, |k| if k % 2 == 1 { 15.0 } else { 0.0 });
    let string = lowered(27.5, 2e-4, 60, |k| if k <= 2 { 25.0 } else { 0.0 });
    let stray = [series(200.0, 0.0, 10), vec![(1030.0, 0.1)]].concat();
    let desk = Desk::new();
    for (parts, secs, expected_hz, stiffness) in [
        (&weak_odd[..], 1.0, 164.81, 0.0),
        (&weak_odd[1..], 1.0, 164.81, 0.0),
        (&string, 3.0, 27.5, 2e-4),
        (&stray, 1.0, 200.0, 0.0),
    ] {
        let found = desk.put_sound("in.wav", &sines(secs, 44_100.0, parts)).describe("in.wav");
        assert!(cents(f0_hz(&found), expected_hz) < 5.0, "{found}");
        assert!(
            abs_diff_eq!(number(&found, "inharmonicity"), stiffness, epsilon = 2e-5),
            "{found}"
        );
    }
}

#[test]
fn a_sum_over_full_scale_is_scaled_into_16_bits_with_a_warning() {
    let desk = Desk::new();
    desk.put_sound("in.wav", &sines(0.2, 44_100.0, &[(441.0, 1.5)]));
    desk.run("analyze in.wav -o partials").success();
    for command in ["resynth in.wav", "synth partials", "morph in.wav partials"] {
        let run = desk.run(&format!("{command} --encoding int16 -o out.wav")).success();
        assert!(stderr(&run).contains("scaled down"), "{command}");
        let sound = desk.audio("out.wav").samples;
        assert!(sound.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.2), "{command}");
    }
}

#[test]
fn learning_gives_the_same_bytes_on_one_thread_and_eight_and_goes_on_past_a_bad_file() {
    let desk = Desk::new();
    for i in 0..8 {
        let sound = mix(&brief(600.0 + 100.0 * f64::from(i)), &noise(8820, 1), 0.01);
        desk.put_sound(&format!("in/{}/{i}.wav", i % 2), &sound);
    }
    desk.put_sound("in/0/nan.wav", &[0.0, f32::NAN]).put_sound("in/0/short.wav", &[0.5; 7]);
    for command in ["instrument build -o out", "classify train -o out", "classify evaluate"] {
        let [one, eight] = [1, 8].map(|jobs| {
            let run = desk.run(&format!("{command} in --seed 5 --jobs {jobs}")).code(1);
            assert!(stderr(&run).contains("nan.wav: sample 1 "), "{command}");
            outcome(&desk, &run)
        });
        assert!(one == eight && one != (String::new(), None), "{command}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn any_file_name_is_text_in_json_and_csv() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let (desk, name) = (desk(), OsStr::from_bytes(b"=\"a\",<b>\\\n\xff.wav"));
    std::fs::copy(desk.path("other.wav"), desk.path("").join(name)).unwrap();
    let run = |command| desk.command(command).arg(name).assert().success();
    for command in COMMANDS.into_iter().filter(|command| command.contains("--json")) {
        assert_eq!(json_lines(&run(command))[0]["file"], "=\"a\",<b>\\\n\u{fffd}.wav");
    }
    assert!(stdout(&run("describe --csv")).contains("\n\"./=\"\"a\"\",<b>\\\n\u{fffd}.wav\",0.2,"));
    run("resynth --out-dir again");
    assert!(desk.path("again").join(name).is_file());
}

#[cfg(unix)]
#[test]
fn standard_output_is_written_through_its_descriptor() {
    use std::io::{Read, Seek, Write};
    use std::process::Stdio;

    let desk = Desk::new();
    desk.run("design render wood -o wood.wav").success();
    let render = |out: Stdio| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_timbre"));
        command.args(["design", "render", "wood", "-o", "/dev/stdout"]).stdout(out).spawn().unwrap()
    };
    let read = |mut from: &mut dyn Read| {
        let mut bytes = Vec::new();
        Read::read_to_end(&mut from, &mut bytes).unwrap();
        bytes
    };
    for append in [false, true] {
        let mut options = std::fs::File::options();
        let name = desk.path(&format!("held-{append}"));
        let mut file =
            options.read(true).write(true).append(append).create_new(true).open(name).unwrap();
        file.write_all(b"before").unwrap();
        assert!(render(file.try_clone().unwrap().into()).wait().unwrap().success());
        file.rewind().unwrap();
        assert!(read(&mut file) == [b"before".to_vec(), desk.bytes("wood.wav")].concat());
    }
    let (mut ours, theirs) = std::os::unix::net::UnixStream::pair().unwrap();
    let mut child = render(std::os::fd::OwnedFd::from(theirs).into());
    assert!(read(&mut ours) == desk.bytes("wood.wav") && child.wait().unwrap().success());
}

#[test]
fn the_name_of_an_output_chooses_its_format() {
    let desk = Desk::new();
    let render = |flags: &str| stderr(&desk.run(&format!("design render wood {flags}")).success());
    assert_eq!(render("--encoding int24 -o a.wav") + &render("-o a.flac"), "");
    assert!(
        desk.bytes("a.flac").starts_with(b"fLaC") && desk.audio("a.flac") == desk.audio("a.wav")
    );

    let warning = render("--encoding int24 -o a.mp3");
    assert!(warning.starts_with("warning: a.mp3") && warning.contains("holds WAV"), "{warning}");
    assert!(desk.bytes("a.mp3") == desk.bytes("a.wav"));
}

#[test]
fn dither_means_16_bits_and_follows_the_seed() {
    let desk = Desk::new();
    desk.put_sound("in.wav", &tone(220.0));
    let stored = |flags: &str| {
        desk.run(&format!("resynth in.wav -o out.wav {flags}")).success();
        desk.bytes("out.wav")
    };
    let [plain, first, same, other] =
        ["--encoding int16", "--dither", "--dither --encoding int16", "--dither --seed 1"]
            .map(stored);
    assert!(first.len() == plain.len() && first != plain && first == same && first != other);
}
