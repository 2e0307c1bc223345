//! Taking one atom out of a sound.

use fearless_simd::Simd;
use timbre_kernels::vectorised;

/// Subtracts `amplitude` times `atom` from the first samples of `sound`.
pub(crate) fn subtract(atom: &[f32], amplitude: f32, sound: &mut [f32]) {
    vectorised!(subtract_with(atom, amplitude, &mut sound[..atom.len()]));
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
    use timbre_kernels::precise_dot;

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(128))]

        #[test]
        fn a_projection_leaves_nothing_of_the_atom(
            pairs in vec((0.1f32..1.0, -1.0f32..1.0), 1..70),
        ) {
            let (atom, sound): (Vec<f32>, Vec<f32>) = pairs.iter().copied().unzip();
            let plain: f64 = pairs.iter().map(|&(a, b)| f64::from(a) * f64::from(b)).sum();
            timbre_kernels::on_every_backend!(simd => {
                let mut rest = sound.clone();
                subtract_with(simd, &atom, (plain / precise_dot(&atom, &atom)) as f32, &mut rest);
                assert!(precise_dot(&atom, &rest).abs() < 1e-5);
            });
        }
    }
}
