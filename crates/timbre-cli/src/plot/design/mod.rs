//! Plots: design.

use anyhow::Result;

use super::Figure;

/// `None` for a model of another kind.
pub(crate) fn stored(_title: &str, _kind: &str, _bytes: &[u8]) -> Option<Result<Figure>> {
    None
}
