//! What every kind of model (or level) can do, so that each change is written once, for the HLA.

use std::borrow::Cow;

use timbre_attributes::{Expression, Hla, HlaPartial, Mda, TremoloShare, hla, mda};
use timbre_core::{Error, Model, Partials};

use crate::audio::Audible;
use crate::options::{Options, SynthOptions};
use crate::whole::{Kind, Outline};
use crate::{Amounts, morph, recorded};

/// A sound that can be changed: recorded [`Partials`], an [`Hla`] or an [`Mda`].
///
/// Partials keep their own noise and detail through a change. To make many changes faster, wrap
/// them in an [`Editable`](crate::Editable). No other type can implement this trait.
pub trait Sound: Level + Audible {}

impl Sound for Partials {}
impl Sound for Hla {}
impl Sound for Mda {}

/// Analyses samples into [`Partials`], an [`Hla`] or an [`Mda`]: whichever type is asked for.
///
/// It runs [`timbre_ltf::analyze`], [`hla::analyze`] and [`mda::analyze`], as far as that type
/// needs. A sound whose samples are all equal is silence.
///
/// ```
/// use timbre_play::{Mda, analyze, synthesize};
///
/// let a3: Vec<f32> = (0..8000u16).map(|n| (f32::from(n) * 220.0 / 16e3).fract() - 0.5).collect();
/// let mut model: Mda = analyze(&a3, 16e3, &Default::default())?;
/// model.f0_hz *= 1.5;
/// let e4 = synthesize(&model, 16e3, &Default::default())?;
/// let again: Mda = analyze(&e4, 16e3, &Default::default())?;
/// assert!((again.f0_hz - 330.0).abs() < 0.5);
/// # Ok::<(), timbre_play::Error>(())
/// ```
///
/// # Errors
/// Those of each step. An MDA needs a pitch, or else gives [`NoPitch`](crate::ErrorKind::NoPitch).
pub fn analyze<S: Sound>(
    samples: &[f32],
    sample_rate_hz: f64,
    options: &Options,
) -> Result<S, Error> {
    options.check()?;
    S::analyze(samples, sample_rate_hz, options)
}

/// The inverse of [`analyze`]: the samples of any [`Sound`].
///
/// It runs [`mda::synthesize`], [`hla::synthesize`] and [`timbre_ltf::synthesize`], starting with
/// the one that takes this kind of sound.
///
/// # Errors
/// Those of each step.
pub fn synthesize<S: Sound>(
    sound: &S,
    sample_rate_hz: f64,
    options: &SynthOptions,
) -> Result<Vec<f32>, Error> {
    options.check()?;
    sound.synthesize(sample_rate_hz, options)
}

/// A view of a sound `S` that consists of recorded partials.
#[derive(Debug)]
pub struct Recorded<'a, S> {
    pub(crate) partials: &'a Partials,
    pub(crate) kind: Kind,
    /// Turns changed partials back into an `S`.
    pub(crate) back: fn(Partials) -> S,
}

/// The few things that each kind of model does in its own way. It is not exported, which seals
/// [`Sound`].
pub trait Level: Clone {
    /// The sound's partials, or `None` for an HLA or MDA.
    fn recorded(&self) -> Result<Option<Recorded<'_, Self>>, Error> {
        Ok(None)
    }

    /// The sound's checked HLA.
    fn hla(&self) -> Result<Cow<'_, Hla>, Error>;

    /// Changes the sound in the way that turns its own HLA, `from`, into `to`.
    fn follow(&self, from: &Hla, to: Hla) -> Result<Self, Error>;

    /// Multiplies every amplitude.
    fn amplify(&mut self, gain: f64) -> Result<(), Error>;

    /// Multiplies the frequencies of the harmonics, or all frequencies if there are none.
    fn transpose(&mut self, ratio: f64) -> Result<(), Error>;

    /// Gives the sound whichever of a vibrato and a tremolo are in `expression`.
    fn modulate(&mut self, expression: Expression) -> Result<(), Error>;

    /// Makes the sound for the morphed HLA `between`, given both source sounds with their HLAs.
    fn merge(sounds: [(&Self, &Hla); 2], between: Hla, _: &Amounts) -> Result<Self, Error> {
        sounds[0].0.follow(sounds[0].1, between)
    }
}

impl Level for Hla {
    fn hla(&self) -> Result<Cow<'_, Hla>, Error> {
        self.check().map(|()| Cow::Borrowed(self))
    }

    fn follow(&self, _: &Hla, to: Hla) -> Result<Self, Error> {
        to.check().map(|()| to)
    }

    fn amplify(&mut self, gain: f64) -> Result<(), Error> {
        self.partials.iter_mut().for_each(|partial| partial.envelope.amplitude *= gain);
        self.check()
    }

    fn transpose(&mut self, ratio: f64) -> Result<(), Error> {
        let carries = self.carries();
        for partial in self.partials.iter_mut().filter(|partial| carries(partial)) {
            let HlaPartial { frequency_hz, shimmer, jitter, .. } = partial;
            *frequency_hz = (*frequency_hz * ratio).min(1e6);
            // Noise that filled the gaps between the harmonics must still fill them.
            for band in shimmer.bands_mut().into_iter().chain(jitter.bands_mut()) {
                band.bandwidth_hz = (band.bandwidth_hz * ratio).clamp(0.01, 1e6);
            }
        }
        self.check()
    }

    fn modulate(&mut self, expression: Expression) -> Result<(), Error> {
        if expression.tremolo.is_some() {
            self.partials.iter_mut().for_each(|partial| partial.tremolo = TremoloShare::default());
        }
        replace_swings(&mut self.expression, expression);
        self.check()
    }
}

impl Level for Mda {
    fn hla(&self) -> Result<Cow<'_, Hla>, Error> {
        mda::synthesize(self, &Default::default()).map(Cow::Owned)
    }

    fn follow(&self, _: &Hla, to: Hla) -> Result<Self, Error> {
        let formants = self.spectrum.formants.len().max(4);
        let mut changed =
            mda::analyze_edited(&to, &mda::Options::default().max_formants(formants.min(32)))?;
        // The HLA was made from the trends alone, so it has lost how far the recording strayed from
        // them.
        changed.error = self.error.clone();
        Ok(changed)
    }

    fn amplify(&mut self, gain: f64) -> Result<(), Error> {
        self.spectrum.amplitude *= gain;
        self.check()
    }

    fn transpose(&mut self, ratio: f64) -> Result<(), Error> {
        self.f0_hz *= ratio;
        for noise in [&mut self.shimmer, &mut self.jitter] {
            let hz = &mut noise.bandwidth_hz;
            [&mut hz.first, &mut hz.per_octave, &mut hz.bend]
                .into_iter()
                .for_each(|term| *term *= ratio);
        }
        self.check()
    }

    fn modulate(&mut self, expression: Expression) -> Result<(), Error> {
        if expression.tremolo.is_some() {
            self.tremolo_share = timbre_attributes::Trend::new(1.0, 0.0, 0.0);
        }
        replace_swings(&mut self.expression, expression);
        self.check()
    }
}

impl Level for Partials {
    fn recorded(&self) -> Result<Option<Recorded<'_, Self>>, Error> {
        Ok(Some(Recorded { partials: self, kind: Outline::of(self)?.kind(), back: |same| same }))
    }

    fn hla(&self) -> Result<Cow<'_, Hla>, Error> {
        hla::analyze(self, &Default::default()).map(Cow::Owned)
    }

    fn follow(&self, from: &Hla, to: Hla) -> Result<Self, Error> {
        recorded::carry(self, from, &to, recorded::Keep::ALL)
    }

    fn amplify(&mut self, gain: f64) -> Result<(), Error> {
        recorded::amplify(self, |_| gain)
    }

    fn transpose(&mut self, ratio: f64) -> Result<(), Error> {
        recorded::transpose(self, ratio)
    }

    fn modulate(&mut self, expression: Expression) -> Result<(), Error> {
        recorded::modulate(self, expression)
    }

    fn merge(sounds: [(&Self, &Hla); 2], between: Hla, amounts: &Amounts) -> Result<Self, Error> {
        morph::partials::merge(sounds, &between, amounts)
    }
}

fn replace_swings(own: &mut Expression, new: Expression) {
    own.vibrato = new.vibrato.or(own.vibrato.take());
    own.tremolo = new.tremolo.or(own.tremolo.take());
}
