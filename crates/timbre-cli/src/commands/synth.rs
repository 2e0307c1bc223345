//! `timbre synth`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use timbre_models::{Partials, io, ltf};

use crate::args::{Common, SynthesisArgs, as_usage};
use crate::batch;
use crate::inputs::Inputs;
use crate::outputs::{Protected, check_wav_name};

/// For models from other programs, which record no rate.
const DEFAULT_RATE_HZ: f64 = 44_100.0;

/// Turn a model into sound
#[derive(clap::Args)]
#[command(after_help = "Example:\n  timbre synth flute.sdif -o flute.wav --encoding int16")]
pub(crate) struct Args {
    /// Partials, as SDIF or SPEAR text
    model: PathBuf,

    /// The WAV file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,

    /// The sample rate [default: that of the recording, or else 44100]
    #[arg(long, value_name = "HZ")]
    sample_rate: Option<u32>,

    #[command(flatten)]
    synthesis: SynthesisArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let (options, asked_hz) =
        (args.synthesis.options(ltf::Phase::Auto), args.sample_rate.map(f64::from));
    as_usage(ltf::synthesize(&Partials::default(), asked_hz.unwrap_or(DEFAULT_RATE_HZ), &options))?;
    check_wav_name(&args.output)?;
    let inputs = Inputs::single(&args.model);
    Protected::new(&inputs.files).check(&args.output)?;
    batch::run(&inputs, common, |job| {
        let partials = io::read_partials(job.path)?;
        let rate_hz = asked_hz.or(partials.sample_rate_hz()).unwrap_or(DEFAULT_RATE_HZ).round();
        let options = options.clone().progress(job.progress(0.3, 1.0));
        let sound = job.named(ltf::synthesize(&partials, rate_hz, &options))?;
        anyhow::ensure!(!sound.is_empty(), "{}: the model holds no sound", job.path.display());
        job.write_wav(&args.output, &sound, rate_hz, &args.synthesis.wav_options())?;
        Ok(String::new())
    })
}
