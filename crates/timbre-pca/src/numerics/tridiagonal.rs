//! A symmetric matrix brought to three diagonals by reflections, and then to one by rotations.

use fearless_simd::{f64x4, prelude::*};

/// Entries beside the diagonal count as 0 below this share of the largest entry.
const NEGLIGIBLE: f64 = 1e-14;

/// Two or three sweeps settle an eigenvalue. The bound only keeps NaN from looping.
const MAX_SWEEPS: usize = 60;

pub(super) struct Tridiagonal {
    pub(super) diagonal: Vec<f64>,
    /// Entry `i` joins rows `i` and `i + 1`.
    beside: Vec<f64>,
}

/// A Givens rotation in the plane of coordinates `first` and `first + 1`.
pub(super) struct Rotation {
    pub(super) first: u32,
    pub(super) cos: f32,
    pub(super) sin: f32,
}

impl Tridiagonal {
    /// Householder's reduction of a lower triangle, from the last row up. Left of its diagonal,
    /// each row is replaced by the v of its reflection `I − v·vᵀ`.
    #[inline(always)]
    pub(super) fn reduce<S: Simd>(simd: S, matrix: &mut [f64], size: usize) -> Self {
        let (mut diagonal, mut beside) = (vec![matrix[0]; size], vec![0.0; size - 1]);
        let mut scratch = vec![0.0; size];
        for i in (1..size).rev() {
            let (above, row) = matrix.split_at_mut(i * size);
            diagonal[i] = row[i];
            beside[i - 1] = into_reflector(&mut row[..i]);
            reflect(simd, above, size, &row[..i], &mut scratch[..i]);
            diagonal[0] = above[0];
        }
        Self { diagonal, beside }
    }

    /// Leaves the eigenvalues on the diagonal, by QR sweeps, and returns the rotations in order.
    pub(super) fn diagonalize(&mut self) -> Vec<Rotation> {
        let entries = self.diagonal.iter().chain(&self.beside);
        let floor = NEGLIGIBLE * entries.fold(0.0, |largest, entry| entry.abs().max(largest));
        let mut rotations = Vec::new();
        for last in (1..self.diagonal.len()).rev() {
            for _ in 0..MAX_SWEEPS {
                let split = self.beside[..last].iter().rposition(|entry| entry.abs() <= floor);
                let first = split.map_or(0, |at| at + 1);
                if first == last {
                    break;
                }
                self.sweep(first, last, &mut rotations);
            }
        }
        rotations
    }

    /// One implicit QR step with Wilkinson's shift, which chases a bulge down the block.
    fn sweep(&mut self, first: usize, last: usize, rotations: &mut Vec<Rotation>) {
        let Self { diagonal, beside } = self;
        let (half_gap, corner) = (0.5 * (diagonal[last - 1] - diagonal[last]), beside[last - 1]);
        let reach = half_gap + half_gap.hypot(corner).copysign(half_gap);
        let shift = diagonal[last] - corner * corner / reach;
        let (mut kept, mut bulge) = (diagonal[first] - shift, beside[first]);
        for k in first..last {
            let length = (kept * kept + bulge * bulge).sqrt();
            let (cos, sin) =
                if length > 0.0 { (kept / length, bulge / length) } else { (1.0, 0.0) };
            if k > first {
                beside[k - 1] = length;
            }
            let moved = sin * (diagonal[k + 1] - diagonal[k]) + 2.0 * cos * beside[k];
            diagonal[k] += sin * moved;
            diagonal[k + 1] -= sin * moved;
            kept = cos * moved - beside[k];
            beside[k] = kept;
            if k + 1 < last {
                bulge = sin * beside[k + 1];
                beside[k + 1] *= cos;
            }
            rotations.push(Rotation { first: k as u32, cos: cos as f32, sin: sin as f32 });
        }
    }
}

/// Turns `row` into the v that reflects it onto its last place, and returns the value left there.
#[inline(always)]
fn into_reflector(row: &mut [f64]) -> f64 {
    let end = row.len() - 1;
    let length = row.iter().map(|value| value * value).sum::<f64>().sqrt().copysign(row[end]);
    row[end] += length;
    let half_square = length * row[end];
    let scale = if half_square > f64::MIN_POSITIVE { half_square.sqrt().recip() } else { 0.0 };
    row.iter_mut().for_each(|value| *value *= scale);
    -length
}

/// Reflects the lower triangle A from both sides: `A − v·wᵀ − w·vᵀ`, with `w = Av − (vᵀAv / 2)·v`.
#[inline(always)]
fn reflect<S: Simd>(simd: S, matrix: &mut [f64], size: usize, v: &[f64], w: &mut [f64]) {
    for (r, row) in matrix.chunks_exact(size).enumerate() {
        w[r] = row[r] * v[r] + dot_and_add(simd, &row[..r], &v[..r], v[r], &mut w[..r]);
    }
    let half = 0.5 * v.iter().zip(&*w).map(|(v, w)| v * w).sum::<f64>();
    w.iter_mut().zip(v).for_each(|(w, v)| *w -= half * v);
    for (r, row) in matrix.chunks_exact_mut(size).enumerate() {
        let (own_v, own_w) = (v[r], w[r]);
        for ((entry, v), w) in row[..=r].iter_mut().zip(v).zip(&*w) {
            *entry -= own_v * w + own_w * v;
        }
    }
}

/// Returns `row · v`, and adds `weight · row` to `sums`: a row of the triangle is also a column.
#[inline(always)]
fn dot_and_add<S: Simd>(simd: S, row: &[f64], v: &[f64], weight: f64, sums: &mut [f64]) -> f64 {
    let ((rows, row_rest), (vs, v_rest)) = (row.as_chunks::<4>(), v.as_chunks::<4>());
    let (sums, sum_rest) = sums.as_chunks_mut::<4>();
    let mut dots = f64x4::splat(simd, 0.0);
    for ((row, v), sum) in rows.iter().zip(vs).zip(sums) {
        let row = f64x4::from_slice(simd, row);
        dots += row * f64x4::from_slice(simd, v);
        row.mul_add(weight, f64x4::from_slice(simd, sum)).store_slice(sum);
    }
    let mut dot = dots.reduce_sum();
    for ((row, v), sum) in row_rest.iter().zip(v_rest).zip(sum_rest) {
        dot += row * v;
        *sum += weight * row;
    }
    dot
}
