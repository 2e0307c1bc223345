//! The notes that are cut from a pitch track.

use std::f64::consts::TAU;

use approx::abs_diff_eq;
use proptest::{collection::vec, num, prelude::*};
use timbre_bench::{RATE, cents, mix, moving, sample, series, sines, tone, vibrato};
use timbre_core::Action;
use timbre_f0::{
    ErrorKind, Frame, Note, NoteCutter, NoteOptions, hz_to_midi, midi_to_hz, notes, notes_with,
    song, track,
};

fn frames(sound: &[f32]) -> Vec<Frame> {
    track(sound, RATE, &Default::default()).unwrap()
}

fn keys(notes: &[Note]) -> Vec<i32> {
    notes.iter().map(|note| hz_to_midi(note.f0_hz).round() as i32).collect()
}

fn melody(sound: &[f32]) -> Vec<i32> {
    keys(&notes(&frames(sound)))
}

fn shaped(sound: &[f32], gain_db: impl Fn(f64) -> f64) -> Vec<f32> {
    let gains = sample(sound.len() as f64 / RATE, RATE, |t| 10f64.powf(gain_db(t) / 20.0));
    sound.iter().zip(gains).map(|(sample, gain)| sample * gain).collect()
}

/// Frames for notes that each have a key, a length in frames and a level. Key 0 is a rest.
fn written(score: &[(i32, usize, f32)]) -> Vec<Frame> {
    let held = score
        .iter()
        .flat_map(|&(key, len, rms)| vec![((key > 0).then(|| midi_to_hz(key.into())), rms); len]);
    held.zip(0..).map(|((hz, rms), i)| Frame::new(0.01 * f64::from(i), hz, rms)).collect()
}

#[test]
fn a_legato_melody_is_cut_at_its_steps() {
    let keys = [60, 62, 63, 75, 74, 55, 56];
    let sound = moving(1.75, 8, |t| midi_to_hz(f64::from(keys[((t / 0.25) as usize).min(6)])));
    assert_eq!(melody(&sound), keys);
    for (note, i) in notes(&frames(&sound)).iter().zip(0..) {
        let start_secs = 0.25 * f64::from(i);
        assert!(abs_diff_eq!(note.start_secs, start_secs, epsilon = 0.025), "{note:?}");
        assert!(abs_diff_eq!(note.end_secs - start_secs, 0.25, epsilon = 0.025), "{note:?}");
    }
}

#[test]
fn a_vibrato_or_a_low_note_stays_one_note() {
    assert_eq!(melody(&moving(5.0, 8, vibrato(440.0, 100.0))), [69]);
    assert_eq!(melody(&sines(2.0, RATE, &series(27.5, 0.0, 40))), [21]);
}

#[test]
fn a_key_struck_again_is_a_new_note() {
    let decay = |(n, sample): (usize, &f32)| sample * (-8.0 * (n % 14_700) as f32 / 44_100.0).exp();
    assert_eq!(melody(&tone(440.0).iter().enumerate().map(decay).collect::<Vec<_>>()), [69; 3]);
}

#[test]
fn a_wide_vibrato_is_one_note_at_its_centre() {
    for (rate_hz, depth) in [(5.5, 1.2), (4.2, 1.0), (7.0, 1.5), (6.0, 0.4)] {
        let swung = |key: f64, t: f64| midi_to_hz(key + depth * (TAU * rate_hz * t).sin());
        let [note] = &notes(&frames(&moving(2.0, 8, |t| swung(69.0, t))))[..] else {
            panic!("{rate_hz} Hz")
        };
        assert!(
            cents(note.f0_hz, 440.0) < 20.0 && note.end_secs - note.start_secs > 1.95,
            "{note:?}"
        );
        let tune = moving(2.4, 8, |t| swung([60.0, 61.0, 68.0][(t / 0.8) as usize % 3], t));
        assert_eq!(melody(&tune), [60, 61, 68], "{rate_hz} Hz");
    }
}

#[test]
fn slides_belong_to_the_notes_that_they_join() {
    for (secs, leap) in [(0.1, 7.0), (0.25, 5.0), (0.6, 12.0), (0.4, -3.0)] {
        let part = |from: f64, t: f64| ((t - from) / secs).clamp(0.0, 1.0);
        let found =
            notes(&frames(&moving(1.0 + secs, 8, |t| midi_to_hz(57.0 + leap * part(0.5, t)))));
        assert_eq!(keys(&found), [57, 57 + leap as i32], "{secs} s");
        assert!(abs_diff_eq!(found[1].start_secs, 0.5 + secs / 2.0, epsilon = 0.05), "{found:?}");
        let scoop_and_fall =
            |t: f64| midi_to_hz(57.0 - leap.abs() * (1.0 - part(0.0, t) + part(0.5 + secs, t)));
        assert_eq!(melody(&moving(0.5 + 2.0 * secs, 8, scoop_and_fall)), [57], "{secs} s");
    }
}

#[test]
fn quick_scales_and_trills_keep_their_notes() {
    for (secs, tune) in [
        (0.1, [60, 62, 64, 65, 67, 69, 71, 72]),
        (0.13, [60, 61, 62, 63, 64, 65, 66, 67]),
        (0.1, [69, 71, 69, 71, 69, 71, 69, 71]),
    ] {
        let sound =
            moving(8.0 * secs, 8, |t| midi_to_hz(tune[((t / secs) as usize).min(7)].into()));
        assert_eq!(melody(&sound), tune);
    }
}

#[test]
fn tones_that_each_fall_by_10_db_are_four_notes_and_a_tremolo_is_one() {
    let steady = sines(1.6, RATE, &series(220.0, 0.0, 10));
    let found = notes(&frames(&shaped(&steady, |t| -10.0 * (t / 0.4).fract())));
    assert_eq!(keys(&found), [57; 4]);
    assert!(
        found.iter().zip(0..).all(|(note, i)| (note.start_secs - 0.4 * f64::from(i)).abs() < 0.03)
    );
    assert_eq!(melody(&shaped(&steady, |t| 3.0 * (TAU * 6.0 * t).sin())), [57]);
    let beating = mix(&steady, &sines(1.6, RATE, &series(221.5, 0.0, 10)), 0.5);
    assert_eq!(melody(&shaped(&beating, |t| -15.0 * t)), [57]);
}

#[test]
fn hum_adds_no_note_but_a_loud_tone_at_its_pitch_is_one() {
    let pluck = shaped(&sines(2.0, RATE, &series(110.0, 0.0, 10)), |t| -15.0 * t);
    let between = [&[0.0; 22_050], &pluck[..], &[0.0; 22_050]].concat();
    for mains_hz in [50.0, 60.0, 100.0] {
        let hum = sines(3.0, RATE, &[(mains_hz, 0.005)]);
        assert_eq!(melody(&mix(&between, &hum, 1.0)), [45], "{mains_hz} Hz");
        assert_eq!(melody(&hum), []);
        assert_eq!(melody(&tone(mains_hz)).len(), 1);
    }
}

#[test]
fn a_gate_and_a_shortest_length_leave_notes_out() {
    let frames =
        written(&[(60, 30, 0.1), (0, 20, 0.0), (64, 8, 0.1), (0, 20, 0.0), (67, 30, 0.005)]);
    let with = |options: NoteOptions| notes_with(&frames, &options).map(|notes| keys(&notes));
    assert_eq!(with(NoteOptions::default()).unwrap(), [60, 64, 67]);
    assert_eq!(with(NoteOptions::default().shortest_secs(0.1)).unwrap(), [60, 67]);
    assert_eq!(with(NoteOptions::default().gate_db(-40.0)).unwrap(), [60, 64]);
    assert_eq!(
        with(NoteOptions::default().gate_db(f64::NAN)).unwrap_err().kind(),
        ErrorKind::InvalidOption
    );
}

#[test]
fn a_stream_gives_the_same_notes_in_time_and_without_allocating() {
    let frames =
        written(&[(60, 50, 0.1), (62, 300, 0.1), (55, 20, 0.05), (0, 30, 0.0), (67, 30, 0.1)]);
    let (mut cutter, mut found) =
        (NoteCutter::new(0.01, &Default::default()).unwrap(), Vec::with_capacity(8));
    let allocations = allocation_counter::measure(|| {
        for (i, frame) in frames.iter().enumerate() {
            cutter.push(frame, |note| found.push(note));
            assert!(found.len() >= usize::from(i >= 135) + 2 * usize::from(i >= 380), "{i}");
        }
        cutter.finish(|note| found.push(note));
    });
    assert_eq!((allocations.count_total, keys(&found)), (0, vec![60, 62, 55, 67]));
    assert_eq!(found, notes(&frames));
}

proptest! {
    #![proptest_config(timbre_bench::seeded(100))]

    #[test]
    fn a_score_comes_back_as_a_song(steps in vec((1..12, any::<bool>(), 15usize..90, 0.02f32..1.0), 1..12)) {
        let mut key = 64;
        let mut step = |&(size, up, len, rms): &(i32, bool, usize, f32)| {
            key += if up && key < 100 || key < 30 { size } else { -size };
            (key, len, rms)
        };
        let score: Vec<_> = steps.iter().map(&mut step).collect();
        let (cues, mut secs) = (song(&notes(&written(&score)), 440.0).unwrap().cues, 0.0);
        let loudest = score.iter().map(|note| note.2).fold(0.0, f32::max);
        prop_assert_eq!(cues.len(), 2 * score.len());
        for (cue, (key, len, rms)) in cues.iter().step_by(2).zip(score) {
            let Action::NoteOn { pitch, velocity, .. } = cue.event.action else { panic!("{cue:?}") };
            prop_assert!((pitch - f64::from(key)).abs() < 0.1 && (cue.time_secs - secs).abs() < 0.015);
            prop_assert!(abs_diff_eq!(velocity.powi(2), f64::from(rms / loudest), epsilon = 1e-6));
            secs += 0.01 * len as f64;
        }
    }

    #[test]
    fn any_frames_give_finite_notes(values in vec((num::f64::ANY, num::f32::ANY, 0..10), 0..100)) {
        let frame = |(&(hz, rms, odd), i): (&(f64, f32, i32), i32)| {
            let (hz, rms) = (if odd == 0 { hz } else { 440.0 }, if odd == 1 { rms } else { 0.1 });
            Frame::new(0.01 * f64::from(i), Some(hz), rms)
        };
        for note in notes(&values.iter().zip(0..).map(frame).collect::<Vec<_>>()) {
            prop_assert!(note.start_secs < note.end_secs);
            prop_assert!(note.f0_hz.is_finite() && note.peak_rms.is_finite());
        }
    }
}
