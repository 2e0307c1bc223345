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
    let audio = decode(&tagged_mp3(10, delay, padding)).unwrap();
    assert_eq!((audio.samples.len() as u32, audio.warnings), (11_520 - delay - padding, vec![]));
}

#[test]
fn joined_mp3s_are_all_read_whatever_their_tags_rates_and_channels() {
    let (tagged, plain) = (tagged_mp3(10, 576, 1000), mp3_frame(128).repeat(10));
    let stereo_at_32_khz = [vec![0xff, 0xfb, 0x98, 0x00], vec![0; 572]].concat().repeat(10);
    let (trimmed, whole) = (11_520 - 1576, 11_520);
    for (pieces, len) in [
        (vec![&tagged, &tagged], 2 * trimmed),
        (vec![&id3v2(), &tagged, &id3v1(), &id3v2(), &tagged, &id3v1()], 2 * trimmed),
        (vec![&vec![0; 300], &tagged, &tagged], 2 * trimmed),
        (vec![&tagged, &plain], trimmed + whole),
        (vec![&plain, &tagged], whole + trimmed),
        (vec![&stereo_at_32_khz, &plain, &stereo_at_32_khz], 4 * whole),
    ] {
        let audio = decode(&pieces.into_iter().flatten().copied().collect::<Vec<u8>>()).unwrap();
        assert_eq!(
            (audio.samples.len(), audio.sample_rate_hz, audio.warnings),
            (len, 48_000.0, vec![])
        );
    }
}

#[test]
fn joined_flacs_are_all_read() {
    let (first, second) = (saw(512), saw(1024));
    let audio = decode(&[flac(&first), id3v1(), id3v2(), flac(&second)].concat()).unwrap();
    assert_eq!((audio.samples, audio.warnings), (floats(&[first, second].concat()), vec![]));
}

#[test]
fn tags_around_a_file_and_sizes_that_a_pipe_left_out_cost_no_sample() {
    let samples = saw(4_096);
    let ape = |flags: u32| {
        [&b"APETAGEX"[..], &[2000, 40, 1, flags, 0, 0].map(u32::to_le_bytes).concat()].concat()
    };
    let ape = [ape(0xa000_0000), vec![7; 8], ape(0x8000_0000)].concat();
    let lyrics = b"LYRICSBEGIN000011LYRICS200".to_vec();
    let tags = [id3v1(), id3v2(), ape.clone(), [ape, lyrics, id3v1()].concat()];
    let mut files: Vec<Vec<u8>> = tags.map(|tag| [flac(&samples), tag].concat()).into();
    files.extend(
        [flac(&samples), wav_16(&samples), aiff(&samples)].map(|file| [id3v2(), file].concat()),
    );
    let mut piped = aiff(&samples);
    [4, 22, 42].into_iter().for_each(|size_at| piped[size_at..size_at + 4].fill(0));
    for file in files.into_iter().chain([piped]) {
        let audio = decode(&file).unwrap();
        assert_eq!((audio.samples, audio.warnings), (floats(&samples), vec![]));
    }
}

#[test]
fn he_aac_is_refused_however_it_is_announced_and_plain_aac_is_not() {
    let file = |config: &[u8]| m4a_with(config, &[SILENT_AAC; 5], 0);
    assert_refused(&file(&[0x15, 0x88, 0x56, 0xe5, 0xc0]), ErrorKind::Format, "HE-AAC");
    assert!(decode(&file(&[0x15, 0x88, 0x56, 0xe5, 0x00])).is_ok());
    let mut doubled = file(&[0x15, 0x88]);
    let rate_at = doubled.windows(4).position(|name| name == b"mp4a").unwrap() + 28;
    doubled[rate_at..rate_at + 2].copy_from_slice(&16_000u16.to_be_bytes());
    assert_refused(&doubled, ErrorKind::Format, "HE-AAC");
}

#[test]
fn he_aac_that_no_header_announces_is_found_in_its_packets() {
    // A silent channel, then fill elements of the given payload types and lengths, then the end.
    let packet = |number: usize, fillings: &[(usize, usize)]| {
        let mut bits = format!("{:029b}", u32::from_be_bytes(SILENT_AAC.try_into().unwrap()) >> 3);
        for &(kind, len) in fillings {
            let count =
                if len < 15 { format!("{len:04b}") } else { format!("1111{:08b}", len - 14) };
            bits += &format!("110{count}{kind:04b}{number:04b}{}", "10100101".repeat(len - 1));
        }
        bits += "1110000000";
        let bytes = (0..bits.len() / 8).map(|at| u8::from_str_radix(&bits[8 * at..][..8], 2));
        bytes.map(Result::unwrap).collect::<Vec<u8>>()
    };
    let file = |fillings: &[(usize, usize)]| {
        let packets: Vec<Vec<u8>> = (0..10).map(|number| packet(number, fillings)).collect();
        m4a(&packets.iter().map(Vec::as_slice).collect::<Vec<_>>(), 0)
    };
    for fillings in [&[(13, 9)][..], &[(14, 40)], &[(13, 20), (1, 269), (0, 30), (0, 1)]] {
        assert_refused(&file(fillings), ErrorKind::Format, "HE-AAC");
    }
    assert_eq!(decode(&file(&[(1, 20)])).unwrap().warnings, []);
}

#[test]
fn flac_of_32_bits_keeps_the_difference_of_its_channels() {
    let audio =
        timbre_io::decode_audio_channels(&wide_flac(3 << 29, -3 << 29), &Default::default());
    assert_eq!(audio.unwrap().channels, [[0.75; 256], [-0.75; 256]]);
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
    // ffmpeg declares more samples than there are.
    for (declared, len) in [(900, 900), (1000, 960)] {
        // Packets, length, delay and padding; then 128 as the size of each packet.
        let table =
            [big_words(&[0, 3, 0, declared, 2112, 60]), [0x81, 0].repeat(3), vec![0; 2]].concat();
        let size = (table.len() as u64).to_be_bytes();
        let audio = decode(&[description, b"pakt", &size, &table, data].concat()).unwrap();
        assert_eq!((audio.samples, audio.warnings), (vec![0.0; len], vec![]));
    }
}

#[test]
fn what_is_not_supported_is_named() {
    let refused = |bytes: &[u8], words| assert_refused(bytes, ErrorKind::Format, words);
    refused(&caf(b"opus", [0, 4, 960, 1, 0], &[0; 4]), "Opus");
    refused(&wav(&format(0x31, 1, 65, 0), &[0; 65]), "GSM");
    refused(b"\x1a\x45\xdf\xa3", "WebM");
    refused(b"FLV\x01\x04", "Flash video");
    refused(&[vec![0x47], vec![0; 187]].concat().repeat(4), "MPEG-TS");
    refused(&chunk(b"RIFF", b"AVI "), "AVI video");
    refused(&chunk(b"RIFF", b"WEBP"), "not WAV");
    refused(b"<!doctype html><title>404 Not Found</title>", "not a known audio format");
    refused(b"", "empty");
}
