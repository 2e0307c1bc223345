//! The partials that can be muted one by one, as on a mixer. The last strip is all the rest.

use std::sync::Arc;

use anyhow::Result;
use serde_json::{Value, json};
use timbre_models::Partials;
use timbre_models::attributes::{Hla, HlaPartial};

use super::Model;

const COUNT: usize = 20;

/// A partial with no harmonic number belongs to a mode if their frequencies differ by at most this
/// share.
const NEAR: f64 = 0.02;

pub(super) enum Strips {
    /// The first harmonics, up to this number.
    Harmonics(usize),
    /// For a sound with no pitch: the frequencies of the strongest modes, lowest first.
    Modes(Vec<f64>),
}

impl Strips {
    pub(super) fn of(hla: &Hla) -> Self {
        if let Some(highest) = hla.partials.iter().filter_map(|partial| partial.harmonic).max() {
            return Self::Harmonics(COUNT.min(highest as usize));
        }
        let mut left: Vec<&HlaPartial> = hla.partials.iter().collect();
        let mut modes_hz = Vec::new();
        let louder = |a: &&&HlaPartial, b: &&&HlaPartial| {
            a.envelope.amplitude.total_cmp(&b.envelope.amplitude)
        };
        while let Some(strongest) = left.iter().max_by(louder).filter(|_| modes_hz.len() < COUNT) {
            let hz = strongest.frequency_hz;
            modes_hz.insert(modes_hz.partition_point(|&other| other < hz), hz);
            left.retain(|partial| (partial.frequency_hz - hz).abs() > 2.0 * NEAR * hz);
        }
        Self::Modes(modes_hz)
    }

    pub(super) fn listing(&self) -> Vec<Value> {
        let mut strips: Vec<_> = match self {
            Self::Harmonics(count) => (1..=*count).map(|k| json!({"harmonic": k})).collect(),
            Self::Modes(modes_hz) => modes_hz.iter().map(|hz| json!({"hz": hz})).collect(),
        };
        strips.push(json!({}));
        strips
    }

    /// The strongest peak in each strip, of a sound whose pitch has moved by `ratio`.
    pub(super) fn amplitudes(&self, partials: &Partials, ratio: f64) -> Vec<f32> {
        let mut amplitudes = vec![0.0_f32; self.rest() + 1];
        for partial in partials.partials() {
            let strip = self.find(partial.harmonic(), || partial.mean_frequency_hz() / ratio);
            amplitudes[strip] = amplitudes[strip].max(partial.peak_amplitude());
        }
        amplitudes
    }

    /// The model without the muted strips. An MDA does not store single partials, so it is
    /// converted to an HLA.
    pub(super) fn without(&self, muted: &[usize], model: &Model, ratio: f64) -> Result<Model> {
        let is_heard = |harmonic, hz: f64| !muted.contains(&self.find(harmonic, || hz / ratio));
        let has_rest = !muted.contains(&self.rest());
        if let Model::Partials(all) = model {
            let mut partials = Partials::clone(all);
            partials.set_duration_secs(all.duration_secs())?;
            partials.retain(|partial| is_heard(partial.harmonic(), partial.mean_frequency_hz()));
            partials.set_low_band(all.low_band().filter(|_| has_rest).cloned());
            return Ok(Model::Partials(Arc::new(partials.into())));
        }
        let mut hla = model.hla(&Default::default())?.into_owned();
        hla.partials.retain(|partial| is_heard(partial.harmonic, partial.frequency_hz));
        hla.residual.take_if(|_| !has_rest);
        Ok(Model::Hla(Arc::new(hla)))
    }

    fn rest(&self) -> usize {
        match self {
            Self::Harmonics(count) => *count,
            Self::Modes(modes_hz) => modes_hz.len(),
        }
    }

    fn find(&self, harmonic: Option<u32>, hz: impl FnOnce() -> f64) -> usize {
        let own = match self {
            Self::Harmonics(count) => harmonic.map(|number| (number as usize - 1).min(*count)),
            Self::Modes(modes_hz) => {
                let hz = hz();
                modes_hz.iter().position(|mode_hz| (hz - mode_hz).abs() <= NEAR * mode_hz)
            }
        };
        own.unwrap_or(self.rest())
    }
}
