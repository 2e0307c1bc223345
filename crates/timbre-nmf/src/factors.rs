//! Factorising any non-negative matrix.

use std::slice;

use timbre_core::{Error, ErrorKind, Matrix, Progress, check};
use timbre_kernels::peak;

use crate::Options;
use crate::solver::{Frames, Solver, Templates, Updater, close, random};

/// Two matrices whose product `activations · templates` comes close to a third.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Factors {
    /// A row for each template, as wide as the target.
    pub templates: Matrix,
    /// A row for each row of the target, with a column for each template.
    pub activations: Matrix,
    /// The [`Cost`](crate::Cost) after each iteration, with each row of the product scaled to fit
    /// the target best. With no restrictions it never rises, except by rounding.
    ///
    /// To save work, it is measured on the product that the next update computes anyway. So every
    /// cost but the last includes the next iteration's restrictions.
    pub costs: Vec<f64>,
}

/// Finds the activations that best rebuild the rows of `target` from fixed `templates` (Buch,
/// equations 2 to 6). A row of zeros in either matrix gets no activations.
///
/// # Errors
///
/// - [`ErrorKind::InvalidModel`] if a matrix is empty, a value is negative or not finite, or the
///   widths differ.
/// - [`ErrorKind::TooLarge`] past the memory limit, or if an activation would overflow.
/// - [`ErrorKind::InvalidOption`] and [`ErrorKind::Cancelled`].
pub fn activate(templates: &Matrix, target: &Matrix, options: &Options) -> Result<Factors, Error> {
    let solver = Solver::plain(options)?;
    let (template_peak, target_peak) =
        (checked_peak("templates", templates)?, checked_peak("target", target)?);
    let (count, bins) = (templates.row_count(), templates.column_count());
    if target.column_count() != bins {
        let message = format!(
            "the templates have {bins} columns, but the target has {}",
            target.column_count()
        );
        return Err(Error::new(ErrorKind::InvalidModel, message));
    }
    solver.check_size([target.row_count(), count, bins], 0.0)?;
    let (activations, costs) = solver.activate(
        &Templates::new(scaled(templates.clone(), template_peak.recip())?),
        slice::from_ref(&(0..count)),
        &Frames::new(scaled(target.clone(), target_peak.recip())?),
        &options.progress,
    )?;
    Ok(Factors {
        templates: templates.clone(),
        activations: scaled(activations, target_peak / template_peak)?,
        costs: costs.iter().map(|cost| cost * target_peak).collect(),
    })
}

/// Learns `rank` templates as well as their activations, by updating each in turn from a random
/// start (Lee and Seung, 2001). Each template has a peak of 1, unless it is all zeros.
///
/// ```
/// use timbre_nmf::{Matrix, Options, factorize};
///
/// let table = Matrix::from_rows(&[[2.0, 0.0, 1.0], [0.0, 3.0, 0.0], [4.0, 1.0, 2.0]])?;
/// let factors = factorize(&table, 2, &Options::default().iterations(200))?;
/// assert!(factors.templates.rows().any(|row| row[0] == 1.0 && (row[2] - 0.5).abs() < 1e-3));
/// # Ok::<(), timbre_nmf::Error>(())
/// ```
///
/// # Errors
///
/// As for [`activate`]. The rank lies from 1 to 65,536.
pub fn factorize(target: &Matrix, rank: usize, options: &Options) -> Result<Factors, Error> {
    let solver = Solver::plain(options)?;
    check::option("rank", rank as f64, 1.0..=65_536.0)?;
    let target_peak = checked_peak("target", target)?;
    let (count, bins) = (target.row_count(), target.column_count());
    let turned = count as f64 * (bins + 4 * rank) as f64 + (bins * rank) as f64;
    solver.check_size([count, rank, bins], turned)?;
    let target = scaled(target.clone(), target_peak.recip())?;
    let (columns, frames) = (Frames::new(target.transposed()), Frames::new(target));

    let mut activations = random(count, rank, options.seed)?;
    // Templates are updated as the activations of the transposed problem.
    let mut turned = random(bins, rank, !options.seed)?;
    let (mut scratch, unwatched) = (solver.scratch(&activations)?, Progress::default());
    let (all, free_options) = (0..rank, Options::default());
    let (all, free) = (slice::from_ref(&all), Solver::plain(&free_options)?);
    let mut costs = solver.iterate(&options.progress, |ramp, progress| {
        solver.keep_alive(&mut activations);
        free.keep_alive(&mut turned);
        let templates = Templates::new(turned.transposed());
        let updater = Updater::new(&templates, &frames, options.cost, &unwatched)?;
        let cost = solver.step(&updater, all, ramp, [&mut activations, &mut scratch], progress)?;
        let courses = Templates::new(activations.transposed());
        let updater = Updater::new(&courses, &columns, options.cost, &unwatched)?;
        free.step(&updater, all, None, [&mut turned, &mut scratch], &unwatched)?;
        Ok(cost)
    })?;
    let mut templates = turned.transposed();
    let last = Templates::new(templates.clone());
    close(
        &mut costs,
        Updater::new(&last, &frames, options.cost, &unwatched)?.measure(&activations)?,
    );

    for (template, row) in templates.rows_mut().enumerate() {
        let largest = peak(row).max(f32::MIN_POSITIVE);
        row.iter_mut().for_each(|value| *value /= largest);
        activations.rows_mut().for_each(|row| row[template] *= largest);
    }
    costs.iter_mut().for_each(|cost| *cost *= target_peak);
    Ok(Factors { templates, activations: scaled(activations, target_peak)?, costs })
}

/// The largest value, or 1 if all are 0.
fn checked_peak(name: &str, matrix: &Matrix) -> Result<f64, Error> {
    if matrix.values().is_empty() {
        return Err(Error::new(ErrorKind::InvalidModel, format!("{name} has no values")));
    }
    matrix.check(name, 0.0..=f32::MAX)?;
    let largest = peak(matrix.values());
    Ok(if largest > 0.0 { largest.into() } else { 1.0 })
}

fn scaled(mut matrix: Matrix, gain: f64) -> Result<Matrix, Error> {
    matrix.values_mut().iter_mut().for_each(|value| *value = (f64::from(*value) * gain) as f32);
    if peak(matrix.values()).is_infinite() {
        let message = "the activations overflow; scale the target down or the templates up";
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(matrix)
}
