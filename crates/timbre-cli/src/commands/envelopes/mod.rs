//! `timbre envelopes`.

mod apply;
mod learn;
mod lesson;

use std::process::ExitCode;

use anyhow::Result;

use crate::args::Common;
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
