//! `timbre design`.

pub(crate) mod landscape;
mod matching;
mod render;
mod source;

use std::process::ExitCode;

use anyhow::Result;

use crate::args::Common;
pub(crate) use render::play;

const EXAMPLES: &str = "Examples:
  timbre design render glass --set decay_secs=3 -o glass.wav
  timbre design match knock.wav -o knock.json
  timbre design landscape build wood glass knock.json -o struck.json";

/// Render physical models, match them to a sound, and lay them out as a landscape
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Render(render::Args),
    Match(matching::Args),
    Landscape(landscape::Args),
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    match &args.command {
        Command::Render(args) => render::run(args, common),
        Command::Match(args) => matching::run(args, common),
        Command::Landscape(args) => landscape::run(args, common),
    }
}
