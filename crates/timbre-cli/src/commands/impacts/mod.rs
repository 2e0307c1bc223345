//! `timbre impacts`.

use std::process::ExitCode;

use anyhow::{Result, bail};

use crate::args::Common;

/// Not built yet
#[derive(clap::Args)]
pub(crate) struct Args {}

pub(crate) fn run(_: &Args, _: &Common) -> Result<ExitCode> {
    bail!("impacts is not built yet")
}
