//! Any bytes give an error or a usable sound, whose first channel is as long as the mix.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_core::check;
use timbre_io::{ReadOptions, decode_audio};

fuzz_target!(
    // libFuzzer's hook aborts even on the decoder's panics, which the library turns into errors.
    // Without it, a panic that escapes still ends the run.
    init: drop(std::panic::take_hook()),
    |bytes: &[u8]| {
        let Ok(mix) = decode_audio(bytes, &ReadOptions::default()) else { return };
        check::sound(&mix.samples, mix.sample_rate_hz).unwrap();
        if let Ok(first) = decode_audio(bytes, &ReadOptions::default().channel(0)) {
            assert_eq!(first.samples.len(), mix.samples.len());
        }
    }
);
