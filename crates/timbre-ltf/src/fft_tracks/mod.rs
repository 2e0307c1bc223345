//! The classic analysis: spectral peaks, joined from frame to frame (Jensen §4.2).

mod frames;
mod join;
mod window;

use timbre_core::render::add_low_band;
use timbre_core::{Error, LowBand, Partial, Partials, Progress};
use timbre_f0::{Peak, PeakFinder, PeakOptions, Window};
use timbre_kernels::{Level, dot, fill_hann};

use self::frames::{HOPS_PER_WINDOW, read_frame};
use crate::job::{Job, Plan};
use crate::synthesize::subtract;
use join::Tracks;
pub(crate) use window::sparsest_secs;

/// Bounds the cost of noise, which has a peak in every other bin.
const MAX_PEAKS: usize = 400;

/// How far a partial may move in one hop. Any less would cut noise into more, shorter partials.
const REACH_BINS: f64 = 1.5;

const ATTACK_WINDOW_SECS: f64 = 0.012;

/// The pass for attacks keeps only peaks above this share of the RMS level around them. Attacks
/// reach it, and the steady error of the first pass does not.
const ATTACK_FLOOR: f32 = 0.01;

/// One run of the peak tracker.
#[derive(Clone, Copy)]
struct Pass {
    window: Window,
    len: usize,
    /// Peaks under this share of the RMS level around them are left out.
    local_floor: f32,
}

pub(crate) fn analyze(job: &Job<'_>, plan: &Plan) -> Result<Partials, Error> {
    let pass = |window, secs, local_floor| Pass {
        window,
        len: window::samples(secs, job.rate_hz),
        local_floor,
    };
    let passes = match (job.options.fft_window_secs, plan) {
        (Some(secs), _) => vec![pass(Window::Hann, secs, 0.0)],
        (None, Plan::Pitched(guide)) => {
            vec![pass(Window::Hamming, window::pitched_secs(guide), 0.0)]
        }
        // A window long enough to separate the partials blurs the attacks, which a short one then
        // restores.
        (None, Plan::Unpitched { window_secs }) => vec![
            pass(Window::Hann, *window_secs, 0.0),
            pass(Window::Hann, ATTACK_WINDOW_SECS, ATTACK_FLOOR),
        ],
    };
    let low_band = low_band(job, passes[0].len)?;
    let mut rest = job.samples.to_vec();
    add_low_band(&mut rest, 0, &low_band, job.rate_hz, -1.0);

    let (mut found, share) = (Vec::new(), (passes.len() as f64).recip());
    for (i, &pass) in passes.iter().enumerate() {
        if i > 0 {
            subtract(&mut rest, &found, job.rate_hz)?;
        }
        let progress = job.progress.stage(share * i as f64, share * (i + 1) as f64);
        found.append(&mut track(job, &rest, pass, &progress)?);
    }
    let mut partials = Partials::new(found);
    partials.set_low_band(Some(low_band));
    Ok(partials)
}

fn track(
    job: &Job<'_>,
    sound: &[f32],
    pass: Pass,
    progress: &Progress,
) -> Result<Vec<Partial>, Error> {
    let Pass { window, len, local_floor } = pass;
    let hop = len / HOPS_PER_WINDOW;
    let options = PeakOptions::default().window(window).floor_db(job.options.floor_db);
    let mut finder = PeakFinder::new(job.rate_hz, len, &options)?;
    let mut tracks = Tracks::new(hop as f64 / job.rate_hz, REACH_BINS * job.rate_hz / len as f64);
    let (mut frame, mut peaks) = (vec![0.0; len], Vec::new());
    let count = sound.len().div_ceil(hop) + 1;
    for i in 0..count {
        let around = (i * hop).saturating_sub(len / 2)..sound.len().min(i * hop + len / 2);
        let floor = job.floor.max(local_floor * Level::of(&job.samples[around]).rms);
        let wanted = |peak: &&Peak| peak.amplitude > floor && peak.frequency_hz < job.ceiling_hz;
        read_frame(sound, i * hop, &mut frame);
        peaks.clear();
        peaks.extend(finder.find_unchecked(&frame).iter().filter(wanted).cloned());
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
