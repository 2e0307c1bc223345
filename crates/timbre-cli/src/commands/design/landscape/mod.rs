//! `timbre design landscape`.

mod build;
mod sources;
mod spot;
mod visit;

use std::process::ExitCode;

use anyhow::Result;
use timbre_models::design::SynthOptions;
use timbre_models::design::landscape::{Landscape, audition};
use timbre_models::io;
use timbre_models::{Error, Progress};

use crate::args::Common;

const EXAMPLES: &str = "Examples:
  timbre design landscape build wood glass metal drum -o struck.json
  timbre plot struck.json -o struck.png
  timbre design landscape render struck.json --at 0.2,-0.1 -o between.wav";

/// Lay sounds out on a map, and find new ones between them
///
/// A landscape is a two-dimensional map with known sounds, the landmarks, at some places. Any
/// other place blends the parameters of the landmarks around it. The sounds are patches (the
/// settings of the physical model that `timbre design render` plays), or those of an external
/// synthesiser.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Build(build::Args),
    Point(visit::Point),
    Render(visit::Render),
    Send(visit::Send),
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    match &args.command {
        Command::Build(args) => build::run(args, common),
        Command::Point(args) => args.run(),
        Command::Render(args) => args.run(common),
        Command::Send(args) => args.run(),
    }
}

/// The sounds of a landscape's landmarks in turn, and their rate.
pub(crate) fn play(
    landscape: &Landscape,
    seed: u64,
    asked_hz: Option<f64>,
    progress: Progress,
) -> Result<(Vec<f32>, f64), Error> {
    let rate_hz = io::output_rate_hz(asked_hz, None)?;
    let options = SynthOptions::default().seed(seed).progress(progress);
    Ok((audition(landscape, rate_hz, &options)?, rate_hz))
}
