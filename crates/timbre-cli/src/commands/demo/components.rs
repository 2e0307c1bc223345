//! The demo: components.

use anyhow::Result;

use super::page::Section;
use super::tour::Tour;

pub(super) fn sections(_tour: &Tour<'_>, _seed: u64) -> Result<Vec<Section>> {
    Ok(Vec::new())
}
