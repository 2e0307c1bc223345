//! The flags of `timbre mosaic`.

use std::path::PathBuf;

use super::corpus::CorpusArgs;
use super::fit::FitArgs;
use super::outputs::OutputArgs;
use super::sketch::SketchArgs;
use anyhow::Result;
use clap::ArgGroup;

const EXAMPLES: &str = "Examples:
  timbre mosaic --corpus bees/ --target song.mp3 -o out.wav --plot out.png
  timbre mosaic --corpus note.wav --shifts -12..12 --target song.mp3 -o out.wav
  timbre mosaic --corpus bees/ --target song.mp3 --save-activations paint-me.png
  timbre mosaic --corpus bees/ --target song.mp3 --activations paint-me.png -o out.wav
  timbre mosaic --corpus speech.wav --duration 3 --draw 0,120:120,0 -o backwards.wav
  timbre mosaic --corpus jingle.wav --target broadcast.mp3 --find";

/// Rebuild one sound from the pieces of others, or find one sound inside another
///
/// The corpus, the sounds to build from, is cut into short overlapping pieces called templates.
/// For each short frame of the target, the sound to imitate, a fit (non-negative matrix
/// factorisation) finds how strongly each template should sound. Those strengths are the
/// activations. Playing them gives the target's melody and rhythm in the timbre of the corpus.
/// They can also be saved as a picture, painted over and played again.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = EXAMPLES)]
#[command(group(ArgGroup::new("shape").required(true).multiple(true)))]
pub(crate) struct Args {
    /// The recordings to take the pieces from, and folders of them
    #[arg(long, required = true, num_args = 1.., value_name = "PATH")]
    pub(super) corpus: Vec<PathBuf>,

    /// The recording to rebuild. The mosaic has its sample rate, length and level
    #[arg(long, value_name = "FILE", group = "shape")]
    pub(super) target: Option<PathBuf>,

    /// Play these saved or painted activations, without a new fit. Give the same --corpus and
    /// --shifts that they were made with
    #[arg(long, value_name = "FILE.json|FILE.png", group = "shape", conflicts_with = "fit")]
    pub(super) activations: Option<PathBuf>,

    /// Use no target: start from this many seconds of silence, and add sound with --draw
    #[arg(long, value_name = "SECS", group = "shape")]
    #[arg(conflicts_with_all = ["target", "activations", "fit"])]
    pub(super) duration: Option<f64>,

    /// Instead of making a mosaic, print where each sound of the corpus occurs in the target
    #[arg(long, conflicts_with_all = ["activations", "duration", "fit", "sketch", "written"])]
    pub(super) find: bool,

    /// With --find: the most places to report for each sound [default: 1]
    #[arg(long, value_name = "N", conflicts_with = "written")]
    pub(super) matches: Option<usize>,

    /// Print one line of JSON for the mosaic, or for each sound that is looked for
    #[arg(long)]
    pub(super) json: bool,

    /// Refuse a job that would take more memory than this
    #[arg(long, value_name = "GB", default_value = "4", value_parser = bytes)]
    pub(super) memory_limit: u64,

    /// Rebuild each channel of the target separately, and write them all [default: mix down to
    /// mono]. Activations cannot then be loaded, saved or plotted
    #[arg(long, requires = "target")]
    #[arg(conflicts_with_all = ["channel", "find", "activations", "save_activations", "plot"])]
    pub(super) keep_channels: bool,

    #[command(flatten)]
    pub(super) outputs: Box<OutputArgs>,

    #[command(flatten)]
    pub(super) templates: Box<CorpusArgs>,

    #[command(flatten)]
    pub(super) fit: Box<FitArgs>,

    #[command(flatten)]
    pub(super) sketch: Box<SketchArgs>,
}

fn bytes(gigabytes: &str) -> Result<u64, &'static str> {
    let number = gigabytes.parse::<f64>().ok().filter(|&number| number > 0.0);
    number.map(|number| (1e9 * number) as u64).ok_or("expected a positive number of gigabytes")
}
