//! A note becomes partials, and comes back as it was and edited.

use std::f64::consts::TAU;
use std::path::Path;

use anyhow::{Context, Result};
use timbre_models::{Partial, Partials, f0, io, ltf};

use super::page::{Item, Section};
use crate::commands::pitch::describe;

const RATE_HZ: f64 = 44_100.0;
const SECS: f64 = 2.0;

pub(super) fn section(folder: &Path) -> Result<Section> {
    let play = |partials: &Partials, file: &str| -> Result<Vec<f32>> {
        let sound = ltf::synthesize(partials, RATE_HZ, &Default::default())?;
        io::write_wav(folder.join(file), &sound, RATE_HZ, &Default::default())?;
        Ok(sound)
    };
    let mut items = Vec::new();

    let file = "note.wav";
    let note = play(&bowed_note()?, file)?;
    let pitch =
        f0::analyze(&note, RATE_HZ, &Default::default())?.context("the note has no pitch")?;
    items.push(Item {
        file,
        caption: format!("a synthetic note with vibrato, found at {}.", describe(pitch.f0_hz)),
    });

    let file = "note.sdif";
    let mut partials = ltf::analyze(&note, RATE_HZ, &Default::default())?;
    io::write_partials(folder.join(file), &partials)?;
    items.push(Item {
        file,
        caption: format!("its {} partials, by LTF analysis.", partials.partials().len()),
    });

    let file = "note-resynth.wav";
    let error_db = error_db(&note, &play(&partials, file)?);
    items.push(Item {
        file,
        caption: format!("the partials played back; the error is {error_db:.0} dB below the note."),
    });

    let file = "note-edited.wav";
    partials.retain(|partial| partial.harmonic().is_some_and(|number| number % 2 == 1));
    for partial in partials.partials_mut() {
        partial.edit(|point| point.frequency_hz *= 1.5)?;
    }
    play(&partials, file)?;
    items.push(Item { file, caption: "the odd harmonics alone, a fifth higher.".into() });

    Ok(Section { title: "Pitch and partials (Jensen, 1999)", items })
}

/// An A3 whose upper harmonics start later and fade sooner, with a vibrato that grows.
fn bowed_note() -> Result<Partials> {
    let times: Vec<f64> = (0..=400).map(|i| SECS * f64::from(i) / 400.0).collect();
    let harmonic = |k: f64| {
        let hz = |t: &f64| 220.0 * k * (1.0 + 0.012 * t.min(1.0) * (TAU * 5.5 * t).sin());
        let amplitude = |t: &f64| {
            let (attack, release) = (t / (0.04 + 0.01 * k), (SECS - t) / 0.4);
            (0.22 / k * attack.min(release).min(1.0).powi(2) * (-0.06 * k * t).exp()) as f32
        };
        Partial::new(
            times.clone(),
            times.iter().map(hz).collect(),
            times.iter().map(amplitude).collect(),
        )
    };
    Ok(Partials::new((1..=20).map(f64::from).map(harmonic).collect::<Result<_, _>>()?))
}

fn error_db(sound: &[f32], copy: &[f32]) -> f32 {
    let error: f32 = sound.iter().zip(copy).map(|(a, b)| (a - b).powi(2)).sum();
    10.0 * (sound.iter().map(|a| a * a).sum::<f32>() / error).log10()
}
