//! From recordings to bases, and from a recording to its coefficients.

use timbre_core::{Error, ErrorKind, Matrix, Model, Progress, check};
use timbre_kernels::energy;

use super::basis::{Basis, weights};
use super::exemplar::Exemplar;
use super::layout::Layout;
use super::renew::{MAX_RING, ring_hz};
use super::{Hit, ImpactModel, Options, Recording, Scale};
use crate::rows::add_scaled;

impl ImpactModel {
    /// Learns from one hit or more, of any lengths, rates and levels. Each hit has the same weight.
    ///
    /// The number of bases is limited to the [`rank`](Self::rank) of the hits.
    ///
    /// # Errors
    ///
    /// - [`InvalidOption`](ErrorKind::InvalidOption) for an option out of range.
    /// - [`TooShort`](ErrorKind::TooShort) for no recordings.
    /// - [`TooLarge`](ErrorKind::TooLarge) if their spectrograms pass 2²⁹ values, which is 100
    ///   minutes at 44.1 kHz with each hit as long as the longest.
    /// - [`Cancelled`](ErrorKind::Cancelled).
    pub fn learn(recordings: &[Recording], options: &Options) -> Result<Self, Error> {
        options.check()?;
        if recordings.is_empty() {
            return Err(Error::new(ErrorKind::TooShort, "there is no hit to learn from"));
        }
        let (layout, progress) = (Layout::around(recordings, options), &options.progress);
        let bins = all_bins(recordings, &layout, &progress.stage(0.0, 0.3))?;
        let (method, count) = (options.temporal_method, options.temporal_bases);
        let temporal = Basis::learn(&bins, method, count, options.seed, progress.stage(0.3, 0.6))?;
        let sources = weights(&bins, &temporal.rows)?;
        let explained_variance = explained_power(&bins, &sources, &temporal.rows, layout.scale);
        drop(bins);

        let spectra = spectra(&sources, recordings.len())?;
        let learn = |(i, spectra)| {
            let [from, to] = [i, i + 1].map(|i| 0.7 + 0.3 * i as f64 / count as f64);
            let (method, count) = (options.spectral_method, options.spectral_bases);
            Basis::learn(spectra, method, count, options.seed, progress.stage(from, to))
        };
        let spectral: Vec<Basis> =
            spectra.iter().enumerate().map(learn).collect::<Result<_, _>>()?;
        let mut model = Self {
            layout,
            converged: temporal.converged && spectral.iter().all(|basis| basis.converged),
            explained_variance,
            hits: Vec::new(),
            temporal_bases: temporal.rows,
            spectral_bases: spectral.into_iter().map(|basis| basis.rows).collect(),
            ring_hz: None,
            exemplars: Vec::new(),
        };
        model.hits = model.encode(recordings, &spectra)?;
        model.exemplars = Exemplar::choose(recordings, &model.hits, &model.layout);
        let kept: Vec<Vec<f32>> = model.exemplars.iter().map(Exemplar::samples).collect();
        model.ring_hz = Some(ring_hz(&kept, model.sample_rate_hz(), MAX_RING));
        progress.report(1, 1)?;
        Ok(model)
    }

    /// The coefficients that best fit a recording, which need not be one that the model was learnt
    /// from. Any part that lasts longer than the model's hits is ignored.
    ///
    /// # Errors
    ///
    /// [`InvalidModel`](ErrorKind::InvalidModel) if the model was deserialised from bad values.
    pub fn analyze(&self, recording: &Recording) -> Result<Hit, Error> {
        self.check()?;
        let bins = self.layout.bins(&mut self.layout.stft()?, recording)?;
        let spectra = spectra(&weights(&bins, &self.temporal_bases)?, 1)?;
        Ok(self.encode(std::slice::from_ref(recording), &spectra)?.remove(0))
    }

    fn encode(&self, recordings: &[Recording], spectra: &[Matrix]) -> Result<Vec<Hit>, Error> {
        let [rows, columns] = self.shape();
        let blank = Matrix::zeros(rows, columns)?;
        let hit = |recording: &Recording| Hit::new(recording.peak_amplitude, blank.clone());
        let mut hits: Vec<Hit> = recordings.iter().map(hit).collect();
        for (i, (spectra, bases)) in spectra.iter().zip(&self.spectral_bases).enumerate() {
            for (hit, found) in hits.iter_mut().zip(weights(spectra, bases)?.rows()) {
                hit.coefficients[i][..found.len()].copy_from_slice(found);
            }
        }
        Ok(hits)
    }
}

/// A row for each bin of the first hit, then of the second, and so on.
fn all_bins(
    recordings: &[Recording],
    layout: &Layout,
    progress: &Progress,
) -> Result<Matrix, Error> {
    let mut stft = layout.stft()?;
    let (rows, frames) =
        (recordings.len() * stft.bin_count(), stft.frame_count(layout.sample_count));
    check::shape("the spectrogram of all the hits", rows, frames)?;
    let mut values = Vec::with_capacity(rows * frames);
    for (done, recording) in recordings.iter().enumerate() {
        progress.report(done, recordings.len())?;
        values.extend_from_slice(layout.bins(&mut stft, recording)?.values());
    }
    Matrix::new(rows, frames, values)
}

/// A matrix for each temporal basis, with a row for each hit. The row holds the weight of that
/// basis in every bin, which the paper calls the source signal.
fn spectra(sources: &Matrix, hit_count: usize) -> Result<Vec<Matrix>, Error> {
    let bin_count = sources.row_count() / hit_count;
    sources.transposed().rows().map(|row| Matrix::new(hit_count, bin_count, row.to_vec())).collect()
}

/// The share of the squared power of `bins` that is rebuilt by up to one, two, … of the `bases`.
fn explained_power(bins: &Matrix, sources: &Matrix, bases: &Matrix, scale: Scale) -> Vec<f64> {
    let (mut total, mut errors) = (0.0, vec![0.0; bases.row_count()]);
    let [mut power, mut sum, mut miss] = [(); 3].map(|()| vec![0.0; bins.column_count()]);
    for (bin, weights) in bins.rows().zip(sources.rows()) {
        power.iter_mut().zip(bin).for_each(|(power, &value)| *power = scale.to_power(value));
        total += energy(&power);
        sum.fill(0.0);
        for ((basis, &weight), error) in bases.rows().zip(weights).zip(&mut errors) {
            add_scaled(&mut sum, basis, weight);
            for ((miss, &sum), power) in miss.iter_mut().zip(&sum).zip(&power) {
                *miss = scale.to_power(sum) - power;
            }
            *error += energy(&miss);
        }
    }
    let best_so_far = |best: &mut f64, error: &f64| {
        *best = best.max(1.0 - error / total);
        Some(*best)
    };
    errors.iter().scan(0.0, best_so_far).collect()
}
