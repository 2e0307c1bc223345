//! Any bytes give an error or a usable sound, whose first channel is as long as the mix.
//!
//! Seed it with short files of each format. The tests against ffmpeg keep their files in the folder
//! that `TIMBRE_KEEP_FILES` names.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_fuzz::{assert_finite, small_limits};
use timbre_models::io::{ReadOptions, decode_audio};

fuzz_target!(
    // libFuzzer's hook aborts even on a decoder's panics, which the library turns into errors. Only
    // a panic in our own code, or one that is not caught, is a finding.
    init: {
        let abort = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if panic.location().is_some_and(|place| place.file().contains("timbre-")) {
                abort(panic);
            }
        }));
    },
    |bytes: &[u8]| small_limits().apply(|| decode(&sealed(bytes)))
);

fn decode(bytes: &[u8]) {
    let Ok(mix) = decode_audio(bytes, &ReadOptions::default()) else { return };
    assert!(!mix.samples.is_empty() && mix.sample_rate_hz >= 1000.0);
    assert_finite(&mix.samples);
    if let Ok(first) = decode_audio(bytes, &ReadOptions::default().channel(0)) {
        assert_eq!(first.samples.len(), mix.samples.len());
    }
}

/// Corrects the checksum of each Ogg page. Otherwise the decoder would reject every mutated page.
fn sealed(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    let mut rest = &mut bytes[..];
    while let Some(len) = ogg_page_len(rest) {
        let page = rest.split_off_mut(..len).unwrap();
        page[22..26].fill(0);
        let step = |crc: u32, _| (crc << 1) ^ ((crc >> 31) * 0x04c1_1db7);
        let crc =
            page.iter().fold(0, |crc, &byte| (0..8).fold(crc ^ (u32::from(byte) << 24), step));
        page[22..26].copy_from_slice(&crc.to_le_bytes());
    }
    bytes
}

fn ogg_page_len(bytes: &[u8]) -> Option<usize> {
    let (&count, rest) = bytes.strip_prefix(b"OggS")?.get(22..)?.split_first()?;
    let sizes = rest.get(..count.into())?.iter().map(|&size| usize::from(size));
    Some(27 + sizes.len() + sizes.sum::<usize>()).filter(|&len| len <= bytes.len())
}
