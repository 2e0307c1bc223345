//! The many ways in which WAV is written.

use timbre_core::ErrorKind;
use timbre_io::Warning;

use super::craft::*;
use super::{assert_refused, decode};

#[track_caller]
fn assert_reads(bytes: &[u8], expected: &[f32]) {
    let audio = decode(bytes).unwrap();
    assert_eq!(audio.samples, expected);
    assert_eq!(audio.sample_rate_hz, f64::from(RATE_HZ));
    assert_eq!(audio.warnings, []);
}

#[test]
fn every_width_has_the_same_full_scale() {
    let cases: [(u16, u16, &[u8]); 7] = [
        (1, 8, &[0x00, 0xc0]),
        (1, 12, &[0, 0x80, 0, 0x40]),
        (1, 24, &[0, 0, 0x80, 0, 0, 0x40]),
        (1, 24, &[0, 0, 0, 0x80, 0, 0, 0, 0x40]),
        (1, 32, &[0, 0, 0, 0x80, 0, 0, 0, 0x40]),
        (3, 32, &[-1.0, 0.5].map(f32::to_le_bytes).concat()),
        (3, 64, &[-1.0, 0.5].map(f64::to_le_bytes).concat()),
    ];
    for (codec, bits, data) in cases {
        assert_reads(&wav(&format(codec, 1, data.len() as u16 / 2, bits), data), &[-1.0, 0.5]);
    }
}

#[test]
fn telephone_codecs_agree_with_symphonia_on_every_code() {
    let codes: Vec<u8> = (0..=255).collect();
    for (codec, name) in [(6, b"alaw"), (7, b"ulaw")] {
        let expected = decode(&caf(name, [0, 1, 1, 1, 8], &codes)).unwrap().samples;
        assert_reads(&wav(&format(codec, 1, 1, 8), &codes), &expected);
    }
}

#[test]
fn an_extensible_header_names_its_codec_in_a_guid() {
    let guid = b"\x03\0\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
    let format = [&format(0xfffe, 1, 4, 32)[..], &[22, 0, 32, 0, 4, 0, 0, 0], guid].concat();
    assert_reads(&wav(&format, &1.5_f32.to_le_bytes()), &[1.5]);
}

#[test]
fn rifx_is_big_endian() {
    let format = big_chunk(b"fmt ", &big_words(&[1 << 16 | 1, RATE_HZ, 0, 2 << 16 | 16]));
    let body = [b"WAVE".into(), format, big_chunk(b"data", &big(&saw(9)))].concat();
    assert_reads(&big_chunk(b"RIFX", &body), &floats(&saw(9)));
}

#[test]
fn rf64_takes_its_size_from_ds64() {
    let sizes = chunk(b"ds64", &[0, 18, 9].map(u64::to_le_bytes).concat());
    let format = chunk(b"fmt ", &format(1, 1, 2, 16));
    let data = [b"data\xff\xff\xff\xff", &little(&saw(9))[..]].concat();
    let mut file = riff(&[&sizes, &format, &data, &chunk(b"LIST", b"INFO")]);
    file[..8].copy_from_slice(b"RF64\xff\xff\xff\xff");
    assert_reads(&file, &floats(&saw(9)));
}

#[test]
fn sizes_that_were_never_filled_in_mean_the_whole_file() {
    for (riff_size, data_size) in [(0, 0), (36, 0), (u32::MAX, u32::MAX), (10_028, 10_000)] {
        let mut file = wav_16(&saw(5_000));
        file[4..8].copy_from_slice(&riff_size.to_le_bytes());
        file[40..44].copy_from_slice(&data_size.to_le_bytes());
        assert_reads(&file, &floats(&saw(5_000)));
    }
}

#[test]
fn chunks_may_be_odd_unpadded_or_out_of_order() {
    let (format, data) = (chunk(b"fmt ", &format(1, 1, 2, 16)), chunk(b"data", &little(&saw(9))));
    let odd = chunk(b"note", b"odd");
    for chunks in
        [&[&format[..], &odd, &[0], &data][..], &[&odd, &format, &data], &[&data, &format]]
    {
        assert_reads(&riff(chunks), &floats(&saw(9)));
    }
}

#[test]
fn data_that_ends_between_two_channels_is_read_up_to_there() {
    let file = wav_float(2, &[0.5; 160]);
    let audio = decode(&file[..file.len() - 3]).unwrap();
    assert_eq!(audio.samples, [0.5; 79]);
    assert!(matches!(audio.warnings[..], [Warning::Truncated { .. }]));
    assert!(audio.warnings[0].to_string().contains("0.010 s"));
}

#[test]
fn adpcm_and_mp3_inside_wav_are_decoded() {
    let format_ima = [format(0x11, 1, 8, 4), little(&[2, 9])].concat();
    assert_reads(&wav(&format_ima, &little(&[0x4000, 0, 0, 0])), &[0.5; 9]);
    let audio = decode(&wav(&format(0x55, 1, 1, 0), &mp3_frame(32).repeat(4))).unwrap();
    assert_eq!(audio.samples.len(), 4 * 1152);
}

#[test]
fn tags_after_empty_data_are_not_samples() {
    let file = [wav_16(&[]), chunk(b"LIST", b"INFO")].concat();
    assert_refused(&file, ErrorKind::TooShort, "empty");
}

#[test]
fn a_sample_that_is_not_finite_is_located() {
    assert_refused(&wav_float(1, &[0.0, 0.0, f32::NAN]), ErrorKind::NonFiniteInput, "sample 2");
    let opposed = [0.0, 0.0, f32::INFINITY, f32::NEG_INFINITY];
    assert_refused(&wav_float(2, &opposed), ErrorKind::NonFiniteInput, "sample 1");
}

#[test]
fn impossible_headers_are_explained() {
    assert_refused(&wav(&format(1, 0, 0, 16), &[0; 4]), ErrorKind::Format, "0 channels");
    assert_refused(&wav(&format(1, 1, 0, 0), &[0; 4]), ErrorKind::Format, "0-byte samples");
    assert_refused(&wav_16(&[0])[..30], ErrorKind::Format, "fmt chunk");
    assert_refused(&wav_16(&[0])[..40], ErrorKind::Format, "data chunk");
    let mut no_rate = wav_16(&[0]);
    no_rate[24..28].fill(0);
    assert_refused(&no_rate, ErrorKind::Format, "sample_rate_hz is 0");
}

#[test]
fn a_file_on_the_disk_is_read_as_its_bytes_are_and_never_held_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.wav");
    let opposed: Vec<f32> = floats(&saw(400_000)).iter().flat_map(|&left| [left, -left]).collect();
    let file = wav_float(2, &opposed);
    for bytes in [&file[..], &file[..file.len() - 1001]] {
        std::fs::write(&path, bytes).unwrap();
        let mut audio = None;
        let used = allocation_counter::measure(|| {
            audio = timbre_io::read_audio(&path, &Default::default()).ok();
        });
        assert!(audio == decode(bytes).ok() && used.bytes_max < bytes.len() as u64 * 3 / 4);
    }
}
