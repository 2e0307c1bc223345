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

/// Synthesise struck and rubbed objects, match them to recordings, and blend them
///
/// A patch is the settings of a physical model: an object that rings at a few frequencies (its
/// modes), and the gesture that plays it, either blows or a rubbing stroke. `render` plays a
/// patch, `match` finds one that sounds like a recording, and `landscape` lays several out on a
/// map, to find new sounds between them.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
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
