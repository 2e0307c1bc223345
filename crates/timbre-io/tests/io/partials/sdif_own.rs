//! The SDIF that we write.

use timbre_core::{ErrorKind, LowBand, Partial, Partials};
use timbre_io::decode_partials;

use super::{assert_refused, written};

/// Files in each released version of the format. Never change them.
const VERSION_1: &[u8] = include_bytes!("../../data/version-1.sdif");
const VERSION_2: &[u8] = include_bytes!("../../data/version-2.sdif");

fn steady(times_secs: &[f64], hz: f64) -> Partial {
    let len = times_secs.len();
    Partial::with_phases(times_secs.into(), vec![hz; len], vec![0.5; len], vec![1.0; len]).unwrap()
}

/// The type, time and first data type of each frame, found by the frames' sizes.
fn frames(file: &[u8]) -> Vec<(&str, f64, u8)> {
    let (mut frames, mut rest) = (Vec::new(), &file[16..]);
    while !rest.is_empty() {
        let size = u32::from_be_bytes(rest[4..8].try_into().unwrap()) as usize;
        let secs = f64::from_be_bytes(rest[8..16].try_into().unwrap());
        frames.push((str::from_utf8(&rest[..4]).unwrap(), secs, rest[31]));
        assert_eq!(size % 8, 0);
        rest = &rest[8 + size..];
    }
    frames
}

#[test]
fn every_version_always_loads() {
    let mut fundamental = steady(&[0.0, 0.01, 0.02], 220.0);
    fundamental.set_harmonic(Some(1));
    let mut sound = Partials::new(vec![fundamental, steady(&[0.01, 0.02], 1030.1)]);
    sound.set_low_band(Some(LowBand::new(vec![0.0, 0.02], vec![0.25, -0.125]).unwrap()));
    sound.set_sample_rate_hz(44_100.0).unwrap();
    sound.set_duration_secs(0.025).unwrap();
    assert_eq!(decode_partials(VERSION_1).unwrap(), sound);
    assert_eq!(decode_partials(VERSION_2).unwrap(), sound);
    assert_eq!(written(&sound, "a.sdif"), VERSION_2);
}

#[test]
fn a_newer_version_is_refused_by_name() {
    let mut file = VERSION_1.to_vec();
    let entry = b"Version\t1";
    let start = file.windows(entry.len()).position(|bytes| bytes == entry).unwrap();
    file[start + entry.len() - 1] = b'3';
    assert_refused(&file, ErrorKind::Format, "TimbreFormatVersion is 3");
}

#[test]
fn partials_on_adjacent_frames_are_1trc_in_the_narrowest_exact_floats() {
    let sound = Partials::new(vec![steady(&[0.1, 0.2], 220.0), steady(&[0.2, 0.3], 0.1)]);
    let expected = [("1TRC", 0.1, 4), ("1TRC", 0.2, 8), ("1TRC", 0.3, 8)];
    assert_eq!(frames(&written(&sound, "no-extension"))[2..], expected);
}

#[test]
fn a_partial_that_skips_a_frame_makes_the_file_rbep_and_times_never_fall() {
    let mut sound = Partials::new(vec![steady(&[-0.1, 0.3], 220.0), steady(&[0.2], 330.0)]);
    sound.partials_mut()[0].set_harmonic(Some(1));
    sound.set_low_band(Some(LowBand::new(vec![0.0], vec![0.0]).unwrap()));
    let file = written(&sound, "a.sdif");
    let (kinds, times, _): (Vec<_>, Vec<_>, Vec<_>) = frames(&file).into_iter().collect();
    assert_eq!(kinds, ["1NVT", "1TYP", "RBEL", "XLOW", "RBEP", "RBEP", "RBEP"]);
    assert!(times.is_sorted());
}

#[test]
fn many_short_partials_come_back_in_order() {
    let partial = |n: u32| steady(&[f64::from(n % 9_973), f64::from(n % 9_973 + 1)], n.into());
    let sound = Partials::new((0..100_000).map(partial).collect());
    assert!(decode_partials(&written(&sound, "a.sdif")).unwrap() == sound);
}
