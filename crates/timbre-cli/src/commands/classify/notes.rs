//! From files to their features, and from a folder of them to a classifier.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use timbre_models::ErrorKind;
use timbre_models::attributes::classify::{Classifier, Features};

use crate::args::Common;
use crate::batch::{self, Job};
use crate::console;
use crate::inputs::Inputs;
use crate::model::{self, Chain};

/// A class with fewer notes shows little of how its instrument varies.
const FEW_NOTES: usize = 5;

/// The recordings to learn from.
#[derive(clap::Args)]
pub(super) struct Folder {
    /// A folder of recordings of single notes, with a subfolder for each class, such as flute/
    #[arg(value_name = "DIR")]
    pub(super) path: PathBuf,
}

impl Folder {
    pub(super) fn inputs(&self) -> Result<Inputs> {
        if self.path.is_file() {
            bail!(
                "{}: not a folder; give one that holds a folder for each class",
                self.path.display()
            );
        }
        self.path.metadata().with_context(|| self.path.display().to_string())?;
        let mut inputs = Inputs::gather(std::slice::from_ref(&self.path));
        match inputs.failures.pop_if(|_| inputs.files.is_empty()) {
            Some(reason) => Err(reason),
            None => Ok(inputs),
        }
    }

    /// Learns from those `inputs` that have a pitch. The code tells whether any file failed.
    pub(super) fn learn(&self, inputs: &Inputs, common: &Common) -> Result<(Classifier, ExitCode)> {
        let (notes, code) = measure_all(inputs, common, &Chain::seeded(common.seed))?;
        let classifier =
            Classifier::train(notes).with_context(|| self.path.display().to_string())?;
        for (name, notes) in classifier.classes() {
            if notes < FEW_NOTES && !common.quiet {
                let noun = if notes == 1 { "note" } else { "notes" };
                console::warning(&format!(
                    "the class {name:?} has only {notes} {noun}; give it {FEW_NOTES} or more"
                ));
            }
        }
        Ok((classifier, code))
    }
}

/// The class and the features of those `inputs` that have a pitch, and whether any file failed.
pub(crate) fn measure_all(
    inputs: &Inputs,
    common: &Common,
    chain: &Chain,
) -> Result<(Vec<(String, Features)>, ExitCode)> {
    let (notes, code) = batch::collect(inputs, common, |job| {
        let Some(features) = measure_with(job, chain)? else {
            job.warn(job.path, ["the sound has no pitch, and is left out"]);
            return Ok(None);
        };
        Ok(Some((class_of(job.path)?, features)))
    })?;
    Ok((notes.into_iter().flatten().collect(), code))
}

/// The features of a job's recording or stored model, or `None` if it has no pitch.
pub(super) fn measure(job: &mut Job<'_>, common: &Common) -> Result<Option<Features>> {
    measure_with(job, &Chain::seeded(common.seed))
}

fn measure_with(job: &mut Job<'_>, chain: &Chain) -> Result<Option<Features>> {
    let chain = chain.watched(job);
    let model = model::load_any(job, &chain)?;
    match chain.hla(model).and_then(|hla| Features::measure(&hla)) {
        Err(error) if error.kind() == ErrorKind::NoPitch => Ok(None),
        measured => job.named(measured).map(Some),
    }
}

/// The name of a file's folder as the path spells it, so that a link keeps its own name.
fn class_of(file: &Path) -> Result<String> {
    let folder = file.parent().unwrap_or(file);
    let text = |name: &OsStr| name.to_string_lossy().into_owned();
    if let Some(name) = folder.file_name() {
        return Ok(text(name));
    }
    // A path such as `.` does not contain the name of the folder.
    let real = folder.canonicalize().with_context(|| folder.display().to_string())?;
    Ok(text(real.file_name().unwrap_or(real.as_os_str())))
}
