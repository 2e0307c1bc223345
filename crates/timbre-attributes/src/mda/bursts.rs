//! Keeping a movement of few points from making a sound louder than it ever was at that moment.
//!
//! A fit in decibels would accept a loud burst in one strong partial, to improve many weak ones.

use timbre_noise::Movement;

use crate::hearing::{Row, Scale, add};

/// A power over twice the sound's is a burst, unless it is 30 dB under the loudest partial.
const BURST: f32 = 2.0;
const SOFT: f32 = 1e-3;

/// A point that causes a burst is scaled by this share, up to `TRIES` times.
const SHARE: f64 = 0.8;
const TRIES: usize = 8;

/// Shrinks the points of `movement` towards 0 wherever the `rows`, with these weights, would burst.
pub(super) fn tame(movement: &mut Movement, weights_db: &[Vec<f64>], rows: &[Row], scale: &Scale) {
    let cells = scale.times_secs.len();
    let [mut wanted, mut unmoved] = [(); 2].map(|()| vec![0.0; cells]);
    for row in rows {
        add(&mut wanted, &row.wanted, 1.0);
        add(&mut unmoved, &row.played, row.trim());
    }
    for _ in 0..TRIES {
        let mut played = vec![0.0; cells];
        for (row, weights_db) in rows.iter().zip(weights_db) {
            let mut moved = row.clone();
            moved.follow(movement, weights_db, scale);
            add(&mut played, &moved.played, moved.trim());
        }
        let is_burst = |&j: &usize| played[j] > (BURST * wanted[j] + SOFT).max(1.2 * unmoved[j]);
        let nearest = |j: usize| {
            let distance = |i: &usize| (movement.times_secs[*i] - scale.times_secs[j]).abs();
            (0..movement.times_secs.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let mut points: Vec<usize> = (0..cells).filter(is_burst).filter_map(nearest).collect();
        points.dedup();
        if points.is_empty() {
            return;
        }
        for curve in &mut movement.curves {
            points.iter().for_each(|&i| curve[i] = timbre_noise::rounded(SHARE * curve[i], 1e4));
        }
    }
}
