//! The demo: envelope bases of a few notes, and new hits from a few blows.

use anyhow::Result;
use timbre_models::attributes::Attribute;
use timbre_models::io;
use timbre_models::pca::envelopes::{Bases, Curves};
use timbre_models::pca::impacts::{ImpactModel, Recording};
use timbre_models::pca::modal::{Mode, Modes};

use super::note::RATE_HZ;
use super::page::Section;
use super::tour::{Tour, item};
use crate::commands::impacts;
use crate::model::{Level, Model};
use crate::plot;

/// The attack and the release of each further note to learn from, in seconds.
const TIMINGS: [(f64, f64); 3] = [(0.02, 0.9), (0.2, 0.1), (0.6, 0.4)];

/// Where along a bar each blow falls, and how hard.
const BLOWS: [(f64, f64); 6] =
    [(0.42, 0.9), (0.35, 0.5), (0.47, 0.7), (0.3, 1.0), (0.39, 0.4), (0.45, 0.6)];

/// The length of a blow, and the time from one to the next.
const BLOW_SECS: f64 = 0.4;

pub(super) fn sections(tour: &Tour<'_>, seed: u64) -> Result<Vec<Section>> {
    Ok(vec![envelope_bases(tour)?, new_hits(tour, seed)?])
}

fn envelope_bases(tour: &Tour<'_>) -> Result<Section> {
    let recorded = tour.chain.analyze(&tour.note, RATE_HZ)?;
    let hla = tour.chain.convert(recorded.clone(), Level::Hla)?;
    let partials = tour.chain.partials(recorded)?;
    let mut notes = vec![Curves::measure(&partials)?];
    for (attack, release) in TIMINGS {
        let timing = [(Attribute::AttackSecs, attack), (Attribute::ReleaseSecs, release)];
        notes.push(Curves::measure(&tour.chain.partials(tour.chain.edit(hla.clone(), &timing)?)?)?);
    }
    let bases = Bases::learn(&notes, &Default::default())?;
    io::write_model(tour.folder.join("envelope-bases.json"), &bases)?;

    let figure = plot::components::envelopes::figure("Four notes".to_owned(), &bases);
    let mean = Model::Partials(bases.synthesize(bases.mean_note())?);
    let mut items = vec![
        tour.draw(
            "envelope-bases.png",
            &figure,
            "the bases learnt from four versions of the note.",
        )?,
        item("envelope-bases.json", "the bases, and the range of their weights."),
        tour.play("envelope-bases-mean.wav", &mean, "the average of the four notes.")?,
    ];
    for (name, count, shift, caption) in [
        ("1", 1, 0.0, "the note rebuilt from the first basis alone."),
        ("3", 3, 0.0, "the note rebuilt from three bases."),
        ("shifted", 3, 0.5, "the same with more of the second basis, which shapes the attack."),
    ] {
        let mut note = bases.analyze(&notes[0])?;
        note.truncate(count);
        note.shift(1, shift)?;
        let rebuilt = Model::Partials(bases.reshape(&note, partials.clone())?);
        items.push(tour.play(&format!("envelope-bases-{name}.wav"), &rebuilt, caption)?);
    }
    Ok(Section {
        title: "Envelope bases",
        lead: "The envelope of each harmonic, its amplitude over time, is close to a weighted sum \
               of a few learnt shapes, called bases (Laughlin et al., 1990).",
        items,
    })
}

fn new_hits(tour: &Tour<'_>, seed: u64) -> Result<Section> {
    let (mut blows, mut recordings) = (Vec::new(), Vec::new());
    for (place, force) in BLOWS {
        let (sound, _) =
            impacts::play_modes(&bar(place, force), Some(RATE_HZ), Default::default())?;
        recordings.extend(Recording::trim(&sound, RATE_HZ)?);
        blows.extend(sound);
    }
    let model = ImpactModel::learn(&recordings, &Default::default())?;
    io::write_model(tour.folder.join("impacts.json"), &model)?;
    let mut new = Vec::new();
    for step in 0..2 * BLOWS.len() as u64 {
        new.extend(impacts::play(&model, seed.wrapping_add(step), None, Default::default())?.0);
    }
    let figure = plot::components::impacts::figure("Six blows on a bar".to_owned(), &model);
    Ok(Section {
        title: "New hits",
        lead: "A model learns from a few hits how the sound of an object varies, and then makes \
               new hits (Cavaco and Lewicki, 2007).",
        items: vec![
            tour.sound(
                "impacts-learnt.wav",
                &blows,
                "six blows on a bar, made of decaying sines.",
            )?,
            tour.sound("impacts-new.wav", &new, "twelve new hits from their model.")?,
            tour.draw("impacts.png", &figure, "the shapes that it learnt, in time and frequency.")?,
            item("impacts.json", "the model."),
        ],
    })
}

/// A mode's level follows how far it moves the bar where it is struck. A hard blow is brighter.
fn bar(place: f64, force: f64) -> Modes {
    let mode = |k: f64| {
        let (hz, motion) = (150.0 * (k + 0.5).powi(2), (std::f64::consts::PI * k * place).sin());
        Mode::new(hz, 0.3 * motion.abs() * force.powf(k.sqrt()) / k.sqrt(), 18.0 * k)
    };
    Modes::new((1..=8).map(f64::from).map(mode).collect(), BLOW_SECS)
}
