//! The fast way to play partials whose frequency hardly moves within a frame, as most do.
//!
//! Each is a resonator in Reinsch's form, which stays exact at low frequencies:
//!
//! ```text
//! step += pull · value;   value += step;   pull = −4 sin²(π · frequency)
//! ```
//!
//! That takes five operations for a sample where a cosine takes twelve. Every frame starts anew
//! from the true phase, so no error adds up. A frame must be played in order, but in any pieces.

use std::f32::consts::{PI, TAU};

use fearless_simd::{f32x8, prelude::*};
use timbre_kernels::vectorised;

use super::sweeps::Sweeps;
use crate::live::lanes::{Lanes, load};

/// In a shorter frame, setting up the resonators costs more than they save.
pub(super) const MIN_LEN: usize = 16;

/// The error that a partial may have by the end of a frame, relative to the voice's level: −80 dB.
const TOLERANCE: f32 = 1e-4;

/// The samples that are summed at a time.
const CHUNK: usize = 32;

/// A group of partials. Pull and amplitude are each a starting value and a change per sample.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Resonators {
    value: Lanes,
    step: Lanes,
    pull: [Lanes; 2],
    amplitude: [Lanes; 2],
}

impl Resonators {
    /// The resonators that play a frame of `len` samples as `sweeps` would, or `None` if a partial
    /// glides too fast to stay accurate in a voice of this `level`.
    #[inline(always)]
    pub(super) fn of<S: Simd>(simd: S, sweeps: &Sweeps, len: usize, level: f32) -> Option<Self> {
        let (len, per_sample) = (len as f32, (len as f32).recip());
        let (from, curve) = (load(simd, &sweeps.frequency), load(simd, &sweeps.curve));
        let (amplitude, target) = (load(simd, &sweeps.amplitude), load(simd, &sweeps.target));
        let [first, last] = [sine(from * PI), sine(curve.mul_add(2.0 * len, from) * PI)];
        let [pull, last_pull] = [(first * first * -4.0).max(-4.0), (last * last * -4.0).max(-4.0)];

        // A rising pull also lowers the amplitude by this share, and bends the phase a little.
        let (glide, change) = (curve * (2.0 * TAU * len), last_pull - pull);
        let middle = (pull + last_pull) * 0.5;
        let sine_squared = (-middle * middle.mul_add(0.25, 1.0)).max(1e-20);
        let loss = change * middle.mul_add(0.5, 1.0) / sine_squared * -0.25;
        let error = (glide * len * (1.0 / 6.0)).abs().mul_add(loss.abs(), loss * loss * 2.0)
            + ((target - amplitude) * loss).abs() * 0.25 / amplitude.max(target).max(1e-30)
            + (glide * glide * glide).abs() * (len / 100.0)
            // Near the Nyquist frequency, the rounding of the pull counts too.
            - middle * (6e-8 * len) / sine_squared.sqrt();
        let loudest = amplitude.abs().max(target.abs());
        if (error.min(1e6) * loudest).simd_gt(TOLERANCE * level).any_true() {
            return None;
        }
        let loss = loss.max(-0.5).min(0.5);
        let phase = load(simd, &sweeps.phase);
        let value = cosine(phase);
        let earlier = sine((from - curve) * PI) * cosine(phase - (from - curve) * 0.5 - 0.25);
        Some(Self {
            value: value.to_array(),
            step: (earlier * -2.0 - value * loss * per_sample).to_array(),
            pull: [pull.to_array(), (change * per_sample).to_array()],
            amplitude: [
                sweeps.amplitude,
                ((target.mul_add(loss, target) - amplitude) * per_sample).to_array(),
            ],
        })
    }
}

/// sin x for |x| up to π/2, to the last bit or two however small x is.
#[inline(always)]
fn sine<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    // The series of sin x / x in x².
    const TERMS: [f32; 6] =
        [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 40_550_000.0];
    let square = x * x;
    let mut sum = square.mul_add(TERMS[5], TERMS[4]);
    for &term in TERMS[..4].iter().rev() {
        sum = sum.mul_add(square, term);
    }
    sum * x
}

#[inline(always)]
fn cosine<S: Simd>(turns: f32x8<S>) -> f32x8<S> {
    sine((turns - turns.round_ties_even()).abs().mul_add(-TAU, 0.5 * PI))
}

/// Adds the next samples, of which the first is number `first` of its frame, to `out`.
pub(super) fn add(groups: &mut [Resonators], first: usize, out: &mut [f32]) {
    vectorised!(add_with(groups, first, out));
}

#[inline(always)]
pub(super) fn add_with<S: Simd>(simd: S, groups: &mut [Resonators], first: usize, out: &mut [f32]) {
    for (out, first) in out.chunks_mut(CHUNK).zip((first..).step_by(CHUNK)) {
        let mut sums = [f32x8::splat(simd, 0.0); CHUNK];
        let sums = &mut sums[..out.len()];
        // Each sample depends on the one before, so it takes four groups at once to keep the
        // processor busy.
        for some in groups.chunks_mut(4) {
            match some.len() {
                1 => ring::<S, 1>(simd, some, first, sums),
                2 => ring::<S, 2>(simd, some, first, sums),
                3 => ring::<S, 3>(simd, some, first, sums),
                _ => ring::<S, 4>(simd, some, first, sums),
            }
        }
        out.iter_mut().zip(sums).for_each(|(out, sum)| *out += sum.reduce_sum());
    }
}

#[inline(always)]
fn ring<S: Simd, const N: usize>(
    simd: S,
    groups: &mut [Resonators],
    first: usize,
    sums: &mut [f32x8<S>],
) {
    let groups = &mut groups[..N];
    let (mut values, mut steps) =
        ([load(simd, &groups[0].value); N], [load(simd, &groups[0].step); N]);
    for g in 1..N {
        (values[g], steps[g]) = (load(simd, &groups[g].value), load(simd, &groups[g].step));
    }
    let mut n = f32x8::splat(simd, first as f32);
    for sum in sums {
        for g in 0..N {
            let Resonators { pull, amplitude, .. } = &groups[g];
            let amplitude = n.mul_add(load(simd, &amplitude[1]), load(simd, &amplitude[0]));
            *sum = amplitude.mul_add(values[g], *sum);
            let pull = n.mul_add(load(simd, &pull[1]), load(simd, &pull[0]));
            steps[g] = pull.mul_add(values[g], steps[g]);
            values[g] += steps[g];
        }
        n += 1.0;
    }
    for g in 0..N {
        (groups[g].value, groups[g].step) = (values[g].to_array(), steps[g].to_array());
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use approx::assert_abs_diff_eq;
    use proptest::prelude::*;

    use super::super::sweeps::tests::reference;
    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(2000))]

        #[test]
        fn what_they_accept_matches_a_plain_loop_in_any_pieces(
            (phase, octaves, cents) in (-0.5f32..0.5, 0f32..10.0, -1f32..1.0),
            (amplitude, target) in (0f32..1.0, 0f32..1.0),
            (len, piece, count) in (MIN_LEN..200, 1usize..70, 1usize..6),
            vigour in prop::sample::select(vec![0.0, 0.1, 3.0, 100.0]),
        ) {
            let frequency = 0.49 * (-octaves).exp2();
            let to = (frequency * (vigour * cents / 1200.0).exp2()).min(0.5);
            let first = |value: f32| from_fn(|k| if k == 0 { value } else { 0.0 });
            let sweeps = Sweeps {
                phase: first(phase),
                frequency: first(frequency),
                curve: first(0.5 * (to - frequency) / len as f32),
                amplitude: first(amplitude),
                slope: first((target - amplitude) / len as f32),
                target: first(target),
            };
            timbre_kernels::on_every_backend!(simd => {
                let found = Resonators::of(simd, &sweeps, len, 1.0);
                assert!(found.is_some() || vigour > 0.1 || frequency > 0.3);
                if let Some(group) = found {
                    let [mut whole, mut pieces] = [(); 2].map(|()| vec![0.0; len]);
                    add_with(simd, &mut vec![group; count], 0, &mut whole);
                    let mut groups = vec![group; count];
                    for (i, out) in pieces.chunks_mut(piece).enumerate() {
                        add_with(simd, &mut groups, i * piece, out);
                    }
                    assert_eq!(whole, pieces);
                    for (n, sum) in whole.iter().enumerate() {
                        let found = f64::from(sum / count as f32);
                        // The tolerance, and as much again for what its estimate leaves out.
                        assert_abs_diff_eq!(found, reference(&sweeps, 0, n as f64), epsilon = 2e-4);
                    }
                }
            });
        }
    }
}
