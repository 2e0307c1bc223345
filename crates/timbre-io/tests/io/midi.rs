//! MIDI files, built byte by byte.

use proptest::{collection::vec, prelude::*};
use timbre_bench::midi_file;
use timbre_core::{Control, Cue, Event};
use timbre_io::{
    ErrorKind, MidiOptions, MidiReader, Song, decode_midi, decode_midi_parts, encode_midi,
    read_midi,
};

/// Middle C for 100 ticks.
const NOTE: &[u8] = &[0, 0x90, 60, 127, 100, 0x80, 60, 0, 0, 0xff, 0x2f, 0];

fn song(track: &[u8]) -> Song {
    decode_midi(&midi_file(0, 100, &[track])).unwrap()
}

fn events(song: &Song) -> Vec<Event> {
    song.cues.iter().map(|cue| cue.event).collect()
}

fn millis(song: &Song) -> Vec<f64> {
    song.cues.iter().map(|cue| (cue.time_secs * 1e6).round() / 1e3).collect()
}

fn refusal(bytes: &[u8]) -> String {
    let error = decode_midi(bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Format);
    error.to_string()
}

#[test]
fn running_status_and_velocity_zero_end_notes_even_after_a_meta_event() {
    let song = song(&[0, 0x90, 60, 127, 50, 0xff, 0x01, 1, b'a', 50, 60, 0, 0, 62, 1, 10, 62, 0]);
    let [on, off] = [Event::note_on(62.0, 1.0 / 127.0), Event::note_off(62.0)];
    assert_eq!(events(&song), [Event::note_on(60.0, 1.0), Event::note_off(60.0), on, off]);
    assert_eq!(millis(&song), [0.0, 500.0, 500.0, 550.0]);
}

#[test]
fn a_tempo_in_one_track_times_the_others() {
    // A beat of 1 s, and from tick 50 on one of 0.25 s.
    let tempos = [0, 0xff, 0x51, 3, 0x0f, 0x42, 0x40, 50, 0xff, 0x51, 3, 0x03, 0xd0, 0x90];
    let second = [25, 0x93, 64, 127, 50, 64, 0];
    let song = decode_midi(&midi_file(1, 100, &[&tempos, NOTE, &second])).unwrap();
    assert_eq!(millis(&song), [0.0, 250.0, 562.5, 625.0]);
    assert_eq!(song.cues[1].event, Event::note_on(64.0, 1.0).on_channel(3));
}

#[test]
fn smpte_time_takes_no_tempo() {
    let track = [&[0, 0xff, 0x51, 3, 1, 0, 0], NOTE].concat();
    for (fps, ticks, end) in [(-25i8, 40, 100.0), (-29, 1, 3336.667), (-24, 100, 41.667)] {
        let file = midi_file(0, u16::from_be_bytes([fps as u8, ticks]), &[&track]);
        assert_eq!(millis(&decode_midi(&file).unwrap()), [0.0, end]);
    }
}

#[test]
fn reads_the_pedal_and_bends_in_their_range() {
    let down = [0, 0xe0, 0, 0];
    let octave = [0, 0xb0, 101, 0, 0, 100, 0, 0, 6, 12, 0, 38, 50];
    let other_parameter = [0, 0xb0, 99, 0, 0, 6, 1];
    let switches = [0, 0xb0, 64, 64, 0, 64, 63, 0, 91, 90, 0, 123, 0, 0, 121, 0];
    let song = song(&[&down[..], &octave, &other_parameter, &down, &switches].concat());
    let [bends, pedals] = [[-2.0, -12.5].map(Event::bend), [true, false].map(Event::pedal)];
    let ends = [Event::all_notes_off(), Event::pedal(false), Event::bend(0.0)];
    assert_eq!(events(&song), [&bends[..], &pedals, &ends].concat());
}

#[test]
fn skips_percussion() {
    assert_eq!(song(&[&[0, 0x99, 36, 100], NOTE].concat()), song(NOTE));
}

#[test]
fn a_hanging_note_gets_time_to_sound() {
    assert_eq!(song(&[0, 0x90, 60, 90, 100, 60, 90, 0, 60, 0]).duration_secs, 1.5);
    assert_eq!(song(&[0, 0x90, 60, 90, 0x83, 0x10, 0xff, 0x2f, 0]).duration_secs, 2.0);
}

#[test]
fn passes_over_wrappers_foreign_chunks_and_padding() {
    let file = midi_file(0, 100, &[NOTE]);
    let wrapped = [b"RIFF\x2e\0\0\0RMIDdata\x22\0\0\0", &file[..]].concat();
    let padded = [&file[..14], b"XFIH\0\0\0\x02ab", &file[14..], &[0x1a; 5]].concat();
    assert_eq!([wrapped, padded].map(|f| decode_midi(&f).unwrap()), [song(NOTE), song(NOTE)]);
}

#[test]
fn every_cut_is_refused() {
    let file = midi_file(1, 100, &[NOTE, NOTE]);
    for len in 4..file.len() {
        assert!(refusal(&file[..len]).contains("cut short"), "{len}");
    }
}

#[test]
fn damage_is_named() {
    let cases = [
        (b"RIFF\0\0\0\0WAVE".to_vec(), "not a Standard MIDI File"),
        (midi_file(2, 100, &[NOTE, NOTE]), "type 2"),
        (midi_file(0, 0, &[NOTE]), "0 ticks"),
        (midi_file(0, 0x8001, &[NOTE]), "header is damaged"),
        (midi_file(0, 100, &[&[0, 0xff, 0x51, 3, 0, 0, 0]]), "no length"),
        (midi_file(0, 100, &[&[0, 60, 100]]), "track 1 is damaged at byte 22"),
        (midi_file(1, 100, &[NOTE, &[0, 0xc0, 1, 0, 0x90, 200, 9]]), "2 is damaged at byte 45"),
    ];
    for (file, expected) in cases {
        assert!(refusal(&file).contains(expected), "{}", refusal(&file));
    }
}

#[test]
fn an_error_names_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("song.mid");
    std::fs::write(&path, b"MThd").unwrap();
    assert!(read_midi(&path).unwrap_err().to_string().contains("song.mid: "));
}

proptest! {
    #![proptest_config(timbre_bench::seeded(2000))]

    #[test]
    fn changed_bytes_give_an_error_or_a_song_in_order(changes in vec((0..54usize, any::<u8>()), 1..4)) {
        let mut file = midi_file(1, 100, &[NOTE, NOTE]);
        changes.into_iter().for_each(|(at, byte)| file[at] = byte);
        match decode_midi(&file) {
            Ok(song) => {
                let times = song.cues.iter().map(|cue| cue.time_secs);
                prop_assert!(times.chain([song.duration_secs, f64::MAX]).is_sorted());
            }
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Format),
        }
    }
}

#[test]
fn controllers_and_tuning_become_controls() {
    let moves =
        [7, 64, 11, 0, 10, 127, 1, 127, 66, 127, 101, 0, 100, 2, 6, 69, 100, 1, 6, 96, 121, 0];
    let track: Vec<u8> = moves.chunks(2).flat_map(|pair| [0, 0xb0, pair[0], pair[1]]).collect();
    let expected = [
        Event::control(Control::Volume, (64.0f64 / 127.0).powi(2)),
        Event::control(Control::Expression, 0.0),
        Event::control(Control::Pan, 1.0),
        Event::control(Control::Vibrato, 50.0),
        Event::sostenuto(true),
        Event::control(Control::Tuning, 5.0),
        Event::control(Control::Tuning, 5.5),
        // A reset leaves volume, pan and tuning.
        Event::pedal(false),
        Event::bend(0.0),
        Event::control(Control::Vibrato, 0.0),
        Event::control(Control::Expression, 1.0),
        Event::sostenuto(false),
    ];
    assert_eq!(events(&song(&track)), expected);
}

#[test]
fn an_smpte_offset_out_of_range_takes_only_its_time() {
    let track = [&[0x81, 0x48, 0xff, 0x54, 5, 0x7f, 99, 99, 99, 200], NOTE].concat();
    assert_eq!(millis(&song(&track)), [1000.0, 1500.0]);
}

#[test]
fn chosen_parts_keep_the_controllers_of_other_tracks() {
    let (volume, drum) = ([0, 0xb0, 7, 0], [0, 0x99, 36, 127, 10, 36, 0]);
    let file = midi_file(1, 100, &[&volume, NOTE, &drum]);
    let part = |options: MidiOptions| decode_midi_parts(&file, &options).map(|song| events(&song));
    let all = MidiOptions::default;
    assert_eq!(part(all().tracks([1])).unwrap().len(), 3);
    assert_eq!(part(all().tracks([0, 2])).unwrap(), [Event::control(Control::Volume, 0.0)]);
    assert_eq!(part(all().channels([9])).unwrap()[0], Event::note_on(36.0, 1.0).on_channel(9));
    assert!(part(all().tracks([3])).unwrap_err().to_string().contains("it has 3"));
}

#[test]
fn a_song_is_written_byte_for_byte_and_only_its_notes() {
    let track = [0, 0xff, 0x51, 3, 7, 0xa1, 0x20, 0, 0x90, 60, 64, 0x87, 0x40, 0xff, 0x2f, 0];
    assert_eq!(encode_midi(&Song::note(60.3, 0.5, 0.5)).unwrap(), midi_file(0, 960, &[&track]));
    for event in [Event::pedal(true), Event::note_on(128.0, 1.0), Event::note_on(60.0, f64::NAN)] {
        let error = encode_midi(&Song::new(vec![Cue::new(0.0, event)])).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidModel && error.to_string().contains("cues[0]"));
    }
}

proptest! {
    #![proptest_config(timbre_bench::seeded(64))]

    #[test]
    fn written_notes_come_back(notes in vec((0u8..128, 1u8..128, 0u8..9, 0.0..1e3), 0..20)) {
        let cues = notes.iter().zip(0..).flat_map(|(&(key, velocity, channel, late), i)| {
            let (key, secs) = (f64::from(key), 2e3 * f64::from(i) + late);
            let events = [(secs, Event::note_on(key, f64::from(velocity) / 127.0)), (secs + 2.0, Event::note_off(key))];
            events.map(|(secs, event)| Cue::new(secs, event.on_channel(channel)))
        });
        let song = Song::new(cues.collect());
        let again = decode_midi(&encode_midi(&song).unwrap()).unwrap();
        prop_assert_eq!(again.cues.len(), song.cues.len());
        for (a, b) in song.cues.iter().zip(&again.cues) {
            prop_assert!(a.event == b.event && (a.time_secs - b.time_secs).abs() < 3e-4);
        }
    }
}

proptest! {
    #![proptest_config(timbre_bench::seeded(64))]

    #[test]
    fn live_messages_mean_what_they_do_in_a_file_and_take_no_memory(
        messages in vec((0x8..0xf_u8, 0..9_u8, 0..128_u8, 0..128_u8), 0..200),
        damaged in vec(vec(any::<u8>(), 0..4), 0..50),
    ) {
        let (mut reader, mut live, mut track) = (MidiReader::default(), Vec::with_capacity(2000), Vec::new());
        for (kind, channel, first, second) in messages {
            let message = [kind << 4 | channel, first, second];
            let count = allocation_counter::measure(|| reader.read(&message, |event| live.push(event)));
            prop_assert_eq!(count.count_total, 0);
            track.push(0);
            track.extend(&message[..if matches!(kind, 0xc | 0xd) { 2 } else { 3 }]);
        }
        track.extend([0, 0xff, 0x2f, 0]);
        prop_assert_eq!(live, events(&song(&track)));
        let count = allocation_counter::measure(|| damaged.iter().for_each(|bytes| reader.read(bytes, drop)));
        prop_assert_eq!(count.count_total, 0);
    }
}
