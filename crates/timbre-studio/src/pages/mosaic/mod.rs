//! The Mosaic page: a fit, and then strokes that are heard without fitting again.

mod corpus;
mod settings;

use std::sync::Arc;

use anyhow::Result;
use serde::Deserialize;
use serde_json::{Value, json};
use timbre_models::nmf::{self, Activations, Brush, Cell};

use super::Engine;
use crate::job::Job;
use crate::limits;
use crate::memo::Memo;
use crate::picture::{Picture, SOUND_RANGE_DB, Size, TONE_WINDOW_SECS};
use crate::shelf::Recording;
use corpus::Cut;
use settings::{Fit, Synthesis};

/// The largest picture of activations. Beyond it, several frames or templates share a cell.
const CELLS: Size = Size { columns: 600, rows: 300 };

const SPECTROGRAM: Size = Size { columns: 1000, rows: 120 };
const ACTIVATION_RANGE_DB: f32 = 40.0;

#[derive(Default)]
pub(super) struct Memos {
    targets: Memo<Recording, 2>,
    cuts: Memo<Cut, 2>,
    fits: Memo<Activations, 2>,
}

#[derive(Deserialize)]
pub(super) struct Sketch {
    fit: Fit,
    strokes: Vec<Stroke>,
    /// The ranges of templates that are removed now, including any removed since the fit.
    removed: Vec<[usize; 2]>,
    synthesis: Synthesis,
}

#[derive(Deserialize)]
struct Stroke {
    /// Each cell is a frame and a template.
    cells: Vec<[usize; 2]>,
    size: usize,
    strength: f32,
    erases: bool,
}

/// Runs the fit, and gives the results that brush strokes do not change.
pub(super) fn fit(engine: &Engine, fit: Fit, job: &Job) -> Result<Value> {
    let activations = fit.activations(engine, job)?;
    let (target, cut) = (fit.target(engine, job)?, fit.cut(engine, job)?);
    Ok(json!({
        "frames": activations.frames.len(),
        "templates": activations.template_count(),
        "hopSecs": activations.hop_samples as f64 / activations.sample_rate_hz,
        "costs": activations.costs,
        "target": job.sound(&target.samples, target.rate_hz),
        "targetPicture": spectrogram(&target.samples, target.rate_hz, job)?,
        "templatePicture": cut.picture.send(SOUND_RANGE_DB, job),
    }))
}

pub(super) fn play(engine: &Engine, sketch: Sketch, job: &Job) -> Result<Value> {
    let activations = sketch.activations(engine, job)?;
    let corpus = &sketch.fit.cut(engine, job)?.corpus;
    let options = sketch.synthesis.options().progress(job.progress());
    let (samples, rate_hz) =
        (nmf::synthesize(corpus, &activations, &options)?, corpus.sample_rate_hz());

    let (frames, templates) = (activations.frames.len(), activations.template_count());
    let size = Size { columns: frames.min(CELLS.columns), rows: templates.min(CELLS.rows) };
    let mut picture = Picture::new(size)?;
    for (frame, active) in activations.frames.iter().enumerate() {
        for one in active {
            let (column, row) =
                (frame * size.columns / frames, one.template * size.rows / templates);
            picture.raise(column, row, one.weight * one.weight);
        }
    }
    Ok(json!({
        "sound": job.sound(&samples, rate_hz),
        "picture": spectrogram(&samples, rate_hz, job)?,
        "activations": picture.send(ACTIVATION_RANGE_DB, job),
    }))
}

pub(super) fn model(engine: &Engine, sketch: Sketch, job: &Job) -> Result<Value> {
    job.model_file(&sketch.activations(engine, job)?)
}

pub(super) fn picture(engine: &Engine, sketch: Sketch, job: &Job) -> Result<Value> {
    let png = nmf::Picture::encode(&sketch.activations(engine, job)?, limits::MOSAIC_BYTES)?;
    Ok(job.file(&png, ".png"))
}

fn spectrogram(samples: &[f32], rate_hz: f64, job: &Job) -> Result<Value> {
    let span_secs = [0.0, samples.len() as f64 / rate_hz];
    Ok(Picture::spectrogram(samples, rate_hz, TONE_WINDOW_SECS, span_secs, SPECTROGRAM)?
        .send(SOUND_RANGE_DB, job))
}

impl Fit {
    fn target(&self, engine: &Engine, job: &Job) -> Result<Arc<Recording>> {
        engine
            .mosaic
            .targets
            .get_or(&self.target, || engine.shelf.file(self.target)?.recording(job))
    }

    fn cut(&self, engine: &Engine, job: &Job) -> Result<Arc<Cut>> {
        let rate_hz = self.target(engine, job)?.rate_hz;
        let make =
            || Cut::new(&engine.shelf.files(self.cutting.corpus)?, &self.cutting, rate_hz, job);
        engine.mosaic.cuts.get_or(&(&self.cutting, rate_hz), make)
    }

    fn activations(&self, engine: &Engine, job: &Job) -> Result<Arc<Activations>> {
        engine.mosaic.fits.get_or(self, || {
            let options = self.options().progress(job.part(0.15, 1.0).progress());
            let cut = self.cut(engine, &job.part(0.0, 0.15))?;
            let (target, corpus) = (self.target(engine, job)?, cut.without(&self.removed)?);
            Ok(nmf::analyze(&corpus, &target.samples, target.rate_hz, &options)?)
        })
    }
}

impl Sketch {
    fn activations(&self, engine: &Engine, job: &Job) -> Result<Activations> {
        let mut activations = Activations::clone(&*self.fit.activations(engine, job)?);
        for stroke in &self.strokes {
            let brush = Brush::default().size(stroke.size).strength(stroke.strength);
            let cells = stroke.cells.iter().map(|&[frame, template]| Cell::new(frame, template));
            // A single cell is a stroke from itself to itself.
            let ends = cells.clone().skip(usize::from(stroke.cells.len() > 1));
            for (from, to) in cells.zip(ends) {
                match stroke.erases {
                    true => activations.erase(from, to, &brush)?,
                    false => activations.draw(from, to, &brush)?,
                }
            }
        }
        let is_removed = |at| self.removed.iter().any(|&[low, high]| (low..=high).contains(&at));
        for active in &mut activations.frames {
            active.retain(|one| !is_removed(one.template));
        }
        Ok(activations)
    }
}
