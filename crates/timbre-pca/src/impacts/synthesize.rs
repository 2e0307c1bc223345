//! From coefficients to a spectrogram, and on to sound.

use timbre_core::{Error, Matrix, Model, Progress, check};
use timbre_kernels::{energy, peak, resample};

use super::attack::{follow_rise, keep_crest, rise_of};
use super::exemplar::Exemplar;
use super::renew::renewed;
use super::{Hit, ImpactModel};
use crate::rows::{add_scaled, set_peak};

/// The largest factor by which a kept recording's fine detail (its grain) may raise a bin, on the
/// model's scale.
const MAX_GRAIN: f32 = 2.0;

/// The options of [`ImpactModel::synthesize`].
#[derive(Debug, Clone)]
pub struct SynthOptions {
    iterations: usize,
    progress: Progress,
}

impl Default for SynthOptions {
    fn default() -> Self {
        Self { iterations: 16, progress: Progress::default() }
    }
}

impl SynthOptions {
    /// The iterations of Griffin-Lim, which finds phases to suit the magnitudes, from 0 to 10,000.
    /// The default is 16.
    #[must_use]
    pub fn iterations(self, iterations: usize) -> Self {
        Self { iterations, ..self }
    }

    /// Reports progress, and allows the work to be cancelled.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }
}

impl ImpactModel {
    /// The magnitudes that a hit stands for, with a row for each frame and a largest value of 1.
    ///
    /// # Errors
    ///
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if a value of the hit is out of range, or
    /// its shape is not that of the model's [`hits`](Self::hits).
    pub fn spectrogram(&self, hit: &Hit) -> Result<Matrix, Error> {
        self.check()?;
        hit.check(self.shape())?;
        Ok(self.layout.expand(self.decode(hit)?))
    }

    /// Plays a hit. Its onset is 3 ms in, and it is as long as the longest recording.
    ///
    /// The nearest recording that the model keeps supplies three things. The first is fine detail,
    /// which keeps a noisy tail noisy: the magnitudes are multiplied by the ratio of that
    /// recording's spectrogram to the model's version of it. The second is the phase from which
    /// fast Griffin-Lim starts its search. The third is the shape of the attack. If the hit has a
    /// [seed](Hit::seed), the first two come from a copy of that recording whose noise is drawn
    /// anew and whose ring has other phases.
    ///
    /// # Errors
    ///
    /// Those of [`spectrogram`](Self::spectrogram),
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a rate or an option out of range, and
    /// [`Cancelled`](crate::ErrorKind::Cancelled).
    pub fn synthesize(
        &self,
        hit: &Hit,
        sample_rate_hz: f64,
        options: &SynthOptions,
    ) -> Result<Vec<f32>, Error> {
        check::sample_rate(sample_rate_hz)?;
        self.check()?;
        hit.check(self.shape())?;
        let nearer = |best, next| {
            let distance = |exemplar: &Exemplar| hit.distance(&self.hits[exemplar.hit]);
            if distance(next) < distance(best) { next } else { best }
        };
        let exemplar = self.exemplars.iter().fold(&self.exemplars[0], nearer);
        let (example, mut stft) = (self.layout.fit(exemplar.samples()), self.layout.stft()?);
        let rise = rise_of(&example, self.sample_rate_hz());
        let breadth = energy(&example) / f64::from(peak(&example)).powi(2).max(f64::MIN_POSITIVE);
        let ring_hz = self.ring_hz.as_deref().unwrap_or_default();
        let start = stft.analyze(&match hit.seed {
            Some(seed) => renewed(example, self.sample_rate_hz(), ring_hz, seed),
            None => example,
        })?;

        let mut wanted = self.decode(hit)?;
        let real = self.layout.compress(start.magnitudes());
        let smooth = self.decode(&self.hits[exemplar.hit])?;
        let grain = real.values().iter().zip(smooth.values());
        for (value, (&real, &smooth)) in wanted.values_mut().iter_mut().zip(grain) {
            *value *= if real < MAX_GRAIN * smooth { real / smooth } else { MAX_GRAIN };
        }
        let magnitudes = self.layout.expand(wanted);

        let mut sound =
            stft.recover_phase(&magnitudes, start, options.iterations, &options.progress)?;
        follow_rise(&mut sound, rise, self.sample_rate_hz());
        if hit.seed.is_some() {
            set_peak(&mut sound, 1.0);
            keep_crest(&mut sound, breadth, self.sample_rate_hz());
        }
        let mut sound = resample(sound, sample_rate_hz / self.sample_rate_hz());
        set_peak(&mut sound, hit.peak_amplitude);
        Ok(sound)
    }

    /// A row for each frame, on the model's scale. Where the sum is negative it is 0.
    fn decode(&self, hit: &Hit) -> Result<Matrix, Error> {
        let bin_count = self.spectral_bases[0].column_count();
        let mut spectra = Matrix::zeros(self.spectral_bases.len(), bin_count)?;
        let parts = self.spectral_bases.iter().zip(hit.coefficients.rows());
        for (spectrum, (bases, weights)) in spectra.rows_mut().zip(parts) {
            bases.rows().zip(weights).for_each(|(basis, &v)| add_scaled(spectrum, basis, v));
        }
        let mut frames = Matrix::product(self.temporal_bases.view().transposed(), spectra.view())?;
        frames.values_mut().iter_mut().for_each(|value| *value = value.max(0.0));
        Ok(frames)
    }
}
