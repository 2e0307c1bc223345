//! One decaying sinusoid in units of samples, and its fit to a sound.

use std::f64::consts::PI;

use crate::LinearFit;
use crate::fft::Complex64;

/// A mode has died away once it has fallen by this many nepers, which is 122 dB.
const LIFE_NEPERS: f64 = 14.0;

/// Nearer than this to 0 or π radians a sample, the sine part cannot be measured.
const MIN_TURN_RAD: f64 = 1e-4;

/// The fastest decay, in nepers per sample.
pub(super) const MAX_DECAY: f64 = 0.25;

/// A penalty on amplitude (ridge regression), as a share of the energy of the mode. It keeps a mode
/// near 0 Hz from growing huge.
const RIDGE: f64 = 1e-7;

/// A step that gains less than this share of the energy ends the search.
const SETTLED: f64 = 1e-7;

/// A decaying sinusoid, whose sample n is `Re(weight · e^(exponent · n))`.
#[derive(Debug, Clone, Copy)]
pub struct Pole {
    /// The real part is minus the decay, in nepers per sample. The imaginary part is the frequency,
    /// in radians per sample.
    pub exponent: Complex64,
    /// The amplitude and the phase of a cosine at sample 0.
    pub weight: Complex64,
}

/// The best weight for one exponent.
struct Fit {
    pole: Pole,
    /// The energy that subtracting the pole removes from the sound.
    energy: f64,
    /// The Gauss-Newton step towards a better exponent.
    step: Complex64,
}

impl Pole {
    /// The pole near `exponent` that takes the most energy from `sound`, after at most `steps`.
    pub fn fit(sound: &[f32], exponent: Complex64, steps: usize) -> Self {
        let mut best = Fit::at(sound, exponent);
        for _ in 0..steps {
            if !best.step.is_finite() {
                break;
            }
            let next = Fit::at(sound, best.pole.exponent + best.step);
            let gain = next.energy - best.energy;
            if gain > 0.0 {
                best = next;
            } else {
                best.step *= 0.3;
            }
            if gain.abs() <= SETTLED * best.energy {
                break;
            }
        }
        best.pole
    }

    /// The number of samples in which it dies away.
    pub fn life(self) -> usize {
        life(self.exponent)
    }

    /// Adds it to `sound`, times `gain`.
    pub fn add_to(self, sound: &mut [f32], gain: f64) {
        for (sample, value) in sound.iter_mut().zip(powers(self.exponent, gain * self.weight)) {
            *sample += value.re as f32;
        }
    }
}

impl Fit {
    /// To first order, a change d in the exponent adds `weight · d · n · zⁿ`. So one linear fit of
    /// zⁿ and n·zⁿ gives both the weight and the step.
    fn at(sound: &[f32], exponent: Complex64) -> Self {
        let turn = exponent.im.clamp(MIN_TURN_RAD, PI - MIN_TURN_RAD);
        let exponent = Complex64::new(exponent.re.clamp(-MAX_DECAY, 0.0), turn);
        let (mut both, mut size) = (LinearFit::new(4), 0.0);
        for (n, (&sample, z)) in sound.iter().zip(powers(exponent, Complex64::ONE)).enumerate() {
            let slope = z * n as f64;
            both.add([(0, z.re), (1, -z.im), (2, slope.re), (3, -slope.im)], sample.into(), 1.0);
            size += z.norm_sqr();
        }
        (0..2).for_each(|column| both.add([(column, 1.0)], 0.0, RIDGE * size));
        let mut plain = both.clone();
        (2..4).for_each(|column| plain.hold(column));
        let (x, y) = (plain.solve(0.0), both.solve(0.0));
        Self {
            pole: Pole { exponent, weight: Complex64::new(x[0], x[1]) },
            energy: x[0] * plain.pull(0) + x[1] * plain.pull(1),
            step: Complex64::new(y[2], y[3]) / Complex64::new(y[0], y[1]),
        }
    }
}

/// `first · e^(exponent · n)` from n = 0, until it has died away.
fn powers(exponent: Complex64, first: Complex64) -> impl Iterator<Item = Complex64> {
    let ratio = exponent.exp();
    std::iter::successors(Some(first), move |value| Some(value * ratio)).take(life(exponent))
}

fn life(exponent: Complex64) -> usize {
    (LIFE_NEPERS / exponent.re.abs()).ceil() as usize
}
