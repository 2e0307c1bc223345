//! `timbre analyze`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use timbre_models::{io, ltf};

use crate::args::{AnalysisArgs, Common, Usage};
use crate::batch;
use crate::inputs::Inputs;
use crate::outputs::Protected;

/// Turn a recording into a model
#[derive(clap::Args)]
#[command(after_help = "Example:\n  timbre analyze flute.mp3 -o flute.sdif")]
pub(crate) struct Args {
    /// The recording
    file: PathBuf,

    /// The model to write: SPEAR text if it ends in .txt, and otherwise SDIF
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,

    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let options = args.analysis.options()?;
    let inputs = Inputs::single(&args.file);
    Protected::new(&inputs.files).check(&args.output)?;
    if io::is_audio_path(&args.output) {
        let advice = "a model is not audio; end the name in .sdif, or use resynth for sound";
        bail!(Usage(format!("{}: {advice}", args.output.display())));
    }
    batch::run(&inputs, common, |job| {
        let audio = job.read_audio()?;
        let options = options.clone().progress(job.progress(0.0, 0.7));
        let partials = job.named(ltf::analyze(&audio.samples, audio.sample_rate_hz, &options))?;
        io::write_partials(&args.output, &partials)?;
        Ok(String::new())
    })
}
