//! Files that are cut short, corrupt or lying.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use timbre_core::{ErrorKind, check};
use timbre_io::Warning;

use super::craft::*;
use super::{assert_refused, decode};

#[test]
fn a_file_that_is_cut_short_gives_its_start_and_a_warning() {
    let samples = saw(4_096);
    for file in [wav_16(&samples), aiff(&samples), caf_16(&samples), flac(&samples)] {
        let audio = decode(&file[..file.len() * 3 / 4]).unwrap();
        assert!(audio.samples.len() > 2_048 && floats(&samples).starts_with(&audio.samples));
        assert!(matches!(audio.warnings[..], [Warning::Truncated { .. }]), "{:?}", audio.warnings);
    }
}

#[test]
fn a_missing_part_is_noticed_without_a_declared_length() {
    let mut file = flac(&saw(4_096));
    file[22..26].fill(0);
    assert_eq!(decode(&file).unwrap().warnings, []);
    file[4_000] ^= 1;
    let audio = decode(&file).unwrap();
    assert_eq!(audio.samples.len(), 4_096 - 256);
    assert!(matches!(audio.warnings[..], [Warning::Truncated { .. }]));
}

#[test]
fn an_m4a_that_has_lost_its_index_is_explained() {
    let file = m4a(&[SILENT_AAC; 50], 0);
    assert_refused(&file[..100], ErrorKind::Format, "cut short");
}

#[test]
fn a_damaged_packet_becomes_silence_of_its_length() {
    for place in 0..3 {
        let mut packets = [SILENT_AAC; 3];
        packets[place] = &[0x20; 4];
        let audio = decode(&m4a(&packets, 0)).unwrap();
        assert_eq!(audio.samples.len(), 3 * 1024);
        assert!(matches!(audio.warnings[..], [Warning::Damaged { lost_secs: 0.128, .. }]));
    }
}

#[test]
fn the_silence_is_as_long_on_a_clock_that_does_not_count_samples() {
    let mut file = m4a(&[SILENT_AAC, &[0x20; 4], SILENT_AAC], 0);
    // Ticks of half a sample: the clock's rate, the track's length and a packet's length double.
    for (name, word) in [(b"mdhd", 4), (b"mdhd", 5), (b"stts", 4)] {
        let at = file.windows(4).position(|found| found == name).unwrap() + 4 * word;
        let value: &mut [u8; 4] = file[at..].first_chunk_mut().unwrap();
        *value = (2 * u32::from_be_bytes(*value)).to_be_bytes();
    }
    let audio = decode(&file).unwrap();
    assert!(matches!(audio.warnings[..], [Warning::Damaged { lost_secs: 0.128, .. }]), "{audio:?}");
}

#[test]
fn a_file_with_only_damaged_packets_is_not_taken_for_silence() {
    assert_refused(&m4a(&[&[0x20; 4]], 0), ErrorKind::Format, "cannot decode");
}

#[test]
fn sizes_that_a_header_only_claims_are_not_allocated() {
    let mut file = wav_16(&saw(4));
    file[40..44].copy_from_slice(&(u32::MAX - 1).to_le_bytes());
    assert!(decode(&file).unwrap().samples.capacity() < 100);

    let huge_packets = caf(b"lpcm", [0, 2, u32::MAX, 1, 16], &[0; 8]);
    assert_refused(&huge_packets, ErrorKind::Format, "4294967295 samples");

    let mut days_long = flac(&saw(256));
    days_long[21] |= 0x0f;
    assert_refused(&days_long, ErrorKind::TooLarge, "the limit is 268435456");
}

#[test]
fn a_header_that_overflows_the_decoder_is_an_error() {
    // With overflow checks, symphonia panics in counting the bits of such a packet.
    let file = caf(b"alac", [0, 1 << 30, 1, 1, 16], &[0; 8]);
    assert_eq!(decode(&file).unwrap_err().kind(), ErrorKind::Format);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_corrupt_file_gives_a_usable_sound_or_an_error_about_its_content(
        mut file in prop::sample::select(vec![
            wav_16(&saw(8)),
            aiff(&saw(8)),
            caf_16(&saw(8)),
            flac(&saw(256)),
            mp3_frame(32).repeat(3),
            m4a(&[SILENT_AAC; 2], 100),
        ]),
        changes in prop::collection::vec(any::<(Index, u8)>(), 1..4),
    ) {
        for (index, byte) in changes {
            *index.get_mut(&mut file) = byte;
        }
        match decode(&file) {
            Ok(audio) => prop_assert!(check::sound(&audio.samples, audio.sample_rate_hz).is_ok()),
            Err(error) => {
                prop_assert!(!matches!(error.kind(), ErrorKind::Io | ErrorKind::InvalidOption));
            }
        }
    }
}
