//! An oscillator with a brightness control, which does not alias.

mod series;

use timbre_core::{Error, ErrorKind, check};

use self::series::Series;
use crate::spectrum::MAX_PARTIALS;

/// How long a control takes to reach a new value.
const GLIDE_SECS: f64 = 0.005;

/// A tone of a given brightness, at a cost that does not depend on its number of harmonics: the
/// brightness creation function of Jensen (1999, §7.2.2).
///
/// ```text
/// s(t) = amplitude · Σ rᵏ cos(2π k f₀ t) / Σ rᵏ
/// ```
///
/// Jensen's sum is endless, and aliases. This one stops below the Nyquist frequency, and r is
/// solved so that the brightness is exact for the harmonics that are left. The highest fades out as
/// it nears that frequency, so a glide drops it without a click. The brightness goes no higher than
/// that of a flat spectrum, r = 1, which is about half the number of harmonics.
///
/// Every change glides over 5 ms. The output does not depend on how it is cut into blocks. Only
/// [`new`](Self::new) may allocate; no method locks or panics.
///
/// ```
/// let mut oscillator = timbre_specenv::Oscillator::new(48_000.0, 240.0, 4.0)?;
/// let mut block = [0.0; 256];
/// oscillator.render_into(&mut block);
/// // All the harmonics peak together, once in each period of 200 samples.
/// assert!((block[200] - 1.0).abs() < 1e-6 && block[100].abs() < 0.2);
/// # Ok::<(), timbre_specenv::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Oscillator {
    sample_rate_hz: f64,
    f0_hz: Glide,
    brightness: Glide,
    amplitude: Glide,
    series: Series,
    turns: f64,
}

impl Oscillator {
    /// An oscillator at the start of its period, with an amplitude of 1.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) unless the rate lies between 1 kHz and 768 kHz
    /// and the setters would accept `f0_hz` and `brightness`.
    pub fn new(sample_rate_hz: f64, f0_hz: f64, brightness: f64) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        check_f0(f0_hz, sample_rate_hz)?;
        check_brightness(brightness)?;
        Ok(Self {
            sample_rate_hz,
            f0_hz: Glide::at(f0_hz),
            brightness: Glide::at(brightness),
            amplitude: Glide::at(1.0),
            series: series(sample_rate_hz, f0_hz, brightness),
            turns: 0.0,
        })
    }

    /// Glides to another pitch.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) unless it is at least 1 Hz and below the Nyquist
    /// frequency.
    pub fn set_f0_hz(&mut self, f0_hz: f64) -> Result<(), Error> {
        check_f0(f0_hz, self.sample_rate_hz)?;
        self.f0_hz.head_for(f0_hz, self.sample_rate_hz);
        Ok(())
    }

    /// Glides to another [brightness](crate::SpectralEnvelope::brightness).
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) unless it lies between 1 and 65,536.
    pub fn set_brightness(&mut self, brightness: f64) -> Result<(), Error> {
        check_brightness(brightness)?;
        self.brightness.head_for(brightness, self.sample_rate_hz);
        Ok(())
    }

    /// Glides to another peak amplitude, which is the sum of the harmonics' amplitudes.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) unless it lies between 0 and 10¹².
    pub fn set_amplitude(&mut self, amplitude: f64) -> Result<(), Error> {
        let valid = (0.0..=1e12).contains(&amplitude);
        require(valid, "amplitude must lie between 0 and 1e12")?;
        self.amplitude.head_for(amplitude, self.sample_rate_hz);
        Ok(())
    }

    /// Ends any glide at its goal, and goes back to the start of the period.
    pub fn reset(&mut self) {
        for control in [&mut self.f0_hz, &mut self.brightness, &mut self.amplitude] {
            *control = Glide::at(control.goal);
        }
        self.retune();
        self.turns = 0.0;
    }

    /// Overwrites `out` with the next samples.
    pub fn render_into(&mut self, out: &mut [f32]) {
        for sample in out {
            *sample = (self.amplitude.value() * self.series.at(self.turns)) as f32;
            self.turns += self.f0_hz.value() / self.sample_rate_hz;
            self.turns -= self.turns.round();
            self.amplitude.advance();
            if self.f0_hz.advance() | self.brightness.advance() {
                self.retune();
            }
        }
    }

    fn retune(&mut self) {
        self.series = series(self.sample_rate_hz, self.f0_hz.value(), self.brightness.value());
    }
}

fn series(sample_rate_hz: f64, f0_hz: f64, brightness: f64) -> Series {
    Series::new(0.5 * sample_rate_hz / f0_hz, brightness)
}

fn check_f0(f0_hz: f64, sample_rate_hz: f64) -> Result<(), Error> {
    let valid = (1.0..0.5 * sample_rate_hz).contains(&f0_hz);
    require(valid, "f0_hz must be at least 1 and less than half the sample rate")
}

fn check_brightness(brightness: f64) -> Result<(), Error> {
    let valid = (1.0..=MAX_PARTIALS as f64).contains(&brightness);
    require(valid, "brightness must lie between 1 and 65536")
}

/// Fails without allocating, so the message cannot hold the value.
fn require(valid: bool, message: &'static str) -> Result<(), Error> {
    if valid { Ok(()) } else { Err(Error::new(ErrorKind::InvalidOption, message)) }
}

/// A control that moves to its goal in a straight line.
#[derive(Debug, Clone)]
struct Glide {
    goal: f64,
    step: f64,
    samples_left: u32,
}

impl Glide {
    fn at(goal: f64) -> Self {
        Self { goal, step: 0.0, samples_left: 0 }
    }

    fn value(&self) -> f64 {
        self.goal - self.step * f64::from(self.samples_left)
    }

    fn head_for(&mut self, goal: f64, sample_rate_hz: f64) {
        // A host may send the same value with every block, which must not restart the glide.
        if goal != self.goal {
            let samples = (GLIDE_SECS * sample_rate_hz).round();
            *self =
                Self { goal, step: (goal - self.value()) / samples, samples_left: samples as u32 };
        }
    }

    /// Moves on by one sample, and says whether the value changed.
    fn advance(&mut self) -> bool {
        let moving = self.samples_left > 0;
        self.samples_left -= u32::from(moving);
        moving
    }
}
