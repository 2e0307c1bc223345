//! `timbre demo`: a tour on built-in sounds, with a page that plays them.

mod components;
mod design;
mod edit;
mod landscape;
mod mosaic;
mod note;
mod page;
mod playing;
mod sections;
mod spikes;
mod tour;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use timbre_models::io;

use crate::args::Common;
use crate::console;
use crate::outputs::create_folder;

/// Show every method on built-in sounds, and write a web page that plays the results
#[derive(clap::Args)]
#[command(after_help = "Example:\n  timbre demo --out-dir tour")]
pub(crate) struct Args {
    /// Where to write the sounds, the models, the plots and index.html
    #[arg(long, value_name = "DIR", default_value = "timbre-demo")]
    out_dir: PathBuf,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    create_folder(&args.out_dir)?;
    let sections = sections::all(&args.out_dir, common.seed)?;
    let index = args.out_dir.join("index.html");
    io::write_file(&index, page::html(&sections).as_bytes())?;
    let _ = console::print(&format!(
        "{}Open {} to play them.\n",
        page::text(&sections),
        index.display()
    ))?;
    Ok(ExitCode::SUCCESS)
}
