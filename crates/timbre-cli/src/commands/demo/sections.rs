//! The demo's story: a note goes down through the three levels, and is then edited and varied.

use std::path::Path;

use anyhow::{Context, Result};
use timbre_models::attributes::Attribute;
use timbre_models::f0;

use super::note::{self, RATE_HZ};
use super::page::Section;
use super::tour::Tour;
use super::{components, design, edit, landscape, mosaic, playing, spikes};
use crate::commands::pitch::Tuning;
use crate::commands::plot::View;
use crate::model::{Chain, Level, Model};

const EDITS: [(&str, Attribute, f64); 3] = [
    ("dark", Attribute::Brightness, 3.0),
    ("bright", Attribute::Brightness, 10.0),
    ("slow", Attribute::AttackSecs, 0.5),
];

const VARIATIONS: u64 = 3;

pub(super) fn all(folder: &Path, seed: u64) -> Result<Vec<Section>> {
    let tour = Tour { folder, chain: Chain::seeded(seed), note: note::samples()? };
    let partials = tour.chain.analyze(&tour.note, RATE_HZ)?;
    let hla = tour.chain.convert(partials.clone(), Level::Hla)?;
    let mda = tour.chain.convert(hla.clone(), Level::Mda)?;
    let mut sections = vec![
        recording(&tour)?,
        partials_level(&tour, &partials)?,
        hla_level(&tour, &partials, &hla)?,
        mda_level(&tour, &mda)?,
        edits(&tour, &mda)?,
        variations(&tour, &mda, seed)?,
        playing::morph(&tour, &hla)?,
        playing::melody(&tour, &hla, seed)?,
    ];
    for paper in [
        edit::sections,
        components::sections,
        mosaic::sections,
        spikes::sections,
        design::sections,
        landscape::sections,
    ] {
        sections.extend(paper(&tour, seed)?);
    }
    Ok(sections)
}

fn recording(tour: &Tour<'_>) -> Result<Section> {
    let pitch = f0::analyze(&tour.note, RATE_HZ, &Default::default())?;
    let pitch = Tuning::CONCERT.describe(pitch.context("the note has no pitch")?.f0_hz);
    Ok(Section {
        title: "The note",
        lead: "The next three sections model this one note, each with fewer numbers than the last \
               (Jensen, 1999).",
        items: vec![
            tour.record(&format!(
                "a synthetic note with vibrato and breath, measured at {pitch}."
            ))?,
        ],
    })
}

fn partials_level(tour: &Tour<'_>, model: &Model) -> Result<Section> {
    let again = tour.chain.play(model.clone(), RATE_HZ)?;
    let error_db = error_db(&tour.note, &again);
    let played = format!("the partials played back; the error is {error_db:.0} dB below the note.");

    let mut odd = tour.chain.partials(model.clone())?;
    odd.retain(|partial| partial.harmonic().is_some_and(|number| number % 2 == 1));
    for partial in odd.partials_mut() {
        partial.edit(|point| point.frequency_hz *= 1.5)?;
    }
    Ok(Section {
        title: "Partials",
        lead: "A partial is one sine wave of a sound, with its amplitude, frequency and phase over \
               time. Added together, the partials give back the waveform.",
        items: vec![
            tour.store("partials.sdif", model)?,
            tour.sound("partials.wav", &again, &played)?,
            tour.play(
                "partials-odd.wav",
                &Model::Partials(odd),
                "the odd harmonics alone, a fifth higher.",
            )?,
            tour.plot("partials.png", View::Partials, model, "their frequencies and levels.")?,
        ],
    })
}

fn hla_level(tour: &Tour<'_>, partials: &Model, hla: &Model) -> Result<Section> {
    Ok(Section {
        title: "High Level Attributes (HLA)",
        lead: "Each partial is reduced to an envelope of five segments (start, attack, sustain, \
               release and end), which meet at four split points. The noise between the partials \
               is stored as a spectrum. The model's size does not grow with the note's length.",
        items: vec![
            tour.store("hla.json", hla)?,
            tour.play("hla.wav", hla, "the HLA played back, with newly generated noise.")?,
            tour.plot(
                "envelopes.png",
                View::Envelopes,
                partials,
                "the envelopes of six harmonics.",
            )?,
            tour.plot(
                "hla.png",
                View::Hla,
                hla,
                "the attributes of each partial. Shimmer and jitter are fast flutter of amplitude \
                 and of frequency.",
            )?,
        ],
    })
}

fn mda_level(tour: &Tour<'_>, mda: &Model) -> Result<Section> {
    Ok(Section {
        title: "Minimum Description Attributes (MDA)",
        lead: "Instead of a value for every harmonic, each attribute is one smooth trend across \
               the harmonics. The spectrum is reduced to a few measures, such as brightness.",
        items: vec![
            tour.store("mda.json", mda)?,
            tour.play("mda.wav", mda, "the MDA played back.")?,
            tour.plot("mda.png", View::Hla, mda, "the same attributes, as the trends give them.")?,
        ],
    })
}

fn edits(tour: &Tour<'_>, mda: &Model) -> Result<Section> {
    let summary = tour.chain.hla(mda.clone())?.summary()?;
    let edit = |(name, attribute, value)| {
        let before =
            summary.get(attribute).with_context(|| format!("the note has no {attribute}"))?;
        let edited = tour.chain.edit(mda.clone(), &[(attribute, value)])?;
        let caption = format!("{attribute}={value}, changed from {before:.2}.");
        tour.play(&format!("edit-{name}.wav"), &edited, &caption)
    };
    Ok(Section {
        title: "Edits",
        lead: "One attribute changes at a time, as with \
               <code>timbre synth mda.json --set NAME=VALUE -o out.wav</code>.",
        items: EDITS.into_iter().map(edit).collect::<Result<_>>()?,
    })
}

fn variations(tour: &Tour<'_>, mda: &Model, seed: u64) -> Result<Section> {
    let variation = |number| {
        let seed = seed.wrapping_add(number);
        let sound = Chain::seeded(seed).varied(1.0).play(mda.clone(), RATE_HZ)?;
        tour.sound(&format!("variation-{number}.wav"), &sound, &format!("seed {seed}."))
    };
    Ok(Section {
        title: "Variations",
        lead: "An MDA also stores how far the real partials lay from its trends. Random changes of \
               that size make each playing a little different, as with \
               <code>timbre synth mda.json --variation 1 --seed N -o out.wav</code>.",
        items: (1..=VARIATIONS).map(variation).collect::<Result<_>>()?,
    })
}

fn error_db(sound: &[f32], copy: &[f32]) -> f32 {
    let error: f32 = sound.iter().zip(copy).map(|(a, b)| (a - b).powi(2)).sum();
    10.0 * (sound.iter().map(|a| a * a).sum::<f32>() / error).log10()
}
