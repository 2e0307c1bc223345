//! The Hits page: the bases that some hits share, and new hits from them.

use std::sync::Arc;

use anyhow::{Result, ensure};
use serde::Deserialize;
use serde_json::{Value, json};
use timbre_models::Model;
use timbre_models::pca::impacts::{
    self, CompactModel, ImpactModel, Method, Recording, SampleOptions,
};

use super::Engine;
use crate::job::Job;
use crate::limits;
use crate::memo::Memo;
use crate::picture::{Picture, SOUND_RANGE_DB, Size};
use crate::shelf::{self, File, Id};

/// How many temporal bases are shown, and how many spectral bases for each.
const SHOWN: [usize; 2] = [4, 3];

/// The least spread that a weight is given, as a share of the mean size of its basis's first
/// weight. Without it, a slider would do nothing where the recordings hardly differ.
const LEAST_SPREAD: f32 = 0.1;

/// The spectrogram's window, short enough to show an attack.
const WINDOW_SECS: f64 = 0.012;

#[derive(Default)]
pub(super) struct Memos {
    models: Memo<Learnt, 3>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Lesson {
    source: Id,
    is_independent: bool,
}

#[derive(Deserialize)]
pub(super) struct Press {
    lesson: Lesson,
    seed: u64,
    variation: f64,
    /// How far each weight that is shown is moved, in standard deviations.
    shifts: Vec<Vec<f32>>,
}

enum Learnt {
    Bases(ImpactModel),
    /// A compact model has no bases to show.
    Compact(CompactModel),
}

pub(super) fn learn(engine: &Engine, lesson: Lesson, job: &Job) -> Result<Value> {
    let learnt = lesson.learn(engine, job)?;
    let model = match &*learnt {
        Learnt::Compact(model) => return Ok(json!({"hits": model.hit_count(), "bases": []})),
        Learnt::Bases(model) => model,
    };
    let bases = model.temporal_bases().rows().zip(model.spectral_bases()).take(SHOWN[0]);
    let bases = bases.zip(model.explained_variance()).map(|((course, spectra), explained)| {
        json!({
            "course": job.floats(course),
            "spectra": spectra.rows().take(SHOWN[1]).map(|row| job.floats(row)).collect::<Vec<_>>(),
            "explained": explained,
        })
    });
    Ok(json!({
        "hits": model.hits().len(),
        "bases": bases.collect::<Vec<_>>(),
        "hopSecs": model.hop_secs(),
        "topHz": 0.5 * model.sample_rate_hz(),
    }))
}

pub(super) fn play(engine: &Engine, press: Press, job: &Job) -> Result<Value> {
    let options = SampleOptions::default().seed(press.seed).variation(press.variation);
    let (samples, rate_hz) = match &*press.lesson.learn(engine, job)? {
        Learnt::Compact(model) => {
            (model.synthesize(0, model.sample_rate_hz(), &options)?, model.sample_rate_hz())
        }
        Learnt::Bases(model) => {
            let mut hit = model.sample(1, &options)?.swap_remove(0);
            for (row, (weights, shifts)) in
                hit.coefficients.rows_mut().zip(&press.shifts).enumerate()
            {
                for (column, (weight, shift)) in weights.iter_mut().zip(shifts).enumerate() {
                    *weight += shift * spread(model, row, column);
                }
            }
            let options = impacts::SynthOptions::default().progress(job.progress());
            (model.synthesize(&hit, model.sample_rate_hz(), &options)?, model.sample_rate_hz())
        }
    };
    let (span_secs, size) =
        ([0.0, samples.len() as f64 / rate_hz], Size { columns: 700, rows: 160 });
    Ok(json!({
        "sound": job.sound(&samples, rate_hz),
        "picture": Picture::spectrogram(&samples, rate_hz, WINDOW_SECS, span_secs, size)?.send(SOUND_RANGE_DB, job),
    }))
}

pub(super) fn model(engine: &Engine, lesson: Lesson, job: &Job) -> Result<Value> {
    match &*lesson.learn(engine, job)? {
        Learnt::Bases(model) => job.model_file(model),
        Learnt::Compact(model) => job.model_file(model),
    }
}

pub(super) fn compact(engine: &Engine, lesson: Lesson, job: &Job) -> Result<Value> {
    match &*lesson.learn(engine, job)? {
        Learnt::Bases(model) => job.model_file(&model.to_compact()?),
        Learnt::Compact(model) => job.model_file(model),
    }
}

/// The standard deviation of one weight over the recorded hits.
fn spread(model: &ImpactModel, row: usize, column: usize) -> f32 {
    let mean = |of: &dyn Fn(&[f32]) -> f32| {
        let sum: f32 = model.hits().iter().map(|hit| of(&hit.coefficients[row])).sum();
        sum / model.hits().len() as f32
    };
    let centre = mean(&|weights| weights[column]);
    let deviation = mean(&|weights| (weights[column] - centre).powi(2)).sqrt();
    deviation.max(LEAST_SPREAD * mean(&|weights| weights[0].abs()))
}

impl Lesson {
    fn learn(&self, engine: &Engine, job: &Job) -> Result<Arc<Learnt>> {
        engine.hits.models.get_or(self, || {
            let files = engine.shelf.files(self.source)?;
            let method = if self.is_independent { Method::Ica } else { Method::Pca };
            let options = impacts::Options::default().temporal_method(method);
            Ok(match files[0].kind.as_str() {
                ImpactModel::KIND => Learnt::Bases(files[0].model()?),
                CompactModel::KIND => Learnt::Compact(files[0].model()?),
                _ => {
                    let hits = cut(&files, &job.part(0.0, 0.2))?;
                    let options = options.progress(job.part(0.2, 1.0).progress());
                    Learnt::Bases(ImpactModel::learn(&hits, &options)?)
                }
            })
        })
    }
}

fn cut(files: &[Arc<File>], job: &Job) -> Result<Vec<Recording>> {
    let mut hits = Vec::new();
    shelf::each_usable(files, job, |file, job| {
        if hits.len() <= limits::HITS {
            let take = file.recording(job)?;
            let (samples, rate_hz) = (&take.samples, take.rate_hz);
            let onsets = file.named(impacts::find_onsets(samples, rate_hz, &Default::default()))?;
            let found = file.named(Recording::split(samples, rate_hz, &onsets))?;
            ensure!(!found.is_empty(), "{}: the sound is silent", file.name);
            hits.extend(found);
        }
        Ok(())
    })?;
    if hits.len() > limits::HITS {
        job.warn(&format!("Only the first {} hits are used", limits::HITS));
        hits.truncate(limits::HITS);
    }
    Ok(hits)
}
