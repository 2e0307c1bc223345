//! Reading and writing every channel.

use proptest::prelude::*;
use timbre_bench::{corpus, noise, seeded};
use timbre_io::{
    Encoding, ErrorKind, Limits, ReadOptions, Warning, WavOptions, decode_audio_channels,
    encode_wav_channels, read_audio, read_audio_channels,
};

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn channels_come_back_and_another_reader_agrees(count in 1..8u64, len in 1..20_000usize) {
        let channels: Vec<Vec<f32>> = (0..count).map(|seed| noise(len, seed)).collect();
        let wav = encode_wav_channels(&channels, 48_000.0, &Default::default()).unwrap();
        prop_assert!(decode_audio_channels(&wav.bytes, &Default::default()).unwrap().channels == channels);

        let options = WavOptions::default().encoding(Encoding::Int24);
        let wav = encode_wav_channels(&channels, 48_000.0, &options).unwrap();
        let reader = hound::WavReader::new(&wav.bytes[..]).unwrap();
        prop_assert_eq!((u64::from(reader.spec().channels), reader.duration() as usize), (count, len));
        for (i, sample) in reader.into_samples::<i32>().enumerate() {
            let wanted = channels[i % channels.len()][i / channels.len()];
            prop_assert!((sample.unwrap() as f32 - wanted * 8_388_608.0).abs() <= 0.5);
        }
    }
}

#[test]
fn channels_are_scaled_down_together() {
    let options = WavOptions::default().encoding(Encoding::Int16);
    let wav = encode_wav_channels(&[[0.5], [-2.0]], 8000.0, &options).unwrap();
    assert!(matches!(wav.warnings[..], [Warning::Scaled { .. }]));
    assert_eq!(
        decode_audio_channels(&wav.bytes, &Default::default()).unwrap().channels,
        [[0.25], [-1.0]]
    );
}

#[test]
fn channels_of_unequal_length_or_past_the_limit_are_refused() {
    let uneven = encode_wav_channels(&[vec![0.0; 2], vec![0.0]], 8000.0, &Default::default());
    assert!(uneven.unwrap_err().to_string().contains("channel 2 has 1 samples"));
    let wav = encode_wav_channels(&[[0.0; 60]; 2], 8000.0, &Default::default()).unwrap();
    let limits = Limits::default().max_samples(100).max_matrix_values(100);
    let error =
        limits.apply(|| decode_audio_channels(&wav.bytes, &Default::default())).unwrap_err();
    assert!(
        error.kind() == ErrorKind::TooLarge && error.to_string().contains("2 channels of 60"),
        "{error}"
    );
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn each_channel_of_every_format_is_as_when_it_is_read_alone() {
    let mut several = 0;
    let folders = ["files/public", "files/same-note"].map(|name| std::fs::read_dir(corpus(name)));
    for path in folders.into_iter().flat_map(Result::unwrap).map(|entry| entry.unwrap().path()) {
        let Ok(audio) = read_audio_channels(&path, &Default::default()) else { continue };
        several += usize::from(audio.channels.len() > 1);
        for (index, samples) in audio.channels.iter().enumerate() {
            let alone = read_audio(&path, &ReadOptions::default().channel(index)).unwrap();
            assert!(
                alone.samples == *samples && alone.warnings == audio.warnings,
                "{}",
                path.display()
            );
        }
    }
    assert!(several > 1);
}
