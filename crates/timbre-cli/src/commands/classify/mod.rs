//! `timbre classify`.

mod evaluate;
mod notes;
mod predict;
mod train;

use std::process::ExitCode;

use anyhow::Result;

use crate::args::Common;
pub(super) use notes::measure_all;

const EXAMPLES: &str = "Examples:
  timbre classify evaluate notes/
  timbre classify train notes/ -o instruments.json
  timbre classify predict instruments.json unknown.wav";

/// Learn to tell instruments apart, and name the instrument of a note
///
/// Put recordings of single pitched notes in one folder for each class, such as notes/flute and
/// notes/oboe. `evaluate` shows how well the classes can be told apart, `train` saves a
/// classifier, and `predict` uses it on new notes.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Train(train::Args),
    Predict(predict::Args),
    Evaluate(evaluate::Args),
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    match &args.command {
        Command::Train(args) => train::run(args, common),
        Command::Predict(args) => predict::run(args, common),
        Command::Evaluate(args) => evaluate::run(args, common),
    }
}
