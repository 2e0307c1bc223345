//! `timbre spikes encode`.

use std::path::{PathBuf, absolute};
use std::process::ExitCode;

use anyhow::Result;
use serde_json::json;
use timbre_models::{io, spike};

use super::encoding::EncodingArgs;
use crate::args::{Common, Usage};
use crate::inputs::Inputs;
use crate::outputs::plot_format;
use crate::outputs::{Protected, check_model_name};
use crate::{batch, plot};

/// Turn a recording into a spike code, which synth plays and plot draws
///
/// A spike is one short tone burst (a gammatone, shaped like the response of the inner ear),
/// with a time, a frequency and an amplitude. A spike code is a list of spikes that add up to a
/// sound. The strongest spikes are found first, so more of them give a closer copy.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre spikes encode knock.wav --count 32 -o knock.json --plot knock.png
  timbre spikes encode speech.wav --snr 20 -o speech.json")]
pub(super) struct Args {
    /// A recording
    file: PathBuf,

    /// The code to write, as JSON
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,

    /// Also draw the code over the recording
    #[arg(long, value_name = "OUT.svg|OUT.png")]
    plot: Option<PathBuf>,

    /// Print the summary as one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    encoding: EncodingArgs,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let options = args.encoding.options()?;
    let format = args.plot.as_deref().map(plot_format).transpose()?;
    if args.plot.as_ref().is_some_and(|plot| absolute(plot).ok() == absolute(&args.output).ok()) {
        return Err(Usage("the code and its plot need different names".into()).into());
    }
    let inputs = Inputs::single(&args.file);
    let protected = Protected::new(&inputs.files);
    args.plot.iter().chain([&args.output]).try_for_each(|path| protected.check(path))?;
    check_model_name(&args.output)?;
    batch::run(&inputs, common, |job| {
        let audio = job.read_audio()?;
        let options = options.clone().progress(job.progress(0.0, 1.0));
        let code = job.named(spike::analyze(&audio.samples, audio.sample_rate_hz, &options))?;
        io::write_model(&args.output, &code)?;
        if let Some((path, format)) = args.plot.as_ref().zip(format) {
            let title = job.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let figure = plot::spikes::over_recording(title, &code, &audio.samples)?;
            io::write_file(path, &format.encode(&figure)?)?;
        }

        let (file, count, snr_db) = (job.path.to_string_lossy(), code.spikes.len(), code.snr_db());
        if let Some(asked_db) = args.encoding.snr.filter(|&db| snr_db.is_some_and(|got| got < db)) {
            job.warn(job.path, [format!("stopped at {count} spikes, short of {asked_db} dB")]);
        }
        Ok(match snr_db {
            _ if args.json => {
                format!("{}\n", json!({"file": file, "count": count, "snr_db": snr_db}))
            }
            Some(snr_db) => {
                format!("{file}: {count} spikes, signal-to-error ratio {snr_db:.1} dB\n")
            }
            None => format!("{file}: silent, so no spikes\n"),
        })
    })
}
