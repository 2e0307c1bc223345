//! Each reader and writer obeys the limits in force.

use std::fmt::Debug;
use std::fs;

use timbre_io::{
    Error, ErrorKind, Limits, ReadOptions, WavOptions, decode_audio, decode_partials, identify,
    read_audio, write_partials, write_wav,
};

use crate::audio::craft::{aiff, flac, saw, wav_16, wav_float};

/// `work` passes with the limit at `enough`, and is refused at one less.
#[track_caller]
fn assert_needs<T: Debug>(
    limit: fn(Limits, usize) -> Limits,
    enough: usize,
    work: impl Fn() -> Result<T, Error>,
) {
    limit(Limits::default(), enough).apply(&work).unwrap();
    let error = limit(Limits::default(), enough - 1).apply(&work).unwrap_err();
    let names_limit = error.to_string().contains(&(enough - 1).to_string());
    assert!(error.kind() == ErrorKind::TooLarge && names_limit, "{error:?}");
}

#[test]
fn audio_is_limited_in_length_channels_and_size() {
    let folder = tempfile::tempdir().unwrap();
    let (path, options) = (folder.path().join("sound"), ReadOptions::default());
    for file in [wav_16(&saw(512)), aiff(&saw(512)), flac(&saw(512)), wav_16(&saw(50_000))] {
        fs::write(&path, &file).unwrap();
        let read = || read_audio(&path, &options);
        assert_needs(Limits::max_samples, read().unwrap().samples.len(), read);
        assert_needs(|limits, bytes| limits.max_file_bytes(bytes as u64), file.len(), read);
    }
    assert_needs(Limits::max_channels, 6, || decode_audio(&wav_float(6, &[0.5; 6]), &options));
}

#[test]
fn a_raised_rate_is_written_and_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bat.wav");
    let write = || write_wav(&path, &[0.5], 1e6, &WavOptions::default());
    let read = || read_audio(&path, &ReadOptions::default());
    let raised = Limits::default().max_sample_rate_hz(1e6);
    assert!(write().is_err() && raised.apply(write).is_ok() && read().is_err());
    assert_eq!(raised.apply(read).unwrap().sample_rate_hz, 1e6);
}

#[test]
fn partials_are_counted_in_every_layout() {
    let by_frame = b"par-text-frame-format\nframe-data\n0 3 0 100 0 1 200 0 2 300 0";
    assert_needs(Limits::max_partials, 3, || decode_partials(by_frame));
    let (sound, folder) = (decode_partials(by_frame).unwrap(), tempfile::tempdir().unwrap());
    for path in ["a.sdif", "a.txt"].map(|name| folder.path().join(name)) {
        assert_needs(Limits::max_partials, 3, || write_partials(&path, &sound));
        assert_needs(Limits::max_partials, 3, || decode_partials(&fs::read(&path).unwrap()));
    }
}

#[test]
fn a_model_is_limited_in_size() {
    let text = br#"{"format": "timbre/hla", "version": 1}"#;
    assert_needs(
        |limits, bytes| limits.max_model_bytes(bytes as u64),
        text.len(),
        || identify(text),
    );
}

#[cfg(unix)]
#[test]
fn an_endless_source_is_given_up() {
    let read = || read_audio("/dev/zero", &ReadOptions::default());
    let error = Limits::default().max_file_bytes(1 << 20).apply(read).unwrap_err();
    assert!(error.to_string().ends_with("the limit of 1 MiB"), "{error}");
}
