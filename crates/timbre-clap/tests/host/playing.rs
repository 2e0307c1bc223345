//! Notes, expressions, MIDI and parameters.

use clack_host::events::event_types::{
    MidiEvent, NoteChokeEvent, NoteEndEvent, NoteExpressionEvent, NoteExpressionType,
};

use super::*;

fn midi(data: [u8; 3]) -> MidiEvent {
    MidiEvent::new(0, 0, data)
}

#[test]
fn a_chord_is_in_tune_and_ends_with_word_to_the_host() {
    let mut host = Host::new();
    let chord = host.settled(&[&on(0, 60), &on(0, 64), &on(0, 67)]);
    assert!([261.63, 329.63, 392.0].iter().all(|&hz| has_tone(&chord, hz)));
    let rest = host.settled(&[&off(64)]);
    assert!(has_tone(&rest, 261.63) && level(&rest, 329.63) < 1e-3);
    host.play(1.0, &[&NoteOffEvent::new(0, Pckn::match_all(), 0.0)]);
    assert!(host.settled(&[]).iter().all(|&sample| sample == 0.0));
    let ended = host.sent.iter().map(|event| event.as_event::<NoteEndEvent>().unwrap().pckn());
    assert_eq!(ended.collect::<Vec<_>>(), [64, 60, 67].map(key));
}

#[test]
fn a_note_starts_at_its_own_sample() {
    let [first, _] = Host::new().play(0.1, &[&on(0, 69)]);
    let onset = |sound: &[f32]| sound.iter().position(|&sample| sample != 0.0).unwrap();
    for time in [1, 77, BLOCK - 1] {
        let [later, _] = Host::new().play(0.1, &[&on(time as u32, 69)]);
        assert_eq!(onset(&later), time + onset(&first));
        // Envelopes are followed in steps of the synthesiser's own clock, so they differ a little.
        assert!(later[time..].iter().zip(&first).all(|(a, b)| (a - b).abs() < 4e-3), "{time}");
    }
    assert!(onset(&first) <= 1 && first.iter().any(|&sample| sample > 0.1));
}

#[test]
fn expressions_and_a_choke_reach_one_of_two_notes_on_a_key() {
    use NoteExpressionType::{Pan, Tuning, Volume};
    let mut host = Host::new();
    let [first, second] = [1_u32, 2].map(|id| Pckn::new(0_u16, 3_u16, 69_u16, id));
    let by_id = Pckn::new(Match::All, Match::All, Match::All, 2_u32);
    let change = |kind, value| NoteExpressionEvent::new(0, by_id, kind, value);
    let keys = [first, second].map(|note| NoteOnEvent::new(0, note, 0.8));
    let apart = host.settled(&[&keys[0], &keys[1], &change(Tuning, 3.0)]);
    assert!(has_tone(&apart, 440.0) && has_tone(&apart, 523.25));
    let soft = host.settled(&[&change(Volume, 0.1)]);
    let ratio = |sound: &[f32]| level(sound, 523.25) / level(sound, 440.0);
    assert!((ratio(&soft) / ratio(&apart) - 0.1).abs() < 0.02);
    assert!(ratio(&host.settled(&[&change(Volume, 1.0), &change(Pan, 1.0)])) < 0.01);

    host.play(0.01, &[&NoteChokeEvent::new(0, first)]);
    let [_, right] = host.play(0.2, &[]);
    assert!(has_tone(&right, 523.25) && level(&right, 440.0) < 1e-3);
}

#[test]
fn midi_plays_bends_and_holds_a_note() {
    let mut host = Host::new();
    let events =
        [[0xb1, 64, 127], [0x91, 69, 100], [0xe1, 0, 0], [0x81, 69, 0], [0xf8, 0, 0]].map(midi);
    host.play(0.5, &events.each_ref().map(|event| event as &dyn AsRef<_>));
    assert!(has_tone(&host.settled(&[]), 392.0));
    host.play(0.5, &[&midi([0xb1, 64, 0])]);
    assert!(level(&host.settled(&[]), 392.0) < 1e-6);
}

#[test]
fn parameters_change_the_sound() {
    let plain = Host::new().note(&[]);
    let gain = |settings| level(&Host::new().note(settings), 440.0) / level(&plain, 440.0);
    assert!((gain(&[("Volume", -20.0)]) - 0.1).abs() < 1e-3);
    assert!(gain(&[("Pan", 1.0)]) < 1e-3 && gain(&[("Attack", 5.0)]) < 0.5);
    assert!(has_tone(&Host::new().note(&[("Tuning", 2.0)]), 493.88));
    assert!(sheen(&Host::new().note(&[("Brightness", -1.0)])) < 0.2 * sheen(&plain));
}

#[test]
fn a_controller_does_not_undo_a_parameter() {
    let (mut host, plain) = (Host::new(), Host::new().note(&[]));
    let volume = host.setting("Volume", -20.0);
    let sound = host.settled(&[&volume, &midi([0xb0, 7, 127]), &midi([0xb0, 11, 64]), &on(0, 69)]);
    assert!((level(&sound, 440.0) / level(&plain, 440.0) - 0.0254).abs() < 1e-3);
}

#[test]
fn the_text_of_every_parameter_reads_back() {
    let mut host = Host::new();
    let (params, mut buffer) = (host.params(), ParamInfoBuffer::new());
    assert_eq!(params.count(&host.plugin.plugin_handle()), 17);
    for index in 0..17 {
        let info = params.get_info(&host.plugin.plugin_handle(), index, &mut buffer).unwrap();
        for value in [info.min_value, info.default_value, info.max_value] {
            let text = host.text(info.id, value);
            let back = params.text_to_value(&host.plugin.plugin_handle(), info.id, &text).unwrap();
            assert!((back - value).abs() < 0.02, "{text:?}");
        }
    }
}

#[test]
fn senseless_events_and_a_flood_of_notes_do_no_harm() {
    let mut host = Host::new();
    let (volume, unknown) =
        (host.setting("Volume", f64::NAN), ParamValueEvent::new(0, ClapId::new(99), key(0), 1.0));
    let nowhere = NoteOnEvent::new(0, Pckn::new(0_u16, 16_u16, 60_u16, Match::All), 1.0);
    let tuning = NoteExpressionEvent::new(0, key(69), NoteExpressionType::Tuning, f64::NAN);
    let (unplayed, late) = (NoteOnEvent::new(0, key(60), f64::NAN), on(10_000, 69));
    let sound = host.settled(&[
        &volume,
        &unknown,
        &nowhere,
        &on(0, 200),
        &unplayed,
        &midi([0x90, 200, 200]),
        &late,
        &tuning,
    ]);
    assert!(has_tone(&sound, 440.0) && level(&sound, 261.63) < 1e-3 && host.value("Volume") == 0.0);

    let flood: Vec<_> = (0..3000).map(|count| on(0, count % 128)).collect();
    host.play(0.05, &flood.iter().map(|event| event as &dyn AsRef<_>).collect::<Vec<_>>());
    host.play(2.0, &[&NoteOffEvent::new(0, Pckn::match_all(), 0.0)]);
    assert!(host.settled(&[]).iter().all(|&sample| sample == 0.0));
}
