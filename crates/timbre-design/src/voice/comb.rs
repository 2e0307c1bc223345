//! The pitch of a fast creak: each slip repeats some of the last one's sound.

use std::f64::consts::TAU;

use timbre_kernels::bands::{self, STEP};
use timbre_kernels::erb;

/// Slower slips are heard one by one.
const LOWEST_HZ: f64 = 30.0;

/// The longest time constant of the repeats, short enough for them to follow a changing slip rate.
const MEMORY_SECS: f64 = 0.03;

/// In each step, the period and the feedback move this share of the way to their new values.
const GLIDE: f32 = 0.15;

/// A change of rate by more than this, as the logarithm of a ratio, fades the repeats out and in.
const LEAP: f32 = 0.2;

fn feedback(rate_hz: f64, regularity: f64, sample_rate_hz: f64) -> f64 {
    let pitched = (LOWEST_HZ..0.25 * sample_rate_hz).contains(&rate_hz);
    if pitched { regularity.min((-1.0 / (rate_hz * MEMORY_SECS)).exp()) } else { 0.0 }
}

/// The comb filter's power gain in `band`. It is 1 where a band holds several harmonics.
pub(crate) fn comb_gain(band: usize, rate_hz: f64, regularity: f64, sample_rate_hz: f64) -> f64 {
    let (feedback, centre_hz) =
        (feedback(rate_hz, regularity, sample_rate_hz), bands::frequency_hz(band as f64));
    if feedback == 0.0 {
        return 1.0;
    }
    // A band's shape is close to a bell curve with this deviation.
    let spread = 0.37 * erb::width_hz(centre_hz) / rate_hz;
    let likeness = |repeat: i32| {
        feedback.powi(repeat) * (-0.5 * (TAU * f64::from(repeat) * spread).powi(2)).exp()
    };
    let repeats =
        (1..).map(|repeat| (repeat, likeness(repeat))).take_while(|(_, likeness)| *likeness > 1e-3);
    let sum: f64 = repeats
        .map(|(repeat, likeness)| likeness * (TAU * f64::from(repeat) * centre_hz / rate_hz).cos())
        .sum();
    (1.0 + 2.0 * sum).max(0.02)
}

/// A feedback comb filter with a delay of one slip period. It leaves the power of white noise
/// unchanged.
#[derive(Debug, Clone)]
pub(super) struct Comb {
    sample_rate_hz: f64,
    /// Its length is a power of two.
    past: Vec<f32>,
    at: usize,
    period: f32,
    feedback: f32,
}

impl Comb {
    pub(super) fn new(sample_rate_hz: f64) -> Self {
        let past = vec![0.0; ((sample_rate_hz / LOWEST_HZ) as usize + 4).next_power_of_two()];
        Self { sample_rate_hz, past, at: 0, period: 2.0, feedback: 0.0 }
    }

    pub(super) fn reset(&mut self) {
        self.past.fill(0.0);
        (self.at, self.period, self.feedback) = (0, 2.0, 0.0);
    }

    pub(super) fn filter(&mut self, step: &mut [f32; STEP], rate_hz: f64, regularity: f64) {
        let feedback = feedback(rate_hz, regularity, self.sample_rate_hz) as f32;
        let period =
            if feedback > 0.0 { (self.sample_rate_hz / rate_hz) as f32 } else { self.period };
        // After a leap in rate the delayed sound has the wrong pitch, and gliding to the new period
        // would chirp.
        let leaps = (period / self.period).ln().abs() > LEAP;
        if leaps && self.feedback < 0.05 {
            self.period = period;
        }
        let (period, feedback) = if leaps { (self.period, 0.0) } else { (period, feedback) };
        self.feedback += GLIDE * (feedback - self.feedback);
        self.feedback = if self.feedback > 1e-3 { self.feedback } else { 0.0 };
        let (glide, fresh) =
            (GLIDE * (period - self.period) / STEP as f32, (1.0 - self.feedback.powi(2)).sqrt());
        let mask = self.past.len() - 1;
        for sample in step {
            self.period += glide;
            let whole = self.period as usize;
            let [near, far] =
                [whole, whole + 1].map(|back| self.past[self.at.wrapping_sub(back) & mask]);
            let echo = near + (self.period - whole as f32) * (far - near);
            *sample = fresh * *sample + self.feedback * echo;
            // Subnormal numbers are slow.
            self.past[self.at] = if sample.abs() > 1e-25 { *sample } else { 0.0 };
            self.at = (self.at + 1) & mask;
        }
    }
}
