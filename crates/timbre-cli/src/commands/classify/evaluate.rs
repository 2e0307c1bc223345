//! `timbre classify evaluate`.

use std::process::ExitCode;

use anyhow::Result;
use serde_json::json;
use timbre_models::attributes::classify::Evaluation;

use super::notes::Folder;
use crate::args::Common;
use crate::console;
use crate::console::printable;

/// Classify each note of a folder by all the others, and print the confusion matrix
#[derive(clap::Args)]
#[command(after_help = "Example, with notes/flute/*.wav and notes/oboe/*.wav:
  timbre classify evaluate notes/")]
pub(super) struct Args {
    #[command(flatten)]
    folder: Folder,

    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let (classifier, code) = args.folder.learn(&args.folder.inputs()?, common)?;
    let evaluation = classifier.evaluate(&Default::default())?;
    let names: Vec<&str> = classifier.classes().map(|(name, _)| name).collect();
    let text = if args.json {
        let object = json!({
            "file": args.folder.path.to_string_lossy(),
            "correct": evaluation.correct(),
            "total": evaluation.total(),
            "classes": names,
            "confusion": evaluation.confusion,
        });
        format!("{object}\n")
    } else {
        table(&names, &evaluation)
    };
    console::print(&text).map(|_| code)
}

/// The columns are numbered and the names come last, so that no name can put them out of line.
fn table(names: &[&str], evaluation: &Evaluation) -> String {
    let (correct, total) = (evaluation.correct(), evaluation.total());
    let width = total.to_string().len() + 2;
    let cell = |count: &usize| match count {
        0 => format!("{:>width$}", "."),
        _ => format!("{count:>width$}"),
    };
    let header: String = (1..=names.len()).map(|number| cell(&number)).collect();
    let mut lines = vec![
        "Each row is a class, and each column what its notes were taken for.\n".to_owned(),
        header,
    ];
    for (number, (name, row)) in (1..).zip(names.iter().zip(&evaluation.confusion)) {
        let counts: String = row.iter().map(cell).collect();
        lines.push(format!("{counts}  |{} {}", cell(&number), printable(name)));
    }
    let percent = 100.0 * correct as f64 / total as f64;
    lines.push(format!(
        "\n{correct} of {total} correct ({percent:.1}%), leaving one out at a time\n"
    ));
    lines.join("\n")
}
