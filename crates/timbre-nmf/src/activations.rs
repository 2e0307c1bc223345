//! Activations: the editable description of a mosaic.

use timbre_core::{Error, ErrorKind, Model, Sealed, check};
use timbre_kernels::peak;

use crate::Corpus;
use crate::grid::Grid;
use crate::sound::{Sound, checked_len};

/// Which templates of a corpus sound in each frame of a mosaic, and how strongly.
///
/// They hold no sound: [`synthesize`](crate::synthesize) needs the corpus too. Frame `t` is centred
/// on sample `t · hop_samples`, and has an RMS of
///
/// ```text
/// level · min(1, √Σ weight²)
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Activations {
    /// The rate of the corpus and the mosaic.
    pub sample_rate_hz: f64,
    /// The length of the mosaic.
    pub sample_count: usize,
    /// The length of a template.
    pub window_samples: usize,
    /// The distance from one frame to the next.
    pub hop_samples: usize,
    /// The number of templates in each sound of the corpus. A shifted copy counts as a sound.
    pub template_counts: Vec<usize>,
    /// The RMS of the target's loudest frame, which no frame of the mosaic exceeds.
    pub level: f32,
    /// The [cost](crate::Factors::costs) after each iteration, with every frame scaled to a sum
    /// of 1. It does not affect the sound.
    #[cfg_attr(feature = "serde", serde(default))]
    pub costs: Vec<f64>,
    /// What sounds in each frame. The last is centred on or just after the last sample.
    pub frames: Vec<Vec<Activation>>,
}

/// One template in one frame.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Activation {
    /// Its [number](Corpus::template) in the corpus.
    pub template: usize,
    /// Its RMS as a share of [`Activations::level`], however loud it is in the corpus. It lies from
    /// 0 to 1000.
    pub weight: f32,
}

impl Activation {
    /// `template` at this `weight`.
    pub fn new(template: usize, weight: f32) -> Self {
        Self { template, weight }
    }
}

impl Activations {
    /// Silence of this length at the rate of `corpus`, to [draw](Self::draw) in.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidModel`] if the corpus is empty, the length is 0 or past 2²⁸, or the
    /// level is negative or not finite.
    pub fn new(corpus: &Corpus, sample_count: usize, level: f32) -> Result<Self, Error> {
        check_length(sample_count)?;
        let silence = Self {
            sample_rate_hz: corpus.sample_rate_hz(),
            sample_count,
            window_samples: corpus.window_samples(),
            hop_samples: corpus.hop_samples(),
            template_counts: corpus.template_counts(),
            level,
            costs: Vec::new(),
            frames: vec![Vec::new(); corpus.grid.stft.frame_count(sample_count)],
        };
        silence.check().map(|()| silence)
    }

    /// Silence with the length and level that [`analyze`](crate::analyze) would give this target.
    ///
    /// # Errors
    ///
    /// If the corpus or the target is empty, or a sample is not finite.
    pub fn for_target(
        corpus: &Corpus,
        samples: &[f32],
        sample_rate_hz: f64,
    ) -> Result<Self, Error> {
        check::sound(samples, sample_rate_hz)?;
        let ratio = corpus.sample_rate_hz() / sample_rate_hz;
        checked_len(samples.len(), ratio)?;
        Self::like(corpus, &Sound::target(samples, ratio, &corpus.grid))
    }

    /// The number of templates in the corpus.
    pub fn template_count(&self) -> usize {
        self.template_counts.iter().fold(0, |sum, &count| sum.saturating_add(count))
    }

    pub(crate) fn like(corpus: &Corpus, target: &Sound) -> Result<Self, Error> {
        Self::new(corpus, target.samples.len(), target.gain * peak(&target.levels))
    }

    /// Checks the values, and that they were made for a corpus of this shape.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidModel`], naming the value or the difference.
    pub fn check_for(&self, corpus: &Corpus) -> Result<(), Error> {
        self.check()?;
        let own = (self.sample_rate_hz, self.window_samples, self.hop_samples);
        let given = (corpus.sample_rate_hz(), corpus.window_samples(), corpus.hop_samples());
        let message = if own != given {
            let [own, given] = [own, given].map(|(hz, window, hop)| {
                format!("{hz} Hz with a window of {window} and a hop of {hop} samples")
            });
            format!("the activations were made at {own}, but the corpus is at {given}")
        } else if self.template_counts != corpus.template_counts() {
            format!(
                "the activations are for {} templates in {} sounds, but the corpus has {} in {}; \
                 it needs the same sounds and shifts, in the same order",
                self.template_count(),
                self.template_counts.len(),
                corpus.template_count(),
                corpus.takes.len(),
            )
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::InvalidModel, message))
    }
}

impl Sealed for Activations {}

impl Model for Activations {
    const KIND: &'static str = "activations";
    const VERSION: u32 = 1;

    fn check(&self) -> Result<(), Error> {
        check::stored_sample_rate(Some(self.sample_rate_hz))?;
        check_length(self.sample_count)?;
        let grid = Grid::new(self.window_samples, self.hop_samples)
            .map_err(|error| Error::new(ErrorKind::InvalidModel, error.to_string()))?;
        let count = self.template_count();
        let most = check::max_matrix_values() as f64;
        check::field("the sum of template_counts", count as f64, 1.0..=most)?;
        check::field("level", self.level.into(), 0.0..=4.0 * f64::from(check::MAX_SAMPLE))?;
        check::column("costs", &self.costs, self.costs.len(), 0.0..=1e100)?;
        let needed = grid.stft.frame_count(self.sample_count);
        if self.frames.len() != needed {
            let message = format!(
                "frames has {} entries; sample_count and hop_samples call for {needed}",
                self.frames.len()
            );
            return Err(Error::new(ErrorKind::InvalidModel, message));
        }
        for (frame, active) in self.frames.iter().enumerate() {
            for (at, each) in active.iter().enumerate() {
                check::field("template", each.template as f64, 0.0..=(count - 1) as f64)
                    .and_then(|()| check::field("weight", each.weight.into(), 0.0..=1000.0))
                    .map_err(|error| error.within(format_args!("frames[{frame}][{at}]")))?;
            }
        }
        Ok(())
    }
}

fn check_length(sample_count: usize) -> Result<(), Error> {
    check::field("sample_count", sample_count as f64, 1.0..=check::max_samples() as f64)
}
