//! What an audio thread relies on.

use proptest::{collection::vec, prelude::*};
use timbre_attributes::{Tremolo, TremoloShare, Vibrato};
use timbre_play::ErrorKind;

use super::*;

const LEN: usize = 6000;

/// Three voices with all that a note can have, and short enough to pass through every stage.
fn crowded(rate_hz: f64) -> Synth {
    let mut first = noisy(harmonics(20, [(0.0, 0.0), (0.01, 1.0), (0.04, 0.2), (0.05, 0.0)]));
    first.expression.vibrato = Some(Vibrato::new(7.0, 50.0, 0.0));
    first.expression.tremolo = Some(Tremolo::new(5.0, 3.0, 0.0));
    let mut second = noisy(harmonics(5, [(0.0, 1.0); 4]));
    second.partials.push(HlaPartial::new(90.0, envelope(0.1, ORGAN)));
    Synth::morphing(&first, &second, rate_hz, &Options::default().voices(3).queue_len(64)).unwrap()
}

fn event() -> impl Strategy<Value = Event> {
    let pitch = || prop::sample::select(vec![0.0, 40.5, 57.0, 90.0, 127.0]);
    let action = prop_oneof![
        4 => (pitch(), 0.0..=1.0).prop_map(|(pitch, velocity)| Event::note_on(pitch, velocity)),
        2 => pitch().prop_map(Event::note_off),
        1 => Just(Event::all_notes_off()),
        1 => any::<bool>().prop_map(Event::pedal),
        1 => (-128.0..=128.0).prop_map(Event::bend),
        1 => (-1.0..=1.0).prop_map(Event::brightness),
        1 => (0.0..=1.0).prop_map(Event::morph),
    ];
    (action, 0..2u8).prop_map(|(event, channel)| event.on_channel(channel))
}

proptest! {
    #![proptest_config(timbre_bench::seeded(300))]

    #[test]
    fn any_events_at_any_block_sizes_give_one_finite_sound_with_no_allocation(
        events in vec((prop_oneof![0..LEN, Just(1000)], event()), 0..64),
        sizes in vec(1usize..400, 1..8),
        rate_hz in prop::sample::select(vec![1000.0, 8000.0, 48_000.0, 768_000.0]),
    ) {
        let (mut synth, mut whole, mut pieces) = (crowded(rate_hz), [f32::NAN; LEN], [f32::NAN; LEN]);
        let counts = allocation_counter::measure(|| {
            events.iter().for_each(|&(at, event)| synth.send(at, event).unwrap());
            synth.render_into(&mut whole);
            synth.reset();
            let (mut start, mut sizes) = (0, sizes.iter().cycle());
            while start < LEN {
                let block = start..LEN.min(start + sizes.next().unwrap());
                for &(at, event) in events.iter().filter(|(at, _)| block.contains(at)) {
                    synth.send(at - start, event).unwrap();
                }
                start = block.end;
                synth.render_into(&mut pieces[block]);
                synth.render_into(&mut []);
                assert!(synth.sounding_voices() <= 3);
            }
        });
        prop_assert_eq!(counts.count_total, 0);
        prop_assert!(whole == pieces && whole.iter().all(|sample| sample.abs() < 10.0));
    }
}

#[test]
fn bad_events_and_a_full_queue_are_errors_that_do_not_allocate() {
    let (mut synth, mut out) = (crowded(RATE), [1.0; 64]);
    let bad = [
        on(f64::NAN),
        on(127.5),
        on(60.0).on_channel(16),
        Event::note_on(60.0, 1.1),
        Event::note_off(-1.0),
        Event::bend(f64::INFINITY),
        Event::brightness(f64::NAN),
        Event::morph(-0.1),
    ];
    let counts = allocation_counter::measure(|| {
        for event in bad {
            assert_eq!(synth.send(0, event).unwrap_err().kind(), ErrorKind::InvalidOption);
        }
        (0..64).for_each(|_| synth.send(usize::MAX, on(60.0)).unwrap());
        assert_eq!(synth.send(1, on(60.0)).unwrap_err().kind(), ErrorKind::TooLarge);
        synth.render_into(&mut out);
    });
    assert_eq!((counts.count_total, out), (0, [0.0; 64]));
}

#[test]
fn a_model_at_the_ends_of_its_ranges_stays_finite() {
    let mut hla = harmonics(9, ORGAN);
    hla.expression.vibrato = Some(Vibrato::new(50.0, 1200.0, 0.0));
    hla.expression.tremolo = Some(Tremolo::new(50.0, 100.0, 0.0));
    hla.expression.drift_cents = vec![9600.0, -9600.0];
    for (partial, bandwidth_hz) in hla.partials.iter_mut().zip([0.01, 1e6].into_iter().cycle()) {
        (partial.envelope.amplitude, partial.drift_db) = (1e9, vec![100.0, -100.0]);
        partial.tremolo = TremoloShare::new(100.0, 0.0);
        partial.shimmer = Noise::new([Band::new(1.0, bandwidth_hz); 5], -1.0);
        partial.jitter = partial.shimmer;
    }
    (hla.partials[3].frequency_hz, hla.partials[4].frequency_hz) = (0.0, 1e6);
    let cues = [(0.0, on(0.0)), (0.0, on(127.0)), (0.3, Event::brightness(1.0))];
    let sound = play(&mut synth(&hla), 1.5, &cues);
    assert!(sound.iter().all(|sample| sample.is_finite()) && peak(&sound) > 0.0);
}

#[test]
fn a_synthesiser_can_move_to_another_thread() {
    let mut synth = crowded(RATE);
    let here = play(&mut synth, 0.1, &[(0.0, on(60.0))]);
    let there = std::thread::spawn(move || play(&mut synth, 0.1, &[(0.0, on(60.0))]));
    assert!(there.join().unwrap() == here);
}
