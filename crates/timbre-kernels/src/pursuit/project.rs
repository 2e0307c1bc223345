//! Measuring one atom in a sound, and taking it out.

use fearless_simd::Simd;

use crate::vectorised;

/// `Σ atom[n]·sound[n]` over the length of `atom`, in double precision.
pub fn inner_product(atom: &[f32], sound: &[f32]) -> f64 {
    vectorised!(inner_product_with(atom, &sound[..atom.len()]))
}

/// Takes `amplitude` times `atom` from the start of `sound`.
pub fn subtract(atom: &[f32], amplitude: f32, sound: &mut [f32]) {
    vectorised!(subtract_with(atom, amplitude, &mut sound[..atom.len()]));
}

/// Sixteen separate sums, which the compiler vectorises.
#[inline(always)]
fn inner_product_with<S: Simd>(_: S, a: &[f32], b: &[f32]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..16 {
            sums[lane] += f64::from(a[lane]) * f64::from(b[lane]);
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| f64::from(a) * f64::from(b));
    sums.into_iter().chain(rest).sum()
}

#[inline(always)]
fn subtract_with<S: Simd>(_: S, atom: &[f32], amplitude: f32, sound: &mut [f32]) {
    for (sample, value) in sound.iter_mut().zip(atom) {
        *sample -= amplitude * value;
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(128))]

        #[test]
        fn a_projection_leaves_nothing_of_the_atom(
            pairs in vec((0.1f32..1.0, -1.0f32..1.0), 1..70),
        ) {
            let (atom, sound): (Vec<f32>, Vec<f32>) = pairs.iter().copied().unzip();
            let plain: f64 = pairs.iter().map(|&(a, b)| f64::from(a) * f64::from(b)).sum();
            crate::on_every_backend!(simd => {
                assert!((inner_product_with(simd, &atom, &sound) - plain).abs() < 1e-12);
                let mut rest = sound.clone();
                subtract_with(simd, &atom, (plain / inner_product(&atom, &atom)) as f32, &mut rest);
                assert!(inner_product(&atom, &rest).abs() < 1e-5);
            });
        }
    }
}
