//! The demo: the physical models, and a patch that is found from a sound alone.

use std::f64::consts::TAU;

use anyhow::Result;
use timbre_models::design::matching::{self, Options};
use timbre_models::design::{self, Patch, SynthOptions};
use timbre_models::io;

use super::note::RATE_HZ;
use super::page::Section;
use super::tour::{Tour, item};
use crate::plot;

const PRESETS: [(&str, &str); 5] = [
    ("glass", "a struck glass."),
    ("drum", "a soft blow on a membrane."),
    ("rim", "a finger on the rim of a glass."),
    ("creak", "a slow, heavy stroke, which sticks and slips."),
    ("scrape", "a fast stroke on a rough plate."),
];

/// The frequency, the amplitude and the fall in nepers a second of each sine in the chime.
const CHIME: [[f64; 3]; 4] =
    [[523.0, 0.3, 6.0], [1307.0, 0.2, 9.0], [2411.0, 0.12, 14.0], [3890.0, 0.06, 22.0]];
const CHIME_SAMPLES: u32 = 30_000;

pub(super) fn sections(tour: &Tour<'_>, seed: u64) -> Result<Vec<Section>> {
    Ok(vec![models(tour, seed)?, matched(tour, seed)?])
}

fn models(tour: &Tour<'_>, seed: u64) -> Result<Section> {
    let mut items = Vec::new();
    for (name, caption) in PRESETS {
        let options = SynthOptions::default().seed(seed);
        let sound = design::synthesize(&Patch::preset(name)?, RATE_HZ, &options)?;
        items.push(tour.sound(&format!("preset-{name}.wav"), &sound, caption)?);
    }
    let figure = plot::design::patch("The creak".to_owned(), &Patch::preset("creak")?)?;
    items.push(tour.draw("preset-creak.png", &figure, "the creak's gesture, modes and sound.")?);
    Ok(Section {
        title: "Physical models",
        lead: "A simulated object is struck or rubbed. It rings at a few frequencies, its modes. \
               The gesture is how it is played over time.",
        items,
    })
}

fn matched(tour: &Tour<'_>, seed: u64) -> Result<Section> {
    let sample = |n: u32| {
        let secs = f64::from(n) / RATE_HZ;
        let sine =
            |[hz, level, fall]: [f64; 3]| level * (-fall * secs).exp() * (TAU * hz * secs).sin();
        CHIME.map(sine).iter().sum::<f64>() as f32
    };
    let chime: Vec<f32> = (0..CHIME_SAMPLES).map(sample).collect();
    let found = matching::analyze(&chime, RATE_HZ, &Options::default().evaluations(80).seed(seed))?;
    let played = design::synthesize(&found.patch, RATE_HZ, &SynthOptions::default().seed(seed))?;
    io::write_model(tour.folder.join("match.json"), &found.patch)?;
    let figure = plot::design::matched("A chime".to_owned(), &found, [&chime, &played], RATE_HZ)?;
    let caption = format!(
        "the patch that was found, at a distance of {:.1} (lower is closer).",
        found.distance
    );
    Ok(Section {
        title: "Matching a sound",
        lead: "A patch is the settings of a physical model. Its gesture and modes are measured \
               from a sound, and a search then tunes the other settings to match that sound.",
        items: vec![
            tour.sound("chime.wav", &chime, "the sound to match: four fading sines.")?,
            tour.sound("match.wav", &played, &caption)?,
            item("match.json", "that patch."),
            tour.draw("match.png", &figure, "the two sounds, and the progress of the search.")?,
        ],
    })
}
