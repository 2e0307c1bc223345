//! `timbre mosaic`.

mod corpus;
mod find;
mod fit;
mod make;
mod picture;
mod sketch;
mod stored;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc;

use anyhow::{Context, Result};
use clap::ArgGroup;
use rayon::ThreadPoolBuilder;

use crate::args::Common;
use crate::inputs::Inputs;
use crate::outputs::Protected;
use crate::{batch, console};
use corpus::{CorpusArgs, Sources};
use fit::FitArgs;
use make::{Maker, OutputArgs};
use sketch::SketchArgs;

/// More would only take memory.
const MAX_THREADS: usize = 256;

const EXAMPLES: &str = "Examples:
  timbre mosaic --corpus bees/ --target song.mp3 -o out.wav --plot out.png
  timbre mosaic --corpus note.wav --shifts -12..12 --target song.mp3 -o out.wav
  timbre mosaic --corpus bees/ --target song.mp3 --save-activations paint-me.png
  timbre mosaic --corpus bees/ --target song.mp3 --activations paint-me.png -o out.wav
  timbre mosaic --corpus speech.wav --duration 3 --draw 0,120:120,0 -o backwards.wav
  timbre mosaic --corpus jingle.wav --target broadcast.mp3 --find";

/// Rebuild one sound from the pieces of others, or find one sound inside another
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group(ArgGroup::new("shape").required(true).multiple(true)))]
pub(crate) struct Args {
    /// The recordings to take the pieces from, and folders of them
    #[arg(long, required = true, num_args = 1.., value_name = "PATH")]
    corpus: Vec<PathBuf>,

    /// The recording to rebuild. The mosaic has its sample rate, length and level
    #[arg(long, value_name = "FILE", group = "shape")]
    target: Option<PathBuf>,

    /// Play these saved or painted activations, and do not factorise. They need the corpus and the
    /// shifts that they were made with
    #[arg(long, value_name = "FILE.json|FILE.png", group = "shape", conflicts_with = "fit")]
    activations: Option<PathBuf>,

    /// Start from this much silence, to --draw in
    #[arg(long, value_name = "SECS", group = "shape")]
    #[arg(conflicts_with_all = ["target", "activations", "fit"])]
    duration: Option<f64>,

    /// Make no mosaic, but tell where each sound of the corpus lies in the target
    #[arg(long, conflicts_with_all = ["activations", "duration", "fit", "sketch", "written"])]
    find: bool,

    /// The most places to find for each sound [default: 1]
    #[arg(long, value_name = "N", conflicts_with = "written")]
    matches: Option<usize>,

    /// Print one line of JSON for the mosaic, or for each sound that is looked for
    #[arg(long)]
    json: bool,

    /// Refuse a job that would take more memory
    #[arg(long, value_name = "GB", default_value = "4", value_parser = bytes)]
    memory_limit: u64,

    #[command(flatten)]
    outputs: Box<OutputArgs>,

    #[command(flatten)]
    templates: Box<CorpusArgs>,

    #[command(flatten)]
    fit: Box<FitArgs>,

    #[command(flatten)]
    sketch: Box<SketchArgs>,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    // This comes first, as the trials of the flags would start a pool of their own.
    let threads = common.jobs.map_or(0, NonZeroUsize::get).min(MAX_THREADS);
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()
        .context("cannot start a thread")?;

    let Inputs { files, failures } = Inputs::gather(&args.corpus);
    args.templates.check(&files)?;
    let (maker, search) = (Maker::new(args, common)?, find::options(args)?);
    let others = args.target.iter().chain(&args.activations);
    let read: Vec<PathBuf> = others.chain(&files).cloned().collect();
    args.outputs.check(&Protected::new(&read))?;

    // A mosaic is one job, which bears the name of the first file that it reads.
    let job = Inputs { files: read.into_iter().take(1).collect(), failures };
    let (skipped, reasons) = mpsc::channel();
    let sources = Sources { files: &files, flags: &args.templates, skipped };
    let code = batch::run(&job, common, |job| {
        if args.find {
            find::run(job, &sources, &search, args.json)
        } else {
            maker.run(job, &sources)
        }
    })?;
    let skipped_count = reasons.try_iter().inspect(console::error).count();
    Ok(if skipped_count > 0 { ExitCode::FAILURE } else { code })
}

fn bytes(gigabytes: &str) -> Result<u64, &'static str> {
    let number = gigabytes.parse::<f64>().ok().filter(|&number| number > 0.0);
    number.map(|number| (1e9 * number) as u64).ok_or("expected a positive number of gigabytes")
}
