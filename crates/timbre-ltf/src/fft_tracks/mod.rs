//! The classic analysis: spectral peaks, joined from frame to frame (Jensen §4.2).

mod join;
mod window;

use timbre_core::{Error, LowBand, Partials};
use timbre_f0::{PeakFinder, PeakOptions};
use timbre_kernels::{dot, fill_hann};

use crate::analyze::Job;
use crate::guide::Guide;
use crate::synthesize::add_low_band;
use join::Tracks;

const HOPS_PER_WINDOW: usize = 8;

/// Bounds the cost of noise, which has a peak in every other bin.
const MAX_PEAKS: usize = 400;

pub(crate) fn analyze(job: &Job<'_>, guide: Option<&Guide>) -> Result<Partials, Error> {
    let len = window::choose(job, guide)?;
    let hop = len / HOPS_PER_WINDOW;
    let low_band = low_band(job, len, hop)?;
    let mut rest = job.samples.to_vec();
    add_low_band(&mut rest, &low_band, job.rate_hz, -1.0);

    let peak_options = PeakOptions::default().floor_db(job.options.floor_db);
    let mut finder = PeakFinder::new(job.rate_hz, len, &peak_options)?;
    // Within one bin of the window, a peak is taken for the same partial.
    let mut tracks = Tracks::new(hop as f64 / job.rate_hz, job.rate_hz / len as f64);
    let (mut frame, mut peaks) = (vec![0.0; len], Vec::new());
    let count = rest.len().div_ceil(hop) + 1;
    for i in 0..count {
        read_frame(&rest, i * hop, &mut frame);
        let found = finder.find(&frame)?.iter();
        peaks.clear();
        peaks.extend(
            found.filter(|p| p.amplitude > job.floor && p.frequency_hz < job.ceiling_hz).cloned(),
        );
        peaks.sort_unstable_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
        peaks.truncate(MAX_PEAKS);
        tracks.add_frame(&peaks);
        job.progress.report(i + 1, count)?;
    }
    let mut partials = Partials::new(tracks.finish()?);
    partials.set_low_band(Some(low_band));
    Ok(partials)
}

/// The mean under each window: what is too slow to show as a peak.
fn low_band(job: &Job<'_>, len: usize, hop: usize) -> Result<LowBand, Error> {
    let mut window = vec![0.0; len];
    fill_hann(&mut window);
    let centres = (0..=job.samples.len().div_ceil(hop)).map(|i| i * hop);
    let mean_at = |centre: usize| {
        // Only the part of the window inside the sound counts, so an offset holds to the ends.
        let weights = &window[(len / 2).saturating_sub(centre)..];
        let samples = &job.samples[centre.saturating_sub(len / 2)..];
        let weights = &weights[..weights.len().min(samples.len())];
        dot(weights, samples) / (timbre_kernels::mean(weights) * weights.len() as f32)
    };
    let times_secs = centres.clone().map(|centre| centre as f64 / job.rate_hz).collect();
    LowBand::new(times_secs, centres.map(mean_at).collect())
}

/// Copies the samples around `centre` into `frame`, with silence beyond the sound's ends.
fn read_frame(sound: &[f32], centre: usize, frame: &mut [f32]) {
    let half = frame.len() / 2;
    let inside = sound.get(centre.saturating_sub(half)..).unwrap_or_default();
    frame.fill(0.0);
    let frame = &mut frame[half.saturating_sub(centre)..];
    let len = frame.len().min(inside.len());
    frame[..len].copy_from_slice(&inside[..len]);
}
