//! The oscillator: linear amplitude and cubic phase (McAulay and Quatieri, 1986).
//!
//! It is vectorised along time, so partials need not share their points.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;

use crate::trig::{cos_turns, lane_numbers};
use crate::vectorised;

/// The phase is taken anew from `f64` this often, which keeps `f32` rounding below −80 dB.
const PIECE_SAMPLES: usize = 256;

/// Shorter pieces, for following the fade below the Nyquist frequency.
const FADING_PIECE_SAMPLES: usize = 16;

/// A partial fades out between this frequency, in turns per sample, and the Nyquist frequency.
const FADE_FROM: f64 = 0.49;

/// The columns of one partial, all of one length, with rising times.
#[derive(Debug, Clone, Copy)]
pub struct Track<'a> {
    /// The time of each point.
    pub times_secs: &'a [f64],
    /// The frequency at each point.
    pub frequencies_hz: &'a [f64],
    /// The amplitude at each point.
    pub amplitudes: &'a [f32],
    /// The cosine phase at each point.
    pub phases_rad: &'a [f32],
}

/// Adds `track` to `out`, whose first value is sample number `start` of the sound.
///
/// The length of `out` is a multiple of 16.
pub fn add_track(out: &mut [f32], start: usize, sample_rate_hz: f64, track: Track<'_>) {
    assert_eq!(out.len() % 16, 0);
    vectorised!(add_track_with(out, start as f64, sample_rate_hz, track));
}

/// One point, in samples from the start of the buffer and in turns.
#[derive(Clone, Copy)]
struct Point {
    position: f64,
    frequency: f64,
    amplitude: f64,
    phase: f64,
}

#[inline(always)]
fn add_track_with<S: Simd>(simd: S, out: &mut [f32], start: f64, rate: f64, track: Track<'_>) {
    let sample_secs = rate.recip();
    let point = |i: usize| Point {
        position: track.times_secs[i] * rate - start,
        frequency: track.frequencies_hz[i] * sample_secs,
        amplitude: f64::from(track.amplitudes[i]),
        phase: f64::from(track.phases_rad[i]) * TAU.recip(),
    };
    let after = track.times_secs.partition_point(|&secs| secs * rate <= start).max(1);
    let mut from = point(after - 1);
    for i in after..track.times_secs.len() {
        if from.position >= out.len() as f64 {
            break;
        }
        let to = point(i);
        if from.amplitude + to.amplitude > 0.0 && from.frequency.min(to.frequency) < 0.5 {
            add_segment(simd, out, from, to);
        }
        from = to;
    }
}

/// Adds the samples from `from` up to, but not including, `to`.
#[inline(always)]
fn add_segment<S: Simd>(simd: S, out: &mut [f32], from: Point, to: Point) {
    let span = to.position - from.position;
    // The floor keeps the coefficients finite where two points all but coincide.
    let per_sample = span.max(1e-6).recip();
    let unexplained = to.phase - from.phase - 0.5 * (from.frequency + to.frequency) * span;
    let excess = (unexplained - unexplained.round_ties_even()) * per_sample * per_sample;
    let square = 0.5 * (to.frequency - from.frequency) * per_sample + 3.0 * excess;
    let cube = -2.0 * excess * per_sample;
    let slope = (to.amplitude - from.amplitude) * per_sample;
    let frequency_at = |u: f64| from.frequency + u * (2.0 * square + 3.0 * cube * u);

    let fading = from.frequency.max(to.frequency) > FADE_FROM;
    let piece_len = if fading { FADING_PIECE_SAMPLES } else { PIECE_SAMPLES };
    let mut first = from.position.ceil() as u32 as usize;
    let end = (to.position.ceil() as u32 as usize).min(out.len());
    while first < end {
        let len = piece_len.min(end - first);
        let u = first as f64 - from.position;
        let phase = from.phase + u * (from.frequency + u * (square + u * cube));
        let phase =
            [phase - phase.round_ties_even(), frequency_at(u), square + 3.0 * cube * u, cube];
        let mut amplitude = [from.amplitude + slope * u, slope];
        if fading {
            let highest = frequency_at(u).max(frequency_at((u + len as f64).min(span)));
            let gain = ((0.5 - highest) / (0.5 - FADE_FROM)).clamp(0.0, 1.0);
            amplitude = amplitude.map(|term| gain * term);
        }
        add_piece(simd, out, first, len, phase.map(|c| c as f32), amplitude.map(|c| c as f32));
        first += len;
    }
}

/// Adds `len` samples from `first`, given polynomials in the distance from `first`.
///
/// Vectors keep to one grid and mask what lies outside the piece. Were they to start at `first`,
/// each load would straddle the previous piece's store and stall on it.
#[inline(always)]
fn add_piece<S: Simd>(
    simd: S,
    out: &mut [f32],
    first: usize,
    len: usize,
    phase: [f32; 4],
    amplitude: [f32; 2],
) {
    let lanes = S::f32s::LEN;
    let lead = first % lanes;
    let mut n = lane_numbers(simd) - lead as f32;
    for chunk in out[first - lead..(first + len).next_multiple_of(lanes)].chunks_exact_mut(lanes) {
        let turns = n.mul_add(phase[3], phase[2]).mul_add(n, phase[1]).mul_add(n, phase[0]);
        let before = S::f32s::from_slice(simd, chunk);
        let after = cos_turns::<S>(turns).mul_add(n.mul_add(amplitude[1], amplitude[0]), before);
        (n.simd_ge(0.0) & n.simd_lt(len as f32)).select(after, before).store_slice(chunk);
        n += lanes as f32;
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;

    const RATE: f64 = 8000.0;

    /// The paper's equations, one sample at a time, in radians and seconds.
    fn reference(track: Track<'_>, secs: f64) -> f64 {
        let times = track.times_secs;
        let Some(i) = times.windows(2).position(|t| t[0] <= secs && secs < t[1]) else {
            return 0.0;
        };
        let (t, span) = (secs - times[i], times[i + 1] - times[i]);
        let [w0, w1] = [i, i + 1].map(|i| TAU * track.frequencies_hz[i]);
        let [p0, p1] = [i, i + 1].map(|i| f64::from(track.phases_rad[i]));
        let [a0, a1] = [i, i + 1].map(|i| f64::from(track.amplitudes[i]));
        let turns = ((p0 + w0 * span - p1 + (w1 - w0) * span / 2.0) / TAU).round();
        let gap = p1 - p0 - w0 * span + TAU * turns;
        let alpha = 3.0 * gap / span.powi(2) - (w1 - w0) / span;
        let beta = -2.0 * gap / span.powi(3) + (w1 - w0) / span.powi(2);
        (a0 + (a1 - a0) * t / span) * (p0 + w0 * t + alpha * t * t + beta * t.powi(3)).cos()
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn matches_the_equations(
            points in vec((-5.0f64..-1.0, 0.0..3900.0, 0.0f32..1.0, -4.0f32..4.0), 1..30),
            start in 0usize..500,
        ) {
            let mut secs = -0.01;
            let times: Vec<_> = points.iter().map(|p| { secs += 10f64.powf(p.0); secs }).collect();
            let track = Track {
                times_secs: &times,
                frequencies_hz: &points.iter().map(|p| p.1).collect::<Vec<_>>(),
                amplitudes: &points.iter().map(|p| p.2).collect::<Vec<_>>(),
                phases_rad: &points.iter().map(|p| p.3).collect::<Vec<_>>(),
            };
            crate::on_every_backend!(simd => {
                let mut out = [1.0; 1024];
                add_track_with(simd, &mut out, start as f64, RATE, track);
                for (n, &found) in out.iter().enumerate() {
                    let expected = 1.0 + reference(track, (start + n) as f64 / RATE);
                    // An f32 holds a piece's 128 turns to about 10⁻⁵ of a turn.
                    assert!((f64::from(found) - expected).abs() < 2e-4);
                }
            });
        }
    }
}
