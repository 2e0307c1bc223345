//! The classic analysis: spectral peaks, joined from frame to frame (Jensen §4.2).

mod join;
mod window;

use timbre_core::{Error, LowBand, Partial, Partials, Progress};
use timbre_f0::{Peak, PeakFinder, PeakOptions};
use timbre_kernels::{dot, fill_hann};

use crate::analyze::Job;
use crate::guide::Guide;
use crate::synthesize::{add_low_band, subtract};
use join::Tracks;

const HOPS_PER_WINDOW: usize = 4;

/// Bounds the cost of noise, which has a peak in every other bin.
const MAX_PEAKS: usize = 400;

/// The window of the second pass, and the share of the sound's peak that its partials must reach.
const ATTACK_WINDOW_SECS: f64 = 0.012;
const ATTACK_FLOOR: f32 = 0.0003;

pub(crate) fn analyze(job: &Job<'_>, guide: Option<&Guide>) -> Result<Partials, Error> {
    let fixed_secs = job.options.fft_window_secs.or(guide.map(window::pitched_secs));
    let len =
        window::samples(fixed_secs.unwrap_or_else(|| window::sparsest_secs(job)), job.rate_hz);
    let low_band = low_band(job, len)?;
    let mut rest = job.samples.to_vec();
    add_low_band(&mut rest, &low_band, job.rate_hz, -1.0);

    let first_share = if fixed_secs.is_some() { 1.0 } else { 0.5 };
    let mut partials = track(job, &rest, len, job.floor, &job.progress.stage(0.0, first_share))?;
    if fixed_secs.is_none() {
        // A window that parts the partials blurs the attacks, which a short one then restores.
        subtract(&mut rest, &partials, job.rate_hz)?;
        let len = window::samples(ATTACK_WINDOW_SECS, job.rate_hz);
        let floor = job.floor.max(ATTACK_FLOOR * job.level);
        partials.extend(track(job, &rest, len, floor, &job.progress.stage(first_share, 1.0))?);
    }
    let mut partials = Partials::new(partials);
    partials.set_low_band(Some(low_band));
    Ok(partials)
}

/// The partials of `sound` that rise above `floor` under a window of `len` samples.
fn track(
    job: &Job<'_>,
    sound: &[f32],
    len: usize,
    floor: f32,
    progress: &Progress,
) -> Result<Vec<Partial>, Error> {
    let hop = len / HOPS_PER_WINDOW;
    let mut finder =
        PeakFinder::new(job.rate_hz, len, &PeakOptions::default().floor_db(job.options.floor_db))?;
    // Within one bin of the window, a peak is taken for the same partial.
    let mut tracks = Tracks::new(hop as f64 / job.rate_hz, job.rate_hz / len as f64);
    let (mut frame, mut peaks) = (vec![0.0; len], Vec::new());
    let count = sound.len().div_ceil(hop) + 1;
    for i in 0..count {
        read_frame(sound, i * hop, &mut frame);
        let wanted = |peak: &&Peak| peak.amplitude > floor && peak.frequency_hz < job.ceiling_hz;
        peaks.clear();
        peaks.extend(finder.find(&frame)?.iter().filter(wanted).cloned());
        peaks.sort_unstable_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
        peaks.truncate(MAX_PEAKS);
        tracks.add_frame(&peaks);
        progress.report(i + 1, count)?;
    }
    tracks.finish()
}

/// The mean under each window: what is too slow to show as a peak.
fn low_band(job: &Job<'_>, len: usize) -> Result<LowBand, Error> {
    let hop = len / HOPS_PER_WINDOW;
    let mut window = vec![0.0; len];
    fill_hann(&mut window);
    let centres = (0..=job.samples.len().div_ceil(hop)).map(|i| i * hop);
    let mean_at = |centre: usize| {
        // Only the part of the window inside the sound counts, so an offset holds to the ends.
        let weights = &window[(len / 2).saturating_sub(centre)..];
        let samples = &job.samples[centre.saturating_sub(len / 2)..];
        let weights = &weights[..weights.len().min(samples.len())];
        dot(weights, samples) / if weights.len() == len { 1.0 } else { weights.iter().sum() }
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
