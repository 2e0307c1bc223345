//! The program under caps on its memory, its time and the size of what it writes.

use std::fs::File;

use assert_cmd::assert::Assert;
use serde_json::json;
use timbre_bench::{midi_file, tone};

use crate::{Desk, stderr};

/// 64 MiB of data and two seconds of processor time. What is refused below would need gigabytes.
const SMALL: &str = "ulimit -d 65536; ulimit -t 2";

/// Runs `timbre` with the words of `line`, in a shell that first runs `setup`.
fn run_after(desk: &Desk, setup: &str, line: &str) -> Assert {
    let script = format!("ulimit -c 0; {setup}; exec \"$0\" --jobs 1 {line}");
    let mut shell = assert_cmd::Command::new("sh");
    shell.current_dir(desk.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_timbre")]).assert()
}

#[track_caller]
fn assert_refused(desk: &Desk, line: &str, cause: &str) {
    let message = stderr(&run_after(desk, SMALL, line).code(1));
    assert!(message.contains(cause), "{line}: {message}");
}

/// Makes a file longer without taking room on the disk.
fn pad(desk: &Desk, name: &str, len: u64) {
    File::options().write(true).open(desk.path(name)).unwrap().set_len(len).unwrap();
}

#[test]
fn a_file_past_a_limit_is_refused_unread() {
    let desk = Desk::new();
    // A data size of 0 stands for the rest of the file.
    desk.put_sound("long.wav", &[]).put("huge", b"").put("model", b"{");
    for (name, len, cause) in [
        ("long.wav", 2 << 30, "the limit is 268435456"),
        ("huge", 5 << 30, "the limit of 4096 MiB"),
        ("model", 1 << 30, "the limit of 256 MiB"),
    ] {
        pad(&desk, name, len);
        assert_refused(&desk, &format!("describe {name}"), cause);
    }
}

#[test]
fn what_a_header_only_claims_costs_nothing() {
    let desk = Desk::new();
    let mut wav = desk.put_sound("a.wav", &tone(440.0)).bytes("a.wav");
    wav[40..44].copy_from_slice(&0xf000_0000_u32.to_le_bytes());
    let run = run_after(desk.put("a.wav", &wav), SMALL, "pitch a.wav").success();
    assert!(stderr(&run).contains("1.000 s could be read"));
    wav[22..24].fill(0xff);
    assert_refused(desk.put("a.wav", &wav), "pitch a.wav", "65535 channels");

    let frame = b"1TRC\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x011TRC\0\0\0\x08\x7f\0\0\0\0\0\0\x04";
    let sdif = [&b"SDIF\0\0\0\x08\0\0\0\x03\0\0\0\x01"[..], frame].concat();
    let spear = "par-text-partials-format\npartials-count 4000000000\npartials-data\n";
    let points = format!("{spear}0 4000000000 0 1\n0 440 1");
    let days = "par-text-partials-format\npartials-data\n0 2 0 1e6\n0 440 1 1e6 440 0";
    let nested = format!(r#"{{"format": "timbre/hla", "partials": {}"#, "[".repeat(1 << 20));
    for (bytes, cause) in [
        (&sdif[..], "cut short"),
        (spear.as_bytes(), "the file holds 0"),
        (points.as_bytes(), "line 5, field 4"),
        (days.as_bytes(), "the limit is"),
        (nested.as_bytes(), "line 1"),
    ] {
        assert_refused(desk.put("model", bytes), "synth model -o out.wav", cause);
    }
}

#[test]
fn a_model_or_a_flag_that_asks_for_too_much_is_refused_at_once() {
    let desk = Desk::with_models();
    for (model, pointer, value) in [
        ("hla", "/duration_secs", json!(1e6)),
        // Few enough points to be played, but too many samples.
        ("hla", "/duration_secs", json!(7000)),
        ("hla", "/sample_rate_hz", json!(1e9)),
        ("mda", "/duration_secs", json!(1e6)),
        ("mda", "/partial_count", json!(4_000_000_000_u32)),
    ] {
        desk.edit(model, pointer, value);
        for command in ["synth edited -o out.wav", "morph edited edited -o out.wav"] {
            let message = stderr(&run_after(&desk, SMALL, command).code(1));
            assert!(message.contains("limit") || message.contains("between"), "{message}");
        }
    }
    for model in ["partials", "hla", "mda"] {
        let line = format!("synth {model} --duration 1000 --sample-rate 768000 -o out.wav");
        assert_refused(&desk, &line, "768000000 samples long");
    }
    let years = midi_file(0, 1, &[&[0, 0x90, 60, 127, 0xff, 0xff, 0xff, 0x7f, 0x80, 60, 0]]);
    assert_refused(desk.put("song", &years), "instrument play mda --midi song -o out.wav", "limit");
}

#[test]
fn a_write_that_runs_out_of_room_or_is_killed_leaves_the_folder_as_it_was() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &tone(880.0)[..9000]).put("old.wav", b"old").put("old.json", b"old");
    let before = desk.names("");
    for line in [
        "resynth a.wav -o old.wav",
        "resynth a.wav -o new.wav",
        "analyze a.wav --level hla -o old.json",
        "analyze a.wav -o new.sdif",
        "plot a.wav -o new.svg",
    ] {
        // Passing this cap sends a signal that kills the program in mid-write. If the signal is
        // ignored, the write fails instead.
        let run = run_after(&desk, "ulimit -f 1; trap '' XFSZ", line).code(1);
        assert!(stderr(&run).contains("cannot write"), "{line}");
        run_after(&desk, "ulimit -f 1", line).interrupted();
        let is_partial = |name: &&String| !before.contains(name);
        assert_eq!(desk.names("").iter().find(is_partial), None, "{line}");
    }
    assert!(desk.bytes("old.wav") == b"old" && desk.bytes("old.json") == b"old");
}

#[test]
fn a_file_on_standard_input_is_not_replaced() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &tone(440.0));
    assert_refused(&desk, "resynth - -o a.wav < a.wav", "would replace an input");
}
