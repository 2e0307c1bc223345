//! Oscillators for any glide: linear amplitude and linear frequency over one frame.
//!
//! They are vectorised along time, and a sample depends on nothing but its place in the frame. So
//! a frame can be played in any pieces with the same result, bit for bit.

use fearless_simd::prelude::*;
use timbre_kernels::trig::{cos_of_square, lane_numbers, wrapped_square};
use timbre_kernels::vectorised;

use crate::live::lanes::{GROUP, Lanes};

/// The phase and amplitude of a group of partials, as polynomials in the sample's index. Phases are
/// in turns.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sweeps {
    pub(super) phase: Lanes,
    pub(super) frequency: Lanes,
    /// Half the change of frequency in a sample.
    pub(super) curve: Lanes,
    pub(super) amplitude: Lanes,
    pub(super) slope: Lanes,
    /// The amplitude at the end of the frame.
    pub(super) target: Lanes,
}

/// Adds the samples of a frame, from number `first` on, to `out`.
pub(super) fn add(groups: &[Sweeps], first: usize, out: &mut [f32]) {
    vectorised!(add_with(groups, first, out));
}

#[inline(always)]
fn add_with<S: Simd>(simd: S, groups: &[Sweeps], mut first: usize, out: &mut [f32]) {
    // One cosine is a long chain of steps, and it takes four side by side to keep the processor
    // busy.
    for piece in out.chunks_mut(4 * S::f32s::LEN) {
        match piece.len().div_ceil(S::f32s::LEN) {
            1 => add_vectors::<S, 1>(simd, groups, first, piece),
            2 => add_vectors::<S, 2>(simd, groups, first, piece),
            3 => add_vectors::<S, 3>(simd, groups, first, piece),
            _ => add_vectors::<S, 4>(simd, groups, first, piece),
        }
        first += piece.len();
    }
}

#[inline(always)]
fn add_vectors<S: Simd, const N: usize>(simd: S, groups: &[Sweeps], first: usize, out: &mut [f32]) {
    let mut numbers = [lane_numbers(simd); N];
    for (i, numbers) in numbers.iter_mut().enumerate() {
        *numbers += (first + i * S::f32s::LEN) as f32;
    }
    let mut sums = [S::f32s::splat(simd, 0.0); N];
    for group in groups {
        // Phases and cosines are two passes, as shorter chains overlap better.
        let mut squares = [numbers; GROUP];
        for (k, squares) in squares.iter_mut().enumerate() {
            for (square, &n) in squares.iter_mut().zip(&numbers) {
                let rate = n.mul_add(group.curve[k], group.frequency[k]);
                *square = wrapped_square::<S>(rate.mul_add(n, group.phase[k]));
            }
        }
        for (k, squares) in squares.iter().enumerate() {
            if group.amplitude[k].to_bits() | group.target[k].to_bits() == 0 {
                continue;
            }
            for i in 0..N {
                let amplitude = numbers[i].mul_add(group.slope[k], group.amplitude[k]);
                sums[i] = cos_of_square::<S>(squares[i]).mul_add(amplitude, sums[i]);
            }
        }
    }
    for (out, sum) in out.chunks_mut(S::f32s::LEN).zip(sums) {
        out.iter_mut().zip(sum.as_slice()).for_each(|(out, sum)| *out += sum);
    }
}

#[cfg(test)]
pub(super) mod tests {
    use std::f64::consts::TAU;

    use approx::assert_abs_diff_eq;
    use proptest::{array::uniform8, collection::vec, prelude::*};

    use super::*;

    const LEN: usize = 100;

    fn sweeps() -> impl Strategy<Value = Sweeps> {
        let amplitudes = || uniform8((-1f32..1.0).prop_map(|amplitude| amplitude.max(0.0)));
        let motion = (uniform8(-0.5f32..0.5), uniform8(0f32..0.5), uniform8(-1e-4f32..1e-4));
        (motion, amplitudes(), amplitudes()).prop_map(|(motion, amplitude, target)| {
            let slope = std::array::from_fn(|k| (target[k] - amplitude[k]) / LEN as f32);
            Sweeps {
                phase: motion.0,
                frequency: motion.1,
                curve: motion.2,
                amplitude,
                slope,
                target,
            }
        })
    }

    pub(in super::super) fn reference(group: &Sweeps, k: usize, n: f64) -> f64 {
        let [phase, frequency, curve, amplitude, slope] =
            [group.phase, group.frequency, group.curve, group.amplitude, group.slope]
                .map(|lanes| f64::from(lanes[k]));
        (amplitude + slope * n) * (TAU * (phase + frequency * n + curve * n * n)).cos()
    }

    proptest! {
        #![proptest_config(timbre_bench::seeded(128))]

        #[test]
        fn matches_a_plain_loop_in_any_pieces(groups in vec(sweeps(), 0..3), piece in 1..LEN) {
            timbre_kernels::on_every_backend!(simd => {
                let (mut whole, mut pieces) = ([1.0; LEN], [1.0; LEN]);
                add_with(simd, &groups, 0, &mut whole);
                for (i, out) in pieces.chunks_mut(piece).enumerate() {
                    add_with(simd, &groups, i * piece, out);
                }
                assert_eq!(whole, pieces);
                for (n, &found) in whole.iter().enumerate() {
                    let partials = groups.iter().flat_map(|g| (0..GROUP).map(move |k| (g, k)));
                    let sum: f64 = partials.map(|(g, k)| reference(g, k, n as f64)).sum();
                    // An f32 holds 50 turns to 3·10⁻⁵ rad, and there are up to 16 partials.
                    assert_abs_diff_eq!(f64::from(found) - 1.0, sum, epsilon = 2e-4);
                }
            });
        }
    }
}
