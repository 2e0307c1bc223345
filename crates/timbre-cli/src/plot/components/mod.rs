//! Learnt bases with the variance that they explain, modes, and the timbre map.

pub(crate) mod envelopes;
pub(crate) mod impacts;
pub(crate) mod map;
mod modes;
mod panels;

use anyhow::Result;
use timbre_models::pca::envelopes::Bases;
use timbre_models::pca::impacts::ImpactModel;
use timbre_models::pca::modal::Modes;
use timbre_models::{Model, io};

use super::Figure;

/// `None` for a model of another kind.
pub(crate) fn stored(title: &str, kind: &str, bytes: &[u8]) -> Option<Result<Figure>> {
    let title = title.to_owned();
    let figure = match kind {
        Bases::KIND => io::decode_model(bytes).map(|bases| envelopes::figure(title, &bases)),
        ImpactModel::KIND => io::decode_model(bytes).map(|model| impacts::figure(title, &model)),
        Modes::KIND => io::decode_model(bytes).map(|hit| modes::figure(title, &hit)),
        _ => return None,
    };
    Some(figure.map_err(Into::into))
}
