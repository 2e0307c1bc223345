//! Linear time/frequency analysis (Jensen §4.3).
//!
//! The sound is resampled so that every period has the same length. The least-squares fit is then
//! one fixed filter for each partial, and the filters are applied block by block in the frequency
//! domain, where each is a few hundred bins wide and a short inverse FFT gives all its frames.

mod bank;
mod channel;
mod filter;
mod polar;
mod spurious;
mod warp;

use std::borrow::Cow;

use timbre_core::{Error, LowBand, Partials};
use timbre_f0::Pitch;

use crate::guide::Guide;
use crate::job::Job;
use bank::{Bank, LOW_BAND_POINTS};
use channel::Channel;
use filter::Design;
use warp::Warp;

/// A channel wider than this many fundamentals needs four frames to a period. The upper partials of
/// a piano lie that far apart.
const WIDE_CHANNEL: f64 = 1.3;

pub(crate) fn analyze(job: &Job<'_>, guide: &Guide) -> Result<Partials, Error> {
    let ratios = series_ratios(guide, job.ceiling_hz / guide.contour.lowest_hz());
    // Frames must come faster than the widest channel changes.
    let widest =
        ratios.windows(2).rev().nth(filter::NEIGHBOURS).map_or(1.0, |pair| pair[1] - pair[0]);
    let frames_per_period = if widest > WIDE_CHANNEL { 4 } else { 2 };
    let warp = Warp::along(&guide.contour, frames_per_period, job.samples.len(), job.rate_hz);
    let mut rest = Cow::Borrowed(job.samples);
    let spurious = match &guide.note {
        Some(note) => spurious::take_out(&mut rest, job, note, &warp)?,
        None => Vec::new(),
    };

    let design = Design::new(&ratios, job.options);
    let mut bank = Bank::new(&rest, &warp, design.block_periods());
    let mut filters = design.filters();
    if job.options.remove_rebounds {
        design.remove_rebounds(&mut filters, &bank.loudest_powers());
    }

    let mut channels: Vec<_> =
        (1..filters.len()).map(|k| Channel::new(ratios[k], k as u32)).collect();
    let mut low_band = Vec::with_capacity(LOW_BAND_POINTS * warp.len());
    for frames in bank.blocks() {
        bank.load(frames.clone());
        bank.append_low_band(&filters[0], &mut low_band);
        let highest_ratio = job.ceiling_hz / warp.lowest_hz(frames.clone()) + 0.5;
        for (channel, filter) in channels.iter_mut().zip(&filters[1..]) {
            if channel.ratio < highest_ratio {
                channel.extend(frames.start, bank.apply(filter));
            } else {
                channel.close(&warp, job)?;
            }
        }
        job.progress.report(frames.end, warp.len())?;
    }

    let mut partials = Vec::new();
    for channel in channels {
        partials.append(&mut channel.finish(&warp, job)?);
    }
    partials.extend(spurious);
    let mut partials = Partials::new(partials);
    let times_secs = warp.subdivided_secs(LOW_BAND_POINTS);
    low_band.truncate(times_secs.len());
    partials.set_low_band(Some(LowBand::new(times_secs, low_band)?));
    Ok(partials)
}

/// The frequency of each channel over the fundamental, from 0 for the low band to the last one
/// that reaches below `highest`, and then the neighbours that its filter must reject.
fn series_ratios(guide: &Guide, highest: f64) -> Vec<f64> {
    let unit = Pitch::new(1.0, guide.note.as_ref().map_or(0.0, |note| note.inharmonicity));
    let ratios = (0..).map(|number| unit.series_hz(number));
    let channels = ratios.clone().take_while(|&ratio| ratio < highest + 0.5).count();
    ratios.take(channels + filter::NEIGHBOURS).collect()
}
