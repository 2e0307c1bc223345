//! From samples to any kind of model, and back, each in one call.

use timbre_attributes::{Hla, Mda, hla, mda};
use timbre_core::{Error, Limits, Model, Partials};
use timbre_ltf as ltf;

use crate::options::{Options, SynthOptions};

/// The share of the progress that converting between samples and partials takes.
const PARTIALS_SHARE: f64 = 0.7;

/// Converts between samples and one kind of model. Like `Level`, it is not exported.
pub trait Audible: Sized {
    fn analyze(samples: &[f32], rate_hz: f64, options: &Options) -> Result<Self, Error>;

    fn synthesize(&self, rate_hz: f64, options: &SynthOptions) -> Result<Vec<f32>, Error>;
}

impl Audible for Partials {
    fn analyze(samples: &[f32], rate_hz: f64, options: &Options) -> Result<Self, Error> {
        let step = options.partials.clone().constant_as_silence(true);
        ltf::analyze(samples, rate_hz, &step.progress(options.progress.clone()))
    }

    fn synthesize(&self, rate_hz: f64, options: &SynthOptions) -> Result<Vec<f32>, Error> {
        ltf::synthesize(self, rate_hz, &options.partials.clone().progress(options.progress.clone()))
    }
}

impl Audible for Hla {
    fn analyze(samples: &[f32], rate_hz: f64, options: &Options) -> Result<Self, Error> {
        let stage = |from, to| options.progress.stage(from, to);
        let first = options.clone().progress(stage(0.0, PARTIALS_SHARE));
        let partials = Partials::analyze(samples, rate_hz, &first)?;
        hla::analyze(&partials, &hla::Options::default().progress(stage(PARTIALS_SHARE, 1.0)))
    }

    fn synthesize(&self, rate_hz: f64, options: &SynthOptions) -> Result<Vec<f32>, Error> {
        self.check()?;
        // A sound that would be too long is refused before its partials are made in vain.
        Limits::check_sound(self.duration_secs, rate_hz)?;
        let stage = |from, to| options.progress.stage(from, to);
        let first = options.hla.clone().progress(stage(0.0, 1.0 - PARTIALS_SHARE));
        let last = options.clone().progress(stage(1.0 - PARTIALS_SHARE, 1.0));
        hla::synthesize(self, &first)?.synthesize(rate_hz, &last)
    }
}

impl Audible for Mda {
    fn analyze(samples: &[f32], rate_hz: f64, options: &Options) -> Result<Self, Error> {
        mda::analyze(&Hla::analyze(samples, rate_hz, options)?, &options.mda)
    }

    fn synthesize(&self, rate_hz: f64, options: &SynthOptions) -> Result<Vec<f32>, Error> {
        mda::synthesize(self, &options.mda)?.synthesize(rate_hz, options)
    }
}
