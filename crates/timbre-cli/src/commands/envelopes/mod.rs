//! `timbre envelopes`.

mod apply;
mod learn;
mod lesson;

use std::process::ExitCode;

use anyhow::Result;
use timbre_models::pca::envelopes::Bases;
use timbre_models::{Error, Progress, ltf};

use crate::args::{Common, DEFAULT_RATE_HZ};
pub(super) use lesson::{Lesson, Summary};

const EXAMPLES: &str = "Examples:
  timbre envelopes learn notes/ -o bases.json
  timbre envelopes apply bases.json flute.wav --components 2 -o simple.wav";

/// Learn the few shapes that the envelopes of harmonics share, and rebuild a note from them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Learn(learn::Args),
    Apply(apply::Args),
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    match &args.command {
        Command::Learn(args) => learn::run(args, common),
        Command::Apply(args) => apply::run(args, common),
    }
}

/// The mean note of some bases, and its rate: the one asked for, or else that of the recordings.
pub(crate) fn play(
    bases: &Bases,
    asked_hz: Option<f64>,
    progress: Progress,
) -> Result<(Vec<f32>, f64), Error> {
    let partials = bases.synthesize(bases.mean_note())?;
    let rate_hz = asked_hz.or(partials.sample_rate_hz()).unwrap_or(DEFAULT_RATE_HZ).round();
    let options = ltf::SynthOptions::default().progress(progress);
    Ok((ltf::synthesize(&partials, rate_hz, &options)?, rate_hz))
}
