//! Making a landscape from how its sounds differ.

use std::ops::RangeInclusive;

use nalgebra::DMatrix;
use timbre_core::{Error, ErrorKind, Matrix, Model, Progress, check};
use timbre_kernels::Random;

use super::medoids::medoids;
use super::model::{MAX_LANDMARKS, check_landmarks};
use super::scaling::place;
use super::{Landmark, Landscape};
use crate::{Parameter, Patch};

/// Options for [`arrange`].
#[derive(Debug, Clone, Default)]
pub struct Options {
    count: Option<usize>,
    progress: Progress,
}

impl Options {
    /// Keeps at most this many landmarks, from 1 to 1024; by default all.
    #[must_use]
    pub fn count(self, count: usize) -> Self {
        Self { count: Some(count), ..self }
    }

    /// Watches or cancels the arrangement.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("count", self.count.unwrap_or(1) as f64, 1.0..=MAX_LANDMARKS as f64)
    }
}

/// Chooses landmarks among `candidates` and places them, so that similar sounds lie close together.
///
/// `distances` has a row and a column for each candidate, as `timbre_spike::distance_matrix` gives
/// them. The candidates are grouped into [`Options::count`] clusters, and the most central member
/// (the medoid) of each is kept, in the candidates' order. Of candidates at distance 0 from each
/// other, only one is kept. Multidimensional scaling then finds positions whose distances
/// approximate the given ones, from about −1 to 1 in steps of 0.001. The result is deterministic.
///
/// # Errors
/// [`InvalidOption`](ErrorKind::InvalidOption) if the count is out of range;
/// [`InvalidModel`](ErrorKind::InvalidModel) unless there are 1 to 1024 candidates with parameters
/// of the same names, and the distances are symmetric, not negative, and 0 on the diagonal; and
/// [`Cancelled`](ErrorKind::Cancelled).
pub fn arrange(
    candidates: &[Landmark],
    distances: &Matrix,
    options: &Options,
) -> Result<Landscape, Error> {
    options.check()?;
    let count = options.count.unwrap_or(MAX_LANDMARKS);
    check_landmarks(candidates)?;
    check_distances(distances, candidates.len())?;

    let chosen =
        medoids(distances, count.min(candidates.len()), &options.progress.stage(0.0, 0.5))?;
    let between = |i: usize, j: usize| f64::from(distances[chosen[i]][chosen[j]]);
    let between = DMatrix::from_fn(chosen.len(), chosen.len(), between);
    let positions = place(&between, &options.progress.stage(0.5, 1.0))?;
    options.progress.report(1, 1)?;
    let placed =
        |(&index, position): (&usize, _)| Landmark { position, ..candidates[index].clone() };
    Ok(Landscape::new(chosen.iter().zip(positions).map(placed).collect()))
}

fn check_distances(distances: &Matrix, count: usize) -> Result<(), Error> {
    distances.check("distances", 0.0..=f32::MAX)?;
    let (rows, columns) = (distances.row_count(), distances.column_count());
    let message = if [rows, columns] != [count; 2] {
        format!("the distance matrix is {rows} by {columns}; it must be {count} by {count}")
    } else if *distances != distances.transposed() || (0..count).any(|i| distances[i][i] != 0.0) {
        "the distances must be symmetric, with zeros on the diagonal".to_owned()
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::InvalidModel, message))
}

/// `count` variations of `patch`, as candidates for [`arrange`].
///
/// Each range is cut into `count` equal parts on its parameter's [scale](Parameter::to_position),
/// and each variation takes the middle of a different part, at random: a Latin hypercube.
///
/// # Errors
/// [`InvalidOption`](ErrorKind::InvalidOption) unless `count` is from 1 to 1024 and each range
/// lies within that of a parameter of the patch; [`InvalidModel`](ErrorKind::InvalidModel) if the
/// patch is out of range.
pub fn scatter(
    patch: &Patch,
    ranges: &[(Parameter, RangeInclusive<f64>)],
    count: usize,
    seed: u64,
) -> Result<Vec<Patch>, Error> {
    check::option("count", count as f64, 1.0..=MAX_LANDMARKS as f64)?;
    patch.check()?;
    let mut variations = vec![patch.clone(); count];
    for (stream, (parameter, range)) in (0..).zip(ranges) {
        let (&low, &high) = (range.start(), range.end());
        check::option(&format!("the lowest {parameter}"), low, parameter.range())?;
        check::option(&format!("the highest {parameter}"), high, low..=*parameter.range().end())?;
        let [from, to] = [low, high].map(|end| parameter.to_position(end));
        let (mut random, mut parts) = (Random::new(seed, stream), (0..count).collect::<Vec<_>>());
        for variation in &mut variations {
            let part = parts.swap_remove((random.uniform() * parts.len() as f64) as usize);
            let position = from + (to - from) * (part as f64 + 0.5) / count as f64;
            variation.set(*parameter, parameter.from_position(position).clamp(low, high))?;
        }
    }
    Ok(variations)
}
