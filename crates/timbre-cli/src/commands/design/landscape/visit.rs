//! `timbre design landscape point`, `render` and `send`: what to do with one place.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use serde_json::json;
use timbre_models::design::landscape::Interpolator;
use timbre_models::design::{self, SynthOptions};
use timbre_models::io;

use super::spot::Spot;
use crate::args::asked_rate_hz;
use crate::args::{Common, WavArgs};
use crate::inputs::Inputs;
use crate::outputs::check_model_name;
use crate::{batch, console, osc};

/// Print the parameters at a place in a landscape
///
/// A landscape is a map from `timbre design landscape build`, with known sounds (landmarks) at
/// some places. Any other place blends the parameters of the landmarks around it.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre design landscape point struck.json --at 0.2,-0.1 --json
  timbre design landscape point struck.json --at 0.2,-0.1 -o patch.json")]
pub(super) struct Point {
    #[command(flatten)]
    spot: Spot,

    /// Also write the patch (the settings of the physical model) at that place, as JSON
    #[arg(short, long, value_name = "PATCH")]
    output: Option<PathBuf>,

    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

impl Point {
    pub(super) fn run(&self) -> Result<ExitCode> {
        if let Some(output) = &self.output {
            self.spot.protect_from(output)?;
            check_model_name(output)?;
        }
        let (position, parameters, patch) = self.spot.ask(|landscape, position| {
            let patch = self.output.as_ref().map(|_| landscape.patch_at(position)).transpose()?;
            Ok((position, landscape.parameters_at(position)?, patch))
        })?;
        if let Some((output, patch)) = self.output.as_ref().zip(patch) {
            io::write_model(output, &patch)?;
        }
        let text = if self.json {
            let file = self.spot.file.to_string_lossy();
            format!("{}\n", json!({"file": file, "position": position, "parameters": parameters}))
        } else {
            let line = |(name, value): (&String, _)| format!("{}={value}\n", name.escape_debug());
            parameters.iter().map(line).collect()
        };
        let _ = console::print(&text)?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Render the sound at a place in a landscape
///
/// A landscape is a map from `timbre design landscape build`, with known sounds (landmarks) at
/// some places. Any other place blends the parameters of the landmarks around it.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Example:
  timbre design landscape render struck.json --at 0.2,-0.1 -o between.wav")]
pub(super) struct Render {
    #[command(flatten)]
    spot: Spot,

    /// The WAV or FLAC file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,

    /// The sample rate [default: 44100]
    #[arg(long, value_name = "HZ")]
    sample_rate: Option<u32>,

    #[command(flatten)]
    wav: WavArgs,
}

impl Render {
    pub(super) fn run(&self, common: &Common) -> Result<ExitCode> {
        self.spot.protect_from(&self.output)?;
        let patch = self.spot.ask(Interpolator::patch_at)?;
        let rate_hz = io::output_rate_hz(asked_rate_hz(self.sample_rate)?, None)?;
        let options = SynthOptions::default().seed(common.seed);
        batch::run(&Inputs::single(&self.spot.file), common, |job| {
            let options = options.clone().progress(job.progress(0.0, 1.0));
            let sound = job.named(design::synthesize(&patch, rate_hz, &options))?;
            job.write_sound(&self.output, &sound, rate_hz, &self.wav.options())?;
            Ok(String::new())
        })
    }
}

/// Send the parameters at a place in a landscape to an external synthesiser
///
/// A landscape is a map from `timbre design landscape build`, with known sounds (landmarks) at
/// some places. The blended parameters go out over UDP as one Open Sound Control (OSC) bundle,
/// with a message PREFIX/NAME and a 32-bit float for each.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Example, with a synthesiser that listens on port 9000 of this machine:
  timbre design landscape send pads.json --at 0.2,-0.1 --to 127.0.0.1:9000 --prefix /synth")]
pub(super) struct Send {
    #[command(flatten)]
    spot: Spot,

    /// Where the synthesiser listens
    #[arg(long, value_name = "HOST:PORT", value_parser = osc::host_and_port)]
    to: String,

    /// The start of each message's OSC address, before the parameter's /NAME
    #[arg(long, value_name = "PATH", default_value = "/")]
    prefix: String,
}

impl Send {
    pub(super) fn run(&self) -> Result<ExitCode> {
        let parameters = self.spot.ask(Interpolator::parameters_at)?;
        let sender = osc::sender(&self.to, &self.prefix)?;
        sender.send(&parameters).with_context(|| self.spot.file.display().to_string())?;
        Ok(ExitCode::SUCCESS)
    }
}
