//! `timbre impacts`.

mod learn;
mod modes;
mod sample;

use std::process::ExitCode;

use anyhow::Result;
use timbre_models::io;
use timbre_models::pca::impacts::{CompactModel, ImpactModel, SampleOptions, SynthOptions};
use timbre_models::pca::modal::{self, Modes};
use timbre_models::{Error, Progress};

use crate::args::Common;

const EXAMPLES: &str = "Examples:
  timbre impacts learn claps/ -o clap.json
  timbre impacts sample clap.json --count 20 --out-dir new-claps
  timbre impacts modes bell.wav -o bell.json";

/// Learn from a few recorded hits, and make any number of new ones
///
/// For footsteps, claps, knocks and drums that should never sound the same twice. `learn` makes
/// a model of how the hits of one object vary, and `sample` makes new hits from it. `modes`
/// finds the frequencies at which one hit rings.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Learn(learn::Args),
    Sample(sample::Args),
    Modes(modes::Args),
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    match &args.command {
        Command::Learn(args) => learn::run(args, common),
        Command::Sample(args) => sample::run(args, common),
        Command::Modes(args) => modes::run(args, common),
    }
}

/// The first new hit of `seed`, and its rate: the one asked for, or else that of the model.
pub(crate) fn play(
    model: &ImpactModel,
    seed: u64,
    asked_hz: Option<f64>,
    progress: Progress,
) -> Result<(Vec<f32>, f64), Error> {
    let hit = model.sample(1, &SampleOptions::default().seed(seed))?.remove(0);
    let rate_hz = io::output_rate_hz(asked_hz, [model.sample_rate_hz()])?;
    Ok((model.synthesize(&hit, rate_hz, &SynthOptions::default().progress(progress))?, rate_hz))
}

/// Like `play`, for a compact model.
pub(crate) fn play_compact(
    model: &CompactModel,
    seed: u64,
    asked_hz: Option<f64>,
) -> Result<(Vec<f32>, f64), Error> {
    let rate_hz = io::output_rate_hz(asked_hz, [model.sample_rate_hz()])?;
    Ok((model.synthesize(0, rate_hz, &SampleOptions::default().seed(seed))?, rate_hz))
}

/// The sound of some modes, and its rate: the one asked for, or else that of the recording.
pub(crate) fn play_modes(
    modes: &Modes,
    asked_hz: Option<f64>,
    progress: Progress,
) -> Result<(Vec<f32>, f64), Error> {
    let rate_hz = io::output_rate_hz(asked_hz, modes.sample_rate_hz)?;
    let options = modal::SynthOptions::default().progress(progress);
    Ok((modal::synthesize(modes, rate_hz, &options)?, rate_hz))
}
