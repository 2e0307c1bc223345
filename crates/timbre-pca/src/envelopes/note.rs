//! A note as weights, and the edits that need no bases.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use timbre_core::{Error, check};
use timbre_kernels::energy;

use super::grid::{LANDMARKS, POINTS};
use crate::checks::{check_len, invalid};
use crate::rows::{add_scaled, between_ratios};

/// Measured weights stay within ±1. The wider range leaves room for edits.
pub(super) const MAX_WEIGHT: f32 = 1e6;

/// A note as the weights of some [`Bases`](super::Bases).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Note {
    /// The length of the sound, with any silence around the note.
    pub duration_secs: f64,
    /// The sample rate of the recording, where it is known.
    pub sample_rate_hz: Option<f64>,
    /// The overall amplitude: the harmonics' squared amplitudes are summed and averaged over the 64
    /// points, and this is the square root.
    pub level: f64,
    /// The eight [landmarks](super), in order. Moving them stretches the attack, body or release.
    pub landmarks_secs: Vec<f64>,
    /// In rising order of their numbers.
    pub harmonics: Vec<Harmonic>,
}

/// One harmonic of a [`Note`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Harmonic {
    /// From 1 for the fundamental.
    pub number: u32,
    /// Its mean frequency.
    pub frequency_hz: f64,
    /// A weight for each component, from the first; later ones may be left out. Before any edit,
    /// the squares of all the weights of a note add up to at most 1.
    pub weights: Vec<f32>,
}

impl Harmonic {
    /// A harmonic with these values.
    pub fn new(number: u32, frequency_hz: f64, weights: Vec<f32>) -> Self {
        Self { number, frequency_hz, weights }
    }

    fn check(&self, components: usize) -> Result<(), Error> {
        check::field("number", self.number.into(), 1.0..=u32::MAX.into())?;
        check::field("frequency_hz", self.frequency_hz, 0.0..=1e9)?;
        check::count("weights", self.weights.len(), components)?;
        check::column("weights", &self.weights, self.weights.len(), -MAX_WEIGHT..=MAX_WEIGHT)
    }
}

impl Note {
    /// The amounts that [`shift`](Self::shift) takes.
    pub const SHIFT_AMOUNTS: RangeInclusive<f64> = -100.0..=100.0;

    /// A note that lasts until its last landmark.
    pub fn new(level: f64, landmarks_secs: Vec<f64>, harmonics: Vec<Harmonic>) -> Self {
        let duration_secs = landmarks_secs.last().copied().unwrap_or_default();
        Self { duration_secs, sample_rate_hz: None, level, landmarks_secs, harmonics }
    }

    /// Drops all but the first `components` weights of each harmonic.
    pub fn truncate(&mut self, components: usize) {
        self.harmonics.iter_mut().for_each(|harmonic| harmonic.weights.truncate(components));
    }

    /// Adds `amount` times each harmonic's first weight to its weight of `component`, counting
    /// from 0. So every harmonic changes shape in the same way: with component 1, an amount of 0.3
    /// strengthens the attack and −0.3 weakens it.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) for an amount beyond ±100 or a component
    /// past 63.
    pub fn shift(&mut self, component: usize, amount: f64) -> Result<(), Error> {
        check::option("component", component as f64, 0.0..=(POINTS - 1) as f64)?;
        check::option("amount", amount, Self::SHIFT_AMOUNTS)?;
        for Harmonic { weights, .. } in &mut self.harmonics {
            weights.resize(weights.len().max(component + 1), 0.0);
            weights[component] += amount as f32 * weights[0];
        }
        Ok(())
    }

    /// The note that lies `amount` of the way from this one, at 0, to `other`, at 1.
    ///
    /// Weights and times move in a straight line, and pitch and level on a logarithmic scale. A
    /// harmonic that only one of them has fades in or out. The sample rate is the higher one.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) for an amount outside 0 to 1, and
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if a value is out of range.
    pub fn interpolate(&self, other: &Self, amount: f64) -> Result<Self, Error> {
        check::option("amount", amount, 0.0..=1.0)?;
        [self, other].into_iter().try_for_each(|note| note.check(POINTS))?;
        let mut pairs: BTreeMap<u32, [Option<&Harmonic>; 2]> = BTreeMap::new();
        for (side, note) in [self, other].into_iter().enumerate() {
            note.harmonics.iter().for_each(|h| pairs.entry(h.number).or_default()[side] = Some(h));
        }
        let f0s_hz = [self.f0_hz(), other.f0_hz()];
        let blend = |(number, pair): (u32, [Option<&Harmonic>; 2])| {
            let [from_hz, to_hz] = [0, 1].map(|side| {
                pair[side].map_or(f64::from(number) * f0s_hz[side], |h| h.frequency_hz)
            });
            let mut weights = Vec::new();
            for (harmonic, share) in pair.into_iter().zip([1.0 - amount, amount]) {
                let own = harmonic.map_or(&[][..], |harmonic| &harmonic.weights);
                weights.resize(weights.len().max(own.len()), 0.0);
                add_scaled(&mut weights, own, share as f32);
            }
            Harmonic::new(number, between_ratios(from_hz, to_hz, amount), weights)
        };
        let mix = |(from, to): (&f64, &f64)| (1.0 - amount) * from + amount * to;
        Ok(Self {
            duration_secs: mix((&self.duration_secs, &other.duration_secs)),
            sample_rate_hz: self
                .sample_rate_hz
                .into_iter()
                .chain(other.sample_rate_hz)
                .reduce(f64::max),
            level: between_ratios(self.level, other.level, amount),
            landmarks_secs: self
                .landmarks_secs
                .iter()
                .zip(&other.landmarks_secs)
                .map(mix)
                .collect(),
            harmonics: pairs.into_iter().map(blend).collect(),
        })
    }

    /// The fundamental frequency that the strongest harmonic implies.
    pub(super) fn f0_hz(&self) -> f64 {
        let by_energy =
            |a: &&Harmonic, b: &&Harmonic| energy(&a.weights).total_cmp(&energy(&b.weights));
        self.harmonics
            .iter()
            .max_by(by_energy)
            .map_or(0.0, |h| h.frequency_hz / f64::from(h.number))
    }

    pub(super) fn check(&self, components: usize) -> Result<(), Error> {
        check::secs("duration_secs", self.duration_secs)?;
        check::stored_sample_rate(self.sample_rate_hz)?;
        check::amplitude("level", self.level)?;
        check_len("landmarks_secs", self.landmarks_secs.len(), LANDMARKS, "values")?;
        let mut earliest = 0.0;
        for (i, &secs) in self.landmarks_secs.iter().enumerate() {
            check::field(&format!("landmarks_secs[{i}]"), secs, earliest..=2e9)?;
            earliest = secs;
        }
        for (k, harmonic) in self.harmonics.iter().enumerate() {
            harmonic.check(components).map_err(|error| error.within(format!("harmonics[{k}]")))?;
        }
        if !self.harmonics.is_sorted_by(|a, b| a.number < b.number) {
            return Err(invalid("harmonics must have rising numbers, with no repeats".into()));
        }
        Ok(())
    }
}
