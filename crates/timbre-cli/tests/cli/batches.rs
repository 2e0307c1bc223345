//! Many files at once.

use std::process::{Command, Stdio};

use timbre_bench::{noise, tone};

use crate::{Desk, f0_hz, json_lines, stderr};

#[test]
fn a_folder_is_its_visible_audio_files_in_order() {
    let desk = Desk::new();
    for name in
        ["in/b.wav", "in/a/z.WAV", "in/c.wav", "in/.hidden.wav", "in/._b.wav", "in/.git/x.wav"]
    {
        desk.put_sound(name, &tone(440.0));
    }
    desk.put("in/notes.txt", b"text");
    #[cfg(unix)]
    std::os::unix::fs::symlink(desk.path("in"), desk.path("in/loop")).unwrap();
    let lines = json_lines(&desk.run("pitch in --json --jobs 3").success());
    let files: Vec<_> =
        lines.iter().map(|line| line["file"].as_str().unwrap().replace('\\', "/")).collect();
    assert_eq!(files, ["in/a/z.WAV", "in/b.wav", "in/c.wav"]);
}

#[test]
fn one_bad_file_is_named_and_the_rest_go_on() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &tone(440.0))
        .put("b.wav", b"no audio")
        .put_sound("c.wav", &tone(220.0));
    let run = desk.run("resynth a.wav b.wav c.wav --out-dir out").code(1);
    assert!(stderr(&run).starts_with("error: b.wav: "));
    assert_eq!(desk.names("out"), ["a.wav", "c.wav"]);
}

#[test]
fn equal_stems_do_not_overwrite_each_other() {
    let desk = Desk::new();
    desk.put_sound("x/a.wav", &tone(440.0)).put_sound("y/a.wav", &tone(220.0));
    desk.run("resynth x y --out-dir out").success();
    let lines = json_lines(&desk.run("pitch out/a.wav out/a-2.wav --json").success());
    assert_eq!(lines.iter().map(|line| f0_hz(line).round()).collect::<Vec<_>>(), [440.0, 220.0]);
}

#[test]
fn one_thread_and_eight_write_the_same_bytes() {
    let desk = Desk::new();
    for i in 0..8 {
        let sound = if i % 4 == 0 { noise(9000, i) } else { tone(100.0 * i as f64) };
        desk.put_sound(&format!("in/{i}.wav"), &sound);
    }
    desk.run("--seed 5 --jobs 1 resynth in --out-dir one").success();
    desk.run("resynth in --out-dir eight --seed 5 --jobs 8").success();
    for i in 0..8 {
        assert!(desk.bytes(&format!("one/{i}.wav")) == desk.bytes(&format!("eight/{i}.wav")));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &tone(440.0));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_timbre"));
    let run = command.arg("pitch").arg(desk.path("a.wav")).stdout(writer).stderr(Stdio::piped());
    let output = run.output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
