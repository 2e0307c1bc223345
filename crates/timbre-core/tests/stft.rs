//! The short-time Fourier transform, and the matrices that hold its magnitudes.

use std::f64::consts::TAU;

use approx::abs_diff_eq;
use proptest::{collection::vec, prelude::*};
use timbre_core::stft::Stft;
use timbre_core::{ErrorKind, Matrix, Progress};

proptest! {
    #![proptest_config(timbre_bench::seeded(128))]

    #[test]
    fn gives_back_any_sound(
        samples in vec(-1.0f32..1.0, 0..400),
        half in 8usize..70,
        share in 0.0f64..=1.0,
    ) {
        let mut stft = Stft::new(2 * half, (half as f64 * share).max(1.0) as usize).unwrap();
        let spectrogram = stft.analyze(&samples).unwrap();
        let back = stft.synthesize(&spectrogram).unwrap();
        prop_assert_eq!(back.len(), samples.len());
        prop_assert!(back.iter().zip(&samples).all(|(a, b)| (a - b).abs() < 1e-5));
    }

    #[test]
    fn matches_its_equation(samples in vec(-1.0f32..1.0, 1..60)) {
        let spectrogram = Stft::new(16, 5).unwrap().analyze(&samples).unwrap();
        for (i, frame) in spectrogram.frames().enumerate() {
            for (k, found) in frame.iter().enumerate() {
                let sum = |part: fn(f64) -> f64| -> f64 {
                    let term = |n: usize| {
                        let x = *samples.get((i * 5 + n).checked_sub(8)?)?;
                        let angle = TAU * n as f64 / 16.0;
                        Some((1.0 - angle.cos()) / 8.0 * f64::from(x) * part(-angle * k as f64))
                    };
                    (0..16).filter_map(term).sum()
                };
                prop_assert!(abs_diff_eq!(f64::from(found.re), sum(f64::cos), epsilon = 1e-5));
                prop_assert!(abs_diff_eq!(f64::from(found.im), sum(f64::sin), epsilon = 1e-5));
            }
        }
    }

    #[test]
    fn transposing_swaps_the_indices(rows in 0usize..40, columns in 0usize..40) {
        let values = (0..rows * columns).map(|n| n as f32).collect();
        let matrix = Matrix::new(rows, columns, values).unwrap();
        let turned = matrix.transposed();
        prop_assert!((0..rows).all(|r| (0..columns).all(|c| matrix[r][c] == turned[c][r])));
        prop_assert_eq!(turned.transposed(), matrix);
    }
}

#[test]
fn recovers_a_phase_that_fits_the_magnitudes() {
    let glide: Vec<f32> =
        (0..8000).map(|n| (0.2 * n as f32 + 2e-5 * (n * n) as f32).sin()).collect();
    let mut stft = Stft::new(256, 64).unwrap();
    let wanted = stft.analyze(&glide).unwrap().magnitudes();
    let mut misfit = |iterations| {
        let start = stft.silence(glide.len()).unwrap();
        let sound = stft.recover_phase(&wanted, start, iterations, &Progress::default()).unwrap();
        let found = stft.analyze(&sound).unwrap().magnitudes();
        let pairs = || found.values().iter().zip(wanted.values());
        pairs().map(|(a, b)| (a - b).powi(2)).sum::<f32>()
            / pairs().map(|(_, b)| b * b).sum::<f32>()
    };
    assert!(misfit(0) > 0.1 && misfit(100) < 0.01);
}

#[test]
fn bad_input_is_named() {
    for (window, hop) in [(8, 2), (33, 4), (32, 0), (32, 17)] {
        assert_eq!(Stft::new(window, hop).unwrap_err().kind(), ErrorKind::InvalidOption);
    }
    let mut stft = Stft::new(32, 8).unwrap();
    assert!(stft.analyze(&[0.0, f32::NAN]).unwrap_err().to_string().contains("sample 1"));
    let other = Stft::new(32, 4).unwrap().silence(100).unwrap();
    assert_eq!(stft.synthesize(&other).unwrap_err().kind(), ErrorKind::InvalidModel);
    assert_eq!(Matrix::zeros(usize::MAX, 2).unwrap_err().kind(), ErrorKind::TooLarge);
    assert!(Matrix::from_rows(&[&[1.0][..], &[]]).unwrap_err().to_string().contains("row 1"));
}

#[test]
fn a_frame_alone_is_that_of_the_spectrogram_and_silent_beyond_the_sound() {
    let (mut stft, sound) = (Stft::new(64, 16).unwrap(), timbre_bench::noise(200, 1));
    let whole = stft.analyze(&sound).unwrap();
    for (index, frame) in whole.frames().enumerate() {
        assert_eq!(stft.frame(&sound, index), frame);
    }
    assert!(stft.frame(&sound, usize::MAX).iter().all(|bin| bin.norm() == 0.0));
}
