//! Keeping a very steady partial steady.
//!
//! A steady partial may need a large weight on a curve to correct its attack. That curve may also
//! flutter slightly later on, to follow a band of noise. On so clean a tone, even slight flutter
//! would sound like hiss.

use timbre_noise::{Line, Movement};

/// A level is steady where it moves by less than this from cell to cell, for so many cells.
const STEADY_DB: f32 = 0.04;
const CELLS: usize = 15;

/// The cells in which a partial is steady (none unless it mostly is), and the sum of the squared
/// second differences of its level there.
pub(super) struct Steady {
    cells: Vec<usize>,
    bends: f32,
}

impl Steady {
    pub(super) fn of(levels_db: &[f32]) -> Self {
        let bends = bends(levels_db);
        let moves: Vec<f32> = levels_db.windows(3).map(|db| (db[1] - db[0]).powi(2)).collect();
        let is_steady = |(_, near): &(usize, &[f32])| {
            near.iter().sum::<f32>() < CELLS as f32 * STEADY_DB.powi(2)
        };
        let mut cells: Vec<usize> = moves
            .windows(CELLS)
            .enumerate()
            .filter(is_steady)
            .map(|(j, _)| j + CELLS / 2)
            .collect();
        if 2 * cells.len() < levels_db.len() {
            cells.clear();
        }
        Self { bends: cells.iter().map(|&j| bends[j]).sum(), cells }
    }
}

/// Limits each weight so that its curve adds no more flutter to a steady partial than the sound
/// had.
pub(super) fn keep(
    rows: &[Steady],
    weights_db: &mut [Vec<f64>],
    movement: &Movement,
    times_secs: &[f64],
) {
    for (i, curve) in movement.curves.iter().enumerate() {
        let line = Line::new(&movement.times_secs, curve.clone());
        let bends =
            bends(&line.along(times_secs.iter().copied()).map(|v| v as f32).collect::<Vec<_>>());
        for (row, weights_db) in
            rows.iter().zip(&mut *weights_db).filter(|(row, _)| !row.cells.is_empty())
        {
            let own: f32 = row.cells.iter().map(|&j| bends[j]).sum();
            let limit_db =
                timbre_noise::rounded(f64::from((row.bends + 1e-6) / (own + 1e-12)).sqrt(), 1e2);
            weights_db[i] = weights_db[i].clamp(-limit_db, limit_db);
        }
    }
}

fn bends(levels_db: &[f32]) -> Vec<f32> {
    levels_db.windows(3).map(|db| (db[0] - 2.0 * db[1] + db[2]).powi(2)).collect()
}
