//! Choosing the sounds that best stand for all: k-medoids, by a greedy start and then swaps
//! (Kaufman and Rousseeuw, 1990). The costs of swapping one newcomer for each medoid are found in a
//! single pass (Schubert and Rousseeuw, 2019).

use timbre_core::{Error, Matrix, Progress};
use timbre_kernels::sort_by_key;

/// One sound's distances to its nearest and second-nearest medoids.
#[derive(Clone, Copy)]
struct Served {
    /// The index of the nearest among the medoids.
    by: usize,
    nearest: f64,
    runner_up: f64,
}

/// Chooses up to `count` rows of `distances`, in ascending order, so that the sum of every row's
/// distance to its nearest chosen row is low. A row at distance 0 from a chosen one is never added.
pub(super) fn medoids(
    distances: &Matrix,
    count: usize,
    progress: &Progress,
) -> Result<Vec<usize>, Error> {
    let sounds = 0..distances.row_count();
    let (mut chosen, mut nearest) = (Vec::new(), vec![f32::INFINITY; sounds.len()]);
    while chosen.len() < count {
        progress.report(chosen.len(), count)?;
        let total_with = |newcomer: usize| {
            distances[newcomer].iter().zip(&nearest).map(|(a, b)| f64::from(a.min(*b))).sum::<f64>()
        };
        let totals = sounds.clone().filter(|&i| nearest[i] > 0.0).map(|i| (i, total_with(i)));
        let Some((best, _)) = totals.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        nearest.iter_mut().zip(&distances[best]).for_each(|(old, &new)| *old = old.min(new));
        chosen.push(best);
    }
    while improve(distances, &mut chosen) {
        progress.report(1, 1)?;
    }
    sort_by_key(&mut chosen, |&index| index as f64);
    Ok(chosen)
}

/// Swaps each sound for the medoid that it best replaces, if that lowers the total distance.
/// Returns whether it made any swap.
fn improve(distances: &Matrix, chosen: &mut [usize]) -> bool {
    let (mut served, mut improved) = (serve(distances, chosen), false);
    for (newcomer, row) in distances.rows().enumerate() {
        let (mut total, mut gain, mut losses) = (0.0, 0.0, vec![0.0; chosen.len()]);
        for (sound, &distance) in served.iter().zip(row) {
            let with_newcomer = sound.nearest.min(distance.into());
            total += sound.nearest;
            gain += sound.nearest - with_newcomer;
            losses[sound.by] += sound.runner_up.min(distance.into()) - with_newcomer;
        }
        let cheapest = losses.into_iter().enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        // A gain that is only rounding could be swapped back and forth for ever.
        if let Some((place, _)) = cheapest.filter(|&(_, loss)| gain - loss > 1e-9 * total) {
            chosen[place] = newcomer;
            (served, improved) = (serve(distances, chosen), true);
        }
    }
    improved
}

fn serve(distances: &Matrix, chosen: &[usize]) -> Vec<Served> {
    let serve = |row: &[f32]| {
        let mut served = Served { by: 0, nearest: f64::INFINITY, runner_up: f64::INFINITY };
        for (by, distance) in chosen.iter().map(|&medoid| f64::from(row[medoid])).enumerate() {
            served.runner_up = served.runner_up.min(distance.max(served.nearest));
            if distance < served.nearest {
                (served.by, served.nearest) = (by, distance);
            }
        }
        served
    };
    distances.rows().map(serve).collect()
}
