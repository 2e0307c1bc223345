//! The `NAME=VALUE` of `--set`.

use anyhow::{Context, Result, bail};
use timbre_models::attributes::Attribute;

pub(crate) fn parse(text: &str) -> Result<(Attribute, f64)> {
    let (name, value) =
        text.split_once('=').context("expected NAME=VALUE, such as brightness=6")?;
    let attribute: Attribute = name.parse()?;
    match value.parse() {
        Ok(value) if attribute.range().contains(&value) => Ok((attribute, value)),
        _ => bail!("{attribute} takes a number from {}", range(attribute)),
    }
}

/// Every name with its range, one on a line.
pub(crate) fn help() -> String {
    let line = |&attribute: &Attribute| format!("  {attribute:21}{}\n", range(attribute));
    format!("Names for --set:\n{}", Attribute::ALL.iter().map(line).collect::<String>())
}

fn range(attribute: Attribute) -> String {
    let (low, high) = attribute.range().into_inner();
    format!("{low} to {high}")
}
