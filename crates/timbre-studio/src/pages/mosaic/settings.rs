//! The page's settings, as options of the library.

use serde::Deserialize;
use timbre_models::nmf::{self, CorpusOptions, Restrictions};

use crate::limits::MOSAIC_BYTES;
use crate::shelf::Id;

/// All that a fit depends on.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Fit {
    pub(super) cutting: Cutting,
    pub(super) target: Id,
    feature: Feature,
    cost: Cost,
    iterations: usize,
    /// Here and in `polyphony`, 0 means no restriction.
    repetition_frames: usize,
    polyphony: usize,
    kernel: Kernel,
    kernel_len: usize,
    /// The first and last index of each range of removed templates.
    pub(super) removed: Vec<[usize; 2]>,
}

/// How a corpus becomes templates.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Cutting {
    pub(super) corpus: Id,
    window_secs: f64,
    /// The corpus gets a pitch-shifted copy at every semitone up to this many, both up and down.
    shift_semitones: u8,
}

#[derive(Debug, Deserialize)]
enum Feature {
    Stft,
    ConstantQ,
    Chroma,
}

#[derive(Debug, Deserialize)]
enum Cost {
    KullbackLeibler,
    Euclidean,
}

#[derive(Debug, Deserialize)]
enum Kernel {
    Diagonal,
    Reverse,
    Horizontal,
    Vertical,
    Blur,
    None,
}

#[derive(Deserialize)]
pub(super) enum Synthesis {
    GriffinLim,
    InverseStft,
    TemplateAddition,
}

impl Cutting {
    pub(super) fn shifts(&self) -> Vec<f64> {
        let most = i16::from(self.shift_semitones);
        (-most..=most).map(f64::from).collect()
    }

    pub(super) fn options(&self, rate_hz: f64) -> CorpusOptions {
        let window = (self.window_secs * rate_hz).log2().round().exp2() as usize;
        CorpusOptions::default().window_samples(window).shifts_semitones(&self.shifts())
    }
}

impl Fit {
    pub(super) fn options(&self) -> nmf::Options {
        let feature = match self.feature {
            Feature::Stft => nmf::Feature::Stft,
            Feature::ConstantQ => nmf::Feature::ConstantQ,
            Feature::Chroma => nmf::Feature::Chroma,
        };
        let cost = match self.cost {
            Cost::KullbackLeibler => nmf::Cost::KullbackLeibler,
            Cost::Euclidean => nmf::Cost::Euclidean,
        };
        let options =
            nmf::Options::default().feature(feature).cost(cost).iterations(self.iterations);
        options.restrictions(self.restrictions()).memory_limit_bytes(MOSAIC_BYTES)
    }

    fn restrictions(&self) -> Restrictions {
        let mut restrictions = Restrictions::none();
        if self.repetition_frames > 0 {
            restrictions = restrictions.repetition_frames(self.repetition_frames);
        }
        if self.polyphony > 0 {
            restrictions = restrictions.polyphony(self.polyphony);
        }
        let kernel = match self.kernel {
            Kernel::Diagonal => nmf::Kernel::diagonal,
            Kernel::Reverse => nmf::Kernel::reverse,
            Kernel::Horizontal => nmf::Kernel::horizontal,
            Kernel::Vertical => nmf::Kernel::vertical,
            Kernel::Blur => nmf::Kernel::blur,
            Kernel::None => return restrictions,
        };
        restrictions.continuity(kernel(self.kernel_len))
    }
}

impl Synthesis {
    pub(super) fn options(&self) -> nmf::SynthOptions {
        let synthesis = match self {
            Self::GriffinLim => nmf::Synthesis::GriffinLim,
            Self::InverseStft => nmf::Synthesis::InverseStft,
            Self::TemplateAddition => nmf::Synthesis::TemplateAddition,
        };
        nmf::SynthOptions::default()
            .synthesis(synthesis)
            .max_peak(1.0)
            .memory_limit_bytes(MOSAIC_BYTES)
    }
}
