//! `timbre classify train`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use timbre_models::io;

use super::notes::Folder;
use crate::args::Common;
use crate::outputs::{Protected, check_model_name};

/// Train a classifier on notes that are sorted into one folder for each class
#[derive(clap::Args)]
#[command(after_help = "Example, with notes/flute/*.wav and notes/oboe/*.wav:
  timbre classify train notes/ -o instruments.json")]
pub(super) struct Args {
    #[command(flatten)]
    folder: Folder,

    /// The classifier to write, as JSON
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let inputs = args.folder.inputs()?;
    Protected::new(&inputs.files).check(&args.output)?;
    check_model_name(&args.output)?;
    let (classifier, code) = args.folder.learn(&inputs, common)?;
    io::write_model(&args.output, &classifier)?;
    Ok(code)
}
