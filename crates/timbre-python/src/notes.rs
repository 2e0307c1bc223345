//! One sound as partials, an HLA or an MDA.

use std::borrow::Cow;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timbre_models::attributes::{Attribute, Hla, hla, mda};
use timbre_models::play::{self, Amounts, Sound, Spectrum};
use timbre_models::{Error, Progress, ltf, spike};

use crate::model::{Any, Model};
use crate::work::{Failure, In, Out, Outcome, run};

const ONE_SOUND: &str = "one sound as partials, an HLA or an MDA";

/// The semitones, whether the formants stay, the length, and the attributes.
type Changes = (f64, bool, Option<f64>, Vec<(String, f64)>);

pub(crate) fn settings(attributes: &[(String, f64)]) -> Result<Vec<(Attribute, f64)>, Error> {
    attributes.iter().map(|(name, value)| Ok((name.parse()?, *value))).collect()
}

#[pyfunction]
pub(crate) fn analyze(py: Python<'_>, samples: In<'_>, rate_hz: f64) -> PyResult<Model> {
    let samples = samples.as_slice()?;
    run(py, |progress| {
        let options = play::Options::default().progress(progress);
        Ok(Any::Partials(play::analyze(samples, rate_hz, &options)?).into())
    })
}

/// The model converted to `level`, and whether that ran the notes of a phrase together into one.
#[pyfunction]
pub(crate) fn convert(py: Python<'_>, model: &Model, level: &str) -> PyResult<(Model, bool)> {
    run(py, |progress| {
        let hla = hla_of(model, progress)?;
        let any = match level {
            "partials" => Any::Partials(hla::synthesize(&hla, &Default::default())?),
            "hla" => Any::Hla(hla.into_owned().into()),
            "mda" => Any::Mda(mda::analyze(&hla, &Default::default())?.into()),
            _ => return Err(Failure::new(format!("no level is called {level:?}"))),
        };
        let is_smeared = matches!(&model.any, Any::Partials(all) if play::is_phrase(all)?);
        Ok((any.into(), is_smeared))
    })
}

#[pyfunction]
pub(crate) fn describe(
    py: Python<'_>,
    model: &Model,
) -> PyResult<Vec<(&'static str, Option<f64>)>> {
    let summary = run(py, |progress| Ok(hla_of(model, progress)?.summary()?))?;
    Ok(Attribute::ALL.iter().map(|&attribute| (attribute.name(), summary.get(attribute))).collect())
}

#[pyfunction]
pub(crate) fn synthesize<'py>(
    py: Python<'py>,
    model: &Model,
    rate_hz: f64,
    seed: u64,
) -> PyResult<Out<'py>> {
    let samples = run(py, |progress| {
        let options = play::SynthOptions::default().seed(seed).phase(ltf::Phase::Auto);
        let options = options.progress(progress.clone());
        Ok(match &model.any {
            Any::Partials(partials) => play::synthesize(partials, rate_hz, &options),
            Any::Hla(hla) => play::synthesize(&**hla, rate_hz, &options),
            Any::Mda(mda) => play::synthesize(&**mda, rate_hz, &options),
            Any::Spikes(code) => {
                spike::synthesize(code, rate_hz, &spike::SynthOptions::default().progress(progress))
            }
            _ => return Err(model.refusal("one sound")),
        }?)
    })?;
    Ok(samples.into_pyarray(py))
}

#[pyfunction]
pub(crate) fn change(py: Python<'_>, model: &Model, changes: Changes) -> PyResult<Model> {
    run(py, |_| {
        Ok(Model::from(match &model.any {
            Any::Partials(partials) => Any::Partials(changed(partials, &changes)?),
            Any::Hla(hla) => Any::Hla(changed(&**hla, &changes)?.into()),
            Any::Mda(mda) => Any::Mda(changed(&**mda, &changes)?.into()),
            _ => return Err(model.refusal(ONE_SOUND)),
        }))
    })
}

#[pyfunction]
pub(crate) fn morph(py: Python<'_>, first: &Model, second: &Model, amount: f64) -> PyResult<Model> {
    let amounts = Amounts::all(amount);
    run(py, |_| {
        Ok(Model::from(match (&first.any, &second.any) {
            (Any::Partials(a), Any::Partials(b)) => Any::Partials(play::morph(a, b, &amounts)?),
            (Any::Hla(a), Any::Hla(b)) => Any::Hla(play::morph(&**a, b, &amounts)?.into()),
            (Any::Mda(a), Any::Mda(b)) => Any::Mda(play::morph(&**a, b, &amounts)?.into()),
            _ => {
                return Err(
                    second.refusal(&format!("at the level of the first, {:?}", first.kind()))
                );
            }
        }))
    })
}

fn changed<S: Sound>(
    sound: &S,
    (semitones, keeps_formants, secs, attributes): &Changes,
) -> Result<S, Error> {
    let mut sound = play::set(sound, &settings(attributes)?)?;
    if let Some(secs) = secs {
        sound = play::stretch(&sound, *secs)?;
    }
    if *semitones == 0.0 {
        return Ok(sound);
    }
    let spectrum = if *keeps_formants { Spectrum::KeepsFormants } else { Spectrum::Moves };
    play::transpose(&sound, (semitones / 12.0).exp2(), spectrum)
}

fn hla_of(model: &Model, progress: Progress) -> Outcome<Cow<'_, Hla>> {
    Ok(match &model.any {
        Any::Partials(partials) => {
            Cow::Owned(hla::analyze(partials, &hla::Options::default().progress(progress))?)
        }
        Any::Hla(hla) => Cow::Borrowed(hla),
        Any::Mda(mda) => Cow::Owned(mda::synthesize(mda, &Default::default())?),
        _ => return Err(model.refusal(ONE_SOUND)),
    })
}
