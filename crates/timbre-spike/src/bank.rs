//! The correlation of a sound with eight gammatones at every sample, in 14 operations a sample.
//!
//! With `q` a filter's pole, the running sums `Aₖ(t) = Σₘ x[t + m]·C(m, k)·qᵐ` follow from those at
//! `t + 1`, and `m³ = 6·C(m, 3) + 6·C(m, 2) + C(m, 1)`. Within a block they are kept multiplied by
//! `qᵗ`, which turns the recursion into plain additions. Unlike a gammatone multiplied out into one
//! real recursive filter, this is stable at any frequency.
//!
//! Running sums, unlike an FFT of the whole sound, let the pursuit search one short stretch again
//! without the rest. That makes a whole pursuit cheaper than one FFT pass of all the filters.

use fearless_simd::{f32x8, prelude::*};
use timbre_kernels::fft::Complex64;
use timbre_kernels::vectorised;

/// The number of filters in a [`Bank`].
pub(crate) const LANES: usize = 8;

/// A [`Bank`] works on whole blocks of this many samples.
pub(crate) const BLOCK: usize = 64;

/// A sum that has faded below this is dropped, as subnormal numbers are slow.
const FADED: f32 = 1e-30;

/// The atom `Re(gain·m³·e^(exponent·m))`, for samples `m` from 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Filter {
    /// The real part is minus the decay rate, which is under 0.6. The imaginary part is the
    /// frequency in radians. Both are per sample.
    pub(crate) exponent: Complex64,
    /// The scale of the atom.
    pub(crate) gain: f64,
}

/// The largest correlation in a stretch of sound.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Peak {
    /// Its magnitude.
    pub(crate) size: f32,
    /// The sample of the stretch at which the atom starts.
    pub(crate) sample: u16,
    /// Which filter of the bank.
    pub(crate) lane: u8,
}

/// The real and the imaginary part of a number for each filter.
type Parts = [[f32; LANES]; 2];

/// Up to [`LANES`] filters, side by side.
#[derive(Debug, Clone)]
pub(crate) struct Bank {
    /// `qᵗ` for each sample of a block.
    inward: [Parts; BLOCK],
    /// The conjugate of `gain·q⁻ᵗ`.
    outward: [Parts; BLOCK],
    /// `q` raised to the length of a block.
    carry: Parts,
}

/// The four running sums, each with its real and imaginary part.
type Sums<S> = [[f32x8<S>; 2]; 4];

impl Bank {
    /// A bank of `filters`. Unused lanes give a correlation of 0.
    pub(crate) fn new(filters: &[Filter]) -> Self {
        let zero = [[0.0; LANES]; 2];
        let mut bank = Self { inward: [zero; BLOCK], outward: [zero; BLOCK], carry: zero };
        for (lane, filter) in filters.iter().enumerate() {
            let set = |parts: &mut Parts, value: Complex64| {
                (parts[0][lane], parts[1][lane]) = (value.re as f32, value.im as f32);
            };
            let (pole, mut power) = (filter.exponent.exp(), Complex64::ONE);
            for (inward, outward) in bank.inward.iter_mut().zip(&mut bank.outward) {
                set(inward, power);
                set(outward, power * (filter.gain / power.norm_sqr()));
                power *= pole;
            }
            set(&mut bank.carry, power);
        }
        bank
    }

    /// Finds one peak for each of the first `peaks.len()` stretches of `samples`. `stretch_len` is
    /// a multiple of [`BLOCK`], up to 2¹⁶. Whole blocks after those stretches are read only because
    /// the atoms extend into them.
    pub(crate) fn scan(&self, samples: &[f32], stretch_len: usize, peaks: &mut [Peak]) {
        vectorised!(scan_with(self, samples, stretch_len, peaks));
    }
}

#[inline(always)]
fn scan_with<S: Simd>(
    simd: S,
    bank: &Bank,
    samples: &[f32],
    stretch_len: usize,
    peaks: &mut [Peak],
) {
    let (stretches, tail) = samples.split_at(peaks.len() * stretch_len);
    let mut sums = [[f32x8::splat(simd, 0.0); 2]; 4];
    for block in tail.as_chunks::<BLOCK>().0.iter().rev() {
        carry(simd, bank, &mut sums);
        for t in (0..BLOCK).rev() {
            step(simd, &bank.inward[t], block[t], &mut sums);
        }
    }
    // The loudest block so far is kept beside the current one, and searched once at the end.
    let [mut current, mut loudest] = [&mut [[0.0; LANES]; BLOCK], &mut [[0.0; LANES]; BLOCK]];
    for (stretch, peak) in stretches.chunks_exact(stretch_len).zip(peaks).rev() {
        let (mut size, mut start) = (-1.0, 0);
        for (index, block) in stretch.as_chunks::<BLOCK>().0.iter().enumerate().rev() {
            carry(simd, bank, &mut sums);
            let mut largest = f32x8::splat(simd, 0.0);
            for t in (0..BLOCK).rev() {
                let [re, im] = step(simd, &bank.inward[t], block[t], &mut sums);
                let [cos, sin] = load(simd, &bank.outward[t]);
                let sizes = re.mul_add(cos, im * sin).abs();
                sizes.store_slice(&mut current[t]);
                largest = largest.max(sizes);
            }
            if largest.reduce_max() > size {
                (size, start) = (largest.reduce_max(), index * BLOCK);
                (current, loudest) = (loudest, current);
            }
        }
        *peak = locate(simd, loudest, size, start);
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, [re, im]: &Parts) -> [f32x8<S>; 2] {
    [f32x8::from_slice(simd, re), f32x8::from_slice(simd, im)]
}

/// Takes the sums from the start of one block to the end of the block before it.
#[inline(always)]
fn carry<S: Simd>(simd: S, bank: &Bank, sums: &mut Sums<S>) {
    let [cos, sin] = load(simd, &bank.carry);
    for sum in sums {
        let [re, im] = *sum;
        *sum = [re.mul_sub(cos, im * sin), re.mul_add(sin, im * cos)];
        for part in sum {
            *part = part.abs().simd_lt(FADED).select(f32x8::splat(simd, 0.0), *part);
        }
    }
}

/// Takes in one sample, and returns the sum that is weighted by `m³`.
#[inline(always)]
fn step<S: Simd>(simd: S, power: &Parts, sample: f32, sums: &mut Sums<S>) -> [f32x8<S>; 2] {
    let mut out = load(simd, power);
    for (part, out) in out.iter_mut().enumerate() {
        sums[0][part] = out.mul_add(sample, sums[0][part]);
        sums[3][part] += sums[2][part];
        *out = sums[3][part].mul_add(6.0, sums[1][part]);
        sums[2][part] += sums[1][part];
        sums[1][part] += sums[0][part];
    }
    out
}

/// Where `size` lies in the block of `sizes` that begins at sample `start`.
#[inline(always)]
fn locate<S: Simd>(simd: S, sizes: &[[f32; LANES]; BLOCK], size: f32, start: usize) -> Peak {
    for (t, sizes) in sizes.iter().enumerate() {
        let lanes = f32x8::from_slice(simd, sizes).simd_eq(size).to_bitmask();
        if lanes != 0 {
            return Peak { size, sample: (start + t) as u16, lane: lanes.trailing_zeros() as u8 };
        }
    }
    Peak::default()
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use proptest::{collection::vec, prelude::*};

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(24))]

        #[test]
        fn peaks_match_plain_sums(
            samples in vec(-1.0f32..1.0, 5 * BLOCK),
            poles in vec((0.01f64..0.55, 0.0f64..3.1), 1..=LANES),
        ) {
            let filter = |&(decay, radians): &(f64, f64)| {
                Filter { exponent: Complex64::new(-decay, radians), gain: decay.powf(3.5) }
            };
            let filters: Vec<_> = poles.iter().map(filter).collect();
            let plain = |lane: usize, start: usize| {
                let Filter { exponent, gain } = filters[lane];
                let atom = (0..).map(f64::from).map(|m| m.powi(3) * (exponent * m).exp().re);
                let terms = samples[start..].iter().zip(atom).map(|(&x, g)| f64::from(x) * g);
                (gain * terms.sum::<f64>()).abs()
            };
            let len = 2 * BLOCK;
            let largest = [0, len].map(|start| {
                let all = (0..filters.len() * len).map(|i| plain(i / len, start + i % len));
                all.fold(0.0, f64::max)
            });
            timbre_kernels::on_every_backend!(simd => {
                let mut peaks = [Peak::default(); 2];
                scan_with(simd, &Bank::new(&filters), &samples, len, &mut peaks);
                for (i, peak) in peaks.iter().enumerate() {
                    let there = plain(peak.lane.into(), i * len + usize::from(peak.sample));
                    assert_abs_diff_eq!(f64::from(peak.size), largest[i], epsilon = 1e-4);
                    assert_abs_diff_eq!(there, largest[i], epsilon = 1e-4);
                }
            });
        }
    }
}
