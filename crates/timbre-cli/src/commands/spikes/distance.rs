//! `timbre spikes distance`.

use std::borrow::Cow;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use serde_json::json;
use timbre_models::Matrix;
use timbre_models::io::{self, Content};
use timbre_models::spike::{self, Code, DistanceOptions, Options};

use super::distance_matrix;
use super::encoding::EncodingArgs;
use crate::args::{Common, Usage};
use crate::batch::{self, Job};
use crate::console;
use crate::inputs::Inputs;

/// Measure how different two sounds are, or every pair among many
///
/// Each sound is encoded as spikes: short tone bursts, each with a time, a frequency and an
/// amplitude. The spikes of two sounds are paired up, and the distance is the mean difference
/// within a pair. It is 0 for equal sounds.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre spikes distance knock.wav clap.wav
  timbre spikes distance knock.json clap.wav --ignore-gain --json
  timbre spikes distance --matrix hits/")]
pub(super) struct Args {
    /// Two recordings, or codes from `spikes encode`. With --matrix, any number, and folders too
    #[arg(required = true, value_name = "FILE_OR_MODEL")]
    files: Vec<PathBuf>,

    /// Print a line for each file, with its distance to every file and the name of the nearest
    #[arg(long)]
    matrix: bool,

    /// Print JSON, which for two files also tells how their spikes pair off
    #[arg(long)]
    json: bool,

    /// How much differences of time count. The weights of time, frequency and amplitude add up to 1
    /// [default: 1/3]
    #[arg(long, value_name = "WEIGHT")]
    time_weight: Option<f64>,

    /// How much differences of frequency count [default: 1/3]
    #[arg(long, value_name = "WEIGHT")]
    frequency_weight: Option<f64>,

    /// The difference of time that counts as a distance of 1 [default: 1]
    #[arg(long, value_name = "SECS")]
    time_scale: Option<f64>,

    /// Count a louder copy of a sound as the same sound
    #[arg(long)]
    ignore_gain: bool,

    #[command(flatten)]
    encoding: EncodingArgs,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let (encoding, options) = (args.encoding.options()?, args.options()?);
    if !args.matrix && (args.files.len() != 2 || args.files.iter().any(|path| path.is_dir())) {
        return Err(Usage("give two files, or add --matrix to compare any number".into()).into());
    }
    let (loaded, exit) = batch::collect(&Inputs::gather(&args.files), common, |job| {
        Ok((job.path.to_owned(), load(job, &encoding)?))
    })?;
    let (files, codes): (Vec<_>, Vec<_>) = loaded.into_iter().unzip();
    let names: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
    let text = match (&names[..], &codes[..]) {
        _ if args.matrix => {
            table(&names, &distance_matrix(files.clone(), &codes, &options, common)?, args.json)
        }
        ([file, other], [first, second]) => {
            let found = spike::matching(first, second, &options);
            let found = found.with_context(|| format!("{file} and {other}"))?;
            let (distance, partners) = (found.distance, found.partners);
            let object =
                json!({"file": file, "other": other, "distance": distance, "partners": partners});
            if args.json { format!("{object}\n") } else { format!("{distance:.6}\n") }
        }
        // The file that failed has been reported.
        _ => String::new(),
    };
    let _ = console::print(&text)?;
    Ok(exit)
}

impl Args {
    fn options(&self) -> Result<DistanceOptions, Usage> {
        type O = DistanceOptions;
        let options = O::default().ignore_gain(self.ignore_gain);
        let options = self.time_weight.into_iter().fold(options, O::time_weight);
        let options = self.frequency_weight.into_iter().fold(options, O::frequency_weight);
        let options = self.time_scale.into_iter().fold(options, O::time_scale_secs);
        options.check()?;
        Ok(options)
    }
}

/// A stored code, or that of a recording.
fn load(job: &mut Job<'_>, options: &Options) -> Result<Code> {
    let bytes = io::read_file(job.path)?;
    if job.named(io::identify(&bytes))? != Content::Audio {
        return job.named(io::decode_model(&bytes));
    }
    let audio = job.decode_audio(bytes)?;
    let options = options.clone().progress(job.progress(0.0, 1.0));
    job.named(spike::analyze(&audio.samples, audio.sample_rate_hz, &options))
}

fn table(names: &[Cow<'_, str>], matrix: &Matrix, json: bool) -> String {
    let line = |(index, row): (usize, &[f32])| {
        let others = (0..names.len()).filter(|&other| other != index);
        let nearest = others.min_by(|&a, &b| row[a].total_cmp(&row[b])).map(|other| &names[other]);
        let file = &names[index];
        if json {
            return format!("{}\n", json!({"file": file, "nearest": nearest, "distances": row}));
        }
        let cells: String = row.iter().map(|distance| format!("{distance:.4} ")).collect();
        let nearest = nearest.map(|other| format!(" (nearest: {other})")).unwrap_or_default();
        format!("{cells} {file}{nearest}\n")
    };
    matrix.rows().enumerate().map(line).collect()
}
