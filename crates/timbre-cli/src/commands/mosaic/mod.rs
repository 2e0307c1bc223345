//! `timbre mosaic`.

mod args;
mod corpus;
mod find;
mod fit;
mod make;
mod outputs;
mod sketch;
mod stored;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use rayon::ThreadPoolBuilder;

use crate::args::Common;
use crate::inputs::Inputs;
use crate::outputs::Protected;
use crate::{batch, console};
pub(crate) use args::Args;
use corpus::Sources;
use make::Maker;

/// More threads would only take memory.
const MAX_THREADS: usize = 256;

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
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
    let sources = Sources { files: &files, flags: &args.templates, skipped: Default::default() };
    let code = batch::run(&job, common, |job| {
        if args.find {
            find::run(job, &sources, &search, args.json)
        } else {
            maker.run(job, &sources)
        }
    })?;
    let skipped = sources.skipped.into_inner().expect("the job has ended");
    skipped.iter().for_each(console::error);
    Ok(if skipped.is_empty() { code } else { ExitCode::FAILURE })
}
