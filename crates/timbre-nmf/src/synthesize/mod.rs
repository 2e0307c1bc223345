//! From activations to sound.

mod grains;
mod level;
mod limit;
mod phase;

use timbre_core::{Error, Progress, check};

use crate::memory::MemoryLimit;
use crate::{Activations, Corpus};

/// How activations become sound. Each way works with every [`Feature`](crate::Feature).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Synthesis {
    /// The inverse short-time Fourier transform (STFT) of the activations times the complex spectra
    /// of the corpus. Templates of one pitch may cancel each other's partials.
    InverseStft,
    /// The activations times the magnitudes of the corpus, with phases that the Griffin-Lim
    /// algorithm refines from those of the inverse STFT. It is the default because no partials
    /// cancel, so it keeps a melody best.
    #[default]
    GriffinLim,
    /// The sum of the windowed waveforms (Buch, §4.2). It fades between templates more slowly than
    /// the inverse STFT, which windows them twice.
    TemplateAddition,
}

/// How [`synthesize`] works.
#[derive(Debug, Clone)]
pub struct SynthOptions {
    synthesis: Synthesis,
    phase_iterations: usize,
    max_peak: f32,
    memory_limit: MemoryLimit,
    progress: Progress,
}

impl Default for SynthOptions {
    fn default() -> Self {
        Self {
            synthesis: Synthesis::default(),
            phase_iterations: 4,
            max_peak: f32::INFINITY,
            memory_limit: MemoryLimit::default(),
            progress: Progress::default(),
        }
    }
}

impl SynthOptions {
    /// How the templates are joined.
    #[must_use]
    pub fn synthesis(mut self, synthesis: Synthesis) -> Self {
        self.synthesis = synthesis;
        self
    }

    /// The iterations of [`Synthesis::GriffinLim`], up to 10,000. The default is 4.
    #[must_use]
    pub fn phase_iterations(mut self, iterations: usize) -> Self {
        self.phase_iterations = iterations;
        self
    }

    /// A limiter: turns the gain down for a few milliseconds around each peak that would exceed
    /// this amplitude, and then restores the overall level. It is useful because drums at the RMS
    /// level of a voice peak far higher than the voice. The value is at least 10⁻⁶, and by default
    /// infinite.
    #[must_use]
    pub fn max_peak(mut self, amplitude: f32) -> Self {
        self.max_peak = amplitude;
        self
    }

    /// A job that would take more memory is refused before it starts. The default is 4 GB.
    #[must_use]
    pub fn memory_limit_bytes(mut self, bytes: u64) -> Self {
        self.memory_limit = MemoryLimit(bytes);
        self
    }

    /// Reports progress, and lets the work be cancelled.
    #[must_use]
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("phase_iterations", self.phase_iterations as f64, 0.0..=10_000.0)?;
        check::option("max_peak", self.max_peak.into(), f64::from(1e-6_f32)..=f64::INFINITY)
    }
}

/// Plays the templates of `corpus` as `activations` say, at the sample rate of the corpus.
///
/// Templates with unrelated phases add up to less than their magnitudes do. So the sum is given
/// the [level](Activations) that the weights call for, by a gain that moves over about a window.
/// Templates that are silent or removed are not played.
///
/// # Errors
///
/// - [`InvalidModel`](crate::ErrorKind::InvalidModel) if a value lies outside its range, or the
///   activations were made for a corpus of another shape.
/// - [`TooLarge`](crate::ErrorKind::TooLarge) if the job would pass the memory limit.
/// - [`InvalidOption`](crate::ErrorKind::InvalidOption) and
///   [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn synthesize(
    corpus: &Corpus,
    activations: &Activations,
    options: &SynthOptions,
) -> Result<Vec<f32>, Error> {
    options.check()?;
    activations.check_for(corpus)?;
    check_size(corpus, activations, options)?;
    let progress = &options.progress;
    let mut sound = match options.synthesis {
        Synthesis::TemplateAddition => grains::add(corpus, activations, 1, progress)?,
        Synthesis::InverseStft => grains::add(corpus, activations, 2, progress)?,
        Synthesis::GriffinLim => {
            let start = grains::add(corpus, activations, 2, &progress.stage(0.0, 0.1))?;
            let rest = progress.stage(0.1, 1.0);
            phase::recover(&start, corpus, activations, options.phase_iterations, &rest)?
        }
    };
    level::restore(&mut sound, corpus, activations);
    limit::limit(&mut sound, options.max_peak, corpus.sample_rate_hz());
    Ok(sound)
}

fn check_size(
    corpus: &Corpus,
    activations: &Activations,
    options: &SynthOptions,
) -> Result<(), Error> {
    let mut values = (corpus.sample_count() + activations.sample_count) as f64;
    if options.synthesis == Synthesis::GriffinLim {
        values += phase::values_held(corpus, activations, options.phase_iterations);
    }
    options.memory_limit.check(activations.frames.len(), corpus.template_count(), values)
}
