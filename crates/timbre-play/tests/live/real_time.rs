//! What an audio thread relies on.

use std::sync::LazyLock;

use proptest::{collection::vec, prelude::*};
use timbre_attributes::{Tremolo, TremoloShare, Vibrato};
use timbre_play::ErrorKind;
use timbre_play::live::{Action, Prepared};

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
        1 => any::<bool>().prop_map(Event::sostenuto),
        1 => Just(Event::all_sound_off()),
        4 => (prop::sample::select(Control::ALL), 0.0..=1.0).prop_map(|(control, share)| {
            let (low, high) = control.range().into_inner();
            // High values of these controls would only scale the sound past the bound that the
            // tests check.
            let is_gain = matches!(control, Control::Volume | Control::Noise);
            Event::control(control, low + share * if is_gain { 1.0 } else { high - low })
        }),
    ];
    (action, 0..2u8, 0..6u32).prop_map(|(event, channel, id)| {
        let is_for_all = id > 2 || matches!(event.action, Action::Control { control, .. } if Control::ALL[9..].contains(&control));
        if is_for_all { event } else { event.for_note(id) }.on_channel(channel)
    })
}

/// Kept recordings with a short loop and a key-off noise, which morph into a model.
static KEPT: LazyLock<Prepared> = LazyLock::new(|| {
    let note = noisy(harmonics(12, ORGAN));
    let mut recordings = kept(&note);
    recordings.recordings[0].loop_secs = Some([0.01, 0.04]);
    let [mut higher, mut key_off] = [(); 2].map(|()| recordings.recordings[0].clone());
    (higher.pitch, key_off.key_off) = (70.0, true);
    recordings.recordings.extend([higher, key_off]);
    Prepared::morphing(&recordings, &note).unwrap()
});

proptest! {
    #![proptest_config(timbre_bench::seeded(300))]

    #[test]
    fn any_events_at_any_block_sizes_give_one_finite_sound_with_no_allocation(
        events in vec((prop_oneof![0..LEN, Just(1000)], event()), 0..64),
        sizes in vec(1usize..400, 1..8),
        rate_hz in prop::sample::select(vec![1000.0, 8000.0, 48_000.0, 768_000.0]),
        (is_kept, is_stereo) in any::<(bool, bool)>(),
    ) {
        let kept = || Synth::playing(&KEPT, rate_hz, &Options::default().voices(3).queue_len(64));
        let mut synth = if is_kept { kept().unwrap() } else { crowded(rate_hz) };
        let [mut whole, mut pieces] = [[[0.0; LEN]; 2]; 2];
        let render = |synth: &mut Synth, [left, right]: &mut [[f32; LEN]; 2], block: std::ops::Range<usize>| {
            left[block.clone()].fill(f32::NAN);
            if is_stereo {
                synth.render_stereo_into(&mut left[block.clone()], &mut right[block]);
            } else {
                synth.render_into(&mut left[block]);
            }
        };
        let counts = allocation_counter::measure(|| {
            events.iter().for_each(|&(at, event)| synth.send(at, event).unwrap());
            render(&mut synth, &mut whole, 0..LEN);
            synth.reset();
            let (mut start, mut sizes) = (0, sizes.iter().cycle());
            while start < LEN {
                let block = start..LEN.min(start + sizes.next().unwrap());
                for &(at, event) in events.iter().filter(|(at, _)| block.contains(at)) {
                    synth.send(at - start, event).unwrap();
                }
                start = block.end;
                render(&mut synth, &mut pieces, block);
                synth.render_into(&mut []);
                while synth.take_ended().is_some() {}
                assert!(synth.sounding_voices() <= 3);
            }
        });
        prop_assert_eq!(counts.count_total, 0);
        prop_assert!(whole == pieces && whole.as_flattened().iter().all(|sample| sample.abs() < 10.0));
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
        Event::control(Control::Pan, 1.1),
        Event::control(Control::Legato, 1.0).for_note(1),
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
