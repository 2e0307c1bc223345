//! The demo: a tune rebuilt from the built-in note, and a pattern drawn on the same corpus.

use std::f64::consts::TAU;

use anyhow::Result;
use timbre_models::f0::midi_to_hz;
use timbre_models::nmf::{self, Activations, Brush, Cell, Corpus, CorpusOptions};

use super::note::RATE_HZ;
use super::page::Section;
use super::tour::Tour;
use crate::plot;

/// MIDI notes within the octave above the built-in note.
const TUNE: [u8; 10] = [57, 61, 64, 69, 68, 66, 62, 64, 59, 57];
const NOTE_SECS: f64 = 0.35;

pub(super) fn sections(tour: &Tour<'_>, _seed: u64) -> Result<Vec<Section>> {
    let shifts: Vec<f64> = (0..=12).map(f64::from).collect();
    let mut corpus = Corpus::new(RATE_HZ, &CorpusOptions::default().shifts_semitones(&shifts))?;
    corpus.add(&tour.note, RATE_HZ)?;
    let target: Vec<f32> = TUNE.into_iter().flat_map(beep).collect();
    let found = nmf::analyze(&corpus, &target, RATE_HZ, &Default::default())?;
    let play = |activations| nmf::synthesize(&corpus, activations, &Default::default());
    let figure = plot::mosaic::figure("A tune from the built-in note".to_owned(), &found);
    let drawn = rise_and_fall(&corpus, &found)?;
    let items = vec![
        tour.sound("beeps.wav", &target, "the target: a tune of plain beeps.")?,
        tour.sound(
            "mosaic.wav",
            &play(&found)?,
            "the tune, from pieces of the note at 13 pitches.",
        )?,
        tour.draw("mosaic.png", &figure, "which piece sounds when. Each band is one pitch.")?,
        tour.sound(
            "mosaic-drawn.wav",
            &play(&drawn)?,
            "no target: two lines drawn in such a picture, one up and one down.",
        )?,
    ];
    Ok(vec![Section {
        title: "Mosaics",
        lead: "One sound, the target, is rebuilt from short pieces of another, the corpus (Buch, \
               after Driedger et al., 2015).",
        items,
    }])
}

fn beep(note: u8) -> impl Iterator<Item = f32> {
    let (hz, len) = (midi_to_hz(note.into()), (NOTE_SECS * RATE_HZ) as u32);
    (0..len).map(move |n| {
        let secs = f64::from(n) / RATE_HZ;
        let level = (secs.min(NOTE_SECS - secs) / 0.03).min(1.0);
        let partial = |k: f64| (TAU * k * hz * secs).sin() / k;
        (0.2 * level * (partial(1.0) + partial(3.0))) as f32
    })
}

/// With the length and the level of `like`.
fn rise_and_fall(corpus: &Corpus, like: &Activations) -> Result<Activations> {
    let mut drawn = Activations::new(corpus, like.sample_count, like.level)?;
    let (end, top) = (drawn.frames.len() - 1, corpus.template_count() - 1);
    let brush = Brush::default().strength(0.7);
    drawn.draw(Cell::new(0, 0), Cell::new(end / 2, top), &brush)?;
    drawn.draw(Cell::new(end / 2, top), Cell::new(end, 0), &brush)?;
    Ok(drawn)
}
