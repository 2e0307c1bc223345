//! The formats other than WAV.

use timbre_core::ErrorKind;

use super::craft::*;
use super::{assert_refused, decode};

#[test]
fn lossless_formats_give_their_samples_exactly() {
    let samples = saw(4_096);
    let mut unclosed_caf = caf_16(&samples);
    unclosed_caf[56..64].fill(0xff);
    let padded_caf = [caf_16(&samples), vec![0]].concat();
    for file in [aiff(&samples), caf_16(&samples), unclosed_caf, padded_caf, flac(&samples)] {
        let audio = decode(&file).unwrap();
        assert_eq!(audio.sample_rate_hz, f64::from(RATE_HZ));
        assert_eq!((audio.samples, audio.warnings), (floats(&samples), vec![]));
    }
}

#[test]
fn an_mp3_of_varying_bit_rate_and_no_declared_length_is_read_to_its_end() {
    let audio = decode(&[mp3_frame(320).repeat(30), mp3_frame(32).repeat(70)].concat()).unwrap();
    assert_eq!((audio.samples.len(), audio.warnings), (100 * 1152, vec![]));
}

#[test]
fn the_delay_and_padding_of_an_mp3_are_trimmed() {
    let (delay, padding) = (576, 1000);
    let counts = [&b"Info"[..], &big_words(&[1, 10])].concat();
    let tag = [&counts[..], b"Lavf", &[0; 16], &big_words(&[delay << 12 | padding])].concat();
    let mut first = mp3_frame(128);
    first[21..][..tag.len()].copy_from_slice(&tag);
    let audio = decode(&[first, mp3_frame(128).repeat(10)].concat()).unwrap();
    assert_eq!((audio.samples.len() as u32, audio.warnings), (11_520 - delay - padding, vec![]));
}

#[test]
fn the_delay_of_an_m4a_is_trimmed() {
    let audio = decode(&m4a(&[SILENT_AAC; 5], 2112)).unwrap();
    assert_eq!((audio.samples, audio.warnings), (vec![0.0; 5 * 1024 - 2112], vec![]));
}

#[test]
fn the_delay_of_a_caf_is_trimmed_even_if_its_packet_table_is_padded() {
    let mut packet = SILENT_AAC.to_vec();
    packet.resize(128, 0);
    let file = caf(b"aac ", [0, 0, 1024, 1, 0], &packet.repeat(3));
    let (description, data) = file.split_at(52);
    // Packets, length, delay and padding; then 128 as the size of each packet.
    let table = [big_words(&[0, 3, 0, 900, 2112, 60]), [0x81, 0].repeat(3), vec![0; 2]].concat();
    let size = (table.len() as u64).to_be_bytes();
    let audio = decode(&[description, b"pakt", &size, &table, data].concat()).unwrap();
    assert_eq!((audio.samples, audio.warnings), (vec![0.0; 900], vec![]));
}

#[test]
fn what_is_not_supported_is_named() {
    let refused = |bytes: &[u8], words| assert_refused(bytes, ErrorKind::Format, words);
    refused(&caf(b"opus", [0, 4, 960, 1, 0], &[0; 4]), "Opus");
    refused(&wav(&format(0x31, 1, 65, 0), &[0; 65]), "GSM");
    refused(b"\x1a\x45\xdf\xa3", "WebM");
    refused(&chunk(b"RIFF", b"AVI "), "not WAV");
    refused(b"<!doctype html><title>404 Not Found</title>", "not a known audio format");
    refused(b"", "empty");
}
