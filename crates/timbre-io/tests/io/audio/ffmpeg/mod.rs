//! Files that ffmpeg makes of synthetic sounds, read as ffmpeg reads them.

mod damage;
mod reading;
mod writing;

use std::ffi::OsString;
use std::io::Write;
use std::process::{Command, Stdio};

use timbre_bench::{noise, sample, signal_to_error_db};
use timbre_io::{AudioChannels, decode_audio_channels, encode_wav_channels};

/// A length that is not a whole number of frames in any codec.
const SECS: f64 = 0.6137;

/// Each channel has a tone of its own, low enough for a subwoofer's, and bursts of noise that make
/// an encoder switch to short blocks.
fn source(channels: usize, rate_hz: f64) -> Vec<u8> {
    let channel = |index: usize| {
        let hz = 50.0 + 7.0 * index as f64;
        let mut tone = sample(SECS, rate_hz, |t| 0.2 * (std::f64::consts::TAU * hz * t).sin());
        let hiss = noise(tone.len(), index as u64);
        for (n, (sample, hiss)) in tone.iter_mut().zip(hiss).enumerate() {
            *sample += hiss * if n % 9000 > 8000 { 0.2 } else { 0.01 };
        }
        tone
    };
    let channels: Vec<_> = (0..channels).map(channel).collect();
    encode_wav_channels(&channels, rate_hz, &Default::default()).unwrap().bytes
}

/// Runs ffmpeg with flags `before` and `after` its input. The last flag names the output file, or
/// is `-` for a pipe.
fn ffmpeg(input: &[u8], [before, after]: [&str; 2]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::File::create(folder.path().join("in")).unwrap().write_all(input).unwrap();
    let words = format!("-v error {before} -i in {after}");
    let done = Command::new(std::env::var_os("FFMPEG").unwrap_or_else(|| OsString::from("ffmpeg")))
        .args(words.split_whitespace())
        .current_dir(&folder)
        .stdin(Stdio::null())
        .output()
        .expect("ffmpeg should be installed");
    assert!(done.status.success(), "{words}: {}", String::from_utf8_lossy(&done.stderr));
    match after.split_whitespace().last().unwrap() {
        "-" => done.stdout,
        name => std::fs::read(folder.path().join(name)).unwrap(),
    }
}

/// A file with this many channels at this rate, as the `flags` encode it.
fn encoded(channels: usize, rate_hz: f64, flags: &str) -> Vec<u8> {
    let file = ffmpeg(&source(channels, rate_hz), ["", flags]);
    // The files can be kept as seeds for the fuzzer.
    if let Some(folder) = std::env::var_os("TIMBRE_KEEP_FILES") {
        let name =
            format!("{channels} {rate_hz} {flags}").replace(|c: char| !c.is_alphanumeric(), "_");
        std::fs::write(std::path::Path::new(&folder).join(name), &file).unwrap();
    }
    file
}

fn ours(file: &[u8]) -> AudioChannels {
    decode_audio_channels(file, &Default::default()).unwrap()
}

/// ffmpeg's decoding of `file`. Opus goes through the reference, libopus, which ffmpeg's own
/// decoder only approximates.
fn theirs(file: &[u8]) -> AudioChannels {
    let is_opus = file.windows(4).any(|word| word == b"Opus");
    let decoder = if is_opus { "-request_sample_fmt flt -c:a libopus" } else { "" };
    ours(&ffmpeg(file, [decoder, "-vn -c:a pcm_f32le out.wav"]))
}

/// The signal-to-difference ratio of the worst channel, over the length that both sounds have.
fn agreement_db(a: &AudioChannels, b: &AudioChannels) -> f64 {
    assert_eq!((a.channels.len(), a.sample_rate_hz), (b.channels.len(), b.sample_rate_hz));
    let len = a.channels[0].len().min(b.channels[0].len());
    let each = a.channels.iter().zip(&b.channels);
    each.map(|(a, b)| signal_to_error_db(&a[..len], &b[..len])).fold(f64::INFINITY, f64::min)
}
