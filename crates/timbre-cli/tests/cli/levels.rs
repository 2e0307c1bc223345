//! `timbre analyze`, `synth` and `resynth` on an HLA or MDA.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use serde_json::json;
use timbre_bench::amplitude_at;
use timbre_bench::{RATE, cents, mix, noise, series, sines, tone};
use timbre_models::io;

use crate::{Desk, LEVELS, f0_hz, note, number, rms_db, stderr};

const TIMBRE_LEVELS: [&str; 2] = ["hla", "mda"];

/// A note with enough noise for a seed to matter.
fn breathy(f0_hz: f64) -> Vec<f32> {
    mix(&note(f0_hz), &noise(44_100, 1), 0.002)
}

impl Desk {
    fn resynth(&self, sound: &[f32], level: &str) -> Vec<f32> {
        self.put_sound("in.wav", sound);
        self.run(&format!("resynth in.wav --level {level} -o out.wav")).success().stderr("");
        self.audio("out.wav").samples
    }
}

#[test]
fn a_stored_model_is_json_and_plays_exactly_as_resynth_does() {
    let desk = Desk::new();
    desk.put_sound("note.wav", &breathy(220.0));
    for level in TIMBRE_LEVELS {
        desk.run(&format!("analyze note.wav --level {level} -o {level}")).success();
        assert_eq!(desk.json(level)["format"], format!("timbre/{level}"));
        desk.run(&format!("resynth note.wav --level {level} --seed 3 -o direct.wav")).success();
        desk.run(&format!("synth {level} --seed 3 -o stored.wav")).success().stdout("").stderr("");
        assert!(desk.bytes("direct.wav") == desk.bytes("stored.wav"), "{level}");
    }
}

#[test]
fn a_stored_model_changes_its_level_either_way() {
    let desk = Desk::with_models();
    for (from, to) in [("partials", "hla"), ("partials", "mda"), ("hla", "mda"), ("mda", "mda")] {
        desk.run(&format!("analyze {from} --level {to} -o again")).success();
        assert!(desk.bytes("again") == desk.bytes(to), "{from} to {to}");
    }
    desk.run("synth mda -o direct.wav").success();
    for level in ["hla", "partials"] {
        desk.run(&format!("analyze mda --level {level} -o richer")).success();
        desk.run("synth richer -o richer.wav").success();
        assert!(desk.bytes("richer.wav") == desk.bytes("direct.wav"), "{level}");
    }
}

#[test]
fn pitch_level_and_timing_are_kept() {
    let (desk, sound) = (Desk::new(), note(220.0));
    for level in TIMBRE_LEVELS {
        let copy = desk.resynth(&sound, level);
        assert!(cents(f0_hz(&desk.describe("out.wav")), 220.0) < 1.0);
        // In windows of 50 ms, of which the third holds the attack.
        for (i, (was, is)) in sound.chunks(2205).zip(copy.chunks(2205)).enumerate() {
            let [was, is] = [was, is].map(|window| rms_db(window).max(-35.0));
            assert!(
                abs_diff_eq!(was, is, epsilon = 1.5),
                "{level}, window {i}: {was} dB became {is}"
            );
        }
    }
}

#[test]
fn the_rate_is_kept() {
    let desk = Desk::new();
    for rate_hz in [8000.0, 96_000.0] {
        let sound = sines(0.5, rate_hz, &series(440.0, 0.0, 5));
        io::write_wav(desk.path("in.wav"), &sound, rate_hz, &Default::default()).unwrap();
        for level in TIMBRE_LEVELS {
            desk.run(&format!("analyze in.wav --level {level} -o model")).success();
            desk.run("synth model -o out.wav").success();
            let audio = desk.audio("out.wav");
            assert_eq!((audio.sample_rate_hz, audio.samples.len()), (rate_hz, sound.len()));
            for (hz, amplitude) in series(440.0, 0.0, 5) {
                let found = amplitude_at(&audio.samples, rate_hz, hz);
                assert_abs_diff_eq!(found / amplitude, 1.0, epsilon = 0.1);
            }
        }
    }
}

#[test]
fn every_length_is_kept_with_no_click_at_its_ends() {
    let (desk, long) = (Desk::new(), sines(1.1, RATE, &series(440.0, 0.0, 10)));
    let steepest =
        |sound: &[f32]| sound.windows(2).map(|s| (s[1] - s[0]).abs()).fold(0.0, f32::max);
    for len in [5119, 5120, 5121, 44_101] {
        for level in TIMBRE_LEVELS {
            let copy = desk.resynth(&long[..len], level);
            assert_eq!(copy.len(), len);
            assert!(steepest(&copy) < 1.2 * steepest(&long), "{level}, {len}");
            for end in [&copy[..401], &copy[len - 401..]] {
                assert!(abs_diff_eq!(rms_db(end), rms_db(&long), epsilon = 1.5), "{level}, {len}");
            }
        }
    }
}

#[test]
fn a_few_samples_get_a_result_or_a_reason() {
    let desk = Desk::new();
    for len in [1, 7, 100] {
        assert_eq!(desk.resynth(&noise(len, 1), "hla").len(), len);
        assert_eq!(number(&desk.describe("in.wav"), "duration_secs"), len as f64 / RATE);
        desk.run("analyze in.wav --level hla -o model").success();
        desk.run("synth model -o out.wav").success();
        assert_eq!(desk.audio("out.wav").samples.len(), len);
        let run = desk.run("analyze in.wav --level mda -o model").code(1);
        assert!(stderr(&run).contains("needs a pitch"));
    }
}

#[test]
fn noise_has_an_hla_but_no_mda() {
    let (desk, sound) = (Desk::new(), noise(20_000, 1).iter().map(|x| 0.5 * x).collect::<Vec<_>>());
    assert_abs_diff_eq!(rms_db(&desk.resynth(&sound, "hla")), rms_db(&sound), epsilon = 1.5);
    for line in ["resynth in.wav --level mda -o no.wav", "analyze in.wav --level mda -o no.json"] {
        assert!(stderr(&desk.run(line).code(1)).starts_with("error: in.wav: an MDA needs a pitch"));
    }
    assert_eq!(desk.names(""), ["in.wav", "out.wav"]);
}

#[test]
fn silence_comes_back_as_zeros_at_every_level() {
    let desk = Desk::new();
    for value in [0.0, 0.3] {
        for level in LEVELS {
            assert!(desk.resynth(&[value; 5000], level) == [0.0; 5000], "{value} at {level}");
        }
    }
}

#[test]
fn an_offset_changes_no_attribute() {
    let desk = Desk::new();
    let [plain, raised] = [0.0, 0.3].map(|offset| {
        desk.put_sound("in.wav", &mix(&[offset; 44_100], &tone(440.0), 0.2)).describe("in.wav")
    });
    for key in ["f0_hz", "level_db", "brightness", "odd", "sustain_secs"] {
        assert!(abs_diff_eq!(number(&plain, key), number(&raised, key), epsilon = 0.01), "{key}");
    }
    desk.run("analyze in.wav --level hla -o hla").success();
    let hla = desk.json("hla");
    assert!(hla["partials"].as_array().unwrap().iter().all(|p| number(p, "frequency_hz") > 10.0));
    for level in TIMBRE_LEVELS {
        let copy = desk.resynth(&desk.audio("in.wav").samples, level);
        assert!((copy.iter().sum::<f32>() / 44_100.0).abs() < 1e-3, "{level}");
    }
}

#[test]
fn the_seed_decides_the_bytes_and_the_jobs_do_not() {
    let desk = Desk::new();
    for i in 0..8 {
        desk.put_sound(&format!("in/{i}.wav"), &breathy(400.0 + 100.0 * f64::from(i)));
    }
    for level in TIMBRE_LEVELS {
        let runs = ["--seed 5 --jobs 1", "--seed 5 --jobs 8", "--seed 6"];
        let [one, eight, other] = runs.map(|flags| {
            desk.run(&format!("resynth in --level {level} --out-dir out {flags}")).success();
            (0..8).map(|i| desk.bytes(&format!("out/{i}.wav"))).collect::<Vec<_>>()
        });
        assert!(one == eight && one.iter().zip(&other).all(|(a, b)| a != b), "{level}");
    }
}

#[test]
fn formants_limits_those_of_an_mda() {
    let peak = |k: f64, at: f64| 1.0 + 8.0 * (-(k - at).powi(2) / 4.0).exp();
    let harmonic = |k: f64| (150.0 * k, 0.05 / k * peak(k, 11.0) * peak(k, 24.0));
    let desk = Desk::new();
    let harmonics: Vec<_> = (1..=35).map(f64::from).map(harmonic).collect();
    desk.put_sound("in.wav", &sines(0.5, RATE, &harmonics));
    for count in [0, 1, 2] {
        desk.run(&format!("analyze in.wav --level mda --formants {count} -o mda")).success();
        let model = desk.json("mda");
        let formants = model["spectrum"]["formants"].as_array().unwrap();
        assert_eq!(formants.len(), count);
        for harmonic in formants.iter().map(|formant| number(formant, "harmonic")) {
            assert!([11.0, 24.0].contains(&harmonic.round()), "a formant at {harmonic}");
        }
    }
}

#[test]
fn a_spectrum_that_is_not_feasible_plays_with_a_warning() {
    let desk = Desk::with_models();
    let run =
        desk.edit("mda", "/spectrum/tristimulus1", json!(0.99)).run("synth edited -o out.wav");
    assert!(stderr(&run.success()).starts_with("warning: edited: the spectrum is not feasible"));
    assert!(cents(f0_hz(&desk.describe("out.wav")), 220.0) < 1.0);
    desk.run("synth edited --quiet -o out.wav").success().stderr("");
}
