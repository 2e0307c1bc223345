//! Fitting the movement: the changes in each partial's level that its envelope, drift and tremolo
//! miss.

use timbre_core::Error;
use timbre_kernels::erb;
use timbre_noise::residual::play::{BANDS, band_at, centre_hz};
use timbre_noise::{Size, Track, rounded};

use super::steady::{self, Steady};
use crate::grid::Grid;
use crate::hearing::{Row, Scale, add};
use crate::{Hla, HlaPartial};

/// A harmonic's track includes the noise of a band about this share of the harmonic spacing wide.
const NOISE_WIDTH: f64 = 0.6;

/// A partial whose mean audibility is below this gets no movement weights.
const UNHEARD: f32 = 0.01;

/// Limits on the size of a movement, however many numbers there are to spare.
const MAX_POINTS_PER_SEC: f64 = 120.0;
const MAX_SIZE: Size = Size { points: 256, curves: 14 };

/// Gives `hla` the movement and the trims that bring it nearest to its `tracks`, using at most
/// `numbers` stored values.
pub(super) fn fit(
    hla: &mut Hla,
    (tracks, grid): (&[Track], Grid),
    f0_hz: f64,
    numbers: usize,
) -> Result<(), Error> {
    let Some(scale) = Scale::new(tracks, grid) else { return Ok(()) };
    let sheet = hla.residual_db();
    let lines = sheet.iter().flat_map(|sheet| sheet.lines());
    let noise: Vec<_> =
        (0..BANDS).map(centre_hz).zip(lines.map(|line| scale.powers_of(&line))).collect();
    let row = |((partial, track), slow): ((&HlaPartial, &Track), &Track)| {
        let (frequency_hz, shimmer) = (partial.frequency_hz, partial.shimmer);
        let (mut wanted, mut played) = (scale.powers(track), scale.powers(slow));
        if let Some((_, noise)) = partial.harmonic.and(noise.get(band_at(frequency_hz))) {
            add(&mut wanted, noise, (-NOISE_WIDTH * f0_hz / erb::width_hz(frequency_hz)) as f32);
        }
        let lift = 1.0 + (shimmer.drawn * shimmer.sustain.strength).powi(2) as f32;
        played.iter_mut().for_each(|power| *power *= lift);
        Row { frequency_hz, wanted, played }
    };
    let slow = hla.slow_tracks(grid)?;
    let mut rows: Vec<Row> = hla.partials.iter().zip(tracks).zip(&slow).map(row).collect();

    let mut cells = scale.cells(&rows, &noise);
    let is_heard = |row: &Vec<f32>| row.iter().sum::<f32>() >= UNHEARD * row.len() as f32;
    let heard: Vec<bool> = cells.weights.iter().map(is_heard).collect();
    cells.retain(&heard);
    let steadies: Vec<Steady> = cells.levels_db.iter().map(|db| Steady::of(db)).collect();
    cells.centre();
    let size = size(numbers, cells.weights.len(), hla.duration_secs);
    let (movement, mut weights_db) = cells.fit(size, hla.split_secs(), &|_, _| ());

    steady::keep(&steadies, &mut weights_db, &movement, &scale.times_secs);
    let mut weights_db = weights_db.into_iter();
    for ((partial, row), heard) in hla.partials.iter_mut().zip(&mut rows).zip(heard) {
        partial.movement_db = heard.then(|| weights_db.next()).flatten().unwrap_or_default();
        row.follow(&movement, &partial.movement_db, &scale);
        partial.trim_db = rounded(row.trim_db(), 100.0);
    }
    hla.movement = movement;
    Ok(())
}

/// How many points and curves fit in `numbers` values, if each curve also needs a weight for each
/// of the `rows`.
fn size(numbers: usize, rows: usize, duration_secs: f64) -> Size {
    let most = ((MAX_POINTS_PER_SEC * duration_secs) as usize).clamp(16, MAX_SIZE.points);
    // On a tight budget, leave room for about six curves.
    let points = (most / 2).min(numbers / 9).max(2);
    let curves = (numbers.saturating_sub(points) / (points + rows)).min(MAX_SIZE.curves);
    Size { points: (numbers.saturating_sub(curves * rows) / (curves + 1)).min(most), curves }
}
