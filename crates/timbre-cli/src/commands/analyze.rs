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

/// Turn a recording into a model, or convert a model to another level of detail
///
/// There are three levels. Partials, the sine waves that a sound is made of, suit any sound and
/// play back almost exactly. An HLA (High Level Attributes) and an MDA (Minimum Description
/// Attributes) are far smaller and easier to edit, but describe a single note, not a melody.
/// `timbre synth` plays all three.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre analyze flute.mp3 -o flute.sdif
  timbre analyze flute.mp3 --thin 14 -o small.sdif
  timbre analyze flute.mp3 --level mda -o flute.json")]
pub(crate) struct Args {
    /// A recording, a stored model, or - for standard input
    #[arg(value_name = "FILE_OR_MODEL")]
    file: PathBuf,

    /// The model to write. An HLA or MDA is JSON. Partials are SDIF (Sound Description Interchange
    /// Format), or the text format of the SPEAR editor if the name ends in .txt
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,

    /// Make a file of partials smaller, by dropping detail for as long as the error stays this many
    /// decibels below the sound in each auditory band, from 0 to 100. Try 14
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
        ensure!(
            args.model.level == Level::Partials,
            Usage("--thin applies only to --level partials".into())
        );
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

/// Refuses an extension that does not match what will be written.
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
