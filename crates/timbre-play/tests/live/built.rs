//! Instruments that are built from files in one call.

use std::ops::ControlFlow;
use std::path::Path;

use timbre_bench::noise;
use timbre_core::{Error, ErrorKind, Progress, Zone};
use timbre_play::library::{BuildOptions, Built, Instrument, build};
use timbre_play::{Spectrum, preset, synthesize, transpose};

use super::*;

/// Each file's name is the ratio of its pitch to that of the brass preset, or else says what is
/// wrong with the file.
fn built(names: &[&str], options: &BuildOptions) -> Result<Built, Error> {
    let zone = Zone::default();
    let files: Vec<_> = names.iter().map(|name| (Path::new(name), &zone)).collect();
    let read = |index: usize| match (names[index], names[index].parse()) {
        (_, Ok(ratio)) => {
            let note = transpose(&preset("brass").unwrap(), ratio, Spectrum::Moves).unwrap();
            Ok((synthesize(&note, RATE, &Default::default()).unwrap(), RATE))
        }
        ("noise", _) => Ok((noise(20_000, 1), RATE)),
        (name, _) => Err(format!("{name}: damaged")),
    };
    build(&files, read, options)
}

#[test]
fn both_kinds_play_in_tune_and_name_the_files_that_they_lack() {
    for keeps in [false, true] {
        let options = BuildOptions::default().keep_recordings(keeps);
        let Built { instrument, skipped, .. } =
            built(&["2", "bad", "noise", "1"], &options).unwrap();
        assert!(
            matches!(&skipped[..], [bad, noise] if bad == "bad: damaged" && noise.starts_with("noise: "))
        );
        let sound = held(&instrument, 69.0, 0.8);
        assert!(level(&sound, 0.5, 440.0) > 30.0 * level(&sound, 0.5, 415.0));
        match instrument {
            Instrument::Recordings(kept) if keeps => {
                assert_eq!(
                    kept.recordings.iter().map(|own| own.pitch).collect::<Vec<_>>(),
                    [62.0, 74.0]
                );
            }
            other => assert!(!keeps && matches!(other, Instrument::Ida(_))),
        }
    }
}

#[test]
fn no_note_or_a_cancellation_is_an_error() {
    let error = built(&["bad", "noise"], &Default::default()).unwrap_err();
    assert!(error.kind() == ErrorKind::NoPitch && error.to_string().ends_with("bad: damaged"));
    let halfway =
        Progress::new(
            |done| if done > 0.5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
        );
    let error = built(&["1", "2"], &BuildOptions::default().progress(halfway)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}
