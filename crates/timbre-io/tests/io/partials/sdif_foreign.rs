//! The SDIF that other programs write.

use std::f64::consts::TAU;
use std::path::PathBuf;

use approx::assert_abs_diff_eq;
use timbre_core::{ErrorKind, Partial};
use timbre_io::{decode_partials, read_partials};

use super::assert_refused;

fn matrix<const N: usize>(kind: &[u8; 4], rows: &[[f64; N]]) -> Vec<u8> {
    let header = [8, rows.len() as u32, N as u32].map(u32::to_be_bytes).concat();
    let data = rows.as_flattened().iter().flat_map(|value| value.to_be_bytes());
    [kind, &header[..]].concat().into_iter().chain(data).collect()
}

/// A frame whose size is wrong, as in Loris's files.
fn frame_of(kind: &[u8; 4], secs: f64, stream: u32, matrices: &[Vec<u8>]) -> Vec<u8> {
    let counts = [stream, matrices.len() as u32].map(u32::to_be_bytes).concat();
    [kind, &[0, 0, 0, 24][..], &secs.to_be_bytes(), &counts, &matrices.concat()].concat()
}

fn frame<const N: usize>(kind: &[u8; 4], secs: f64, rows: &[[f64; N]]) -> Vec<u8> {
    frame_of(kind, secs, 0, &[matrix(kind, rows)])
}

fn file(frames: &[Vec<u8>]) -> Vec<u8> {
    [b"SDIF\0\0\0\x08\0\0\0\x03\0\0\0\x01", &frames.concat()[..]].concat()
}

fn read(frames: &[Vec<u8>]) -> Vec<Partial> {
    decode_partials(&file(frames)).unwrap().partials().to_vec()
}

fn times(partials: &[Partial]) -> Vec<&[f64]> {
    partials.iter().map(Partial::times_secs).collect()
}

const SILENT: [f64; 4] = [3.0, 660.0, 0.0, 0.0];

#[test]
fn an_index_that_vanishes_and_returns_is_a_new_partial() {
    for (kind, harmonic) in [(b"1TRC", None), (b"1HRM", Some(3))] {
        let at = |secs| frame(kind, secs, &[SILENT]);
        let partials = read(&[at(0.0), at(1.0), frame_of(kind, 2.0, 0, &[]), at(3.0)]);
        assert_eq!(times(&partials), [&[0.0, 1.0][..], &[3.0]]);
        assert!(partials.iter().all(|partial| partial.harmonic() == harmonic));
    }
}

#[test]
fn streams_do_not_share_indices_or_interrupt_each_other() {
    let at = |secs, stream| frame_of(b"1TRC", secs, stream, &[matrix(b"1TRC", &[SILENT])]);
    let partials = read(&[at(0.0, 1), at(0.5, 7), at(1.0, 1), at(1.5, 7)]);
    assert_eq!(times(&partials), [[0.0, 1.0], [0.5, 1.5]]);
}

#[test]
fn unknown_frames_and_matrices_are_skipped() {
    let other = matrix(b"1FQ0", &[[220.0]]);
    let partials = read(&[
        frame_of(b"1TRC", 0.0, 0, &[other.clone(), matrix(b"1TRC", &[SILENT])]),
        frame_of(b"1FQ0", 0.5, 0, &[other]),
        frame(b"XLOW", 0.5, &[[f64::NAN]]),
        frame(b"1TRC", 1.0, &[SILENT]),
    ]);
    assert_eq!(times(&partials), [[0.0, 1.0]]);
}

#[test]
fn rbep_has_offsets_gaps_noise_and_labels() {
    let labels = matrix(b"RBEL", &[[0.0, 4.0], [1.0, -1.0]]);
    let partials = read(&[
        frame_of(b"RBEL", 0.0, 2, &[labels]),
        frame(b"RBEP", 0.0, &[[0.0, 880.0, 0.5, 0.0, 0.75, 0.0]]),
        frame(b"RBEP", 1.0, &[[1.0, 100.0, 0.0, 0.0, 0.0, 0.0]]),
        frame(b"RBEP", 2.0, &[[0.0, 880.0, 0.5, 0.0, 1.0, 0.25]]),
    ]);
    assert_eq!(times(&partials), [&[0.0, 2.25][..], &[1.0]]);
    assert_eq!(partials[0].amplitudes(), [0.25, 0.0]);
    assert_eq!((partials[0].harmonic(), partials[1].harmonic()), (Some(4), None));
}

#[test]
fn without_phases_a_partial_runs_free() {
    let partials = read(&[0.0, 0.3].map(|secs| frame(b"1TRC", secs, &[[0.0, 101.0, 0.0]])));
    assert_eq!(partials, [Partial::new(vec![0.0, 0.3], vec![101.0; 2], vec![0.0; 2]).unwrap()]);
}

#[test]
fn abrupt_ends_fade_in_phase_but_not_before_zero() {
    let partials = read(&[frame(b"1HRM", 0.0004, &[[2.0, 250.0, 0.5, 1.0]])]);
    assert_eq!(times(&partials), [[0.0, 0.0004, 0.0014]]);
    assert_eq!(partials[0].amplitudes(), [0.0, 0.5, 0.0]);
    assert_eq!(partials[0].harmonic(), Some(2));
    for (&phase, turns) in partials[0].phases_rad().iter().zip([-0.1, 0.0, 0.25]) {
        assert_abs_diff_eq!(f64::from(phase), (1.0 + TAU * turns), epsilon = 1e-6);
    }
}

#[test]
fn faults_are_named_and_placed() {
    let track = |row: &[f64; 3]| file(&[frame(b"1TRC", 0.0, &[*row])]);
    let whole = track(&[0.0, 220.0, 0.5]);
    assert_refused(&whole[..10], ErrorKind::Format, "the header is cut short");
    assert_refused(&whole[..whole.len() - 1], ErrorKind::Format, "frame at byte 16 is cut short");
    assert_refused(&track(&[0.5, 220.0, 0.5]), ErrorKind::Format, "an index is 0.5");
    assert_refused(&track(&[7.0, f64::NAN, 0.5]), ErrorKind::InvalidModel, "partial 7: freq");
    let narrow = file(&[frame(b"1TRC", 0.0, &[[0.0, 220.0]])]);
    assert_refused(&narrow, ErrorKind::Format, "1TRC frame at byte 16: it has 2 columns");
    assert_refused(&file(&[frame(b"1FQ0", 0.0, &[[220.0]])]), ErrorKind::Format, "no partials");
}

#[test]
fn counts_and_indices_cost_no_memory() {
    let one = file(&[frame(b"1TRC", 0.0, &[[4e9, 220.0, 0.0]])]);
    assert_eq!(decode_partials(&one).unwrap().partials().len(), 1);
    // The number of matrices, of rows, and of both rows and columns.
    for counts in [36..40, 48..52, 48..56] {
        let mut lying = one.clone();
        lying[counts].fill(0xff);
        assert_refused(&lying, ErrorKind::Format, "cut short");
    }
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn a_file_from_loris_is_read() {
    let corpus = std::env::var_os("TIMBRE_CORPUS").expect("TIMBRE_CORPUS should name the corpus");
    let sound = read_partials(PathBuf::from(corpus).join("files/sdif/loris-rbep.sdif")).unwrap();
    assert_eq!(sound.partials().len(), 642);
    assert_abs_diff_eq!(sound.partials()[0].mean_frequency_hz(), 443.0, epsilon = 1.0);
}
