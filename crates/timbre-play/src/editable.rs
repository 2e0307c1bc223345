//! Recorded partials that remember their HLA.

use std::borrow::Cow;
use std::ops::Deref;
use std::sync::OnceLock;

use timbre_attributes::{Expression, Hla};
use timbre_core::{Error, Partials};

use crate::audio::Audible;
use crate::sound::{Level, Recorded};
use crate::{Amounts, Options, Sound, SynthOptions};

/// Recorded [`Partials`] that are quicker to edit many times, as when a user drags a slider. It
/// dereferences to its partials.
///
/// Most edits of recorded partials first analyse them into an [`Hla`], which is about half of the
/// work. This type does so once, and each edit passes its changed HLA on to the next. A first edit
/// gives exactly the same result as on plain [`Partials`], and a chain of edits nearly the same.
///
/// ```
/// use timbre_play::{Attribute, Editable, analyze, set, stretch};
///
/// let a3: Vec<f32> = (0..8000u16).map(|n| (f32::from(n) * 220.0 / 16e3).fract() - 0.5).collect();
/// let note: Editable = analyze(&a3, 16e3, &Default::default())?;
/// for secs in [1.0, 2.0] {
///     let dull = set(&stretch(&note, secs)?, &[(Attribute::Brightness, 2.0)])?;
///     assert_eq!(dull.duration_secs(), secs);
/// }
/// # Ok::<(), timbre_play::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Editable {
    partials: Partials,
    hla: OnceLock<Hla>,
}

impl From<Partials> for Editable {
    fn from(partials: Partials) -> Self {
        Self { partials, hla: OnceLock::new() }
    }
}

impl Deref for Editable {
    type Target = Partials;

    fn deref(&self) -> &Partials {
        &self.partials
    }
}

impl PartialEq for Editable {
    fn eq(&self, other: &Self) -> bool {
        self.partials == other.partials
    }
}

impl Sound for Editable {}

impl Level for Editable {
    fn recorded(&self) -> Result<Option<Recorded<'_, Self>>, Error> {
        let recorded = self.partials.recorded()?;
        Ok(recorded.map(|Recorded { partials, kind, .. }| Recorded {
            partials,
            kind,
            back: Self::from,
        }))
    }

    fn hla(&self) -> Result<Cow<'_, Hla>, Error> {
        if let Some(hla) = self.hla.get() {
            return Ok(Cow::Borrowed(hla));
        }
        let found = self.partials.hla()?.into_owned();
        Ok(Cow::Borrowed(self.hla.get_or_init(|| found)))
    }

    fn follow(&self, from: &Hla, to: Hla) -> Result<Self, Error> {
        Ok(Self { partials: self.partials.follow(from, to.clone())?, hla: to.into() })
    }

    fn amplify(&mut self, gain: f64) -> Result<(), Error> {
        self.hla.get_mut().into_iter().try_for_each(|hla| hla.amplify(gain))?;
        self.partials.amplify(gain)
    }

    // The next two methods drop the stored HLA, as they change a recording's noise and vibrato
    // differently from a model's.

    fn transpose(&mut self, ratio: f64) -> Result<(), Error> {
        self.hla.take();
        self.partials.transpose(ratio)
    }

    fn modulate(&mut self, expression: Expression) -> Result<(), Error> {
        self.hla.take();
        self.partials.modulate(expression)
    }

    fn merge(sounds: [(&Self, &Hla); 2], between: Hla, amounts: &Amounts) -> Result<Self, Error> {
        let sounds = sounds.map(|(sound, hla)| (&sound.partials, hla));
        Ok(Self {
            partials: Partials::merge(sounds, between.clone(), amounts)?,
            hla: between.into(),
        })
    }
}

impl Audible for Editable {
    fn analyze(samples: &[f32], rate_hz: f64, options: &Options) -> Result<Self, Error> {
        Partials::analyze(samples, rate_hz, options).map(Self::from)
    }

    fn synthesize(&self, rate_hz: f64, options: &SynthOptions) -> Result<Vec<f32>, Error> {
        self.partials.synthesize(rate_hz, options)
    }
}
