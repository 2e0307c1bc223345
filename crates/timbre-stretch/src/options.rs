//! The options of an edit.

use std::ops::RangeInclusive;

use timbre_core::{Error, ErrorKind, Progress, check};

pub(crate) const SEMITONES: RangeInclusive<f64> = -24.0..=24.0;
pub(crate) const STRETCH: RangeInclusive<f64> = 0.25..=8.0;

/// A part of a time map may be held far longer than a whole sound is stretched.
const PART_STRETCH: RangeInclusive<f64> = 0.25..=1000.0;

/// What a change of pitch does to the spectral envelope, the overall shape of the spectrum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Spectrum {
    /// It moves with the pitch, as on a tape. This suits chords and mixes.
    #[default]
    Moves,
    /// Its resonances stay where they are. This suits one voice or instrument.
    KeepsFormants,
}

/// Options for [`edit`](crate::edit) and [`Stretcher`](crate::Stretcher). The default changes
/// nothing.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) semitones: f64,
    pub(crate) stretch: f64,
    pub(crate) pitch_curve: Vec<(f64, f64)>,
    pub(crate) time_map: Vec<(f64, f64)>,
    pub(crate) spectrum: Spectrum,
    pub(crate) seed: u64,
    pub(crate) progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            semitones: 0.0,
            stretch: 1.0,
            pitch_curve: Vec::new(),
            time_map: Vec::new(),
            spectrum: Spectrum::default(),
            seed: 0,
            progress: Progress::default(),
        }
    }
}

impl Options {
    /// Raises the pitch by this many semitones, from −24 to 24.
    #[must_use]
    pub fn semitones(self, semitones: f64) -> Self {
        Self { semitones, ..self }
    }

    /// Multiplies the length by this factor, from 0.25 to 8.
    #[must_use]
    pub fn stretch(self, stretch: f64) -> Self {
        Self { stretch, ..self }
    }

    /// Adds a shift that changes with time to [`semitones`](Self::semitones). The sum must stay
    /// from −24 to 24. Each point is `(input_secs, semitones)`, at rising times. Straight lines
    /// join them, and the first and last values hold before and after the curve.
    ///
    /// ```
    /// // Raises the note from 1 s to 1.5 s by 30 cents.
    /// let points = [(0.98, 0.0), (1.0, 0.3), (1.5, 0.3), (1.52, 0.0)];
    /// assert!(timbre_stretch::Options::default().pitch_curve(&points).check().is_ok());
    /// ```
    #[must_use]
    pub fn pitch_curve(self, points: &[(f64, f64)]) -> Self {
        Self { pitch_curve: points.to_vec(), ..self }
    }

    /// Pins moments of the input to moments of the output. Each point is
    /// `(input_secs, output_secs)`, and both rise from an implied `(0, 0)`. The part between two
    /// points is stretched evenly, by 0.25 to 1000, and what follows the last point by
    /// [`stretch`](Self::stretch).
    ///
    /// ```
    /// // Holds the note from 1 s to 1.5 s for two seconds longer.
    /// let points = [(1.0, 1.0), (1.5, 3.5)];
    /// assert!(timbre_stretch::Options::default().time_map(&points).check().is_ok());
    /// ```
    #[must_use]
    pub fn time_map(self, points: &[(f64, f64)]) -> Self {
        let points = points.strip_prefix(&[(0.0, 0.0)]).unwrap_or(points);
        Self { time_map: points.to_vec(), ..self }
    }

    /// What a change of pitch does to the formants; by default they move with it.
    #[must_use]
    pub fn spectrum(self, spectrum: Spectrum) -> Self {
        Self { spectrum, ..self }
    }

    /// Seeds the random phases that noise gets in a long stretch; by default 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Watches or cancels an [`edit`](crate::edit).
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("semitones", self.semitones, SEMITONES)?;
        check::option("stretch", self.stretch, STRETCH)?;
        check_times("pitch_curve", &self.pitch_curve, f64::NEG_INFINITY)?;
        for (i, (_, semitones)) in self.pitch_curve.iter().enumerate() {
            let name = format!("the total shift at pitch_curve[{i}]");
            check::option(&name, self.semitones + semitones, SEMITONES)?;
        }
        check_times("time_map", &self.time_map, 0.0)?;
        let starts = [(0.0, 0.0)].iter().chain(&self.time_map);
        for (i, (start, end)) in starts.zip(&self.time_map).enumerate() {
            // A factor that is meant to be at a limit may miss it by the rounding of the times.
            let factor = ((end.1 - start.1) / (end.0 - start.0) * 1e6).round() / 1e6;
            check::option(&format!("the stretch up to time_map[{i}]"), factor, PART_STRETCH)?;
        }
        Ok(())
    }
}

fn check_times(name: &str, points: &[(f64, f64)], mut last_secs: f64) -> Result<(), Error> {
    for (i, &(secs, _)) in points.iter().enumerate() {
        check::option(&format!("the time of {name}[{i}]"), secs, 0.0..=check::MAX_SECS_OR_HZ)?;
        if secs <= last_secs {
            let message =
                format!("{name}[{i}] is at {secs} s, after {last_secs} s; times must rise");
            return Err(Error::new(ErrorKind::InvalidOption, message));
        }
        last_secs = secs;
    }
    Ok(())
}
