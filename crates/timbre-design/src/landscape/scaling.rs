//! Multidimensional scaling: points on a plane whose distances are close to given ones.

use nalgebra::DMatrix;
use timbre_core::{Error, Progress};
use timbre_kernels::sort_by_key;

use super::mesh::apart;

const MAX_STEPS: usize = 300;

/// Positions are whole multiples of one over this, so that a person can type them exactly.
const GRID: f64 = 1000.0;

/// Distinct positions around the origin, whose largest coordinate is about 1.
///
/// Classical scaling (Torgerson, 1952) gives the start. Majorisation (de Leeuw, 1977) then lowers
/// the sum of the squared errors in the distances.
pub(super) fn place(distances: &DMatrix<f64>, progress: &Progress) -> Result<Vec<[f64; 2]>, Error> {
    let distances = distances / distances.max().max(f64::MIN_POSITIVE);
    let mut points = classical(&distances);
    for step in 0..MAX_STEPS {
        progress.report(step, MAX_STEPS)?;
        let next = majorise(&distances, &points);
        let settled = next.iter().zip(&points).all(|(&new, &old)| apart(new, old) < 1e-6);
        points = next;
        if settled {
            break;
        }
    }
    Ok(snap(&points))
}

/// The two main axes of the inner products that the distances imply.
fn classical(distances: &DMatrix<f64>) -> Vec<[f64; 2]> {
    let (count, squares) = (distances.nrows(), distances.component_mul(distances));
    let (means, mean) = (squares.column_mean(), squares.mean());
    let product = |i: usize, j: usize| 0.5 * (means[i] + means[j] - mean - squares[(i, j)]);
    let eigen = DMatrix::from_fn(count, count, product).symmetric_eigen();
    let mut axes: Vec<usize> = (0..count).collect();
    sort_by_key(&mut axes, |&axis| -eigen.eigenvalues[axis]);

    let mut points = vec![[0.0; 2]; count];
    // An axis whose spread is only rounding error is left at 0.
    let real = axes.into_iter().take(2).filter(|&axis| eigen.eigenvalues[axis] > 1e-5);
    for (coordinate, axis) in real.enumerate() {
        let vector = eigen.eigenvectors.column(axis);
        // An eigenvector's sign is arbitrary, so the first point is put at the bottom left.
        let scale = -eigen.eigenvalues[axis].sqrt().copysign(vector[0]);
        points.iter_mut().zip(&vector).for_each(|(point, value)| point[coordinate] = scale * value);
    }
    points
}

/// One step of majorisation: moves each point to the mean of the places that its wanted distance to
/// each other point suggests.
fn majorise(distances: &DMatrix<f64>, points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let moved = |(index, &point): (usize, &[f64; 2])| {
        let mut sum = [0.0; 2];
        for (&other, wanted) in points.iter().zip(&distances.column(index)) {
            let stretch = wanted / apart(point, other).max(1e-12);
            sum = [0, 1].map(|axis| sum[axis] + stretch * (point[axis] - other[axis]));
        }
        sum.map(|sum| sum / points.len() as f64)
    };
    points.iter().enumerate().map(moved).collect()
}

/// Scales and rounds the points onto the grid. A point whose place is taken moves right to the next
/// free one.
fn snap(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let extent = points.iter().flatten().fold(1e-12, |extent: f64, value| extent.max(value.abs()));
    let mut taken = Vec::new();
    for point in points {
        let mut cell = point.map(|value| (GRID * value / extent).round() as i32);
        while taken.contains(&cell) {
            cell[0] += 1;
        }
        taken.push(cell);
    }
    taken.into_iter().map(|cell| cell.map(|value| f64::from(value) / GRID)).collect()
}
