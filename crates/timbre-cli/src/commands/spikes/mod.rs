//! `timbre spikes`.

mod distance;
mod encode;
mod encoding;
mod matrix;

use std::process::ExitCode;

use anyhow::Result;
use timbre_models::io;
use timbre_models::spike::{self, Code, SynthOptions};
use timbre_models::{Error, Progress};

use crate::args::Common;
pub(super) use matrix::distance_matrix;

const EXAMPLES: &str = "Examples:
  timbre spikes encode knock.wav -o knock.json
  timbre spikes distance knock.wav clap.wav";

/// Encode a sound as short tone bursts (spikes), and measure how different two sounds are
///
/// A spike is one short tone burst (a gammatone, shaped like the response of the inner ear),
/// with a time, a frequency and an amplitude. A spike code is a list of spikes that add up to a
/// sound. Codes suit knocks, claps and other everyday sounds, and need no pitch.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Encode(encode::Args),
    Distance(distance::Args),
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    match &args.command {
        Command::Encode(args) => encode::run(args, common),
        Command::Distance(args) => distance::run(args, common),
    }
}

/// The sound of a code, and its sample rate: the one asked for, or else that of the recording.
pub(crate) fn play(
    code: &Code,
    asked_hz: Option<f64>,
    progress: Progress,
) -> Result<(Vec<f32>, f64), Error> {
    let rate_hz = io::output_rate_hz(asked_hz, code.sample_rate_hz)?;
    Ok((spike::synthesize(code, rate_hz, &SynthOptions::default().progress(progress))?, rate_hz))
}
