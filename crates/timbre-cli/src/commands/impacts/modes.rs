//! `timbre impacts modes`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use timbre_models::io;
use timbre_models::pca::modal::{self, Options};

use crate::args::Common;
use crate::args::Usage;
use crate::batch;
use crate::inputs::Inputs;
use crate::outputs::{Protected, check_model_name};

/// Find the modes of one hit: the decaying sine waves that it rings with
///
/// Each mode has a frequency, an amplitude and a rate of decay. `timbre synth` plays the
/// result, and `timbre plot` draws it.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Example:\n  timbre impacts modes bell.wav --count 12 -o bell.json")]
pub(super) struct Args {
    /// A recording of one hit
    file: PathBuf,

    /// The modes to write, as JSON
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,

    /// The most modes, from 1 to 256 [default: 32]
    #[arg(long, value_name = "N")]
    count: Option<usize>,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let options = args.count.into_iter().fold(Options::default(), Options::count);
    options.check().map_err(Usage::from)?;
    let inputs = Inputs::single(&args.file);
    Protected::new(&inputs.files).check(&args.output)?;
    check_model_name(&args.output)?;
    batch::run(&inputs, common, |job| {
        let (audio, options) =
            (job.read_audio()?, options.clone().progress(job.progress(0.0, 1.0)));
        let found = job.named(modal::analyze(&audio.samples, audio.sample_rate_hz, &options))?;
        job.warn(
            job.path,
            found.modes.is_empty().then_some("the sound is silent, so has no modes"),
        );
        io::write_model(&args.output, &found)?;
        Ok(String::new())
    })
}
