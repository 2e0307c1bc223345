//! Choosing a format by its name, FLAC, and dither.

use proptest::prelude::*;
use timbre_bench::{amplitude_at, sines};
use timbre_io::{
    Encoding, ErrorKind, Warning, WavOptions, encode_wav, encode_wav_channels, read_audio_channels,
    write_audio, write_audio_channels,
};

use super::decode;

proptest! {
    #![proptest_config(timbre_bench::seeded(48))]

    #[test]
    fn flac_comes_back_as_wav_of_the_same_bits_does(
        len in prop_oneof![1usize..40, 4090usize..4140],
        count in 1usize..=8,
        rate_hz in prop::sample::select(vec![1000.0, 44_100.0, 70_001.0, 655_350.0]),
        gain in prop::sample::select(vec![0.0, 1e-4, 1.0, 3.0]),
        encoding in prop::sample::select(vec![Encoding::Int16, Encoding::Int24, Encoding::Float32]),
        is_square: bool,
    ) {
        let shape = |x: &f32| gain * if is_square { x.signum() } else { *x };
        let channels: Vec<Vec<f32>> = (0..count as u64)
            .map(|seed| timbre_bench::noise(len, seed).iter().map(shape).collect())
            .collect();
        let folder = tempfile::tempdir().unwrap();
        let (path, options) = (folder.path().join("a.FLAC"), WavOptions::default().encoding(encoding));
        let warnings = write_audio_channels(&path, &channels, rate_hz, &options).unwrap();
        prop_assert!(std::fs::read(&path).unwrap().starts_with(b"fLaC"));

        let same_bits = if encoding == Encoding::Float32 { Encoding::Int24 } else { encoding };
        let wav = encode_wav_channels(&channels, rate_hz, &options.encoding(same_bits)).unwrap();
        let expected = timbre_io::decode_audio_channels(&wav.bytes, &Default::default()).unwrap();
        prop_assert!(read_audio_channels(&path, &Default::default()).unwrap() == expected);
        prop_assert_eq!(warnings, wav.warnings);
    }
}

#[test]
fn what_flac_cannot_hold_is_refused_and_nothing_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.flac");
    for (count, rate_hz) in [(9, 8e3), (1, 768e3)] {
        let channels = vec![[0.0; 4]; count];
        let error =
            write_audio_channels(&path, &channels, rate_hz, &Default::default()).unwrap_err();
        assert!(error.kind() == ErrorKind::TooLarge && error.to_string().contains("write WAV"));
    }
    assert!(!path.exists());
}

#[test]
fn a_name_that_promises_another_format_gets_wav_and_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    for (name, is_warned) in [("a.mp3", true), ("a.wma", true), ("a.WAV", false), ("a", false)] {
        let path = folder.path().join(name);
        let warnings = write_audio(&path, &[0.5], 8e3, &Default::default()).unwrap();
        assert_eq!(matches!(warnings[..], [Warning::HoldsWav { .. }]), is_warned, "{name}");
        assert!(std::fs::read(path).unwrap().starts_with(b"RIFF"));
    }
}

#[test]
fn floats_past_full_scale_are_kept_with_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let write = |last: f32| {
        write_audio_channels(
            folder.path().join("a.wav"),
            &[[0.5], [last]],
            8e3,
            &Default::default(),
        )
    };
    assert_eq!(write(-1.0).unwrap(), []);
    assert!(matches!(write(-1.5).unwrap()[..], [Warning::PastFullScale { peak: 1.5, .. }]));
}

#[test]
fn dither_keeps_a_tone_below_the_last_bit_at_the_cost_of_an_even_hiss() {
    const STEP: f64 = 1.0 / 32_768.0;
    let tone = sines(4.0, 48e3, &[(1000.0, 0.4 * STEP)]);
    let plain = WavOptions::default().encoding(Encoding::Int16);
    let stored = |options: WavOptions| decode(&encode_wav(&tone, 48e3, &options).unwrap().bytes);
    assert!(stored(plain.clone()).unwrap().samples.iter().all(|&sample| sample == 0.0));

    let dithered = |seed| stored(plain.clone().dither(true).seed(seed)).unwrap().samples;
    let sound = dithered(0);
    assert!((amplitude_at(&sound, 48e3, 1000.0) / STEP - 0.4).abs() < 0.01);
    assert!(amplitude_at(&sound, 48e3, 3000.0) / STEP < 0.01);
    // The error's variance is 1/12 of a squared step from rounding, plus 2/12 from triangular
    // dither.
    let errors = sound.iter().zip(&tone).map(|(a, b)| (f64::from(a - b) / STEP).powi(2));
    assert!((errors.sum::<f64>() / tone.len() as f64 - 0.25).abs() < 0.005);
    assert!(sound == dithered(0) && sound != dithered(1));
}

#[test]
fn dither_never_wraps_at_full_scale() {
    let sound = [1.0, -1.0].repeat(500);
    let options = WavOptions::default().encoding(Encoding::Int16).dither(true);
    let stored = decode(&encode_wav(&sound, 8e3, &options).unwrap().bytes).unwrap().samples;
    assert!(stored.iter().zip(&sound).all(|(a, b)| (a - b).abs() < 1e-4));
}
