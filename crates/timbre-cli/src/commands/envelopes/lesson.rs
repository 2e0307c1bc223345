//! What `envelopes learn` and `impacts learn` share: many files in, and one model out.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use serde_json::{Map, Value, json};

use crate::args::Common;
use crate::batch::{self, Job};
use crate::console;
use crate::inputs::Inputs;
use crate::outputs::{Protected, check_model_name};

/// How many values of explained variance the text summary shows.
const SHOWN: usize = 6;

#[derive(clap::Args)]
pub(crate) struct Lesson {
    /// Recordings, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The model to write, as JSON
    #[arg(short, long, value_name = "MODEL")]
    pub(crate) output: PathBuf,

    /// Print the summary as one line of JSON
    #[arg(long)]
    json: bool,
}

/// What was learnt.
pub(crate) struct Summary<'a> {
    /// The number of sounds, and what one is called.
    pub(crate) count: usize,
    pub(crate) noun: &'static str,
    pub(crate) explained_variance: &'a [f64],
    pub(crate) warnings: Vec<String>,
    /// Further output: as lines of text, and as keys of the JSON.
    pub(crate) more: (String, Map<String, Value>),
}

impl Lesson {
    /// Measures every file. One that gives `None` is left out, with `reason` as a warning.
    pub(crate) fn gather<T: Send>(
        &self,
        common: &Common,
        reason: &str,
        measure: impl Fn(&mut Job<'_>) -> Result<Option<T>> + Sync,
    ) -> Result<(Vec<T>, ExitCode)> {
        let inputs = Inputs::gather(&self.paths);
        Protected::new(&inputs.files).check(&self.output)?;
        check_model_name(&self.output)?;
        let (found, code) = batch::collect(&inputs, common, |job| {
            let found = measure(job)?;
            job.warn(job.path, found.is_none().then(|| format!("{reason}, and is left out")));
            Ok(found)
        })?;
        Ok((found.into_iter().flatten().collect(), code))
    }

    pub(crate) fn report(&self, summary: &Summary<'_>, common: &Common) -> Result<()> {
        let Summary { count, noun, explained_variance: shares, warnings, more } = summary;
        warnings.iter().filter(|_| !common.quiet).for_each(|warning| console::warning(warning));
        let file = self.output.to_string_lossy();
        let line = if self.json {
            let mut object = json!({"file": file, "count": count, "explained_variance": shares});
            more.1.iter().for_each(|(key, value)| object[key] = value.clone());
            format!("{object}\n")
        } else {
            let shown: Vec<_> =
                shares.iter().take(SHOWN).map(|s| format!("{:.1}%", 100.0 * s)).collect();
            let plural = if *count == 1 { "" } else { "s" };
            let bases = if shown.is_empty() { "" } else { "; the first bases explain " };
            format!("{file}: {count} {noun}{plural}{bases}{}\n{}", shown.join(", "), more.0)
        };
        console::print(&line).map(drop)
    }
}
