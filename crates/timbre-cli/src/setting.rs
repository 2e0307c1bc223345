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

/// Every name with its range, one on a line, and what the less obvious ones mean.
pub(crate) fn help() -> String {
    let line = |&attribute: &Attribute| format!("  {attribute:21}{}\n", range(attribute));
    format!(
        "Names for --set:
{}
f0_hz is the pitch, and inharmonicity how far the upper harmonics lie sharp, as on a piano.
brightness is the mean harmonic number, weighted by amplitude. tristimulus1, tristimulus2 and
odd are the shares of the fundamental, of harmonics 2 to 4, and of the odd ones from the third.
irregularity is how much neighbouring harmonics differ. shimmer and jitter are fast random
flutter of amplitude and of frequency. noise_db is the level of the noise between the partials.
",
        Attribute::ALL.iter().map(line).collect::<String>()
    )
}

fn range(attribute: Attribute) -> String {
    let (low, high) = attribute.range().into_inner();
    format!("{low} to {high}")
}
