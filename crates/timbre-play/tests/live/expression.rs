//! The controls of a plug-in, on a model and on kept recordings alike.

use timbre_play::live::Prepared;

use super::*;

/// A synthesiser of each kind for `hla`.
fn both(hla: &Hla) -> [Synth; 2] {
    [synth(hla), synth(&kept(hla))]
}

fn set(control: Control, value: f64) -> Event {
    Event::control(control, value)
}

fn sine() -> Hla {
    harmonics(1, ORGAN)
}

#[test]
fn volume_expression_and_pressure_scale_a_note_without_a_click() {
    for mut synth in both(&sine()) {
        let moves = [
            (0.3, set(Control::Volume, 0.5)),
            (0.5, set(Control::Expression, 0.25)),
            (0.7, set(Control::Pressure, 1.0)),
        ];
        let sound = play(&mut synth, 1.0, &[&[(0.0, on(57.0))], &moves[..]].concat());
        for (secs, expected) in [(0.2, 0.2), (0.4, 0.1), (0.6, 0.025), (0.8, 0.05)] {
            assert_near(db(level(&sound, secs, 220.0), expected), 0.0, 0.1);
        }
        assert!(steepest(&sound) < 1.02 * steepest(cut(&sound, 0.1, 0.3)));
    }
}

#[test]
fn pan_and_spread_keep_the_power() {
    for mut synth in both(&sine()) {
        let mut sides = |pitch: f64, event: Event| {
            let mut song = Song::new(vec![Cue::new(0.0, on(pitch)), Cue::new(0.1, event)]);
            song.duration_secs = 0.5;
            synth.render_song_stereo(&song).unwrap().map(|side| {
                assert!(steepest(&side) < 0.3 * std::f64::consts::TAU * hz(pitch) / RATE);
                level(&side, 0.3, hz(pitch)) / 0.2
            })
        };
        let root = 2f64.sqrt();
        for (pitch, event, expected) in [
            (57.0, set(Control::Pan, 0.0), [1.0, 1.0]),
            (57.0, set(Control::Pan, -1.0), [root, 0.0]),
            (96.0, set(Control::Spread, 1.0), [0.0, root]),
        ] {
            sides(pitch, event)
                .into_iter()
                .zip(expected)
                .for_each(|(a, b)| assert_near(a, b, 0.02));
        }
    }
}

#[test]
fn notes_with_ids_have_their_own_pitch_and_level_and_report_their_end() {
    for mut synth in both(&sine()) {
        let events = [
            on(57.0).for_note(1),
            on(57.0).for_note(2),
            Event::bend(12.0).for_note(1),
            set(Control::Volume, 0.5).for_note(2),
            Event::bend(2.0),
        ];
        events.into_iter().for_each(|event| synth.send(0, event).unwrap());
        let mut sound = vec![0.0; RATE as usize];
        synth.render_into(&mut sound);
        assert_near(db(level(&sound, 0.5, hz(71.0)), 0.2), 0.0, 0.1);
        // A second stroke of kept recordings strays a little.
        assert_near(db(level(&sound, 0.5, hz(59.0)), 0.1), 0.0, 2.0);
        synth.send(0, Event::note_off(0.0).for_note(2)).unwrap();
        assert_eq!(synth.take_ended(), None);
        synth.render_into(&mut sound);
        let ended = [synth.take_ended(), synth.take_ended()];
        assert_eq!(ended, [Some(Event::note_off(57.0).for_note(2)), None]);
        assert!(level(&sound, 0.9, hz(59.0)) < 1e-4 && synth.sounding_voices() == 1);
    }
}

#[test]
fn stolen_notes_are_reported_too() {
    let mut synth = Synth::new(&sine(), RATE, &Options::default().voices(2)).unwrap();
    for id in 0..9 {
        synth.send(0, on(60.0).for_note(id)).unwrap();
        synth.render_into(&mut [0.0; 480]);
    }
    let ended: Vec<_> = std::iter::from_fn(|| synth.take_ended()?.note_id).collect();
    assert_eq!(ended, [0, 1, 2, 3, 4, 5, 6]);
}

#[test]
fn the_reference_pitch_and_the_tuning_move_every_key() {
    for prepared in [Prepared::new(&sine()), Prepared::new(&kept(&sine()))] {
        let mut synth =
            Synth::playing(&prepared.unwrap(), RATE, &Options::default().a4_hz(415.0)).unwrap();
        let sound = play(&mut synth, 1.0, &[(0.0, on(69.0)), (0.5, set(Control::Tuning, -12.0))]);
        assert_near(mean_hz(cut(&sound, 0.1, 0.5)), 415.0, 0.05);
        assert_near(mean_hz(cut(&sound, 0.6, 1.0)), 207.5, 0.05);
    }
}

#[test]
fn attack_release_and_vibrato_are_as_set() {
    for mut synth in both(&sine()) {
        let plain = play(&mut synth, 0.5, &[(0.0, on(57.0))]);
        let moves = [set(Control::Attack, 4.0), set(Control::Release, 3.0), on(57.0)]
            .map(|event| (0.0, event));
        let slow = play(&mut synth, 0.5, &moves);
        assert_near(peak(cut(&slow, 0.09, 0.1)), 0.1, 0.01);
        assert_near((slow.len() as f64 / RATE - 0.5) / (plain.len() as f64 / RATE - 0.5), 3.0, 0.1);

        let moves = [set(Control::Vibrato, 100.0), set(Control::VibratoRate, 4.0), on(69.0)]
            .map(|event| (0.0, event));
        let swing = frequencies_hz(cut(&play(&mut synth, 1.25, &moves), 0.2, 1.2));
        assert_near(swing.iter().copied().fold(0.0, f64::max), hz(70.0), 0.5);
        assert_eq!(swing.windows(2).filter(|pair| pair[0] < 440.0 && pair[1] >= 440.0).count(), 4);
    }
}

#[test]
fn the_noise_control_moves_the_floor_and_leaves_the_tone() {
    for mut synth in both(&noisy(harmonics(3, ORGAN))) {
        let [none, usual, more] = [0.0, 1.0, 3.0].map(|amount| {
            let sound =
                play(&mut synth, 0.8, &[(0.0, set(Control::Noise, amount)), (0.0, on(57.0))]);
            assert_near(db(amplitude_at(cut(&sound, 0.2, 0.8), RATE, 220.0), 0.2), 0.0, 1.0);
            let gaps = (0..60).map(|i| level(&sound, 0.2 + 0.01 * f64::from(i), 330.0).powi(2));
            gaps.sum::<f64>().sqrt()
        });
        assert!(db(none, usual) < -15.0, "{}", db(none, usual));
        assert_near(db(more, usual), 9.5, 1.5);
    }
}

#[test]
fn legato_slides_one_note_there_and_back() {
    for mut synth in both(&sine()) {
        let start = [set(Control::Legato, 1.0), set(Control::Portamento, 0.2), on(57.0)]
            .map(|event| (0.0, event));
        let sound = play(
            &mut synth,
            1.5,
            &[&start[..], &[(0.3, on(69.0)), (0.8, Event::note_off(69.0))]].concat(),
        );
        for (secs, pitch) in [(0.2, 57.0), (0.4, 63.0), (0.7, 69.0), (1.2, 57.0)] {
            assert_near(mean_hz(cut(&sound, secs - 0.01, secs + 0.01)) / hz(pitch), 1.0, 0.015);
        }
        // There is no second attack, and no second note.
        (10..140).for_each(|i| {
            assert_near(peak(cut(&sound, 0.01 * f64::from(i), 0.01 * f64::from(i + 1))), 0.2, 0.005)
        });
    }
}

#[test]
fn sostenuto_holds_only_the_keys_that_were_down_and_sound_off_ends_all() {
    for mut synth in both(&sine()) {
        let cues = [
            (0.0, on(57.0)),
            (0.1, Event::sostenuto(true)),
            (0.2, on(64.0)),
            (0.3, Event::note_off(57.0)),
            (0.3, Event::note_off(64.0)),
            (1.0, Event::pedal(true)),
            (1.1, Event::all_sound_off()),
        ];
        let sound = play(&mut synth, 1.5, &cues);
        assert!(level(&sound, 0.9, hz(57.0)) > 0.19 && level(&sound, 0.9, hz(64.0)) < 1e-3);
        assert_eq!(peak(cut(&sound, 1.106, 1.5)), 0.0);
    }
}

#[test]
fn one_note_can_be_silenced_under_the_pedal() {
    for mut synth in both(&sine()) {
        let cues = [
            (0.0, Event::pedal(true)),
            (0.0, on(57.0).for_note(1)),
            (0.0, on(69.0).for_note(2)),
            (0.3, Event::all_sound_off().for_note(1)),
        ];
        let sound = play(&mut synth, 0.6, &cues);
        assert!(level(&sound, 0.2, 220.0) > 0.1 && level(&sound, 0.37, 220.0) < 1e-4);
        assert!(level(&sound, 0.37, 440.0) > 0.1);
    }
}
