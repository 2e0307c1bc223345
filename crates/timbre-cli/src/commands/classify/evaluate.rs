//! `timbre classify evaluate`.

use std::process::ExitCode;

use anyhow::Result;
use serde_json::json;
use timbre_models::attributes::classify::Evaluation;

use super::notes::Folder;
use crate::args::Common;
use crate::console;
use crate::console::printable;

/// Test how well the classes in a folder of notes can be told apart
///
/// Each note is classified by a classifier trained on all the other notes. The result is a
/// confusion matrix: a table of how often each class was taken for each other one.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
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

/// Columns are numbered and names come last, so that a long name cannot misalign the table.
fn table(names: &[&str], evaluation: &Evaluation) -> String {
    let (correct, total) = (evaluation.correct(), evaluation.total());
    let width = total.to_string().len() + 2;
    let cell = |count: &usize| match count {
        0 => format!("{:>width$}", "."),
        _ => format!("{count:>width$}"),
    };
    let header: String = (1..=names.len()).map(|number| cell(&number)).collect();
    let mut lines = vec![
        "Each row is a true class, and each column the class that was predicted.\n".to_owned(),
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
