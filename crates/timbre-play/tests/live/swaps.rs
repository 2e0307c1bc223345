//! Sharing an instrument, and changing it while notes sound.

use timbre_play::ErrorKind;
use timbre_play::live::Prepared;

use super::*;

fn playing(prepared: &Prepared) -> Synth {
    Synth::playing(prepared, RATE, &Options::default()).unwrap()
}

#[test]
fn one_instrument_serves_many_threads_and_rates() {
    let prepared = Prepared::new(&harmonics(1, ORGAN)).unwrap();
    std::thread::scope(|scope| {
        for rate_hz in [22_050.0, 96_000.0] {
            let prepared = &prepared;
            scope.spawn(move || {
                let mut synth = Synth::playing(prepared, rate_hz, &Options::default()).unwrap();
                let sound = synth.render_song(&Song::note(69.0, 1.0, 1.0)).unwrap();
                assert_near(
                    amplitude_at(&sound[rate_hz as usize / 2..rate_hz as usize], rate_hz, 440.0),
                    0.2,
                    1e-3,
                );
            });
        }
    });
}

#[test]
fn old_notes_ring_on_through_a_swap_that_neither_allocates_nor_frees() {
    let (mut synth, mut other) = (synth(&harmonics(1, ORGAN)), synth(&kept(&harmonics(30, ORGAN))));
    let (alone, mut sound) = (held(&harmonics(1, ORGAN), 50.0, 1.0), vec![0.0; 2 * RATE as usize]);
    let counts = allocation_counter::measure(|| {
        let (before, after) = sound.split_at_mut(10_000);
        synth.send(0, on(50.0)).unwrap();
        synth.render_into(before);
        synth.swap(&mut other).unwrap();
        synth.send(10_000, on(57.0)).unwrap();
        synth.send(30_000, Event::note_off(50.0)).unwrap();
        synth.render_into(after);
        synth.swap(&mut other).unwrap();
    });
    assert_eq!((counts.count_total, counts.bytes_current), (0, 0));
    assert_eq!(sound[..20_000], alone[..20_000]);
    assert!(level(&sound, 0.7, hz(50.0)) > 0.19 && level(&sound, 1.9, hz(50.0)) < 1e-3);
    assert_near(level(&sound, 1.9, 440.0), 0.1, 1e-3);
    // The old instrument has come back, to be freed here.
    assert!(allocation_counter::measure(|| drop(other)).count_current < -100);
    assert_eq!(synth.sounding_voices(), 1);
}

#[test]
fn too_many_ringing_instruments_are_an_error() {
    let prepared = Prepared::new(&harmonics(1, ORGAN)).unwrap();
    let mut synth = playing(&prepared);
    let swap = |_| {
        synth.send(0, on(60.0)).unwrap();
        synth.swap(&mut playing(&prepared)).map_err(|error| error.kind())
    };
    let outcomes: Vec<_> = (0..8).map(swap).collect();
    assert_eq!(outcomes[6..], [Ok(()), Err(ErrorKind::TooLarge)]);
}
