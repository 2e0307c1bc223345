//! `timbre plot`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use timbre_models::io::{self, Content};
use timbre_models::ltf;

use crate::args::{AnalysisArgs, Common};
use crate::batch;
use crate::inputs::Inputs;
use crate::outputs::Protected;
use crate::plot::{self, Format};

/// Draw a recording's partials, or a model
#[derive(clap::Args)]
#[command(after_help = "Example:\n  timbre plot flute.mp3 -o flute.png")]
pub(crate) struct Args {
    /// A recording, or partials as SDIF or SPEAR text
    #[arg(value_name = "FILE_OR_MODEL")]
    file: PathBuf,

    /// The picture to write
    #[arg(short, long, value_name = "OUT.svg|OUT.png")]
    output: PathBuf,

    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let options = args.analysis.options()?;
    let format = Format::of(&args.output)?;
    let inputs = Inputs::single(&args.file);
    Protected::new(&inputs.files).check(&args.output)?;
    batch::run(&inputs, common, |job| {
        let bytes = io::read_file(job.path)?;
        let partials = match job.named(io::identify(&bytes))? {
            Content::Audio => {
                let audio = job.decode_audio(bytes)?;
                let options = options.clone().progress(job.progress(0.0, 0.9));
                job.named(ltf::analyze(&audio.samples, audio.sample_rate_hz, &options))?
            }
            Content::Partials => job.named(io::decode_partials(&bytes))?,
            _ => bail!("{}: this kind of model has no plot", job.path.display()),
        };
        let title = job.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        io::write_file(&args.output, &format.encode(&plot::partials::figure(title, &partials))?)?;
        Ok(String::new())
    })
}
