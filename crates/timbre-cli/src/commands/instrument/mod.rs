//! `timbre instrument`.

mod build;
mod export;
mod play;

use std::process::ExitCode;

use anyhow::Result;
use timbre_models::io;
use timbre_models::play::live::Source;

use crate::args::Common;
use crate::batch::Job;
use crate::model::{Loaded, Model};

const EXAMPLES: &str = "Examples:
  timbre instrument build flute/ -o flute.json
  timbre instrument play flute.json --midi song.mid -o song.wav
  timbre instrument export flute.json --out-dir flute-sfz";

/// Make a playable instrument from a sample library, play it, or export it as SFZ
///
/// `build` turns recorded notes into one small file that plays any key at any velocity, for as
/// long as the key is held. `play` renders a note or a MIDI file with it, and `export` writes
/// it in SFZ, a text format for sample libraries.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Build(build::Args),
    Play(play::Args),
    Export(export::Args),
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    match &args.command {
        Command::Build(args) => build::run(args, common),
        Command::Play(args) => play::run(args, common),
        Command::Export(args) => export::run(args, common),
    }
}

/// The model as a source for the synthesiser, and the sample rate to play it at.
fn source<'a>(
    job: &Job<'_>,
    loaded: &'a Loaded,
    asked_hz: Option<f64>,
) -> Result<(Source<'a>, f64)> {
    let (source, own_hz) = match loaded {
        Loaded::Instrument(ida) => (Source::Ida(ida), ida.sample_rate_hz),
        Loaded::Recordings(kept) => (Source::Recordings(kept), kept.sample_rate_hz),
        Loaded::Sound(Model::Hla(hla)) => (Source::Hla(hla), hla.sample_rate_hz),
        Loaded::Sound(Model::Mda(mda)) => (Source::Mda(mda), mda.sample_rate_hz),
        other => return Err(other.refusal(job, "cannot be played from keys")),
    };
    Ok((source, io::output_rate_hz(asked_hz, own_hz)?))
}
