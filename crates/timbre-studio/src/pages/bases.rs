//! The Envelope bases page. It describes each harmonic's envelope as a weighted sum of a few
//! shapes, the bases, which many notes share.

use std::sync::Arc;

use anyhow::Result;
use serde::Deserialize;
use serde_json::{Value, json};
use timbre_models::pca::envelopes::{Bases, Curves, Note};
use timbre_models::play::{self, Amounts, Editable};
use timbre_models::{Model, Partials, ltf};

use super::Engine;
use super::sound::{Analysis, partials_of, sdif_file};
use crate::job::Job;
use crate::memo::Memo;
use crate::shelf::{self, Id};

/// How many harmonics are shown. The bases are learnt from the same number.
const HARMONICS: usize = 20;

#[derive(Default)]
pub(super) struct Memos {
    bases: Memo<Bases, 4>,
    /// A morph of two notes' partials, which supplies the vibrato when the notes are blended.
    carriers: Memo<Editable, 2>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Edit {
    /// A set of notes, or stored bases.
    source: Id,
    note: Id,
    toward: Option<Id>,
    blend: f64,
    /// How many bases are played.
    count: usize,
    /// For each basis, what is added to the weight of each harmonic.
    offsets: Vec<Vec<f32>>,
    is_held_to_range: bool,
    keeps_vibrato: bool,
}

struct Edited {
    bases: Arc<Bases>,
    /// The note before the offsets are added.
    given: Note,
    note: Note,
    partials: Partials,
    rate_hz: f64,
}

pub(super) fn play(engine: &Engine, edit: Edit, job: &Job) -> Result<Value> {
    let Edited { bases, given, note, partials, rate_hz } = edit.apply(engine, job)?;
    let bound = |weight: f32| -> Result<Note> {
        let mut bound = given.clone();
        bound.harmonics.iter_mut().for_each(|harmonic| harmonic.weights.fill(weight));
        bases.hold_to_range(&mut bound)?;
        Ok(bound)
    };
    // No measured weight exceeds ±1, so clamping these gives the ends of the learnt range.
    let (lowest, highest) = (bound(-1.0)?, bound(1.0)?);
    let graph = |(basis, shape): (usize, &[f32])| {
        let weights = |note: &Note| -> Vec<f32> {
            let of = |number| note.harmonics.iter().find(|h| h.number as usize == number);
            let last = note.harmonics.last().map_or(0, |h| h.number as usize).min(HARMONICS);
            (1..=last).map(|number| of(number).map_or(0.0, |h| h.weights[basis])).collect()
        };
        json!({
            "shape": shape,
            "explained": bases.explained_variance()[basis],
            "given": weights(&given),
            "weights": weights(&note),
            "lowest": weights(&lowest),
            "highest": weights(&highest),
        })
    };
    let steady = bases.synthesize(&note)?;
    let envelopes = steady.partials().iter().take(HARMONICS);
    let envelopes =
        envelopes.map(|p| json!({"secs": p.times_secs(), "amplitudes": p.amplitudes()}));
    let graphs = bases.components().rows().take(edit.count).enumerate().map(graph);
    Ok(json!({
        "sound": job.sound(&ltf::synthesize(&partials, rate_hz, &Default::default())?, rate_hz),
        "graphs": graphs.collect::<Vec<_>>(),
        "envelopes": envelopes.collect::<Vec<_>>(),
    }))
}

pub(super) fn partials(engine: &Engine, edit: Edit, job: &Job) -> Result<Value> {
    sdif_file(&edit.apply(engine, job)?.partials, job)
}

pub(super) fn model(engine: &Engine, source: Id, job: &Job) -> Result<Value> {
    job.model_file(&*learn(engine, source, job)?)
}

fn learn(engine: &Engine, source: Id, job: &Job) -> Result<Arc<Bases>> {
    engine.bases.bases.get_or(&source, || {
        let files = engine.shelf.files(source)?;
        if files[0].kind == Bases::KIND {
            return files[0].model();
        }
        let notes = shelf::each_usable(&files, job, |file, job| {
            let partials = file.named(partials_of(&file.short_recording(job)?, job))?;
            file.named(Curves::measure(&partials))
        })?;
        Ok(Bases::learn(&notes, &Default::default())?)
    })
}

impl Edit {
    fn apply(&self, engine: &Engine, job: &Job) -> Result<Edited> {
        let bases = learn(engine, self.source, &job.part(0.0, 0.8))?;
        let weigh = |id| -> Result<_> {
            let sound = Analysis::of(engine, id, &job.part(0.8, 1.0))?;
            sound.check_note()?;
            Ok((bases.analyze(&Curves::measure(&sound.partials)?)?, sound))
        };
        let (mut given, sound) = weigh(self.note)?;
        let mut carrier = Arc::clone(&sound.partials);
        if let Some(toward) = self.toward {
            let (other, other_sound) = weigh(toward)?;
            given = given.interpolate(&other, self.blend)?;
            if self.keeps_vibrato && self.blend > 0.0 {
                let morph = || {
                    Ok(play::morph(&*carrier, &other_sound.partials, &Amounts::all(self.blend))?)
                };
                carrier = engine.bases.carriers.get_or(&(self.note, toward, self.blend), morph)?;
            }
        }
        given.truncate(self.count);
        let mut note = given.clone();
        for harmonic in &mut note.harmonics {
            let offsets = self.offsets.iter().map(|row| row.get(harmonic.number as usize - 1));
            for (weight, offset) in harmonic.weights.iter_mut().zip(offsets) {
                *weight += offset.unwrap_or(&0.0);
            }
        }
        if self.is_held_to_range {
            bases.hold_to_range(&mut note)?;
        }
        let partials = match self.keeps_vibrato {
            true => bases.reshape(&note, Partials::clone(&carrier))?,
            false => bases.synthesize(&note)?,
        };
        Ok(Edited { bases, given, note, partials, rate_hz: sound.rate_hz })
    }
}
