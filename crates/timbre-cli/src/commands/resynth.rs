//! `timbre resynth`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use timbre_models::ltf;

use crate::args::{AnalysisArgs, Common, SynthesisArgs, Usage};
use crate::batch;
use crate::inputs::Inputs;
use crate::outputs::{Protected, check_wav_name, create_folder, wav_paths};

/// Turn recordings into models and straight back into sound
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  timbre resynth flute.mp3 -o out.wav\n  timbre resynth notes/ --out-dir again/"
)]
pub(crate) struct Args {
    /// Recordings, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The WAV file to write, for one recording
    #[arg(short, long, value_name = "OUT.wav", required_unless_present = "out_dir")]
    output: Option<PathBuf>,

    /// Write DIR/<stem>.wav for each recording
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    out_dir: Option<PathBuf>,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    synthesis: SynthesisArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let (analysis, synthesis) =
        (args.analysis.options()?, args.synthesis.options(ltf::Phase::Exact));
    let inputs = Inputs::gather(&args.files);
    let outputs = match (&args.output, &args.out_dir) {
        (_, Some(folder)) => {
            create_folder(folder)?;
            wav_paths(&inputs.files, folder)
        }
        (Some(output), _) if inputs.files.len() <= 1 => {
            check_wav_name(output)?;
            vec![output.clone()]
        }
        _ => bail!(Usage(format!(
            "-o takes one recording, not {}; use --out-dir",
            inputs.files.len()
        ))),
    };
    let protected = Protected::new(&inputs.files);
    batch::run(&inputs, common, |job| {
        let output = &outputs[job.index];
        protected.check(output)?;
        let audio = job.read_audio()?;
        let rate_hz = audio.sample_rate_hz;
        let analysis = analysis.clone().progress(job.progress(0.0, 0.6));
        let partials = job.named(ltf::analyze(&audio.samples, rate_hz, &analysis))?;
        let synthesis = synthesis.clone().progress(job.progress(0.6, 1.0));
        let sound = job.named(ltf::synthesize(&partials, rate_hz, &synthesis))?;
        job.write_wav(output, &sound, rate_hz, &args.synthesis.wav_options())?;
        Ok(String::new())
    })
}
