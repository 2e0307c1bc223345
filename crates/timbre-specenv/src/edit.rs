//! Changing one attribute, and letting the others follow.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use timbre_core::{Error, check};

use crate::SpectralEnvelope;
use crate::curve::Curve;
use crate::give_way::{give_way, sloped, with_brightness, without_zeros};
use crate::irregularity::{self, Line, irregularity, within_easy_reach};
use crate::shares::Shares;
use crate::spectrum::{check_count, mix, moment, normalized, numbered};
use crate::synthesize::rebuild;

/// A field of a [`SpectralEnvelope`] that [`set`](SpectralEnvelope::set) can change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Attribute {
    /// [`SpectralEnvelope::brightness`].
    Brightness,
    /// [`SpectralEnvelope::tristimulus1`].
    Tristimulus1,
    /// [`SpectralEnvelope::tristimulus2`].
    Tristimulus2,
    /// [`SpectralEnvelope::odd`].
    Odd,
    /// [`SpectralEnvelope::irregularity`].
    Irregularity,
}

impl Attribute {
    fn check(self, value: f64, count: usize) -> Result<(), Error> {
        let (name, range) = self.limits(count);
        check::option(name, value, range)
            .map_err(|error| error.at(format_args!("with {count} partials")))
    }

    /// The field's name, and the values that `count` partials can give it.
    fn limits(self, count: usize) -> (&'static str, RangeInclusive<f64>) {
        let one_from = |fewest: usize| f64::from(u8::from(count >= fewest));
        match self {
            Self::Brightness => ("brightness", 1.0..=count as f64),
            Self::Tristimulus1 => ("tristimulus1", 1.0 - one_from(2)..=1.0),
            Self::Tristimulus2 => ("tristimulus2", 0.0..=one_from(2)),
            Self::Odd => ("odd", 0.0..=one_from(3)),
            Self::Irregularity => {
                let least = irregularity(&smoothest(count)) - irregularity::SLACK;
                ("irregularity", least.max(0.0)..=1.0 + one_from(2))
            }
        }
    }
}

impl SpectralEnvelope {
    /// The attributes of `count` harmonics that fall, or rise, by the same number of decibels from
    /// each to the next, with this brightness and an amplitude of 1. Shape it further with
    /// [`set`](Self::set).
    ///
    /// # Errors
    /// [`TooShort`](crate::ErrorKind::TooShort) or [`TooLarge`](crate::ErrorKind::TooLarge) unless
    /// `count` lies between 1 and 65,536, and [`InvalidOption`](crate::ErrorKind::InvalidOption)
    /// unless the brightness lies between 1 and `count`.
    ///
    /// ```
    /// use timbre_specenv::{SpectralEnvelope, synthesize};
    ///
    /// let halving = SpectralEnvelope::from_brightness(2.0, 40)?;
    /// assert!((halving.tristimulus1 - 0.5).abs() < 1e-3 && (halving.odd - 1.0 / 6.0).abs() < 1e-3);
    /// assert_eq!(synthesize(&halving, 40)?.adjusted, None);
    /// # Ok::<(), timbre_specenv::Error>(())
    /// ```
    pub fn from_brightness(brightness: f64, count: usize) -> Result<Self, Error> {
        check_count(count)?;
        Attribute::Brightness.check(brightness, count)?;
        let spectrum = sloped(&vec![1.0; count], brightness);
        Ok(Self { brightness, ..Self::measure(1.0, &spectrum, Vec::new()) })
    }

    /// Sets one attribute, and moves the others as far as a natural spectrum of `count` partials
    /// needs. [`synthesize`](crate::synthesize) can then meet them all.
    ///
    /// The other attributes keep their values as long as that moves no partial more than 6 dB from
    /// where simply filtering the spectrum would put it. The level and the formants are kept.
    ///
    /// # Errors
    /// As for [`synthesize`](crate::synthesize), and
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) if no spectrum of `count` partials can
    /// have this value. The envelope is then unchanged.
    ///
    /// ```
    /// use timbre_specenv::{Attribute, analyze, synthesize};
    ///
    /// let mut envelope = analyze(&[1.0, 0.4, 0.2, 0.05], &Default::default())?;
    /// envelope.set(Attribute::Brightness, 6.0, 40)?;
    /// assert_eq!(envelope.brightness, 6.0);
    /// assert!(envelope.tristimulus3() > 0.2);
    /// assert_eq!(synthesize(&envelope, 40)?.adjusted, None);
    /// # Ok::<(), timbre_specenv::Error>(())
    /// ```
    pub fn set(&mut self, attribute: Attribute, value: f64, count: usize) -> Result<(), Error> {
        self.check()?;
        check_count(count)?;
        attribute.check(value, count)?;

        let curve = Curve::of(self, count);
        let spectrum = rebuild(self, &curve);
        let hold = |shares: Shares| match attribute {
            Attribute::Brightness => Shares { brightness: value, ..shares },
            Attribute::Tristimulus1 => Shares { tristimulus1: value, ..shares },
            Attribute::Tristimulus2 => Shares { tristimulus2: value, ..shares },
            Attribute::Odd => Shares { odd: value, ..shares },
            Attribute::Irregularity => shares,
        };
        let filtered = match attribute {
            Attribute::Brightness => with_brightness(&spectrum, value),
            Attribute::Tristimulus1 => with_share(&spectrum, value, |k| k == 1),
            Attribute::Tristimulus2 => with_share(&spectrum, value, |k| (2..=4).contains(&k)),
            Attribute::Odd => with_share(&spectrum, value, |k| k > 1 && k % 2 == 1),
            Attribute::Irregularity => {
                let spectrum = with_irregularity(spectrum, value);
                let measured = Self::measure(self.amplitude, &spectrum, self.formants.clone());
                *self = Self { irregularity: value, ..measured };
                return Ok(());
            }
        };
        let (asked, anchor) = (hold(Shares::of(&spectrum)), Shares::of(&filtered));
        let shares = hold(give_way(&curve, asked, anchor));
        let irregularity = within_easy_reach(curve.solve(shares), self.irregularity);
        *self = self.with_attributes(shares, irregularity);
        Ok(())
    }
}

/// `spectrum` with one gain for the `chosen` harmonics, such that they hold `share` of it.
fn with_share(spectrum: &[f64], share: f64, chosen: impl Fn(usize) -> bool) -> Vec<f64> {
    let spectrum = without_zeros(spectrum);
    let mut sums = [0.0; 2];
    numbered(&spectrum).for_each(|(k, amplitude)| sums[usize::from(chosen(k))] += amplitude);
    let gains = [(1.0 - share) / sums[0], share / sums[1]];
    numbered(&spectrum).map(|(k, amplitude)| amplitude * gains[usize::from(chosen(k))]).collect()
}

/// `spectrum` with this irregularity. The shares are kept if a small change is enough. Otherwise it
/// is mixed with a smoother spectrum or, to roughen it, with only its odd or only its even
/// overtones, whichever set is the stronger.
fn with_irregularity(spectrum: Vec<f64>, target: f64) -> Vec<f64> {
    let count = spectrum.len();
    let mut spectrum = irregularity::nudge(spectrum, target, irregularity::EASY);
    if count == 1 {
        return spectrum;
    }
    let waypoints = if target < irregularity(&spectrum) {
        vec![sloped(&vec![1.0; count], moment(&spectrum)), smoothest(count)]
    } else {
        let evens: f64 = spectrum.iter().skip(1).step_by(2).sum();
        let parity = usize::from(evens < 0.5 && count > 2);
        vec![with_share(&spectrum, 1.0, |k| k > 1 && k % 2 == parity)]
    };
    for waypoint in waypoints {
        if irregularity::is_at(&spectrum, target) {
            break;
        }
        let amount = Line::between(&spectrum, &waypoint).crossing(target, 1.0);
        spectrum = mix(&spectrum, &waypoint, amount.unwrap_or(1.0));
    }
    spectrum
}

/// The least irregular of all spectra: a quarter of a cosine that ends just past the last partial.
fn smoothest(count: usize) -> Vec<f64> {
    normalized((1..=count).map(|k| (PI * (k as f64 - 0.5) / (2 * count + 1) as f64).cos()))
}
