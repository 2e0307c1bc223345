//! The distance between whole codes.

use timbre_core::{Error, ErrorKind, Matrix, Model, Progress, check};

use crate::assignment::assign;
use crate::metric::Point;
use crate::{Code, DistanceOptions};

/// Two codes of 4096 spikes, whose table of costs takes 128 MiB.
const MAX_PAIRS: usize = 1 << 24;

/// How the spikes of two codes pair off.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Matching {
    /// The [`distance`] between the codes.
    pub distance: f64,
    /// For each spike of the first code, the index of its partner in the second. Some have none
    /// if the first code is the larger.
    pub partners: Vec<Option<usize>>,
}

/// How different two sounds are: the mean distance between their spikes, when those are paired so
/// as to minimise it (equations 2 to 4 of Adiloğlu et al., 2010).
///
/// ```text
/// d(s, s′) = τ·|t − t′| / T  +  φ·|log(f / f′)| / log 360  +  (1 − τ − φ)·||a| − |a′|| / A
/// D        = min over pairings μ of  Σₖ d(sₖ, s′μ(k)) / K
/// ```
///
/// A spike `s` has time `t`, frequency `f` and amplitude `a`. The options set the weights `τ` and
/// `φ` and the time scale `T`. `A` is the largest amplitude in either code. The paper gives no
/// scales for time and frequency; here they are 1 s and the span of the default filters.
///
/// Nor does the paper cover codes of unequal size. Here `K` is the size of the larger code. Each of
/// its spikes that has no partner moves to the nearest spike of the other code (the first two
/// terms) and fades to an amplitude of 0 (the third). If the other code is empty, the first two
/// terms come to `τ + φ`.
///
/// The distance is symmetric, and 0 between equal codes. Its running time grows with `K³` at worst.
///
/// # Errors
/// [`InvalidOption`](ErrorKind::InvalidOption) or [`InvalidModel`](ErrorKind::InvalidModel) if a
/// value is out of range, [`TooLarge`](ErrorKind::TooLarge) if the product of the codes' sizes
/// passes 4096², and [`Cancelled`](ErrorKind::Cancelled).
pub fn distance(first: &Code, second: &Code, options: &DistanceOptions) -> Result<f64, Error> {
    Ok(matching(first, second, options)?.distance)
}

/// The [`distance`], with the pairing that gives it.
///
/// # Errors
/// Those of [`distance`].
pub fn matching(first: &Code, second: &Code, options: &DistanceOptions) -> Result<Matching, Error> {
    options.check()?;
    first.check().map_err(|error| error.at("the first code"))?;
    second.check().map_err(|error| error.at("the second code"))?;
    check_sizes(first.spikes.len(), second.spikes.len())?;
    let matching = pair_off([first, second], options, &options.progress)?;
    options.progress.report(1, 1)?;
    Ok(matching)
}

/// The [`distance`] between every two of `codes`: a symmetric matrix with zeros on its diagonal.
///
/// # Errors
/// Those of [`distance`], and [`TooLarge`](ErrorKind::TooLarge) for more than 23,170 codes.
pub fn distance_matrix(codes: &[Code], options: &DistanceOptions) -> Result<Matrix, Error> {
    options.check()?;
    let mut largest = 0;
    for (index, code) in codes.iter().enumerate() {
        code.check().map_err(|error| error.within(format!("codes[{index}]")))?;
        check_sizes(largest, code.spikes.len())?;
        largest = largest.max(code.spikes.len());
    }
    let mut matrix = Matrix::zeros(codes.len(), codes.len())?;
    let total = (codes.len() * codes.len().saturating_sub(1) / 2) as f64;
    let pairs = (0..codes.len()).flat_map(|row| (0..row).map(move |column| (row, column)));
    for (done, (row, column)) in pairs.enumerate() {
        let progress = options.progress.stage(done as f64 / total, (done + 1) as f64 / total);
        let distance = pair_off([&codes[row], &codes[column]], options, &progress)?.distance as f32;
        (matrix[row][column], matrix[column][row]) = (distance, distance);
    }
    options.progress.report(1, 1)?;
    Ok(matrix)
}

fn check_sizes(first: usize, second: usize) -> Result<(), Error> {
    if first.saturating_mul(second) <= MAX_PAIRS {
        return check::shape("the table of costs", first, second);
    }
    let message = format!(
        "codes of {first} and {second} spikes are too large to compare; the limit is 4096 by 4096"
    );
    Err(Error::new(ErrorKind::TooLarge, message))
}

fn pair_off(
    codes: [&Code; 2],
    options: &DistanceOptions,
    progress: &Progress,
) -> Result<Matching, Error> {
    let [first, second] = options.points(codes);
    // Put the codes in a fixed order, so that swapping them does not change even the rounding.
    let first_is_larger = (first.len(), &first) > (second.len(), &second);
    let (rows, columns) = if first_is_larger { (&second, &first) } else { (&first, &second) };

    let unmatched = |&point: &Point| options.unmatched(point, rows);
    let unmatched = match rows.len() < columns.len() {
        true => columns.iter().map(unmatched).collect(),
        false => vec![0.0; columns.len()],
    };
    // A column that finds a partner is spared what it would have paid without one.
    let mut costs = Vec::with_capacity(rows.len() * columns.len());
    for row in rows {
        costs.extend(columns.iter().zip(&unmatched).map(|(&to, spared)| row.distance(to) - spared));
    }
    let owners = assign(&costs, columns.len(), progress)?;

    let (mut sum, mut partners) = (0.0, vec![None; first.len()]);
    for (column, owner) in owners.into_iter().enumerate() {
        sum += owner.map_or(unmatched[column], |row| rows[row].distance(columns[column]));
        match owner {
            Some(row) if first_is_larger => partners[column] = Some(row),
            Some(row) => partners[row] = Some(column),
            None => {}
        }
    }
    Ok(Matching { distance: sum / columns.len().max(1) as f64, partners })
}
