//! `timbre resynth`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use timbre_models::ltf;

use crate::args::{AnalysisArgs, Common, LevelArgs, SynthesisArgs, Usage};
use crate::batch;
use crate::inputs::Inputs;
use crate::model::Chain;
use crate::outputs::{Protected, check_wav_name, create_folder, wav_paths};

/// Turn recordings into models and straight back into sound
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  timbre resynth flute.mp3 -o out.wav\n  timbre resynth notes/ --level mda --out-dir again/"
)]
pub(crate) struct Args {
    /// Recordings, folders of them, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The WAV file to write, for one recording
    #[arg(short, long, value_name = "OUT.wav", required_unless_present = "out_dir")]
    output: Option<PathBuf>,

    /// Write DIR/<stem>.wav for each recording
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    out_dir: Option<PathBuf>,

    #[command(flatten)]
    model: LevelArgs,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    synthesis: SynthesisArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let chain = Chain {
        to_partials: args.analysis.options()?,
        to_mda: args.model.mda_options()?,
        ..Chain::seeded(common.seed).phased(args.synthesis.phase_or(ltf::Phase::Exact))
    };
    let inputs = Inputs::gather(&args.files);
    let protected = Protected::new(&inputs.files);
    let outputs = match (&args.output, &args.out_dir) {
        (_, Some(folder)) => {
            create_folder(folder)?;
            wav_paths(&inputs.files, folder)
        }
        (Some(output), _) if inputs.files.len() <= 1 => {
            check_wav_name(output)?;
            protected.check(output)?;
            vec![output.clone()]
        }
        _ => bail!(Usage(format!(
            "-o takes one recording, not {}; use --out-dir",
            inputs.files.len()
        ))),
    };
    batch::run(&inputs, common, |job| {
        let output = &outputs[job.index];
        protected.check(output)?;
        let audio = job.read_audio()?;
        let rate_hz = audio.sample_rate_hz;
        let sound = chain.watched(job).round_trip(&audio.samples, rate_hz, args.model.level);
        let sound = job.named(sound)?;
        job.write_wav(output, &sound, rate_hz, &args.synthesis.wav.options())?;
        Ok(String::new())
    })
}
