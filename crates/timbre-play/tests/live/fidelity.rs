//! A held note against the offline synthesis of the same HLA.

use timbre_attributes::{Tremolo, TremoloShare, Vibrato, hla};
use timbre_bench::{cents, signal_to_error_db};

use super::*;

/// The offline synthesis, with the lead-in of [`ORGAN`] cut off.
fn offline(hla: &Hla) -> Vec<f32> {
    let partials = hla::synthesize(hla, &Default::default()).unwrap();
    timbre_ltf::synthesize(&partials, RATE, &Default::default()).unwrap().split_off(4800)
}

#[test]
fn curves_drift_and_tremolo_give_the_same_waveform() {
    let mut hla = harmonics(12, ORGAN);
    hla.expression.tremolo = Some(Tremolo::new(5.0, 2.0, 0.3));
    for (k, partial) in (0..).map(f64::from).zip(&mut hla.partials) {
        partial.envelope.end_of_attack.time_secs += 0.004 * k;
        partial.envelope.start_of_release.level = 0.9 - 0.03 * k;
        (partial.envelope.forms.attack, partial.envelope.forms.release) = (k - 4.0, -3.0);
        partial.drift_db = vec![0.0, 1.0, -2.0, 0.2 * k, 0.0, 0.0];
        partial.tremolo = TremoloShare::new(1.0, k);
        (partial.tremolo.double_depth, partial.tremolo.double_phase_rad) = (0.5, -k);
    }
    let (live, offline) = (held(&hla, 57.0, 0.9), offline(&hla));
    for (from, to) in [(0.0, 0.06), (0.06, 0.9), (0.9, 1.05)] {
        let db = signal_to_error_db(cut(&offline, from, to), cut(&live, from, to));
        assert!(db > 35.0, "{db} dB from {from} s");
    }
}

#[test]
fn vibrato_and_drift_take_the_same_course() {
    let (mut hla, mut vibrato) = (harmonics(1, ORGAN), Vibrato::new(5.5, 40.0, 0.33));
    vibrato.course.span_secs = 0.6;
    (vibrato.course.depths, vibrato.course.phases_rad) = (vec![0.5, 1.2, 1.0], vec![1.0, 4.0, 2.0]);
    hla.expression.vibrato = Some(vibrato);
    // The phases are set at the attack, so that both sounds have their periods at the same times.
    hla.phase_secs = 0.1;
    hla.expression.drift_cents = vec![-30.0, -5.0, 4.0, 0.0, 8.0, 0.0];
    let [live, offline] =
        [held(&hla, 57.0, 0.9), offline(&hla)].map(|sound| frequencies_hz(cut(&sound, 0.06, 0.9)));
    let worst = live.iter().zip(&offline).map(|(a, b)| cents(*a, *b)).fold(0.0, f64::max);
    assert!(live.len() > 180 && worst < 2.0, "{worst}");
}

#[test]
fn harmonics_and_the_noise_between_them_have_the_same_levels() {
    let hla = noisy(harmonics(20, [ORGAN[0], ORGAN[1], (6.2, 1.0), (6.3, 0.0)]));
    let mean_level = |sound: &[f32], hz: f64| {
        (2..120).map(|i| level(sound, 0.05 * f64::from(i), hz).powi(2)).sum::<f64>().sqrt()
    };
    // A stream of events cuts frames short, which must not change the noise much.
    let busy: Vec<_> = (0..1200).map(|i| (0.005 * f64::from(i), Event::bend(0.0))).collect();
    let busy = play(&mut synth(&hla), 6.0, &[&busy[..], &[(0.0, on(57.0))]].concat());
    let (calm, offline) = (held(&hla, 57.0, 6.0), offline(&hla));
    for k in [1.0, 2.0, 7.0, 19.0] {
        for (place, tolerance_db) in [(k, 0.3), (k + 0.25, 2.0), (k + 0.5, 2.0)] {
            let [calm, busy, offline] =
                [&calm, &busy, &offline].map(|s| mean_level(s, 220.0 * place));
            assert_near(db(calm, offline), 0.0, tolerance_db);
            assert_near(db(busy, offline), 0.0, 1.5 * tolerance_db);
        }
    }
}
