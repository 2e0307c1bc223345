//! Hits, mosaics and spikes: the methods that need no pitch.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timbre_models::nmf::{self, Corpus, CorpusOptions, Cost, Feature, Kernel, Restrictions};
use timbre_models::pca::impacts::{self, CompactModel, ImpactModel, Recording, SampleOptions};
use timbre_models::{Limits, spike};

use crate::model::{Any, Model};
use crate::work::{Failure, In, Out, Outcome, run, slices};

#[pyfunction]
pub(crate) fn learn_hits(
    py: Python<'_>,
    takes: Vec<In<'_>>,
    rate_hz: f64,
    splits: bool,
    keeps_recordings: bool,
) -> PyResult<Model> {
    let takes = slices(&takes)?;
    run(py, |progress| {
        let mut hits = Vec::new();
        for take in takes {
            let onsets = splits.then(|| impacts::find_onsets(take, rate_hz, &Default::default()));
            hits.extend(Recording::split(take, rate_hz, &onsets.transpose()?.unwrap_or_default())?);
        }
        Ok(Model::from(match keeps_recordings {
            true => Any::Impacts(ImpactModel::learn(
                &hits,
                &impacts::Options::default().progress(progress),
            )?),
            false => Any::CompactImpacts(CompactModel::learn(&hits)?),
        }))
    })
}

#[pyfunction]
pub(crate) fn sample_hits<'py>(
    py: Python<'py>,
    model: &Model,
    count: usize,
    rate_hz: f64,
    variation: f64,
    seed: u64,
) -> PyResult<Vec<Out<'py>>> {
    let options = SampleOptions::default().variation(variation).seed(seed);
    let drawn = run(py, |_| match &model.any {
        Any::Impacts(model) => Ok(model.sample(count, &options)?),
        _ => Ok(Vec::new()),
    })?;
    let mut total_secs = 0.0;
    let hit = |index: usize| {
        py.check_signals()?;
        let samples = run(py, |_| match &model.any {
            Any::Impacts(model) => {
                Ok(model.synthesize(&drawn[index], rate_hz, &Default::default())?)
            }
            Any::CompactImpacts(model) => Ok(model.synthesize(index as u64, rate_hz, &options)?),
            _ => Err(model.refusal("a model of hits")),
        })?;
        // The limit on the length of one sound applies to all the hits together.
        total_secs += samples.len() as f64 / rate_hz;
        Limits::check_sound(total_secs, rate_hz).map_err(Failure::from)?;
        Ok(samples.into_pyarray(py))
    };
    (0..count).map(hit).collect()
}

/// The options of a mosaic. A restriction of 0 is switched off.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Fit {
    feature: String,
    cost: String,
    iterations: usize,
    repetition: usize,
    polyphony: usize,
    continuity: usize,
    shifts: Vec<f64>,
}

impl Fit {
    fn options(&self) -> Outcome<nmf::Options> {
        let feature = match self.feature.as_str() {
            "stft" => Feature::Stft,
            "constant-q" => Feature::ConstantQ,
            "chroma" => Feature::Chroma,
            other => {
                return Err(Failure::new(format!(
                    "feature is {other:?}; it must be stft, constant-q or chroma"
                )));
            }
        };
        let cost = match self.cost.as_str() {
            "kl" => Cost::KullbackLeibler,
            "euclidean" => Cost::Euclidean,
            other => {
                return Err(Failure::new(format!("cost is {other:?}; it must be kl or euclidean")));
            }
        };
        let given = |count: usize| (count > 0).then_some(count).into_iter();
        let limits =
            given(self.repetition).fold(Restrictions::none(), Restrictions::repetition_frames);
        let limits = given(self.polyphony).fold(limits, Restrictions::polyphony);
        let limits =
            given(self.continuity).map(Kernel::diagonal).fold(limits, Restrictions::continuity);
        let options =
            nmf::Options::default().feature(feature).cost(cost).iterations(self.iterations);
        Ok(options.restrictions(limits))
    }
}

#[pyfunction]
pub(crate) fn mosaic<'py>(
    py: Python<'py>,
    sounds: Vec<In<'_>>,
    target: In<'_>,
    rate_hz: f64,
    fit: Fit,
) -> PyResult<Out<'py>> {
    let (options, target) = (fit.options()?, target.as_slice()?);
    let cutting = CorpusOptions::default().shifts_semitones(&fit.shifts);
    let mut corpus = Corpus::new(rate_hz, &cutting).map_err(Failure::from)?;
    for sound in slices(&sounds)? {
        py.check_signals()?;
        run(py, |_| Ok(corpus.add(sound, rate_hz)?))?;
    }
    let samples = run(py, |progress| {
        let activations =
            nmf::analyze(&corpus, target, rate_hz, &options.progress(progress.clone()))?;
        // If the target stays within full scale, so must the mosaic.
        let limit = if activations.level <= 1.0 { 1.0 } else { f32::INFINITY };
        Ok(nmf::synthesize(
            &corpus,
            &activations,
            &nmf::SynthOptions::default().max_peak(limit).progress(progress),
        )?)
    })?;
    Ok(samples.into_pyarray(py))
}

#[pyfunction]
pub(crate) fn spikes(
    py: Python<'_>,
    samples: In<'_>,
    rate_hz: f64,
    count: Option<usize>,
    snr_db: Option<f64>,
) -> PyResult<Model> {
    let options = count.into_iter().fold(spike::Options::default(), spike::Options::count);
    let (samples, options) =
        (samples.as_slice()?, snr_db.into_iter().fold(options, spike::Options::snr_db));
    run(py, |progress| {
        Ok(Any::Spikes(spike::analyze(samples, rate_hz, &options.progress(progress))?).into())
    })
}

#[pyfunction]
pub(crate) fn distance(
    py: Python<'_>,
    first: &Model,
    second: &Model,
    ignores_gain: bool,
) -> PyResult<f64> {
    let options = spike::DistanceOptions::default().ignore_gain(ignores_gain);
    run(py, |progress| match (&first.any, &second.any) {
        (Any::Spikes(a), Any::Spikes(b)) => Ok(spike::distance(a, b, &options.progress(progress))?),
        (Any::Spikes(_), _) => Err(second.refusal("spikes")),
        _ => Err(first.refusal("spikes")),
    })
}
