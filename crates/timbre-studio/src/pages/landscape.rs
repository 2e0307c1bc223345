//! The Landscape page. The page holds the landscape itself, and sends it with each job.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::{Value, json};
use timbre_models::design::landscape::{self, Interpolator, Landmark, Landscape};
use timbre_models::design::{self, Contact, Patch, matching};
use timbre_models::spike::{self, Code};
use timbre_models::{Model, f0};

use super::Engine;
use crate::job::Job;
use crate::limits::SOUND_SECS;
use crate::memo::Memo;
use crate::shelf::Id;

const RATE_HZ: f64 = 44_100.0;

type Place = (Landscape, [f64; 2]);

#[derive(Default)]
pub(super) struct Memos {
    codes: Memo<Code, 256>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Source {
    Struck,
    Rubbed,
    File(Id),
}

pub(super) fn open(engine: &Engine, source: Source, job: &Job) -> Result<Value> {
    if let Source::File(id) = source {
        return Ok(json!(engine.shelf.file(id)?.model::<Landscape>()?));
    }
    let mut landmarks = Vec::new();
    for name in Patch::preset_names() {
        let patch = Patch::preset(name)?;
        if is_struck(&patch) == matches!(source, Source::Struck) {
            landmarks.push(Landmark::new(name, [0.0; 2]).with_patch(patch));
        }
    }
    arrange(engine, &Landscape::new(landmarks), job)
}

/// Gives the edges of the triangles between landmarks, and each landmark's spikes as a flat list of
/// time, frequency and amplitude.
pub(super) fn draw(engine: &Engine, landscape: Landscape, job: &Job) -> Result<Value> {
    let edges = Interpolator::new(&landscape)?.edges().to_vec();
    let picture = |code: Arc<Code>| {
        let spikes = code.spikes.iter().flat_map(|s| [s.time_secs, s.frequency_hz, s.amplitude]);
        let spikes: Vec<f32> = spikes.map(|value| value as f32).collect();
        job.floats(&spikes)
    };
    Ok(json!({
        "edges": edges,
        "codes": codes(engine, &landscape, job)?.into_iter().map(picture).collect::<Vec<_>>(),
        "isStruck": landscape.landmarks[0].patch.as_ref().map(is_struck),
        "sendsOsc": engine.osc.is_some(),
    }))
}

pub(super) fn parameters(_: &Engine, (landscape, place): Place, _: &Job) -> Result<Value> {
    Ok(json!(Interpolator::new(&landscape)?.parameters_at(place)?))
}

pub(super) fn play(_: &Engine, (landscape, place): Place, job: &Job) -> Result<Value> {
    Ok(job.sound(&sound(&Interpolator::new(&landscape)?.patch_at(place)?, job)?, RATE_HZ))
}

/// Gives the landscape with the sound of `place` as a landmark.
pub(super) fn keep(
    _: &Engine,
    (mut landscape, place, name): (Landscape, [f64; 2], String),
    _: &Job,
) -> Result<Value> {
    let is_free = landscape.landmarks.iter().all(|landmark| landmark.position != place);
    ensure!(is_free, "that sound is a landmark already");
    let (interpolator, mut kept) = (Interpolator::new(&landscape)?, Landmark::new(name, place));
    kept.patch = interpolator.patch_at(place).ok();
    kept.parameters = interpolator.parameters_at(place)?;
    kept.parameters.retain(|name, _| landscape.landmarks[0].parameters.contains_key(name));
    landscape.landmarks.push(kept);
    landscape.check()?;
    Ok(json!(landscape))
}

/// Gives the patch that sounds most like a recording, or a stored one as it is.
pub(super) fn find_match(engine: &Engine, id: Id, job: &Job) -> Result<Value> {
    let file = engine.shelf.file(id)?;
    if file.kind == Patch::KIND {
        let patch: Patch = file.model()?;
        return Ok(json!({"isStruck": is_struck(&patch), "patch": patch}));
    }
    let recording = file.short_recording(job)?;
    let (samples, rate_hz) = (&recording.samples, recording.rate_hz);
    let options = matching::Options::default().progress(job.progress());
    let found = file.named(matching::analyze(samples, rate_hz, &options))?;
    if found.is_poor(f0::is_melody(&f0::track(samples, rate_hz, &Default::default())?)) {
        let advice = "A patch models one struck or rubbed object, not a melody or a voice";
        job.warn(&format!("{} is matched poorly. {advice}", file.name));
    }
    let recording = job.sound(samples, rate_hz);
    Ok(json!({"isStruck": is_struck(&found.patch), "patch": found.patch, "recording": recording}))
}

/// Gives the landscape with one more landmark, and all of them placed anew.
pub(super) fn place(
    engine: &Engine,
    (mut landscape, patch, name): (Landscape, Patch, String),
    job: &Job,
) -> Result<Value> {
    landscape.landmarks.push(Landmark::new(name, [0.0; 2]).with_patch(patch));
    arrange(engine, &landscape, job)
}

pub(super) fn patch(_: &Engine, (landscape, place): Place, job: &Job) -> Result<Value> {
    job.model_file(&Interpolator::new(&landscape)?.patch_at(place)?)
}

pub(super) fn model(_: &Engine, landscape: Landscape, job: &Job) -> Result<Value> {
    job.model_file(&landscape)
}

fn is_struck(patch: &Patch) -> bool {
    matches!(patch.contact, Contact::Impact(_))
}

fn sound(patch: &Patch, job: &Job) -> Result<Vec<f32>> {
    ensure!(
        patch.duration_secs <= SOUND_SECS,
        "a patch is longer than the limit of {SOUND_SECS} s"
    );
    Ok(design::synthesize(
        patch,
        RATE_HZ,
        &design::SynthOptions::default().progress(job.progress()),
    )?)
}

/// The spike code of each landmark. Either all landmarks have a patch, or none has and this is
/// empty.
fn codes(engine: &Engine, landscape: &Landscape, job: &Job) -> Result<Vec<Arc<Code>>> {
    let patches = landscape.landmarks.iter().filter_map(|landmark| landmark.patch.as_ref());
    let code = |(index, patch): (usize, &Patch)| {
        let job = job.step(index, landscape.landmarks.len())?;
        engine.landscape.codes.get_or(patch, || {
            let options = spike::Options::default().progress(job.part(0.3, 1.0).progress());
            Ok(spike::analyze(&sound(patch, &job.part(0.0, 0.3))?, RATE_HZ, &options)?)
        })
    };
    patches.enumerate().map(code).collect()
}

/// Places the landmarks by how alike they sound. Gain is ignored, as a recording's level says
/// nothing about where it belongs.
fn arrange(engine: &Engine, unplaced: &Landscape, job: &Job) -> Result<Value> {
    let codes = codes(engine, unplaced, &job.part(0.0, 0.7))?;
    let codes: Vec<Code> = codes.into_iter().map(Arc::unwrap_or_clone).collect();
    let options = spike::DistanceOptions::default().ignore_gain(true);
    let distances =
        spike::distance_matrix(&codes, &options.progress(job.part(0.7, 1.0).progress()))?;
    let placed = landscape::arrange(&unplaced.landmarks, &distances, &Default::default());
    Ok(json!(placed.context("the sound does not fit into this landscape")?))
}
