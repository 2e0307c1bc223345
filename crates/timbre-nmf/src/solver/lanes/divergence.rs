//! The ratios and logarithms of the Kullback-Leibler divergence.

use fearless_simd::Simd;
use timbre_kernels::{ln, vectorised};

use super::{LANES, Lanes};

/// Keeps a ratio finite where the model is 0.
const TINY: f32 = 1e-20;

/// Replaces `model` by `target / model`, and returns `Σ target · ln(target / model)`.
///
/// The values lie from 0 to about 1.
pub(crate) fn divide(target: &[Lanes], model: &mut [Lanes]) -> Lanes {
    vectorised!(divide_with(target, model))
}

/// Branch-free, so that the compiler vectorises it.
#[inline(always)]
fn divide_with<S: Simd>(_: S, target: &[Lanes], model: &mut [Lanes]) -> Lanes {
    let mut sums = [0.0; LANES];
    for (target, model) in target.iter().zip(model) {
        for ((sum, target), model) in sums.iter_mut().zip(target.0).zip(&mut model.0) {
            *model = target / (*model + TINY);
            *sum += target * ln(*model);
        }
    }
    Lanes(sums)
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::super::random_lanes;
    use super::*;

    #[test]
    fn matches_the_standard_logarithm() {
        let (mut target, mut model) = (random_lanes(50, 0), random_lanes(50, 1));
        (target[0].0[0], model[0].0[0], model[0].0[1], target[0].0[2]) = (0.0, 0.0, 1e-9, 1e-9);
        timbre_kernels::on_every_backend!(simd => {
            let mut ratios = model.clone();
            let sums = divide_with(simd, &target, &mut ratios);
            for lane in 0..LANES {
                let mut sum = 0.0;
                for i in (0..50).filter(|&i| target[i].0[lane] > 0.0) {
                    let ratio = target[i].0[lane] / model[i].0[lane];
                    assert_abs_diff_eq!(ratios[i].0[lane] / ratio, 1.0, epsilon = 1e-6);
                    sum += f64::from(target[i].0[lane]) * f64::from(ratio).ln();
                }
                assert_abs_diff_eq!(f64::from(sums.0[lane]), sum, epsilon = 2e-5);
            }
        });
    }
}
