//! Strong partials outside the series (Jensen §3.4.2).
//!
//! One may lie far closer to a harmonic than the short LTF window can resolve. So each is measured
//! under a long window of its own and subtracted, and whatever that misses ends up in the
//! harmonics.

use std::borrow::Cow;
use std::f64::consts::TAU;

use timbre_core::{Error, Partial};
use timbre_f0::Pitch;
use timbre_kernels::fft::{Complex32, Complex64};
use timbre_kernels::{catmull_rom, dot, fill_cosine, fill_hann};

use super::channel::to_partial;
use super::warp::Warp;
use crate::job::Job;
use crate::synthesize::subtract;

/// The window spans this many beats between the partial and its nearest neighbour.
const WINDOW_BEATS: f64 = 3.0;
const WINDOW_SECS: std::ops::RangeInclusive<f64> = 0.05..=0.5;
const HOPS_PER_WINDOW: usize = 4;

/// Measures the note's spurious partials and subtracts them from `sound`.
pub(super) fn take_out(
    sound: &mut Cow<'_, [f32]>,
    job: &Job<'_>,
    note: &Pitch,
    warp: &Warp,
) -> Result<Vec<Partial>, Error> {
    let series_hz = timbre_f0::synthesize(note, job.rate_hz)?;
    let mut partials = Vec::new();
    for hz in note.spurious.iter().map(|peak| peak.frequency_hz) {
        let others_hz =
            note.spurious.iter().map(|peak| peak.frequency_hz).filter(|&other| other != hz);
        let distances_hz =
            others_hz.chain(series_hz.iter().copied()).map(|other| (other - hz).abs());
        let window_secs =
            (WINDOW_BEATS / distances_hz.fold(hz, f64::min)).max(*WINDOW_SECS.start());
        let window_samples = (window_secs * job.rate_hz) as usize;
        if window_secs <= *WINDOW_SECS.end() && window_samples <= job.samples.len() {
            let values = measure(job, hz, window_samples, warp);
            partials.extend(to_partial(&values, 0, |_| hz, warp, job)?);
        }
    }
    if !partials.is_empty() {
        subtract(sound.to_mut(), &partials, job.rate_hz)?;
    }
    Ok(partials)
}

/// The amplitude and phase at `hz` for each frame, from a sliding Hann window.
fn measure(job: &Job<'_>, hz: f64, len: usize, warp: &Warp) -> Vec<Complex32> {
    let turns_per_sample = hz / job.rate_hz;
    let [mut window, mut cosine, mut sine] = [(); 3].map(|()| vec![0.0; len]);
    fill_hann(&mut window);
    for (carrier, start_turns) in [(&mut cosine, 0.0), (&mut sine, 0.25)] {
        fill_cosine(carrier, start_turns, turns_per_sample);
        carrier.iter_mut().zip(&window).for_each(|(c, w)| *c *= 2.0 * w);
    }

    // Windows stay inside the sound, and the first and last values hold out to its ends.
    let hop = len / HOPS_PER_WINDOW;
    let envelope: Vec<Complex64> = (job.samples.windows(len).step_by(hop).enumerate())
        .map(|(i, part)| {
            let value = Complex64::new(dot(&cosine, part).into(), dot(&sine, part).into());
            value * Complex64::cis(-TAU * turns_per_sample * (i * hop) as f64)
        })
        .collect();
    let at = |&secs: &f64| {
        let place = (secs * job.rate_hz - 0.5 * len as f64) / hop as f64;
        let value = catmull_rom(&envelope, place) * Complex64::cis(TAU * hz * secs);
        Complex32::new(value.re as f32, value.im as f32)
    };
    warp.times_secs.iter().map(at).collect()
}
