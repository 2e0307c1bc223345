//! Any note gives an HLA, and its models, edits and morphs are refused or play as finite samples.

#![no_main]

use std::f64::consts::TAU;

use libfuzzer_sys::fuzz_target;
use timbre_fuzz::{Dice, assert_finite, granted, play, small_limits};
use timbre_models::attributes::classify::{Classifier, Features};
use timbre_models::attributes::{Attribute, Hla, Mda, Tremolo, Vibrato, hla, ida, mda};
use timbre_models::io::encode_model;
use timbre_models::play::{self as change, Amounts, Sound, Spectrum};
use timbre_models::{Partials, ltf};

const RATE_HZ: f64 = 4000.0;

fuzz_target!(|bytes: &[u8]| {
    small_limits().apply(|| model(&mut Dice(bytes)));
});

fn model(dice: &mut Dice) -> Option<()> {
    let task = dice.byte() % 8;
    let (partials, note) = analyze(dice)?;
    match task {
        0 => play::partials(&edit(&partials, dice, |dice| Some(analyze(dice)?.0))?),
        1 => play::hla(&edit(&note, dice, |dice| Some(analyze(dice)?.1))?),
        2 => {
            let edited = edit(&to_mda(&note)?, dice, |dice| to_mda(&analyze(dice)?.1))?;
            play::mda(&edited, dice);
        }
        3 => play::partials(&join(&partials, dice)?),
        4 => play::hla(&set(note, dice)?),
        5 => play::live(&to_mda(&note)?, Some(&note), dice),
        6 => build_instrument(&note, dice)?,
        _ => classify(&note, dice)?,
    }
    Some(())
}

/// Analyses a few harmonics, whose levels and pitch move, and arbitrary samples added to them.
fn analyze(dice: &mut Dice) -> Option<(Partials, Hla)> {
    let len = if dice.flag() { dice.log(1.0, 4000.0) as usize } else { 800 };
    let gain = if dice.flag() { dice.log(1e-44, 1e10) } else { 0.1 };
    let (f0_hz, glide) = (dice.log(60.0, 1500.0), dice.log(1e-3, 1.0));
    let (pitch, mut phase_rad) = (dice.curve(len), 0.0);
    let mut sound: Vec<f64> = vec![0.0; len];
    let levels: Vec<_> = (0..1 + dice.byte() % 4).map(|_| dice.curve(len)).collect();
    for (n, sample) in sound.iter_mut().enumerate() {
        phase_rad += TAU * f0_hz * (1.0 + glide * pitch[n]) / RATE_HZ;
        *sample = (1..).zip(&levels).map(|(k, a)| a[n] * (f64::from(k) * phase_rad).sin()).sum();
    }
    let extra: Vec<f64> = (0..dice.byte() % 32).map(|_| dice.linear(-1.0, 1.0)).collect();
    sound.iter_mut().zip(extra.iter().cycle()).for_each(|(sample, extra)| *sample += extra);

    let sound: Vec<f32> = sound.iter().map(|sample| (gain * sample) as f32).collect();
    let partials = granted(ltf::analyze(&sound, RATE_HZ, &Default::default()))?;
    let note = granted(hla::analyze(&partials, &Default::default()))?;
    encode_model(&note).unwrap();
    Some((partials, note))
}

fn to_mda(note: &Hla) -> Option<Mda> {
    granted(mda::analyze(note, &Default::default())).inspect(|mda| drop(encode_model(mda).unwrap()))
}

fn edit<S: Sound>(sound: &S, dice: &mut Dice, other: impl Fn(&mut Dice) -> Option<S>) -> Option<S> {
    let spectra = [Spectrum::Moves, Spectrum::KeepsFormants, Spectrum::BrightnessRule];
    let (rate_hz, delay_secs) = (dice.log(1e-2, 1e3), dice.linear(0.0, 1.0));
    granted(match dice.byte() % 9 {
        0 => change::transpose(sound, dice.log(1e-3, 1e3), dice.pick(&spectra)),
        1 => change::amplify(sound, dice.linear(-400.0, 400.0)),
        2 => change::stretch(sound, dice.log(1e-6, 1e6)),
        3 => change::with_harmonics(sound, dice.log(1.0, 1000.0) as u32),
        4 => change::with_vibrato(sound, &Vibrato::new(rate_hz, dice.log(1e-3, 1e4), delay_secs)),
        5 => change::with_tremolo(sound, &Tremolo::new(rate_hz, dice.log(1e-3, 1e3), delay_secs)),
        6 => change::morph(sound, &other(dice)?, &amounts(dice)),
        7 => change::set(sound, &[setting(dice), setting(dice)]),
        _ => change::blend(&[(sound, dice.log(1e-9, 1e9)), (&other(dice)?, dice.linear(0.0, 1.0))]),
    })
}

fn amounts(dice: &mut Dice) -> Amounts {
    let [all, pitch, timing] = [(); 3].map(|()| dice.linear(0.0, 1.0));
    Amounts::all(all).pitch(pitch).timing(timing)
}

fn join(first: &Partials, dice: &mut Dice) -> Option<Partials> {
    let (second, template) = analyze(dice)?;
    let at_secs = dice.linear(0.0, first.duration_secs());
    granted(match dice.byte() % 3 {
        0 => change::reshape(first, &template, &amounts(dice)),
        1 => change::legato(first, &second, at_secs, dice.log(1e-3, 60.0)),
        _ => change::superpose(first, &second, at_secs),
    })
}

fn setting(dice: &mut Dice) -> (Attribute, f64) {
    let attribute = dice.pick(Attribute::ALL);
    let (low, high) = attribute.range().into_inner();
    (attribute, low + (high - low) * dice.linear(0.0, 1.0).powi(dice.pick(&[1, 8])))
}

fn set(mut note: Hla, dice: &mut Dice) -> Option<Hla> {
    for _ in 0..1 + dice.byte() % 3 {
        let (attribute, value) = setting(dice);
        granted(note.set(attribute, value))?;
    }
    let summary = granted(note.summary())?;
    assert_finite(&Vec::from_iter(Attribute::ALL.iter().filter_map(|&each| summary.get(each))));
    Some(note)
}

fn build_instrument(first: &Hla, dice: &mut Dice) -> Option<()> {
    let options = ida::Options::default().keep_hlas(dice.flag());
    let mut notes = vec![granted(ida::Note::new(first))?];
    for _ in 0..dice.byte() % 3 {
        let note = granted(ida::Note::new(&analyze(dice)?.1))?.class(dice.pick(&["", "muted"]));
        notes.push(if dice.flag() { note.loudness(dice.linear(0.0, 1.0)) } else { note });
    }
    ida::outliers(&notes);
    let instrument = granted(ida::analyze(&notes, &options))?;
    encode_model(&instrument).unwrap();
    play::ida(&instrument, dice);
    Some(())
}

fn classify(first: &Hla, dice: &mut Dice) -> Option<()> {
    let notes =
        [granted(Features::measure(first))?, granted(Features::measure(&analyze(dice)?.1))?];
    let labelled = (0..2 + dice.byte() % 6)
        .map(|_| (dice.pick(&["a", "b", "c"]), notes[usize::from(dice.flag())].clone()));
    let classifier = granted(Classifier::train(labelled))?;
    encode_model(&classifier).unwrap();
    granted(classifier.evaluate(&Default::default()));
    assert!(!format!("{:?}", granted(classifier.predict(&notes[0]))).contains("NaN"));
    Some(())
}
