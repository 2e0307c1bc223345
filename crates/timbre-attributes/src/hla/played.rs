//! What is played of an HLA's partials, once their beats, trims and movement are worked in.

use std::borrow::Cow;
use std::f64::consts::TAU;

use timbre_core::Error;
use timbre_noise::{Irregularity, Line, Movement, Outline, Track};

use crate::grid::Grid;
use crate::{Hla, HlaPartial};

/// The range of the combined gain of a trim and a movement.
const GAINS_DB: [f64; 2] = [-200.0, 40.0];

impl Hla {
    /// A checked HLA with each beating partial split into two of the same harmonic number. The
    /// added partials come last.
    #[doc(hidden)]
    pub fn with_beats_apart(&self) -> Cow<'_, Self> {
        let (mut hla, mut seconds) = (Cow::Borrowed(self), Vec::new());
        for (k, beat) in self.partials.iter().enumerate().filter_map(|(k, p)| Some((k, p.beat?))) {
            let first = &mut hla.to_mut().partials[k];
            let (step, power) = ((beat.cents / 1200.0).exp2(), beat.ratio * beat.ratio);
            first.beat = None;
            first.frequency_hz =
                (first.frequency_hz * (1.0 + power) / (1.0 + power * step)).min(1e6);
            first.envelope.amplitude /= (1.0 + power).sqrt();
            let turns = first.frequency_hz * (step - 1.0) * self.phase_secs;
            let mut second = first.clone();
            second.frequency_hz = (first.frequency_hz * step).min(1e6);
            second.envelope.amplitude *= beat.ratio;
            second.phase_rad = (first.phase_rad + beat.phase_rad) % TAU + TAU * turns.fract();
            seconds.push(second);
        }
        if !seconds.is_empty() {
            hla.to_mut().partials.append(&mut seconds);
        }
        hla
    }

    /// The note as Jensen describes it: all its shimmer and jitter are played as random noise, and
    /// it has no movement, residual, trims or beats.
    #[doc(hidden)]
    #[must_use]
    pub fn plain(&self) -> Self {
        let mut plain = Self { movement: Movement::default(), residual: None, ..self.clone() };
        for partial in &mut plain.partials {
            (partial.shimmer.drawn, partial.jitter.drawn) = (1.0, 1.0);
            (partial.trim_db, partial.movement_db, partial.beat) = (0.0, Vec::new(), None);
        }
        plain
    }

    /// The track of each of a checked HLA's partials, with no noise and no beat.
    pub(crate) fn slow_tracks(&self, grid: Grid) -> Result<Vec<Track>, Error> {
        let quiet = self.partials.iter().map(HlaPartial::without_noise).collect();
        let slow = Irregularity::new(self.expression.clone(), quiet);
        timbre_noise::synthesize(&slow, &self.outlines(grid), grid.rate_hz, &Default::default())
    }

    /// The envelope of each partial of a checked HLA, with its trim and its movement.
    pub(crate) fn outlines(&self, grid: Grid) -> Vec<Outline> {
        let movement = self.movement.onto(self.split_secs());
        let outline = |partial: &HlaPartial| {
            let mut outline = grid.outline(&partial.envelope);
            if let Some(line) = partial.gain_db(&movement) {
                let mut gains = line.frames(grid.frames, grid.rate_hz);
                timbre_kernels::to_gains(&mut gains);
                outline.amplitudes.iter_mut().zip(gains).for_each(|(plain, gain)| *plain *= gain);
            }
            outline
        };
        self.partials.iter().map(outline).collect()
    }
}

impl HlaPartial {
    /// Its trim and its share of `movement` over time, if it has either.
    #[doc(hidden)]
    pub fn gain_db<'a>(&self, movement: &'a Movement) -> Option<Line<'a>> {
        if self.trim_db == 0.0 && (self.movement_db.is_empty() || movement.is_empty()) {
            return None;
        }
        let mut line = movement.line(self.trim_db, &self.movement_db);
        line.values.iter_mut().for_each(|db| *db = db.clamp(GAINS_DB[0], GAINS_DB[1]));
        Some(line)
    }
}
