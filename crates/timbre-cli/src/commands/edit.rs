//! `timbre edit`.

use std::process::ExitCode;

use anyhow::Result;
use clap::ValueEnum;
use timbre_models::attributes::Attribute;
use timbre_models::{play, stretch};

use crate::args::{Common, Usage, WavArgs};
use crate::recordings::Recordings;
use crate::setting;

const EXAMPLES: &str = "Examples:
  timbre edit song.mp3 --semitones -2 -o lower.wav
  timbre edit drums/ --stretch 1.25 --out-dir slower/
  timbre edit voice.flac --semitones 4 --spectrum keeps-formants -o higher.wav
  timbre edit voice.flac --set brightness=12 -o brighter.wav";

/// Change the pitch, length or timbre of any recording
///
/// It takes notes, speech and whole songs, and keeps their sample rate and all their channels.
/// Pitch and length change independently. --set changes the timbre through the recording's
/// partials, the sine waves that it is made of.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = format!("{}\n{EXAMPLES}", setting::help()))]
pub(crate) struct Args {
    #[command(flatten)]
    recordings: Recordings,

    /// Raise the pitch by this many semitones, from -24 to 24
    #[arg(long, value_name = "N", default_value_t = 0.0, allow_hyphen_values = true)]
    semitones: f64,

    /// Multiply the length by this, from 0.25 to 8
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, allow_hyphen_values = true)]
    stretch: f64,

    /// What happens to the spectrum when the pitch changes
    #[arg(long, value_enum, default_value_t = Spectrum::Moves)]
    spectrum: Spectrum,

    /// Change an attribute from the list below, before any shift or stretch. Repeat it for several.
    /// Attack, sustain, release, shimmer, jitter and noise can be set only on a single note
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting::parse)]
    settings: Vec<(Attribute, f64)>,

    /// Accepted as in the other commands, but ignored: edit keeps all channels unless --channel is
    /// given
    #[arg(long, hide = true)]
    keep_channels: bool,

    #[command(flatten)]
    wav: WavArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Spectrum {
    /// It moves with the pitch, which suits chords and mixes
    Moves,
    /// Its resonances (formants) stay in place, so that a voice still sounds like the same person
    KeepsFormants,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let options = stretch::Options::default().semitones(args.semitones).stretch(args.stretch);
    let options = options.seed(common.seed).spectrum(match args.spectrum {
        Spectrum::Moves => stretch::Spectrum::Moves,
        Spectrum::KeepsFormants => stretch::Spectrum::KeepsFormants,
    });
    options.check().map_err(Usage::from)?;
    let setting_share = if args.settings.is_empty() { 0.0 } else { 0.8 };
    args.recordings.change(common, true, &args.wav, |job, mut channels, rate_hz| {
        if !args.settings.is_empty() {
            let options = play::Options::default().progress(job.progress(0.0, setting_share));
            channels =
                job.named(play::set_channels(&channels, rate_hz, &args.settings, &options))?;
        }
        let options = options.clone().progress(job.progress(setting_share, 1.0));
        job.named(stretch::edit_channels(&channels, rate_hz, &options))
    })
}
