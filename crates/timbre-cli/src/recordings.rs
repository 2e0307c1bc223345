//! The flags and the loop over files of the commands that turn recordings into recordings.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};

use crate::args::{Common, Usage, WavArgs};
use crate::batch::{self, Job};
use crate::inputs::Inputs;
use crate::outputs::{Protected, create_folder, wav_paths};

#[derive(clap::Args)]
pub(crate) struct Recordings {
    /// Recordings, folders of them, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The WAV or FLAC file to write, for one recording
    #[arg(short, long, value_name = "OUT.wav", required_unless_present = "out_dir")]
    output: Option<PathBuf>,

    /// Write a WAV file in this folder for each recording, named after it
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    out_dir: Option<PathBuf>,
}

impl Recordings {
    /// Writes what `change` makes of each recording's channels and sample rate.
    pub(crate) fn change(
        &self,
        common: &Common,
        keep_channels: bool,
        wav: &WavArgs,
        change: impl Fn(&mut Job<'_>, Vec<Vec<f32>>, f64) -> Result<Vec<Vec<f32>>> + Sync,
    ) -> Result<ExitCode> {
        let inputs = Inputs::gather(&self.files);
        let protected = Protected::new(&inputs.files);
        let outputs = match (&self.output, &self.out_dir) {
            (_, Some(folder)) => {
                create_folder(folder)?;
                wav_paths(&inputs.files, folder)
            }
            (Some(output), _) if inputs.files.len() <= 1 => {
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
            let (channels, rate_hz) = job.read_channels(keep_channels)?;
            let changed = change(job, channels, rate_hz)?;
            job.write_channels(output, changed, rate_hz, &wav.options())?;
            Ok(String::new())
        })
    }
}
