//! The four attributes that are linear in amplitudes that sum to 1, and which of them can be met.

use crate::group::{self, PerGroup};
use crate::spectrum::{TAIL, lerp, moment};

/// Brightness, tristimulus and odd. A mix of two spectra has the same mix of their shares.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shares {
    pub(crate) brightness: f64,
    pub(crate) tristimulus1: f64,
    pub(crate) tristimulus2: f64,
    pub(crate) odd: f64,
}

impl Shares {
    /// Measures amplitudes that sum to 1. Rounding never takes a value out of its range.
    pub(crate) fn of(amplitudes: &[f64]) -> Self {
        let [first, second_and_fourth, third, odd_tail, _] = group::sums(amplitudes);
        Self {
            brightness: moment(amplitudes).clamp(1.0, amplitudes.len() as f64),
            tristimulus1: first.min(1.0),
            tristimulus2: (second_and_fourth + third).min(1.0),
            odd: (third + odd_tail).min(1.0),
        }
    }

    pub(crate) fn tristimulus3(self) -> f64 {
        (1.0 - self.tristimulus1 - self.tristimulus2).max(0.0)
    }

    pub(crate) fn mix(self, other: Self, amount: f64) -> Self {
        Self {
            brightness: lerp(self.brightness, other.brightness, amount),
            tristimulus1: lerp(self.tristimulus1, other.tristimulus1, amount),
            tristimulus2: lerp(self.tristimulus2, other.tristimulus2, amount),
            odd: lerp(self.odd, other.odd, amount),
        }
    }

    /// The largest difference in any of the four.
    pub(crate) fn distance(self, other: Self) -> f64 {
        let differences = [
            self.brightness - other.brightness,
            self.tristimulus1 - other.tristimulus1,
            self.tristimulus2 - other.tristimulus2,
            self.odd - other.odd,
        ];
        differences.into_iter().map(f64::abs).fold(0.0, f64::max)
    }

    /// Brings each value into what `count` partials allow. The brightness may still be at odds
    /// with the rest: see [`is_feasible`](Self::is_feasible).
    pub(crate) fn limited(self, count: usize) -> Self {
        let total = (self.tristimulus1 + self.tristimulus2).max(1.0);
        let tristimulus1 = if count == 1 { 1.0 } else { self.tristimulus1 / total };
        let rest = 1.0 - tristimulus1;
        let tristimulus2 = if count < TAIL { rest } else { (self.tristimulus2 / total).min(rest) };
        let odd = match count {
            1 | 2 => 0.0,
            TAIL => self.odd.clamp(rest - tristimulus2, rest),
            _ => self.odd.min(rest),
        };
        Self { brightness: self.brightness.min(count as f64), tristimulus1, tristimulus2, odd }
    }

    /// The least and the most that harmonic 3 can hold, given [`limited`](Self::limited) shares.
    pub(crate) fn third_limits(self, count: usize) -> [f64; 2] {
        let most = self.tristimulus2.min(self.odd);
        let least = (self.odd - self.tristimulus3()).clamp(0.0, most);
        [least, if count > TAIL { most } else { least }]
    }

    /// What each group holds once harmonic 3 is chosen.
    pub(crate) fn group_sums(self, third: f64) -> PerGroup {
        let odd_tail = self.odd - third;
        let even_tail = (self.tristimulus3() - odd_tail).max(0.0);
        [self.tristimulus1, self.tristimulus2 - third, third, odd_tail, even_tail]
    }

    /// Whether any spectrum of `count` partials has these shares.
    pub(crate) fn is_feasible(self, count: usize) -> bool {
        const ROUNDING: f64 = 1e-9;
        // The darkest and the brightest spectrum both put as little as they can on harmonic 3, the
        // middle of its band.
        let sums = self.group_sums(self.third_limits(count)[0]);
        let brightness = |harmonics: [usize; 5]| -> f64 {
            sums.iter().zip(harmonics).map(|(sum, k)| sum * k as f64).sum()
        };
        let (last_odd, last_even) = (count - 1 + count % 2, count - count % 2);
        let darkest = brightness([1, 2, 3, 5, 6]);
        let brightest = brightness([1, last_even.min(4), 3, last_odd, last_even]);
        self.distance(self.limited(count)) <= ROUNDING
            && (darkest - ROUNDING..=brightest + ROUNDING).contains(&self.brightness)
    }
}
