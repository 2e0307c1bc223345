//! `timbre design render`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use timbre_models::design::{self, Parameter, Patch, SynthOptions};
use timbre_models::{Error, Progress, io};

use super::source;
use crate::args::asked_rate_hz;
use crate::args::{Common, Usage, WavArgs};
use crate::batch;
use crate::inputs::Inputs;
use crate::outputs::{Protected, check_model_name};

const EXAMPLES: &str = "Examples:
  timbre design render glass --set frequency_hz=880 --set decay_secs=3 --duration 3 -o glass.wav
  timbre design render creak -o creak.wav --save-patch creak.json";

/// Render a struck or rubbed object to a sound file
///
/// A patch is the settings of a physical model: an object that rings at a few frequencies (its
/// modes), and the gesture that plays it, either blows or a rubbing stroke. A preset is a
/// built-in patch.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = format!("{}\n{EXAMPLES}", source::help()))]
pub(super) struct Args {
    /// A patch as JSON, or the name of a preset
    #[arg(value_name = "PATCH|PRESET")]
    source: PathBuf,

    /// The WAV or FLAC file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,

    /// Change a parameter from the list below. Repeat it for several
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = source::setting)]
    settings: Vec<(Parameter, f64)>,

    /// Make it last this long, with its gesture stretched to fit
    #[arg(long, value_name = "SECS", allow_negative_numbers = true)]
    duration: Option<f64>,

    /// Also write the patch with these changes, as JSON
    #[arg(long, value_name = "PATCH")]
    save_patch: Option<PathBuf>,

    /// The sample rate [default: 44100]
    #[arg(long, value_name = "HZ")]
    sample_rate: Option<u32>,

    #[command(flatten)]
    wav: WavArgs,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    args.save_patch.as_deref().map(check_model_name).transpose()?;
    if args.save_patch.as_ref() == Some(&args.output) {
        return Err(Usage("the sound and its patch need different names".into()).into());
    }
    let inputs = Inputs::single(&args.source);
    let protected = Protected::new(&inputs.files);
    args.save_patch.iter().chain([&args.output]).try_for_each(|path| protected.check(path))?;

    let (mut patch, asked_hz) = (source::load(&args.source)?, asked_rate_hz(args.sample_rate)?);
    for &(parameter, value) in &args.settings {
        patch.set(parameter, value).map_err(Usage::from)?;
    }
    args.duration.map(|secs| patch.stretch_to(secs)).transpose().map_err(Usage::from)?;
    batch::run(&inputs, common, |job| {
        let progress = job.progress(0.0, 1.0);
        let (sound, rate_hz) = job.named(play(&patch, common.seed, asked_hz, progress))?;
        job.write_sound(&args.output, &sound, rate_hz, &args.wav.options())?;
        args.save_patch.as_ref().map(|path| io::write_model(path, &patch)).transpose()?;
        Ok(String::new())
    })
}

/// The sound of a patch, and its sample rate. A patch has no rate of its own.
pub(crate) fn play(
    patch: &Patch,
    seed: u64,
    asked_hz: Option<f64>,
    progress: Progress,
) -> Result<(Vec<f32>, f64), Error> {
    let rate_hz = io::output_rate_hz(asked_hz, None)?;
    let options = SynthOptions::default().seed(seed).progress(progress);
    Ok((design::synthesize(patch, rate_hz, &options)?, rate_hz))
}
