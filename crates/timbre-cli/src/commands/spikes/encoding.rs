//! The flags that say how a sound becomes spikes.

use anyhow::Result;
use timbre_models::spike::Options;

use crate::args::Usage;

#[derive(clap::Args)]
#[command(next_help_heading = "Encoding options")]
pub(super) struct EncodingArgs {
    /// Stop at this many spikes [default: 256, unless --snr is given]
    #[arg(long, value_name = "N")]
    count: Option<usize>,

    /// Stop once the error is this many decibels below the sound, from 0 to 100
    #[arg(long, value_name = "DB")]
    pub(super) snr: Option<f64>,

    /// The number of frequencies (gammatone filters) that a spike can have, from 1 to 1024
    /// [default: 256]
    #[arg(long, value_name = "N")]
    filters: Option<usize>,

    /// The lowest of those frequencies [default: 50]
    #[arg(long, value_name = "HZ")]
    min_frequency: Option<f64>,

    /// The highest of those frequencies [default: 18000]
    #[arg(long, value_name = "HZ")]
    max_frequency: Option<f64>,
}

impl EncodingArgs {
    pub(super) fn options(&self) -> Result<Options, Usage> {
        let options = self.count.into_iter().fold(Options::default(), Options::count);
        let options = self.snr.into_iter().fold(options, Options::snr_db);
        let options = self.filters.into_iter().fold(options, Options::filter_count);
        let options = self.min_frequency.into_iter().fold(options, Options::min_frequency_hz);
        let options = self.max_frequency.into_iter().fold(options, Options::max_frequency_hz);
        options.check()?;
        Ok(options)
    }
}
