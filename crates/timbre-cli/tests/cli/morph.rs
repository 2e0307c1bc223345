//! `morph`, and `synth` at another pitch or length.

use timbre_bench::figures::assert_published;
use timbre_bench::{cents, corpus, noise, series, sines};
use timbre_models::attributes::{Hla, hla};
use timbre_models::play::{Amounts, reshape};
use timbre_models::{Partials, io, ltf};

use crate::{Desk, LEVELS, f0_hz, note, stderr};

fn pitch_hz(desk: &Desk, name: &str) -> f64 {
    f0_hz(&desk.describe(name))
}

fn complaint(desk: &Desk, line: &str, code: i32) -> String {
    stderr(&desk.run(line).code(code))
}

#[test]
fn the_ends_of_a_morph_are_its_sources_and_the_middle_lies_between() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &note(220.0)).put_sound("b.wav", &note(440.0));
    for level in LEVELS {
        for (source, amount) in [("a", 0), ("b", 1)] {
            desk.run(&format!("morph a.wav b.wav --level {level} --amount {amount} -o end.wav"))
                .success();
            desk.run(&format!("resynth {source}.wav --level {level} -o again.wav")).success();
            assert!(desk.bytes("end.wav") == desk.bytes("again.wav"));
        }
        desk.run(&format!("morph a.wav b.wav --level {level} -o middle.wav")).success();
        assert!(cents(pitch_hz(&desk, "middle.wav"), 311.13) < 2.0);
    }
    desk.run("morph a.wav b.wav --amount pitch=1 --amount 0 -o named.wav").success();
    assert!(cents(pitch_hz(&desk, "named.wav"), 440.0) < 2.0);
}

#[test]
fn a_model_and_a_recording_of_another_rate_meet_at_the_higher() {
    let desk = Desk::with_models();
    let other = sines(1.0, 48_000.0, &series(880.0, 0.0, 5));
    io::write_wav(desk.path("other.wav"), &other, 48_000.0, &Default::default()).unwrap();
    desk.run("morph mda other.wav -o out.wav").success();
    assert_eq!(desk.audio("out.wav").sample_rate_hz, 48_000.0);
    assert!(cents(pitch_hz(&desk, "out.wav"), 440.0) < 2.0);
}

#[test]
fn sounds_of_next_to_no_length_morph() {
    let desk = Desk::with_models();
    for len in [1, 7, 100] {
        desk.put_sound("short.wav", &noise(len, 1));
        desk.run("morph short.wav short.wav -o out.wav").success();
        assert_eq!(desk.audio("out.wav").samples.len(), len);
        desk.run("morph short.wav note.wav -o out.wav").success();
    }
}

#[test]
fn any_model_plays_at_any_pitch_for_any_time() {
    let desk = Desk::with_models();
    for level in LEVELS {
        for spectrum in ["moves", "keeps-formants", "brightness-rule"] {
            desk.run(&format!(
                "synth {level} --pitch A4 --spectrum {spectrum} --duration 2.5 -o out.wav"
            ))
            .success();
            assert_eq!(desk.audio("out.wav").samples.len(), 110_250);
            assert!(cents(pitch_hz(&desk, "out.wav"), 440.0) < 1.0);
        }
    }
}

#[test]
fn mistakes_are_named() {
    let desk = Desk::with_models();
    desk.put_sound("hiss.wav", &noise(9000, 1))
        .run("analyze hiss.wav --level hla -o hiss")
        .success();
    assert!(
        complaint(&desk, "morph hla mda --amount 1.5 -o out.wav", 2).contains("between 0 and 1")
    );
    assert!(
        complaint(&desk, "morph hla mda --amount colour=1 -o out.wav", 2)
            .contains("spectrum, timing")
    );
    assert!(complaint(&desk, "morph hla missing.wav -o out.wav", 1).contains("missing.wav"));
    assert!(
        complaint(&desk, "morph hla hiss.wav --level mda -o out.wav", 1)
            .contains("hiss.wav: an MDA needs")
    );
    assert!(complaint(&desk, "synth hla --pitch 0 -o out.wav", 2).contains("--pitch"));
    assert!(complaint(&desk, "synth hla --duration -1 -o out.wav", 2).contains("duration"));
    assert!(
        complaint(&desk, "synth hiss --pitch A4 -o out.wav", 1)
            .contains("hiss: --pitch needs a pitch")
    );
    let before = desk.bytes("note.wav");
    desk.run("morph hla note.wav -o note.wav").failure();
    assert!(desk.bytes("note.wav") == before && !desk.path("out.wav").exists());
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn pianos_are_reshaped_to_trumpets() {
    let partials = |sound: &[f32]| ltf::analyze(sound, 44_100.0, &Default::default()).unwrap();
    let model = |partials: &Partials| hla::analyze(partials, &Default::default()).unwrap();
    let energy = |partials: &Partials, number: u32| -> f64 {
        let partial = partials.harmonic(number).unwrap();
        let steps = partial.times_secs().windows(2).zip(partial.amplitudes());
        steps.map(|(secs, amplitude)| (secs[1] - secs[0]) * f64::from(amplitude.powi(2))).sum()
    };
    let recordings = |instrument: &str| {
        let files = std::fs::read_dir(corpus("five").join(instrument)).unwrap();
        let mut files: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
        files.sort();
        files.into_iter().map(|file| io::read_audio(file, &Default::default()).unwrap().samples)
    };
    let attack_secs = |model: &Hla| model.summary().unwrap().envelope.unwrap().attack_secs();
    let mut misses = Vec::new();
    for (piano, trumpet) in recordings("piano").zip(recordings("trumpet")) {
        let trumpet = partials(&trumpet);
        let template = model(&trumpet);
        let reshaped = reshape(&partials(&piano), &template, &Amounts::all(1.0)).unwrap();
        let heard = partials(&ltf::synthesize(&reshaped, 44_100.0, &Default::default()).unwrap());
        let found = model(&heard);
        let strongest = template.partials.iter().map(|p| p.envelope.amplitude).fold(0.0, f64::max);
        let (mut worst_db, mut worst_cents) = (0.0f64, 0.0f64);
        for wanted in template.partials.iter().filter(|p| p.envelope.amplitude > 0.1 * strongest) {
            let Some(number) = wanted.harmonic else { continue };
            let gain_db = 10.0 * (energy(&heard, number) / energy(&trumpet, number)).log10();
            assert!(gain_db.abs() < 0.5, "harmonic {number} is {gain_db} dB off");
            let found = found.harmonic(number).unwrap();
            worst_db = worst_db
                .max((20.0 * (found.envelope.amplitude / wanted.envelope.amplitude).log10()).abs());
            worst_cents = worst_cents.max(cents(found.frequency_hz, wanted.frequency_hz));
        }
        misses.push([
            worst_db,
            worst_cents,
            (attack_secs(&found) / attack_secs(&template) - 1.0).abs(),
        ]);
    }
    let within =
        |i: usize, limit: f64| misses.iter().filter(|miss| miss[i] <= limit).count() as f64;
    let counts = [within(1, 5.0), within(0, 1.0)];
    assert_published("In {} notes all lie within 5 cents, and in {} all", &counts, 1.0);
    assert_published("those notes | {} within 20%", &[within(2, 0.2)], 1.0);
}
