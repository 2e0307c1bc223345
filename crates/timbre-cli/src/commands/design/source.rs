//! A patch that the command line names, and the changes that it asks for.

use std::path::Path;

use anyhow::{Context, Result};
use timbre_models::design::{Parameter, Patch};
use timbre_models::io;

use crate::args::Usage;

/// The patch in a file, or else the preset of that name.
pub(super) fn load(source: &Path) -> Result<Patch> {
    if source.is_file() || source.extension().is_some() || source.components().count() > 1 {
        return Ok(io::read_model(source)?);
    }
    Ok(Patch::preset(&source.to_string_lossy()).map_err(Usage::from)?)
}

/// The `NAME=VALUE` of `--set`. The patch checks the range.
pub(super) fn setting(text: &str) -> Result<(Parameter, f64)> {
    let parts = text.split_once('=').and_then(|(name, value)| Some((name, value.parse().ok()?)));
    let (name, value) = parts.context("expected NAME=NUMBER, such as decay_secs=0.5")?;
    Ok((name.parse()?, value))
}

/// The presets, and every parameter with its range and the contact that it belongs to.
pub(super) fn help() -> String {
    let [struck, rubbed] = ["wood", "rim"].map(|name| Patch::preset(name).expect("it is built in"));
    let line = |&parameter: &Parameter| {
        let contact = match (struck.get(parameter), rubbed.get(parameter)) {
            (_, None) => ", for an impact",
            (None, _) => ", for friction",
            _ => "",
        };
        let short = |end: f64| if end < 1e5 { end.to_string() } else { format!("{end:e}") };
        let (low, high) = parameter.range().into_inner();
        format!("  {parameter:30}{} to {}{contact}\n", short(low), short(high))
    };
    let presets = Patch::preset_names().collect::<Vec<_>>().join(", ");
    let parameters: String = Parameter::ALL.iter().map(line).collect();
    format!(
        "Presets:
  {presets}

Parameters:
{parameters}
The exciter is what strikes or rubs the object, at velocity_m_per_s. Friction is modelled as
tiny bristles between the two surfaces, which bend and then slip.
"
    )
}
