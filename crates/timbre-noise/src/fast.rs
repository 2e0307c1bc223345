//! The fast side of a note: what is left of each partial once the slow part is taken out.

use timbre_core::Error;

use crate::measure::{Deviation, Meter};
use crate::response::Path;
use crate::segments::Splits;
use crate::{Fluctuation, Options, Outline, Track};

/// Drift lifts or lowers a level by no more than this.
pub(crate) const MAX_DRIFT_DB: f64 = 40.0;

/// The most that a partial's level is raised where no measurement supports it.
const MAX_LIFT_DB: f64 = 6.0;

/// The reference for correlations has at least this share of the strongest partial's energy.
const STRONG: f64 = 0.01;

/// What all partials share at each frame, which is taken out before their noise is measured.
pub(crate) struct SlowPart {
    pub(crate) rate_hz: f64,
    pub(crate) pitch: Vec<f64>,
    pub(crate) tremolo: Vec<[f64; 4]>,
}

impl SlowPart {
    /// Measures each partial's shimmer and jitter, and offsets its drift so that it plays with the
    /// measured energy.
    pub(crate) fn measure_noise(
        &self,
        partials: &mut [Fluctuation],
        tracks: &[Track],
        outlines: &[Outline],
        energies: &[f64],
        options: &Options,
    ) -> Result<(), Error> {
        let paths = match options.filtered {
            true => [Path::AMPLITUDE_IN_SOUND, Path::FREQUENCY_IN_SOUND],
            false => [Path::DIRECT; 2],
        };
        let meters = paths.map(|path| Meter::new(path, self.rate_hz));
        let strongest = energies.iter().copied().fold(0.0, f64::max);
        let first = energies.iter().position(|&energy| energy >= STRONG * strongest).unwrap_or(0);
        let deviations = |partial: &Fluctuation, k: usize| {
            let [level, mut pitch] = self.deviations(partial, &tracks[k], &outlines[k]);
            if options.filtered {
                pitch.smooth();
            }
            [level, pitch]
        };
        let references = deviations(&partials[first], first);
        let references = references.each_ref().map(|deviation| meters[0].reference(deviation));

        for (k, partial) in partials.iter_mut().enumerate() {
            let [level, pitch] = deviations(partial, k);
            let splits = Splits(outlines[k].split_secs);
            let mixes = splits.mixes(self.pitch.len(), self.rate_hz);
            partial.shimmer = meters[0].measure(&level, &mixes, &references[0]);
            partial.jitter = meters[1].measure(&pitch, &mixes, &references[1]);

            let powers = partial.shimmer.powers();
            let frames = level.amplitudes.iter().zip(&mixes);
            let played: f64 =
                frames.map(|(&a, mix)| f64::from(a).powi(2) * (1.0 + mix.of(&powers))).sum();
            if played > 0.0 && energies[k] > 0.0 {
                let db = (10.0 * (energies[k] / played).log10()).clamp(-MAX_DRIFT_DB, MAX_LIFT_DB);
                partial.drift_db.iter_mut().for_each(|point| *point += db);
            }
            hold_down_unseen(&mut partial.drift_db, splits, self.rate_hz);
            options.progress.report(k + 1, tracks.len())?;
        }
        Ok(())
    }

    /// Jensen's (6.3) and (6.4), frame by frame.
    fn deviations(
        &self,
        partial: &Fluctuation,
        track: &Track,
        outline: &Outline,
    ) -> [Deviation; 2] {
        let slow = partial.slow_amplitudes(outline, &self.tremolo, self.rate_hz);
        let relative = |found: f32, expected: f32| {
            if expected > 0.0 { (found / expected).min(1e6) } else { 1.0 }
        };
        let levels =
            track.amplitudes.iter().zip(&slow).map(|(&a, &slow)| relative(a, slow)).collect();
        let expected_hz = self.pitch.iter().map(|factor| (partial.frequency_hz * factor) as f32);
        let pitches =
            track.frequencies_hz.iter().zip(expected_hz).map(|(&hz, slow)| relative(hz, slow));
        [
            Deviation { values: levels, amplitudes: slow },
            Deviation { values: pitches.collect(), amplitudes: track.amplitudes.clone() },
        ]
    }
}

/// Caps the drift in segments shorter than two frames. An outline may peak between two frames,
/// where nothing was measured. At a higher frame rate, drift that was fitted to the quiet frames on
/// either side would turn that peak into a bang.
fn hold_down_unseen(drift_db: &mut [f64], splits: Splits, rate_hz: f64) {
    let last = (drift_db.len() - 1) as f64;
    for ends in splits.0.windows(2).filter(|ends| (ends[1] - ends[0]) * rate_hz < 2.0) {
        let [from, to] = [ends[0] - 1e-9, ends[1]].map(|secs| splits.position(secs) * last);
        let points = &mut drift_db[from as usize..=(to.ceil() as usize).min(last as usize)];
        points.iter_mut().for_each(|db| *db = db.min(MAX_LIFT_DB));
    }
}
