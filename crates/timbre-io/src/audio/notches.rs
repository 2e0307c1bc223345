//! Noticing that the mean of two channels has lost some of their partials.
//!
//! Where one channel is half a period late, the mean has only the even harmonics. It is loud enough,
//! but an octave too high.

use timbre_kernels::fft::RealFft;
use timbre_kernels::fill_hann;

/// Long enough to resolve the harmonics of a bass note. One frame in `EVERY` is looked at.
const FRAME: usize = 4096;
const EVERY: usize = 4;

/// A bin is lost if the mean keeps less than this share of its power.
const KEPT: f64 = 0.02;

/// The mean is rejected if this share of the power lies in lost bins. Uncorrelated channels give
/// 0.02.
const LOST: f64 = 0.4;

#[derive(Default)]
pub(super) struct Notches {
    frames: [Vec<f32>; 2],
    seen: usize,
    /// The power that lies in lost bins, and in all.
    powers: [f64; 2],
    /// The FFT and its window, made when the first frame is complete.
    fft: Option<(RealFft, Vec<f32>)>,
}

impl Notches {
    pub(super) fn push(&mut self, instants: &[[f32; 2]]) {
        for &[left, right] in instants {
            if self.seen % (EVERY * FRAME) < FRAME {
                self.frames[0].push(left);
                self.frames[1].push(right);
                if self.frames[0].len() == FRAME {
                    self.measure();
                }
            }
            self.seen += 1;
        }
    }

    pub(super) fn spoil_the_mean(&self) -> bool {
        self.powers[0] > LOST * self.powers[1]
    }

    fn measure(&mut self) {
        let (fft, window) = self.fft.get_or_insert_with(|| {
            let mut window = vec![0.0; FRAME];
            fill_hann(&mut window);
            (RealFft::new(FRAME), window)
        });
        let left = fft.transform_windowed(&self.frames[0], window).to_vec();
        // The first two bins hold only DC.
        for (left, right) in
            left.iter().zip(fft.transform_windowed(&self.frames[1], window)).skip(2)
        {
            let [left, right, sum] =
                [*left, *right, left + right].map(|bin| f64::from(bin.norm_sqr()));
            self.powers[0] += if sum < 2.0 * KEPT * (left + right) { left + right } else { 0.0 };
            self.powers[1] += left + right;
        }
        self.frames.iter_mut().for_each(Vec::clear);
    }
}
