//! The mean of a class as a curve over pitch, and the scatter of its notes around that curve.

use timbre_kernels::{Cholesky, dot};

/// The curve is straight between knots an octave apart, from A0 to A8, and level beyond them.
const KNOTS: usize = 9;
const LOWEST_KNOT_HZ: f64 = 27.5;

/// The expected variance of the step from one knot to the next, divided by the variance of a note
/// around the curve. It keeps the curve flat where there are few notes.
const STEP_VARIANCE: f64 = 0.5;

/// All that a fit needs to know of a class's notes. A note can be taken out again, so leaving one
/// out costs the same however many there are.
#[derive(Clone)]
pub(super) struct Sums {
    notes: f64,
    /// The sum over the notes of x·xᵀ, row by row, where x is the knots' weights followed by the
    /// attributes.
    products: Vec<f64>,
    width: usize,
}

/// A fitted curve.
#[derive(Debug, Clone)]
pub(super) struct Regression {
    /// The Cholesky factor of the normal equations, which all attributes share.
    factor: Cholesky,
    /// Their right-hand side for each attribute, whitened by the factor.
    targets: Vec<Vec<f64>>,
    /// The products of the residuals with one another, row by row.
    pub(super) scatter: Vec<f64>,
    /// The degrees of freedom of that scatter.
    pub(super) freedom: f64,
}

impl Sums {
    pub(super) fn new(attributes: usize) -> Self {
        let width = KNOTS + attributes;
        Self { notes: 0.0, products: vec![0.0; width * width], width }
    }

    /// A `count` of −1 takes the note out.
    pub(super) fn add(&mut self, f0_hz: f64, values: &[f64], count: f64) {
        let row = [&knot_weights(f0_hz), values].concat();
        for (products, a) in self.products.chunks_exact_mut(self.width).zip(&row) {
            products.iter_mut().zip(&row).for_each(|(product, b)| *product += count * a * b);
        }
        self.notes += count;
    }

    /// The curve by penalised least squares, or `None` if there are no notes.
    pub(super) fn fit(&self) -> Option<Regression> {
        if self.notes < 1.0 {
            return None;
        }
        let rows: Vec<&[f64]> = self.products.chunks_exact(self.width).collect();
        let factor = Cholesky::new(KNOTS, |i, j| rows[i][j] + step_penalty(i, j))?;
        let rows = &rows[KNOTS..];
        let targets: Vec<_> = rows.iter().map(|row| factor.whiten(&row[..KNOTS])).collect();
        let mut scatter = Vec::with_capacity(rows.len() * rows.len());
        for (row, a) in rows.iter().zip(&targets) {
            scatter.extend(row[KNOTS..].iter().zip(&targets).map(|(sum, b)| sum - dot(a, b)));
        }
        // The penalty leaves only the curve's overall level free.
        Some(Regression { factor, targets, scatter, freedom: self.notes - 1.0 })
    }
}

impl Regression {
    pub(super) fn attributes(&self) -> usize {
        self.targets.len()
    }

    /// How far a note lies from the curve, and the factor by which the curve's uncertainty widens
    /// the variance at that pitch.
    pub(super) fn residual(&self, f0_hz: f64, values: &[f64]) -> (Vec<f64>, f64) {
        let place = self.factor.whiten(&knot_weights(f0_hz));
        let misses = values.iter().zip(&self.targets).map(|(value, t)| value - dot(&place, t));
        (misses.collect(), 1.0 + dot(&place, &place))
    }
}

/// The shares that the knots have in the curve at a pitch. They add up to 1.
fn knot_weights(f0_hz: f64) -> [f64; KNOTS] {
    let octave = (f0_hz / LOWEST_KNOT_HZ).log2().clamp(0.0, (KNOTS - 1) as f64);
    std::array::from_fn(|knot| (1.0 - (octave - knot as f64).abs()).max(0.0))
}

/// The matrix of Σ (mᵢ₊₁ − mᵢ)² / [`STEP_VARIANCE`] over the knots' values m.
fn step_penalty(i: usize, j: usize) -> f64 {
    let entry = match i.abs_diff(j) {
        0 if i == 0 || i == KNOTS - 1 => 1.0,
        0 => 2.0,
        1 => -1.0,
        _ => 0.0,
    };
    entry / STEP_VARIANCE
}
