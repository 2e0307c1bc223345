//! `timbre design`.

pub(crate) mod landscape;

use std::process::ExitCode;

use anyhow::Result;

use crate::args::Common;

/// Render physical models, match them to a sound, and lay them out as a landscape
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Landscape(landscape::Args),
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    match &args.command {
        Command::Landscape(args) => landscape::run(args, common),
    }
}
