//! The two families of curves that join split points.

use std::ops::RangeInclusive;

/// The bend that changes the form of a power curve by a factor of e.
const BEND_PER_E: f64 = 7.0;

/// The family of curves that joins split points. A segment from level v₀ to v₁ is
/// v₀ + (v₁ − v₀)·c(x), where x runs from 0 to 1 and the segment's form n bends c.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Curve {
    /// Jensen's equation (5.4), which follows a natural decay exactly.
    ///
    /// ```text
    /// c(x) = (eⁿˣ − 1) / (eⁿ − 1),    −100 ≤ n ≤ 100
    /// ```
    ///
    /// It is straight for n = 0. With n below 0 the change comes early, and above 0 late.
    #[default]
    Exponential,
    /// Jensen's equation (5.3), the one that the thesis uses.
    ///
    /// ```text
    /// c(x) = (1 − (1 − x)ⁿ)^(1/n),    0.01 ≤ n ≤ 100
    /// ```
    ///
    /// It is straight for n = 1. With n above 1 the change comes early, and below 1 late.
    Power,
}

impl Curve {
    /// The form of a straight line.
    pub fn straight_form(self) -> f64 {
        self.form(0.0)
    }

    /// c(x) for this form.
    #[doc(hidden)]
    pub fn at(self, form: f64, x: f64) -> f64 {
        self.shape(form).at(x)
    }

    pub(crate) fn forms(self) -> RangeInclusive<f64> {
        match self {
            Self::Exponential => -100.0..=100.0,
            Self::Power => 0.01..=100.0,
        }
    }

    /// The form for a bend, which is 0 for a straight line and about the same in both families.
    pub(crate) fn form(self, bend: f64) -> f64 {
        match self {
            Self::Exponential => bend,
            Self::Power => (-bend / BEND_PER_E).exp(),
        }
    }

    /// The inverse of [`form`](Self::form).
    pub(crate) fn bend(self, form: f64) -> f64 {
        match self {
            Self::Exponential => form,
            Self::Power => -BEND_PER_E * form.ln(),
        }
    }

    pub(crate) fn shape(self, form: f64) -> Shape {
        match self {
            Self::Exponential => {
                // The formula is 0/0 for a straight line, so use a form that is too small to differ
                // from one.
                let form = if form.abs() < 1e-5 { 1e-5 } else { form };
                Shape::Exponential { form, scale: form.exp_m1().recip() }
            }
            Self::Power => Shape::Power { form },
        }
    }
}

/// One curve from (0, 0) to (1, 1), ready to be evaluated many times.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Shape {
    Exponential { form: f64, scale: f64 },
    Power { form: f64 },
}

impl Shape {
    pub(crate) fn at(self, x: f64) -> f64 {
        match self {
            Self::Exponential { form, scale } => ((form * x).exp() - 1.0) * scale,
            Self::Power { form } => (1.0 - (1.0 - x).max(0.0).powf(form)).powf(form.recip()),
        }
    }

    /// The values at `first_x` and every `step` after it, which stop rising at 1.
    pub(crate) fn steps(self, first_x: f64, step: f64) -> impl Iterator<Item = f64> {
        let (Self::Exponential { form, .. } | Self::Power { form }) = self;
        let (mut x, mut rise, factor) =
            (first_x, (form * first_x.min(1.0)).exp(), (form * step.min(1.0)).exp());
        std::iter::repeat_with(move || {
            let value = match self {
                Self::Exponential { scale, .. } if x < 1.0 => (rise - 1.0) * scale,
                _ => self.at(x.clamp(0.0, 1.0)),
            };
            (x, rise) = (x + step, rise * factor);
            value
        })
    }

    /// The value at `x`, and its derivatives by `x` and by the [bend](Curve::form).
    pub(crate) fn with_slopes(self, x: f64) -> [f64; 3] {
        match self {
            Self::Exponential { form, scale } => {
                let rise = (form * x).exp();
                let value = (rise - 1.0) * scale;
                [value, form * rise * scale, x * rise * scale - value * (1.0 + scale)]
            }
            Self::Power { form } => {
                // The curve is vertical at one end.
                let left = (1.0 - x).clamp(1e-3, 1.0 - 1e-3);
                let fall = left.powf(form);
                let (value, odds) = (self.at(x), fall / (1.0 - fall));
                let by_form = -value * (odds * left.ln() + (-fall).ln_1p() / form) / form;
                [value, value * odds / left, -by_form * form / BEND_PER_E]
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn slopes_match_differences() {
        for curve in [Curve::Exponential, Curve::Power] {
            for (bend, x) in [(-8.0, 0.1), (-1.0, 0.5), (0.0, 0.3), (5.0, 0.8)] {
                let at = |bend, x| curve.shape(curve.form(bend)).at(x);
                let [_, by_x, by_bend] = curve.shape(curve.form(bend)).with_slopes(x);
                let h = 1e-4;
                assert_abs_diff_eq!(
                    by_x,
                    (at(bend, x + h) - at(bend, x - h)) / (2.0 * h),
                    epsilon = 1e-3
                );
                assert_abs_diff_eq!(
                    by_bend,
                    (at(bend + h, x) - at(bend - h, x)) / (2.0 * h),
                    epsilon = 1e-3
                );
            }
        }
    }
}
