//! A sound as partials, an HLA or an MDA, so that the code for each edit is written once.

use std::borrow::Cow;
use std::sync::Arc;

use anyhow::{Result, bail};
use timbre_models::Error;
use timbre_models::attributes::{Attribute, Hla, Mda, hla, mda};
use timbre_models::play::{self, Amounts, Editable, Spectrum};

/// A clone shares the memory.
#[derive(Clone)]
pub(crate) enum Model {
    Partials(Arc<Editable>),
    Hla(Arc<Hla>),
    Mda(Arc<Mda>),
}

/// The model that `$change` makes of `$sound`, whichever type that has.
macro_rules! changed {
    ($model:expr, |$sound:ident| $change:expr) => {
        Ok(match $model {
            Model::Partials($sound) => Model::Partials(Arc::new($change?)),
            Model::Hla($sound) => Model::Hla(Arc::new($change?)),
            Model::Mda($sound) => Model::Mda(Arc::new($change?)),
        })
    };
}

impl Model {
    pub(crate) fn partials(&self) -> Result<Arc<Editable>, Error> {
        match self {
            Self::Partials(partials) => Ok(Arc::clone(partials)),
            _ => {
                let hla = self.hla(&Default::default())?;
                Ok(Arc::new(hla::synthesize(&hla, &Default::default())?.into()))
            }
        }
    }

    pub(crate) fn hla(&self, options: &hla::Options) -> Result<Cow<'_, Hla>, Error> {
        match self {
            Self::Partials(partials) => hla::analyze(partials, options).map(Cow::Owned),
            Self::Hla(hla) => Ok(Cow::Borrowed(hla)),
            Self::Mda(mda) => mda::synthesize(mda, &Default::default()).map(Cow::Owned),
        }
    }

    pub(super) fn morph(&self, other: &Self, amount: f64) -> Result<Self> {
        let amounts = Amounts::all(amount);
        Ok(match (self, other) {
            (Self::Partials(a), Self::Partials(b)) => {
                Self::Partials(play::morph(&**a, b, &amounts)?.into())
            }
            (Self::Hla(a), Self::Hla(b)) => Self::Hla(play::morph(&**a, b, &amounts)?.into()),
            (Self::Mda(a), Self::Mda(b)) => Self::Mda(play::morph(&**a, b, &amounts)?.into()),
            _ => bail!("a morph needs two models of the same kind"),
        })
    }

    pub(super) fn secs(&self) -> f64 {
        match self {
            Self::Partials(partials) => partials.duration_secs(),
            Self::Hla(hla) => hla.duration_secs,
            Self::Mda(mda) => mda.duration_secs,
        }
    }

    pub(super) fn stretch(&self, factor: f64) -> Result<Self> {
        changed!(self, |sound| play::stretch(&**sound, factor * self.secs()))
    }

    pub(super) fn set(&self, settings: &[(Attribute, f64)]) -> Result<Self> {
        changed!(self, |sound| play::set(&**sound, settings))
    }

    pub(super) fn transpose(&self, ratio: f64, spectrum: Spectrum) -> Result<Self> {
        changed!(self, |sound| play::transpose(&**sound, ratio, spectrum))
    }
}
