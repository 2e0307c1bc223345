//! Making a sound mono.

use timbre_core::ErrorKind;
use timbre_io::{ReadOptions, Warning, decode_audio, mix_down};

use super::craft::{floats, saw, wav_float};
use super::decode;

fn scaled(gain: f32) -> Vec<f32> {
    floats(&saw(5_000)).iter().map(|sample| gain * sample).collect()
}

/// One sound in every channel, at the given gains.
fn panned(gains: &[f32]) -> Vec<u8> {
    let spread = |sample| gains.iter().map(move |gain| gain * sample);
    wav_float(gains.len() as u16, &scaled(1.0).into_iter().flat_map(spread).collect::<Vec<_>>())
}

#[test]
fn the_default_is_the_mean_even_if_some_channels_are_silent() {
    let lone = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    for (gains, mean) in [(&[1.0, 0.5][..], 0.75), (&lone, 0.125), (&[0.0, 0.0], 0.0)] {
        let audio = decode(&panned(gains)).unwrap();
        assert_eq!((audio.samples, audio.warnings), (scaled(mean), vec![]));
    }
}

#[test]
fn channels_that_cancel_give_way_to_the_strongest() {
    for (gains, strongest, words) in [([1.0, -1.0], 0, "1st"), ([0.8, -1.0], 1, "2nd")] {
        let audio = decode(&panned(&gains)).unwrap();
        assert_eq!(audio.samples, scaled(gains[strongest]));
        let [Warning::ChannelsCancel { channel_index, .. }] = audio.warnings[..] else {
            panic!("{:?}", audio.warnings);
        };
        assert_eq!(channel_index, strongest);
        assert!(audio.warnings[0].to_string().contains(words));
    }
}

#[test]
fn a_chosen_channel_is_read_alone() {
    let audio = decode_audio(&panned(&[1.0, -0.5, -0.5]), &ReadOptions::default().channel(1));
    let audio = audio.unwrap();
    assert_eq!((audio.samples, audio.warnings), (scaled(-0.5), vec![]));
}

#[test]
fn a_missing_channel_is_named_by_its_ordinal() {
    let error = decode_audio(&panned(&[1.0, 1.0]), &ReadOptions::default().channel(2)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidOption);
    assert_eq!(error.to_string(), "no 3rd channel: the file has 2");
}

#[test]
fn channels_in_memory_are_mixed_as_those_of_a_file_are() {
    for gains in [&[1.0, 0.5][..], &[0.8, -1.0], &[0.5], &[0.0, 1.0, 0.3]] {
        let read = decode(&panned(gains)).unwrap();
        let channels: Vec<_> = gains.iter().map(|&gain| scaled(gain)).collect();
        assert_eq!(mix_down(&channels, read.sample_rate_hz, &Default::default()).unwrap(), read);
    }
    let uneven = mix_down(&[vec![0.0; 2], vec![0.0; 3]], 8e3, &Default::default());
    assert_eq!(uneven.unwrap_err().kind(), ErrorKind::InvalidOption);
}
