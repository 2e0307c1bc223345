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

/// Learn a few envelope shapes from many notes, and rebuild or reshape a note with them
///
/// Each harmonic of a note has an envelope: its amplitude over time. `learn` finds a few
/// shapes, called bases or components, whose weighted sums come close to all those envelopes.
/// `apply` rebuilds a note from them, so that a few weights control how it starts and dies
/// away.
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
    Apply(apply::Args),
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    match &args.command {
        Command::Learn(args) => learn::run(args, common),
        Command::Apply(args) => apply::run(args, common),
    }
}
