//! Partials and spikes as arrays, and back.

use numpy::{IntoPyArray, ToPyArray};
use pyo3::prelude::*;
use timbre_models::spike::Spike;
use timbre_models::{Model as _, Partial, Partials};

use crate::model::{Any, Model};
use crate::work::{Failure, In, Out, Outcome};

/// The times, the frequencies, the amplitudes and the harmonic number.
type PartialOut<'py> = (Out<'py, f64>, Out<'py, f64>, Out<'py>, Option<u32>);

/// The same, and the index of the model's partial that it came from.
type PartialIn<'py> = (In<'py, f64>, In<'py, f64>, In<'py>, Option<u32>, Option<usize>);

#[pyfunction]
pub(crate) fn partial_arrays<'py>(py: Python<'py>, model: &Model) -> Outcome<Vec<PartialOut<'py>>> {
    let Any::Partials(all) = &model.any else { return Err(model.refusal("partials")) };
    let arrays = |one: &Partial| {
        let (times, hz) = (one.times_secs().to_pyarray(py), one.frequencies_hz().to_pyarray(py));
        (times, hz, one.amplitudes().to_pyarray(py), one.harmonic())
    };
    Ok(all.partials().iter().map(arrays).collect())
}

/// Builds partials from `rows`. They take the low band and the sample rate of `like`, and are at
/// least as long.
#[pyfunction]
pub(crate) fn partials_of(rows: Vec<PartialIn<'_>>, like: Option<&Model>) -> Outcome<Model> {
    let like =
        like.and_then(|model| if let Any::Partials(all) = &model.any { Some(all) } else { None });
    let partial = |(index, (times, hz, amplitudes, harmonic, origin)): (usize, &PartialIn)| {
        let (times, hz) = (times.as_array().to_vec(), hz.as_array().to_vec());
        let amplitudes = amplitudes.as_array().to_vec();
        let origin = like.zip(*origin).and_then(|(all, origin)| all.partials().get(origin));
        // Measured phases stay valid only while the times and frequencies are unchanged.
        let made =
            match origin.filter(|old| old.times_secs() == times && old.frequencies_hz() == hz) {
                Some(old) => Partial::with_phases(times, hz, amplitudes, old.phases_rad().to_vec()),
                None => Partial::new(times, hz, amplitudes),
            };
        let mut made = made.map_err(|error| Failure::new(format!("partials[{index}]: {error}")))?;
        made.set_harmonic(*harmonic);
        Ok(made)
    };
    let mut partials = Partials::new(rows.iter().enumerate().map(partial).collect::<Outcome<_>>()?);
    partials.set_low_band(like.and_then(|all| all.low_band().cloned()));
    like.and_then(|all| all.sample_rate_hz())
        .into_iter()
        .try_for_each(|hz| partials.set_sample_rate_hz(hz))?;
    if let Some(like) = like {
        // Analysis may end a partial a little after the sound ends. That must not lengthen the
        // sound.
        let end_secs = |all: &Partials| {
            all.partials()
                .iter()
                .filter_map(|one| one.times_secs().last())
                .fold(0.0, |a, &b| b.max(a))
        };
        let later_secs =
            Some(end_secs(&partials)).filter(|&secs| secs > end_secs(like)).unwrap_or(0.0);
        partials.set_duration_secs(like.duration_secs().max(later_secs))?;
    }
    Ok(Any::Partials(partials).into())
}

/// The times, the frequencies and the amplitudes.
#[pyfunction]
pub(crate) fn spike_arrays<'py>(py: Python<'py>, model: &Model) -> Outcome<[Out<'py, f64>; 3]> {
    let Any::Spikes(code) = &model.any else { return Err(model.refusal("spikes")) };
    let columns: [fn(&Spike) -> f64; 3] = [|s| s.time_secs, |s| s.frequency_hz, |s| s.amplitude];
    Ok(columns.map(|column| code.spikes.iter().map(column).collect::<Vec<_>>().into_pyarray(py)))
}

/// A copy of the spike code `like`, with its spikes replaced.
#[pyfunction]
pub(crate) fn spikes_of(columns: [In<'_, f64>; 3], like: &Model) -> Outcome<Model> {
    let Any::Spikes(code) = &like.any else { return Err(like.refusal("spikes")) };
    let [times, hz, amplitudes] = columns.each_ref().map(|column| column.as_array());
    if times.len() != hz.len() || times.len() != amplitudes.len() {
        return Err(Failure::new("the spikes' times, frequencies and amplitudes differ in length"));
    }
    let mut code = code.clone();
    code.spikes = (0..times.len()).map(|i| Spike::new(times[i], hz[i], amplitudes[i])).collect();
    code.check()?;
    Ok(Any::Spikes(code).into())
}
