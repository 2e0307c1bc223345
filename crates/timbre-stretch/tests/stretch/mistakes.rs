//! What is refused, and how.

use std::ops::ControlFlow;

use timbre_bench::{RATE, noise};
use timbre_core::Limits;
use timbre_stretch::{Error, ErrorKind, Options, Progress, Stretcher, edit, edit_channels};

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, cause: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
}

#[test]
fn an_option_out_of_range_is_named() {
    let plain = Options::default;
    for (options, cause) in [
        (plain().semitones(24.5), "semitones is 24.5"),
        (plain().semitones(f64::NAN), "semitones is NaN"),
        (plain().stretch(0.2), "stretch is 0.2"),
        (plain().stretch(f64::INFINITY), "stretch is inf"),
        (plain().semitones(20.0).pitch_curve(&[(0.0, 5.0)]), "pitch_curve[0] is 25"),
        (plain().pitch_curve(&[(1.0, 0.0), (1.0, 1.0)]), "pitch_curve[1] is at 1 s, after 1 s"),
        (plain().time_map(&[(f64::NAN, 1.0)]), "the time of time_map[0] is NaN"),
        (plain().time_map(&[(1.0, 2.0), (2.0, 1.0)]), "the stretch up to time_map[1] is -1"),
    ] {
        assert_refused(edit(&[0.0], RATE, &options), ErrorKind::InvalidOption, cause);
    }
}

#[test]
fn a_bad_sound_is_named() {
    let options = Options::default().stretch(8.0);
    assert_refused(edit(&[], RATE, &options), ErrorKind::TooShort, "empty");
    assert_refused(edit(&[0.0, f32::NAN], RATE, &options), ErrorKind::NonFiniteInput, "sample 1");
    assert_refused(edit(&[0.0], 0.0, &options), ErrorKind::InvalidOption, "sample_rate_hz is 0");
    let uneven = [vec![0.0; 3], vec![0.0; 2]];
    assert_refused(
        edit_channels(&uneven, RATE, &options),
        ErrorKind::InvalidOption,
        "channel 2 has 2",
    );
    assert_refused(
        edit_channels(&uneven[..0], RATE, &options),
        ErrorKind::InvalidOption,
        "channels is 0",
    );
    let too_long = Limits::default().max_samples(100).apply(|| edit(&[0.0; 20], RATE, &options));
    assert_refused(too_long, ErrorKind::TooLarge, "160 samples");
}

#[test]
fn a_stretcher_refuses_wrong_blocks_and_stays_as_it_was() {
    let curved = Options::default().pitch_curve(&[(0.0, 1.0)]);
    assert_refused(Stretcher::new(RATE, 1, &curved), ErrorKind::InvalidOption, "pitch_curve");
    let mut stretcher = Stretcher::new(RATE, 1, &Options::default().stretch(2.0)).unwrap();
    assert_refused(stretcher.set_semitones(-25.0), ErrorKind::InvalidOption, "semitones");
    assert_refused(stretcher.set_stretch(9.0), ErrorKind::InvalidOption, "stretch");
    assert_refused(
        stretcher.process(&[[0.0; 3]], &mut [[0.0; 3]]),
        ErrorKind::InvalidOption,
        "input_len",
    );
    assert_refused(
        stretcher.process(&[[0.0]; 2], &mut [[0.0; 3]]),
        ErrorKind::InvalidOption,
        "channels",
    );
    assert_eq!(stretcher.input_len(3), 1);
}

#[test]
fn an_edit_can_be_cancelled_on_its_way() {
    let halfway = Progress::new(|done| {
        if (0.3..0.9).contains(&done) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let options = Options::default().semitones(1.0).progress(halfway);
    assert_refused(edit(&noise(100_000, 1), RATE, &options), ErrorKind::Cancelled, "cancelled");
}

#[test]
fn memory_beside_the_result_does_not_grow_with_the_length() {
    let stereo = [noise(500_000, 1), noise(500_000, 2)];
    let used = allocation_counter::measure(|| {
        edit_channels(&stereo, 48_000.0, &Options::default().semitones(1.0)).unwrap();
    });
    assert!(used.bytes_max < 4_000_000 + 2_000_000, "{}", used.bytes_max);
}
