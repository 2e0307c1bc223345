//! What the models that are stored as JSON have in common.

use crate::Error;

/// A model that `timbre-io` can store as a JSON document.
///
/// Only timbre's own crates implement this trait. Name it in bounds, to write code that takes any
/// model:
///
/// ```
/// fn newest<M: timbre_core::Model>(edits: &[M]) -> Option<&M> {
///     edits.last()
/// }
/// ```
pub trait Model: Sealed {
    /// What follows `timbre/` in the document's `format`, such as `hla`.
    const KIND: &'static str;

    /// The version that is written. Every version from 1 up to it must deserialise.
    #[doc(hidden)]
    const VERSION: u32;

    /// Checks a model after its fields were edited, as every function that takes it also does.
    /// One that passes holds no NaN or infinity, and can be stored.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the first field that is out of
    /// range.
    fn check(&self) -> Result<(), Error>;
}

/// Keeps other crates from implementing [`Model`], so that it can gain items. It is hidden and not
/// private, as the models live in sibling crates.
#[doc(hidden)]
pub trait Sealed {}
