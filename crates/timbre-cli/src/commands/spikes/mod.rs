//! `timbre spikes`.

mod distance;
mod encode;
mod matrix;

use std::process::ExitCode;

use anyhow::Result;
use timbre_models::spike::{self, Analyzer, Code, Options, SynthOptions};
use timbre_models::{Error, Progress};

use crate::args::{Common, DEFAULT_RATE_HZ, Usage, as_usage};
pub(super) use matrix::distance_matrix;

/// Options are tried at the lowest rate, where that is cheap, and else at the highest.
const TRIAL_RATES_HZ: [f64; 2] = [1000.0, 768_000.0];

const EXAMPLES: &str = "Examples:
  timbre spikes encode knock.wav -o knock.json
  timbre spikes distance knock.wav clap.wav";

/// Encode a sound as gammatone spikes, and measure how far apart two sounds are
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Encode(encode::Args),
    Distance(distance::Args),
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    match &args.command {
        Command::Encode(args) => encode::run(args, common),
        Command::Distance(args) => distance::run(args, common),
    }
}

/// The sound of a code, and its rate: the one asked for, or else that of the recording.
pub(crate) fn play(
    code: &Code,
    asked_hz: Option<f64>,
    progress: Progress,
) -> Result<(Vec<f32>, f64), Error> {
    let rate_hz = asked_hz.or(code.sample_rate_hz).unwrap_or(DEFAULT_RATE_HZ).round();
    Ok((spike::synthesize(code, rate_hz, &SynthOptions::default().progress(progress))?, rate_hz))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Encoding options")]
struct EncodingArgs {
    /// Stop at this many spikes [default: 256, unless --snr is given]
    #[arg(long, value_name = "N")]
    count: Option<usize>,

    /// Stop once the residual is this far below the sound, from 0 to 100
    #[arg(long, value_name = "DB")]
    snr: Option<f64>,

    /// The number of filters, from 1 to 1024 [default: 256]
    #[arg(long, value_name = "N")]
    filters: Option<usize>,

    /// The centre of the lowest filter [default: 50]
    #[arg(long, value_name = "HZ")]
    min_frequency: Option<f64>,

    /// The centre of the highest filter [default: 18000]
    #[arg(long, value_name = "HZ")]
    max_frequency: Option<f64>,
}

impl EncodingArgs {
    fn options(&self) -> Result<Options, Usage> {
        let options = self.count.into_iter().fold(Options::default(), Options::count);
        let options = self.snr.into_iter().fold(options, Options::snr_db);
        let options = self.filters.into_iter().fold(options, Options::filter_count);
        let options = self.min_frequency.into_iter().fold(options, Options::min_frequency_hz);
        let options = self.max_frequency.into_iter().fold(options, Options::max_frequency_hz);
        let trial = |rate_hz| Analyzer::new(rate_hz, &options);
        as_usage(trial(TRIAL_RATES_HZ[0]).or_else(|_| trial(TRIAL_RATES_HZ[1])))?;
        Ok(options)
    }
}
