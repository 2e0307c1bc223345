//! Audio files in and out.

mod channels;
mod containers;
mod corpus;
pub(crate) mod craft;
mod damage;
mod every_channel;
mod ffmpeg;
mod flac_write;
mod wav_read;
mod wav_write;

use timbre_core::{Error, ErrorKind};
use timbre_io::{Audio, Encoding, ReadOptions, Warning, WavOptions, decode_audio, is_audio_path};

fn decode(bytes: &[u8]) -> Result<Audio, Error> {
    decode_audio(bytes, &ReadOptions::default())
}

#[track_caller]
fn assert_refused(bytes: &[u8], kind: ErrorKind, words: &str) {
    let error = decode(bytes).unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}

#[test]
fn audio_paths_go_by_extension_in_any_case() {
    for path in ["a.wav", "b/c.WAV", "d.e.Flac", "f.aif", "g.m4a", "h.opus", "i.webm", "j.MOV"] {
        assert!(is_audio_path(path), "{path}");
    }
    for path in ["wav", "a.wav.asd", "b.sdif", "c.wav/d", ""] {
        assert!(!is_audio_path(path), "{path}");
    }
}

#[test]
fn public_types_are_send_and_sync() {
    fn assert_send_sync<T: Send + Sync>() {}
    assert_send_sync::<(Audio, Encoding, ReadOptions, Warning, WavOptions)>();
}
