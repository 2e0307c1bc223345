//! `timbre instrument`.

mod build;
mod play;

use std::process::ExitCode;

use anyhow::Result;

use crate::args::Common;

const EXAMPLES: &str = "Examples:
  timbre instrument build flute/ -o flute.json
  timbre instrument play flute.json --midi song.mid -o song.wav";

/// Make a playable instrument from recorded notes, and play it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Build(build::Args),
    Play(play::Args),
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    match &args.command {
        Command::Build(args) => build::run(args, common),
        Command::Play(args) => play::run(args, common),
    }
}
