//! Residuals made from others: their average, and one that is louder or softer over time.

use timbre_kernels::{erb, sort};

use super::Residual;
use crate::{Cells, Line, MAX_CURVES, MAX_WEIGHT_DB, Movement, Size};

impl Residual {
    /// The average of valid `sources`, whose movements must all have these `split_secs`, or `None`
    /// if one has no bands. `average` is called with one level or frequency from each source, in
    /// order.
    #[doc(hidden)]
    pub fn mix(
        sources: &[Self],
        split_secs: [f64; 4],
        average: &dyn Fn(&[f64]) -> f64,
    ) -> Option<Self> {
        let span = |source: &Self| {
            let ends = [source.bands.first()?, source.bands.last()?];
            Some(ends.map(|band| erb::number(band.frequency_hz)))
        };
        let spans: Vec<[f64; 2]> = sources.iter().map(span).collect::<Option<_>>()?;
        let [low, high] = [0, 1].map(|i| average(&Vec::from_iter(spans.iter().map(|s| s[i]))));
        let most = |count: fn(&Self) -> usize| sources.iter().map(count).max().unwrap_or(0);
        let bands = most(|source| source.bands.len());
        let step = (high - low).max(0.0) / bands.saturating_sub(1).max(1) as f64;
        let places: Vec<f64> = (0..bands).map(|i| low + step * i as f64).collect();

        let mut times_secs = vec![0.0];
        sources.iter().for_each(|source| times_secs.extend(&source.movement.times_secs));
        sort(&mut times_secs);
        times_secs.dedup_by(|later, earlier| *later - *earlier < 1e-3);
        let row = |place: &f64| -> Vec<f32> {
            // Outside its own frequency range, a source keeps the level of its nearest band.
            let line = |(source, [low, high]): (&Self, &[f64; 2])| -> Vec<f64> {
                source
                    .level_db_at(place.clamp(*low, *high))
                    .along(times_secs.iter().copied())
                    .collect()
            };
            let lines: Vec<Vec<f64>> = sources.iter().zip(&spans).map(line).collect();
            let cell = |j: usize| average(&Vec::from_iter(lines.iter().map(|line| line[j]))) as f32;
            (0..times_secs.len()).map(cell).collect()
        };
        let levels_db = places.iter().map(row).collect();
        let weights = vec![vec![1.0; times_secs.len()]; bands];
        let size = Size {
            points: most(|source| source.movement.times_secs.len()),
            curves: most(|source| source.movement.curves.len()),
        };
        let frequencies_hz: Vec<f64> = places.into_iter().map(erb::frequency_hz).collect();
        Some(Self::nearest(
            &frequencies_hz,
            Cells { times_secs, levels_db, weights },
            size,
            split_secs,
        ))
    }

    /// Applies the time-varying gain `gain_db` to a valid residual, whose movement must have these
    /// `split_secs` or be empty.
    #[doc(hidden)]
    pub fn amplify(&mut self, gain_db: &Line<'_>, split_secs: [f64; 4]) {
        let peak_db = gain_db.values.iter().fold(1.0, |peak: f64, db| peak.max(db.abs()));
        let curve = gain_db.values.iter().map(|db| db / peak_db).collect();
        let added = Movement::new(split_secs, gain_db.times_secs().to_vec(), vec![curve]);
        // The gain curve goes first, so that it is not the one dropped if there are too many
        // curves.
        self.movement = added.join(&self.movement);
        for band in &mut self.bands {
            band.movement_db.insert(0, peak_db.min(MAX_WEIGHT_DB));
            band.movement_db.truncate(MAX_CURVES);
        }
    }
}
