//! Estimating the flat noise floor under the peaks in a few bins of a spectrum.

use fearless_simd::{f32x8, prelude::*};
use timbre_kernels::vectorised;

/// Less power than this counts as no noise, relative to a note of power 1.
const NOTHING: f32 = 1e-12;

/// The model's power is multiplied by this, since the model is never quite right.
const MARGIN: f32 = 2.0;

/// A bin with this many times the expected power gets half its weight, as it probably holds a
/// partial that the model lacks.
const OUTLIER: f32 = 6.0;

/// The mean amplitude of a bin in noise of power 1, with those weights. Unweighted, it is Γ(3/2).
const ROOT_OF_NOISE: f32 = 0.83;

/// An estimate from few bins reads low, by a share of about this over the effective number of bins.
const SHORTFALL_BINS: f32 = 2.2;
const MIN_BINS: f32 = 3.5;

/// The search ends after `STEPS` steps, or once the power changes by a share under `SETTLED`.
const STEPS: usize = 7;
const SETTLED: f32 = 0.3;

/// The noise power per bin that, added to the `model` powers, best explains the `recorded` ones.
///
/// A bin counts more the more the noise outweighs the model in it. Amplitudes are averaged, and not
/// powers, so that a partial which the model has slightly wrong is not taken for noise.
pub(super) fn power(recorded: &[f32], model: &[f32]) -> f32 {
    vectorised!(power_with(recorded, model))
}

#[inline(always)]
fn power_with<S: Simd>(simd: S, recorded: &[f32], model: &[f32]) -> f32 {
    let ((recorded_whole, recorded_rest), (model_whole, model_rest)) =
        (recorded.as_chunks::<8>(), model.as_chunks::<8>());
    // The last vector is padded with bins whose model power is so high that they get no weight.
    let mut last = [[0.0; 8], [1e12; 8]];
    last[0][..recorded_rest.len()].copy_from_slice(recorded_rest);
    last[1][..model_rest.len()].copy_from_slice(model_rest);
    let last = (!recorded_rest.is_empty()).then_some((&last[0], &last[1]));
    let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));

    let mut roots = zero;
    for (recorded, _) in recorded_whole.iter().zip(model_whole).chain(last) {
        roots += f32x8::load_array_ref(simd, recorded).sqrt().sqrt();
    }
    let mut noise = 1.5 * (roots.reduce_sum() / recorded.len() as f32).powi(4) + NOTHING;
    let mut counted = 0.0;
    for _ in 0..STEPS {
        let (mut found, mut expected, mut powers, mut total) = (zero, zero, zero, zero);
        for (recorded, model) in recorded_whole.iter().zip(model_whole).chain(last) {
            let both = f32x8::load_array_ref(simd, model).mul_add(MARGIN, noise);
            let per_both = one / both;
            let ratio = (f32x8::load_array_ref(simd, recorded) * per_both).min(1e9);
            // The floor keeps products clear of slow subnormal numbers.
            let share = (per_both * noise).max(1e-9);
            let weight = share * share / (ratio * ratio).mul_add(OUTLIER.powi(-2), 1.0);
            found = weight.mul_add(ratio.sqrt(), found);
            expected = weight.mul_add(share.mul_add(ROOT_OF_NOISE - 1.0, 1.0), expected);
            powers += weight / share;
            total += weight;
        }
        counted = total.reduce_sum();
        let ratio = (found.reduce_sum() / expected.reduce_sum()).powi(2);
        let step = 1.0 + (ratio - 1.0) * powers.reduce_sum() / counted;
        let step = step.clamp(ratio.clamp(1e-4, 0.1), 4.0);
        noise = noise * step + NOTHING;
        if (step - 1.0).abs() < SETTLED || noise < 2.0 * NOTHING {
            break;
        }
    }
    noise * (1.0 + SHORTFALL_BINS / f32::max(counted, MIN_BINS))
}

#[cfg(test)]
mod tests {
    use timbre_kernels::Random;

    use super::*;

    #[test]
    fn finds_the_noise_under_peaks_that_the_model_has_or_lacks() {
        let mut random = Random::new(1, 0);
        let peak = |bin: usize| if bin % 10 < 2 { 1e3 } else { 0.0 };
        let noise: Vec<f32> = (0..4003).map(|_| -(1.0 - random.uniform() as f32).ln()).collect();
        let recorded: Vec<f32> =
            noise.iter().zip(0..).map(|(noise, bin)| noise + peak(bin)).collect();
        let (model, none): (Vec<f32>, _) = ((0..4003).map(peak).collect(), vec![0.0; 4003]);
        timbre_kernels::on_every_backend!(simd => {
            for (recorded, model) in [(&noise, &none), (&recorded, &model), (&recorded, &none)] {
                let db = 10.0 * power_with(simd, recorded, model).log10();
                assert!(db.abs() < 1.0, "{db} dB");
            }
            assert!(power_with(simd, &[1e3; 9], &[1e3; 9]) < 1.0);
        });
    }
}
