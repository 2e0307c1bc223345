//! Seeded random numbers that are the same on every platform and in every release.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

/// One stream of random numbers.
#[derive(Debug, Clone)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// Stream number `stream` of `seed`. Streams are independent, so what one partial draws does
    /// not depend on how many others there are.
    pub fn new(seed: u64, stream: u64) -> Self {
        let scrambled = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
        Self(Xoshiro256PlusPlus::seed_from_u64(scrambled ^ stream))
    }

    /// Evenly spread from 0 up to 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Close to normal, with mean 0 and variance 1, and never beyond ±3.5: the sum of four uniform
    /// draws. The bound keeps an unlucky seed from making a click.
    #[inline]
    pub fn normal(&mut self) -> f32 {
        const SCALE: f32 = 1.732_050_8 / 65_536.0;
        let bits = self.0.next_u64();
        let sum: u32 = [0, 16, 32, 48].map(|shift| u32::from((bits >> shift) as u16)).iter().sum();
        (sum as f32 - 2.0 * 65_535.0) * SCALE
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn streams_are_standard_and_independent() {
        let count = 100_000;
        let draw = |seed, stream| {
            let mut random = Random::new(seed, stream);
            (0..count).map(|_| f64::from(random.normal())).collect::<Vec<_>>()
        };
        let mean_product = |a: &[f64], b: &[f64]| {
            a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / f64::from(count)
        };
        let [first, other_stream, other_seed] = [draw(0, 1), draw(0, 0), draw(1, 0)];
        assert_eq!(first, draw(0, 1));
        assert!(mean_product(&first, &vec![1.0; first.len()]).abs() < 0.01);
        assert_abs_diff_eq!(mean_product(&first, &first), 1.0, epsilon = 0.02);
        assert!(mean_product(&first, &other_stream).abs() < 0.01);
        assert!(mean_product(&first, &other_seed).abs() < 0.01);
    }
}
