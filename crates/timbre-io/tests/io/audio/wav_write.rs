//! Writing WAV, checked with an independent reader.

use std::io::Cursor;

use hound::WavReader;
use timbre_core::ErrorKind;
use timbre_io::{Encoding, Warning, WavOptions, write_wav};

use super::craft::{floats, saw};
use super::decode;

fn written(samples: &[f32], rate_hz: f64, encoding: Encoding) -> (Vec<u8>, Vec<Warning>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.wav");
    let warnings = write_wav(&path, samples, rate_hz, &WavOptions::default().encoding(encoding));
    (std::fs::read(path).unwrap(), warnings.unwrap())
}

fn read_with_hound<S: hound::Sample>(file: &[u8]) -> Vec<S> {
    WavReader::new(Cursor::new(file)).unwrap().samples().map(Result::unwrap).collect()
}

#[test]
fn sixteen_bit_samples_survive_every_encoding_at_any_length() {
    for encoding in [Encoding::Float32, Encoding::Int16, Encoding::Int24] {
        for len in [1, 7, 100, 5_119, 44_101] {
            let samples = floats(&saw(len));
            let (file, warnings) = written(&samples, 44_100.0, encoding);
            assert_eq!(warnings, []);
            assert_eq!(file[4..8], (file.len() as u32 - 8).to_le_bytes());
            assert_eq!(file.len() % 2, 0);
            let audio = decode(&file).unwrap();
            assert_eq!((audio.samples, audio.sample_rate_hz), (samples, 44_100.0));
        }
    }
}

#[test]
fn floats_are_kept_over_full_scale() {
    let samples = [1.5, -1e-30, 0.1];
    let (file, warnings) = written(&samples, 8_000.0, Encoding::Float32);
    assert_eq!((read_with_hound(&file), warnings), (samples.to_vec(), vec![]));
}

#[test]
fn integers_round_and_reach_full_scale_without_a_warning() {
    let (file, warnings) = written(&[1.0, -1.0, 0.7 / 8_388_608.0], 8_000.0, Encoding::Int24);
    assert_eq!((read_with_hound(&file), warnings), (vec![8_388_607, -8_388_608, 1], vec![]));
}

#[test]
fn integers_over_full_scale_are_scaled_and_never_wrap() {
    let (file, warnings) = written(&[1.5, -1.5, 0.75], 8_000.0, Encoding::Int16);
    assert_eq!(read_with_hound::<i16>(&file), [32_767, -32_768, 16_384]);
    assert!(matches!(warnings[..], [Warning::Scaled { peak: 1.5, .. }]));
    assert!(warnings[0].to_string().contains("3.52 dB"));
}

#[test]
fn the_rate_is_rounded() {
    let (file, _) = written(&[0.0], 22_254.545, Encoding::Int16);
    assert_eq!(WavReader::new(Cursor::new(file)).unwrap().spec().sample_rate, 22_255);
}

#[test]
fn a_bad_sound_is_refused_before_a_file_is_made() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.wav");
    for (samples, rate_hz, kind) in [
        (&[][..], 8_000.0, ErrorKind::TooShort),
        (&[f32::NAN], 8_000.0, ErrorKind::NonFiniteInput),
        (&[0.0], f64::NAN, ErrorKind::InvalidOption),
    ] {
        let error = write_wav(&path, samples, rate_hz, &WavOptions::default()).unwrap_err();
        assert_eq!(error.kind(), kind);
        assert!(error.to_string().starts_with(path.to_str().unwrap()));
        assert!(!path.exists());
    }
}
