//! `timbre analyze`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use timbre_models::{io, ltf};

use crate::args::{AnalysisArgs, Common, LevelArgs, Usage, check_range};
use crate::batch;
use crate::inputs::Inputs;
use crate::model::{self, Chain, Level, Model};
use crate::outputs::{Protected, has_extension};

/// Turn a recording into a model, or a model into one of another level
#[derive(clap::Args)]
#[command(after_help = "Examples:
  timbre analyze flute.mp3 -o flute.sdif
  timbre analyze flute.mp3 --thin -o small.sdif
  timbre analyze flute.mp3 --level mda -o flute.json")]
pub(crate) struct Args {
    /// A recording, a stored model, or - for standard input
    #[arg(value_name = "FILE_OR_MODEL")]
    file: PathBuf,

    /// The model to write. Partials are SDIF, or SPEAR text if it ends in .txt; the rest are JSON
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,

    /// Leave out points and partials, up to an error this far below the sound in each auditory band
    #[arg(long, value_name = "DB")]
    thin: Option<f64>,

    #[command(flatten)]
    model: LevelArgs,

    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let chain = Chain {
        to_partials: args.analysis.options()?,
        to_mda: args.model.mda_options()?,
        ..Chain::seeded(common.seed)
    };
    let inputs = Inputs::single(&args.file);
    Protected::new(&inputs.files).check(&args.output)?;
    check_name(&args.output, args.model.level)?;
    if let Some(db) = args.thin {
        check_range("--thin", db, 0.0..=100.0)?;
        ensure!(args.model.level == Level::Partials, Usage("only partials have --thin".into()));
    }
    batch::run(&inputs, common, |job| {
        let chain = chain.watched(job);
        let model = model::load_any(job, &chain)?;
        let model = match (job.named(chain.convert(model, args.model.level))?, args.thin) {
            (Model::Partials(all), Some(db)) => Model::Partials(job.named(ltf::thin(&all, -db))?),
            (model, _) => model,
        };
        model.write(&args.output)?;
        Ok(String::new())
    })
}

/// Refuses a name that promises what the file will not hold.
fn check_name(output: &Path, level: Level) -> Result<(), Usage> {
    let advice = if io::is_audio_path(output) {
        "a model is not audio; end the name in .sdif or .json, or use resynth for sound"
    } else if level == Level::Partials && has_extension(output, "json") {
        "partials are not stored as JSON; ask for --level hla or mda, or end the name in .sdif"
    } else {
        return Ok(());
    };
    Err(Usage(format!("{}: {advice}", output.display())))
}
