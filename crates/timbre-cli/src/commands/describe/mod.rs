//! `timbre describe`.

mod fields;
mod layout;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use serde_json::Value;
use timbre_models::attributes::Hla;

use crate::args::{AnalysisArgs, Common};
use crate::inputs::Inputs;
use crate::model::{self, Chain};
use crate::{batch, console};

/// Measure the pitch, brightness, attack time and other attributes of notes
///
/// Each file should hold a single note or hit. `timbre synth --help` lists the attributes that
/// can also be changed, and says what they mean.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre describe flute.mp3
  timbre describe notes/ --csv > notes.csv")]
pub(crate) struct Args {
    /// Recordings, folders of them, stored models, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,

    /// Print a header, and one row of comma-separated values for each file
    #[arg(long, conflicts_with = "json")]
    csv: bool,

    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let chain = Chain { to_partials: args.analysis.options()?, ..Chain::default() };
    if args.csv {
        // Every sound has the same keys, so those of silence will do.
        let silence = fields::measure(Path::new(""), &Hla::new(Vec::new()))?;
        if console::print(&layout::csv_header(&silence))?.is_break() {
            return Ok(ExitCode::SUCCESS);
        }
    }
    let inputs = Inputs::gather(&args.files);
    batch::run(&inputs, common, |job| {
        let chain = chain.watched(job);
        let model = model::load_any(job, &chain)?;
        let fields = job.named(chain.hla(model).and_then(|hla| fields::measure(job.path, &hla)))?;
        Ok(if args.json {
            format!("{}\n", Value::Object(fields))
        } else if args.csv {
            layout::csv_row(&fields)
        } else {
            layout::table(&fields) + if job.index + 1 < inputs.files.len() { "\n" } else { "" }
        })
    })
}
