//! The oscillator bank: linear amplitude and cubic phase (McAulay and Quatieri, 1986).
//!
//! It is vectorised along time, not across partials, which would all need their points at the same
//! times. Each partial takes three passes over a block: its segments' polynomials, their values,
//! and the cosines. As one pass, the chain of dependent steps is too long for the processor to
//! overlap.

use std::f64::consts::TAU;
use std::ops::Range;

use fearless_simd::prelude::*;

use crate::trig::{cos_of_square, lane_numbers, wrapped_square};
use crate::vectorised;

/// The bank works in blocks of this many samples, which stay in the fastest cache.
pub const BANK_BLOCK: usize = 2048;

/// A block and room for the widest vector to run past its end.
const PADDED: usize = BANK_BLOCK + 16;

/// Segments are laid out this many at a time, so that the bank never allocates.
const BATCH: usize = 64;

/// The phase is recomputed in `f64` this often, which keeps `f32` rounding below −74 dB.
const PIECE_SAMPLES: usize = 256;

/// Shorter pieces, for following the fade below the Nyquist frequency.
const FADING_PIECE_SAMPLES: usize = 32;

/// A partial fades out between this frequency, in turns per sample, and the Nyquist frequency.
const FADE_FROM: f64 = 0.49;

/// The part of a partial that is still to be played. Its slices have one length and are not empty,
/// and its times rise.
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

/// Writes the sum of `tracks` to `out`, which holds at most [`BANK_BLOCK`] samples from number
/// `start` on. Each track is left starting at the last point that the next block needs.
pub fn play_block(tracks: &mut [Track<'_>], start: usize, sample_rate_hz: f64, out: &mut [f32]) {
    vectorised!(play_block_with(tracks, start as f64, sample_rate_hz, out));
}

/// One point, with time in samples from the start of the block, and phase in turns (cycles).
#[derive(Clone, Copy)]
struct Point {
    position: f64,
    frequency: f64,
    amplitude: f64,
    phase: f64,
}

/// The samples between two points, with polynomials in the distance from the first of them.
#[derive(Clone, Copy, Default)]
struct Segment {
    first: u32,
    end: u32,
    phase: [f64; 4],
    amplitude: [f64; 2],
    fading: bool,
}

/// What the pass over the segments leaves for the pass over the samples, and the sum so far.
#[repr(align(64))]
struct Layout {
    phase_squares: [f32; PADDED],
    amplitudes: [f32; PADDED],
    sums: [f32; PADDED],
}

#[inline(always)]
fn play_block_with<S: Simd>(
    simd: S,
    tracks: &mut [Track<'_>],
    start: f64,
    rate: f64,
    out: &mut [f32],
) {
    let zeros = [0.0; PADDED];
    let mut layout = Layout { phase_squares: zeros, amplitudes: zeros, sums: zeros };
    let mut segments = [Segment::default(); BATCH];
    let (sample_secs, len) = (rate.recip(), out.len() as f64);
    for track in tracks {
        let mut points = (0..track.times_secs.len()).map(|i| Point {
            position: track.times_secs[i] * rate - start,
            frequency: track.frequencies_hz[i] * sample_secs,
            amplitude: f64::from(track.amplitudes[i]),
            phase: f64::from(track.phases_rad[i]) * TAU.recip(),
        });
        let Some(mut from) = points.next() else { continue };
        let (mut passed, mut count) = (0, 0);
        for to in points {
            if from.position >= len {
                break;
            }
            if from.amplitude + to.amplitude > 0.0 && (from.frequency < 0.5 || to.frequency < 0.5) {
                segments[count] = Segment::between(from, to, len);
                count += 1;
            }
            if count == BATCH {
                layout.add_segments(simd, &segments);
                count = 0;
            }
            passed += usize::from(to.position <= len);
            from = to;
        }
        layout.add_segments(simd, &segments[..count]);
        *track = Track {
            times_secs: &track.times_secs[passed..],
            frequencies_hz: &track.frequencies_hz[passed..],
            amplitudes: &track.amplitudes[passed..],
            phases_rad: &track.phases_rad[passed..],
        };
    }
    out.copy_from_slice(&layout.sums[..out.len()]);
}

impl Segment {
    /// The part between two points that lies in a block of `len` samples.
    #[inline(always)]
    fn between(from: Point, to: Point, len: f64) -> Self {
        let span = to.position - from.position;
        // The floor keeps the coefficients finite where two points all but coincide.
        let per_sample = if span > 1e-6 { span } else { 1e-6 }.recip();
        let unexplained = to.phase - from.phase - 0.5 * (from.frequency + to.frequency) * span;
        let excess = (unexplained - unexplained.round_ties_even()) * per_sample * per_sample;
        let square = 0.5 * (to.frequency - from.frequency) * per_sample + 3.0 * excess;
        let [first, end] = [from.position, to.position].map(|at| at.ceil().clamp(0.0, len));
        let mut segment = Self {
            first: first as u32,
            end: end as u32,
            phase: [from.phase, from.frequency, square, -2.0 * excess * per_sample],
            amplitude: [from.amplitude, (to.amplitude - from.amplitude) * per_sample],
            fading: (from.frequency > FADE_FROM) | (to.frequency > FADE_FROM),
        };
        segment.shift(first - from.position);
        segment
    }

    /// Makes the polynomials count from `u` samples later.
    #[inline(always)]
    fn shift(&mut self, u: f64) {
        let [p0, p1, p2, p3] = self.phase;
        let turns = p0 + u * (p1 + u * (p2 + u * p3));
        self.phase = [turns - turns.round_ties_even(), self.frequency_at(u), p2 + 3.0 * p3 * u, p3];
        self.amplitude[0] += self.amplitude[1] * u;
    }

    #[inline(always)]
    fn frequency_at(&self, u: f64) -> f64 {
        self.phase[1] + u * (2.0 * self.phase[2] + 3.0 * self.phase[3] * u)
    }
}

impl Layout {
    #[inline(always)]
    fn add_segments<S: Simd>(&mut self, simd: S, segments: &[Segment]) {
        for run in segments.chunk_by(|before, after| before.end == after.first) {
            for &segment in run {
                self.add_segment(simd, segment);
            }
            self.add_cosines(simd, run[0].first as usize..run[run.len() - 1].end as usize);
        }
    }

    #[inline(always)]
    fn add_segment<S: Simd>(&mut self, simd: S, mut segment: Segment) {
        let piece_len = if segment.fading { FADING_PIECE_SAMPLES } else { PIECE_SAMPLES };
        let (mut first, end) = (segment.first as usize, segment.end as usize);
        loop {
            let len = piece_len.min(end - first);
            let mut amplitude = segment.amplitude;
            if segment.fading {
                let highest = segment.phase[1].max(segment.frequency_at(len as f64 - 1.0));
                let gain = ((0.5 - highest) / (0.5 - FADE_FROM)).clamp(0.0, 1.0);
                amplitude = amplitude.map(|term| gain * term);
            }
            let (phase, amplitude) = (segment.phase.map(|c| c as f32), amplitude.map(|c| c as f32));
            self.add_piece(simd, first..first + len, phase, amplitude);
            first += len;
            if first == end {
                return;
            }
            segment.shift(piece_len as f64);
        }
    }

    /// Evaluates polynomials in the distance from the first of `samples`. The last vector runs
    /// past them, to be overwritten by the next piece.
    #[inline(always)]
    fn add_piece<S: Simd>(
        &mut self,
        simd: S,
        samples: Range<usize>,
        [p0, p1, p2, p3]: [f32; 4],
        [a0, a1]: [f32; 2],
    ) {
        let lanes = S::f32s::LEN;
        let whole = samples.start..samples.start + samples.len().next_multiple_of(lanes);
        let squares = self.phase_squares[whole.clone()].chunks_exact_mut(lanes);
        let mut n = lane_numbers(simd);
        for (square, amplitude) in squares.zip(self.amplitudes[whole].chunks_exact_mut(lanes)) {
            wrapped_square::<S>(n.mul_add(p3, p2).mul_add(n, p1).mul_add(n, p0))
                .store_slice(square);
            n.mul_add(a1, a0).store_slice(amplitude);
            n += lanes as f32;
        }
    }

    #[inline(always)]
    fn add_cosines<S: Simd>(&mut self, simd: S, samples: Range<usize>) {
        let lanes = S::f32s::LEN;
        let whole = samples.start..samples.start + samples.len().next_multiple_of(lanes);
        self.amplitudes[samples.end..][..lanes].fill(0.0);
        self.phase_squares[samples.end..][..lanes].fill(0.0);
        let squares = self.phase_squares[whole.clone()].chunks_exact(lanes);
        let terms = squares.zip(self.amplitudes[whole.clone()].chunks_exact(lanes));
        for (sum, (square, amplitude)) in self.sums[whole].chunks_exact_mut(lanes).zip(terms) {
            let cosine = cos_of_square::<S>(S::f32s::from_slice(simd, square));
            let amplitude = S::f32s::from_slice(simd, amplitude);
            cosine.mul_add(amplitude, S::f32s::from_slice(simd, sum)).store_slice(sum);
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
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
        #![proptest_config(timbre_bench::seeded(256))]

        #[test]
        fn matches_the_equations(
            points in vec((-5.0f64..-1.0, 0.0..3900.0, 0.0f32..1.0, -4.0f32..4.0), 1..30),
            start in 0usize..500,
            block_len in 1usize..1200,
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
                let (mut out, mut tracks) = ([f32::NAN; 1024], [track]);
                for (i, block) in out.chunks_mut(block_len).enumerate() {
                    play_block_with(simd, &mut tracks, (start + i * block_len) as f64, RATE, block);
                }
                for (n, &found) in out.iter().enumerate() {
                    let expected = reference(track, (start + n) as f64 / RATE);
                    // An f32 holds a piece's 128 turns to about 10⁻⁵ of a turn.
                    assert_abs_diff_eq!(f64::from(found), expected, epsilon = 2e-4);
                }
            });
        }
    }
}
