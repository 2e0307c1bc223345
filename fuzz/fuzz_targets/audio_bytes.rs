//! Any bytes give an error or a usable sound, whose first channel is as long as the mix.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_fuzz::{assert_finite, small_limits};
use timbre_models::io::{ReadOptions, decode_audio};

fuzz_target!(
    // libFuzzer's hook aborts even on the decoder's panics, which the library turns into errors.
    // Without it, a panic that escapes still ends the run.
    init: drop(std::panic::take_hook()),
    |bytes: &[u8]| small_limits().apply(|| decode(bytes))
);

fn decode(bytes: &[u8]) {
    let Ok(mix) = decode_audio(bytes, &ReadOptions::default()) else { return };
    assert!(!mix.samples.is_empty() && mix.sample_rate_hz >= 1000.0);
    assert_finite(&mix.samples);
    if let Ok(first) = decode_audio(bytes, &ReadOptions::default().channel(0)) {
        assert_eq!(first.samples.len(), mix.samples.len());
    }
}
