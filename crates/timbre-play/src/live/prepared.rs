//! An instrument in the form that voices read.

use std::fmt;
use std::sync::Arc;

use timbre_core::Error;

use super::Source;
use super::table::Tables;
use super::tape::Tapes;

/// A model that is ready to be played, at any sample rate and by any number of
/// [synthesisers](super::Synth::playing).
///
/// Making one is the slow part of making a synthesiser, so do it outside the audio thread. A clone
/// shares the memory.
#[derive(Clone)]
pub struct Prepared {
    pub(super) parts: Vec<Part>,
}

/// What one set of voices plays.
#[derive(Debug, Clone)]
pub(super) struct Part {
    pub(super) content: Content,
    /// The amount of morph, 0 or 1, at which only this part is heard, if the morph is a crossfade
    /// between two parts.
    pub(super) morph_end: Option<f64>,
}

#[derive(Debug, Clone)]
pub(super) enum Content {
    Tables(Arc<Tables>),
    Tapes(Arc<Tapes>),
}

impl Prepared {
    /// Prepares any [`Source`]. It keeps no reference to the model.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the field, for a model with a value
    /// out of range; [`TooLarge`](crate::ErrorKind::TooLarge) for a note past the limit of
    /// [`hla::synthesize`](timbre_attributes::hla::synthesize).
    pub fn new<'a>(source: impl Into<Source<'a>>) -> Result<Self, Error> {
        Ok(Self { parts: vec![Part { content: Content::of(source.into())?, morph_end: None }] })
    }

    /// Plays `first`, until [`Event::morph`](super::Event::morph) moves it towards `second`.
    ///
    /// The two are aligned at their split points. Harmonics with the same number are interpolated
    /// into one partial, and any other partial fades in or out. If either instrument keeps its
    /// recordings, the two are simply crossfaded.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn morphing<'a>(
        first: impl Into<Source<'a>>,
        second: impl Into<Source<'a>>,
    ) -> Result<Self, Error> {
        let part = |content, morph_end| Part { content, morph_end };
        let parts = match (first.into(), second.into()) {
            (first @ Source::Recordings(_), second) | (first, second @ Source::Recordings(_)) => {
                vec![part(Content::of(first)?, Some(0.0)), part(Content::of(second)?, Some(1.0))]
            }
            (first, second) => {
                vec![part(Content::Tables(Tables::new(first, Some(second))?.into()), None)]
            }
        };
        Ok(Self { parts })
    }
}

impl Content {
    fn of(source: Source<'_>) -> Result<Self, Error> {
        Ok(match source {
            Source::Recordings(recordings) => Self::Tapes(Tapes::new(recordings)?.into()),
            model => Self::Tables(Tables::new(model, None)?.into()),
        })
    }

    /// The most groups of partials that any note has.
    pub(super) fn groups(&self) -> usize {
        match self {
            Self::Tables(tables) => tables.groups(),
            Self::Tapes(tapes) => tapes.groups(),
        }
    }

    pub(super) fn longest_release_secs(&self) -> f64 {
        match self {
            Self::Tables(tables) => tables.longest_release_secs(),
            Self::Tapes(tapes) => tapes.longest_release_secs(),
        }
    }
}

impl fmt::Debug for Prepared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prepared").finish_non_exhaustive()
    }
}
