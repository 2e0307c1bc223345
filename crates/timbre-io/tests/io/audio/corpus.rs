//! Files from real encoders, in the folder that `TIMBRE_CORPUS` names.

use std::path::PathBuf;

use timbre_io::{Audio, ReadOptions, Warning, read_audio};

fn folder(name: &str) -> PathBuf {
    timbre_bench::corpus("files").join(name)
}

fn same_note(name: &str) -> Audio {
    read_audio(folder("same-note").join(name), &ReadOptions::default()).unwrap()
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn every_file_opens_and_only_the_faulty_warn() {
    for entry in ["same-note", "public"].iter().flat_map(|name| folder(name).read_dir().unwrap()) {
        let path = entry.unwrap().path();
        let warnings = read_audio(&path, &ReadOptions::default()).unwrap().warnings;
        let truncated = warnings.iter().any(|warning| matches!(warning, Warning::Truncated { .. }));
        assert_eq!(truncated, path.ends_with("cut-short.wav"), "{path:?}");
    }
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn lossless_copies_equal_the_original() {
    let plain = same_note("plain.wav");
    let names = "alac.m4a broadcast.wav f64.wav float.aifc never-closed.wav note.caf odd-chunk.wav \
        opposite-polarity.wav piped.wav rf64.wav riff-size-short.wav rifx.wav \
        s24.aiff s24.wav sowt.aif";
    for name in names.split(' ') {
        assert!(same_note(name).samples == plain.samples, "{name}");
    }
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn lossy_copies_line_up_with_the_original() {
    let plain = same_note("plain.wav").samples;
    let energy: f32 = plain.iter().map(|sample| sample * sample).sum();
    for name in ["note.mp3", "mp3-named.wav", "note.ogg", "voice-memo.m4a"] {
        let copy = same_note(name).samples;
        assert_eq!(copy.len(), plain.len(), "{name}");
        let error: f32 = copy.iter().zip(&plain).map(|(a, b)| (a - b).powi(2)).sum();
        assert!(error < 0.01 * energy, "{name}: {}", error / energy);
    }
}
