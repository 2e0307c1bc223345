//! Renders partials as samples, for the crates that play them or compare a model's sound with a
//! recording.

use std::iter::Peekable;
use std::vec::IntoIter;

use timbre_kernels::oscillator::{BANK_BLOCK, Track, play_block};
use timbre_kernels::{hermite, sort_by_key};

use crate::{LowBand, Partial};

/// Plays partials block by block, forwards in time.
#[derive(Debug)]
pub struct Player<'a> {
    waiting: Peekable<IntoIter<Track<'a>>>,
    sounding: Vec<Track<'a>>,
    rate_hz: f64,
}

impl<'a> Player<'a> {
    /// A player of `partials` at the sample rate `rate_hz`.
    pub fn new(partials: &'a [Partial], rate_hz: f64) -> Self {
        let mut waiting: Vec<Track<'_>> =
            partials.iter().map(|partial| track(partial, 0)).collect();
        sort_by_key(&mut waiting, |track| track.times_secs[0]);
        Self { waiting: waiting.into_iter().peekable(), sounding: Vec::new(), rate_hz }
    }

    /// Writes the samples from number `start` on, which may skip some but never go back.
    pub fn play(&mut self, start: usize, out: &mut [f32]) {
        for (block, start) in out.chunks_mut(BANK_BLOCK).zip((start..).step_by(BANK_BLOCK)) {
            let end_secs = (start + BANK_BLOCK) as f64 / self.rate_hz;
            let due = || self.waiting.next_if(|next| next.times_secs[0] <= end_secs);
            self.sounding.extend(std::iter::from_fn(due));
            play_block(&mut self.sounding, start, self.rate_hz, block);
            self.sounding.retain(|track| track.times_secs.len() > 1);
        }
    }
}

/// What is left of `partial` after its first `passed` points.
pub fn track(partial: &Partial, passed: usize) -> Track<'_> {
    Track {
        times_secs: &partial.times_secs()[passed..],
        frequencies_hz: &partial.frequencies_hz()[passed..],
        amplitudes: &partial.amplitudes()[passed..],
        phases_rad: &partial.phases_rad()[passed..],
    }
}

/// Adds `gain` times the low band to `out`, which holds the samples from number `start` on.
pub fn add_low_band(out: &mut [f32], start: usize, low_band: &LowBand, rate_hz: f64, gain: f64) {
    let (times, last) = (low_band.times_secs(), low_band.times_secs().len() - 1);
    let value = |i: usize| gain * f64::from(low_band.values()[i]);
    let sample_at = |secs: f64| (secs * rate_hz).ceil() as usize;
    let passed = times.partition_point(|&secs| sample_at(secs) <= start);
    for i in passed.saturating_sub(1)..last {
        let [first, end] = [i, i + 1].map(|i| sample_at(times[i]).saturating_sub(start));
        if first >= out.len() {
            break;
        }
        let span_secs = times[i + 1] - times[i];
        let slopes = [(i.saturating_sub(1), i + 1), (i, last.min(i + 2))]
            .map(|(a, b)| (value(b) - value(a)) * (span_secs / (times[b] - times[a])));
        // The floor keeps the step finite where two points all but coincide.
        let step = (span_secs * rate_hz).max(1e-6).recip();
        let mut u = ((start + first) as f64 - times[i] * rate_hz) * step;
        for sample in out[first..].iter_mut().take(end - first) {
            *sample += hermite([value(i), value(i + 1)], slopes, u) as f32;
            u += step;
        }
    }
}
