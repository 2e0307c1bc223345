//! `timbre classify predict`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use serde_json::{Map, Value, json};
use timbre_models::attributes::classify::{Classifier, Prediction};
use timbre_models::io;

use super::notes;
use crate::args::Common;
use crate::batch;
use crate::console::printable;
use crate::inputs::Inputs;

/// Name the class, such as the instrument, of each note
#[derive(clap::Args)]
#[command(after_help = "Examples:
  timbre classify predict instruments.json unknown.wav
  timbre classify predict instruments.json unsorted/ --json")]
pub(super) struct Args {
    /// A classifier from `classify train`
    #[arg(value_name = "MODEL")]
    classifier: PathBuf,

    /// Recordings of single notes, folders of them, or stored models
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let classifier: Classifier = io::read_model(&args.classifier)?;
    batch::run(&Inputs::gather(&args.files), common, |job| {
        let features = notes::measure(job, common)?;
        let prediction = job.named(features.map(|note| classifier.predict(&note)).transpose())?;
        Ok(if args.json {
            format!("{}\n", object(job.path, &classifier, prediction.as_ref()))
        } else {
            format!("{}: {}\n", job.path.display(), prediction.map_or("no pitch".into(), verdict))
        })
    })
}

fn object(file: &Path, classifier: &Classifier, prediction: Option<&Prediction>) -> Value {
    let by_name = |prediction: &Prediction| -> Map<String, Value> {
        let names = classifier.classes().map(|(name, _)| name.to_owned());
        names.zip(prediction.probabilities.iter().map(|&probability| probability.into())).collect()
    };
    json!({
        "file": file.to_string_lossy(),
        "class": prediction.map(|prediction| &prediction.class),
        "confidence": prediction.map(|prediction| prediction.confidence),
        "probabilities": prediction.map(by_name),
    })
}

fn verdict(prediction: Prediction) -> String {
    format!("{} (confidence {:.2})", printable(&prediction.class), prediction.confidence)
}
