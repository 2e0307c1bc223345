//! The range of an axis, and its ticks.
//!
//! Plotters' own axes can hang on a range of no width, and print rounding errors in their labels.

use crate::figure::Scale;

/// The space between the data and an end of the axis, as a share of the range.
const PADDING: f64 = 0.03;

/// Values closer than this share of their size count as a constant, which keeps labels short.
const MIN_RELATIVE_SPAN: f64 = 1e-3;

/// Values closer than this also count as a constant, whatever their size.
const MIN_SPAN: f64 = 1e-6;

/// From here on, labels have an exponent.
const MAX_PLAIN: f64 = 1e6;

/// A small value with more decimals has an exponent too, or it would run into its axis's name.
const MAX_DECIMALS: usize = 4;

/// The ends of an axis, as logarithms if it is logarithmic. `low` is always less than `high`.
pub(crate) struct Ruler {
    scale: Scale,
    low: f64,
    high: f64,
}

pub(crate) struct Tick {
    /// The place along the axis, from 0 to 1.
    pub(crate) fraction: f64,
    pub(crate) label: String,
}

impl Ruler {
    /// Spans `covers` exactly, and `data` with some space to spare.
    pub(crate) fn new(scale: Scale, covers: &[f64], data: impl Iterator<Item = f64>) -> Self {
        let covered = extent(scale, covers.iter().copied());
        let (low, high) = extent(scale, data.chain(covers.iter().copied()));
        let (low, high) = if low > high {
            (0.0, 1.0)
        } else if high - low < MIN_SPAN.max(MIN_RELATIVE_SPAN * high.abs()) {
            let room = if high.abs() < MIN_SPAN { 1.0 } else { 0.1 * high.abs() };
            (if low == covered.0 { low } else { low - room }, high + room)
        } else {
            let padding = |end, fixed| if end == fixed { 0.0 } else { PADDING * (high - low) };
            (low - padding(low, covered.0), high + padding(high, covered.1))
        };
        Self { scale, low, high }
    }

    /// Where `value` lies along the axis, from 0 to 1, if it has a place there.
    pub(crate) fn fraction(&self, value: f64) -> Option<f64> {
        let fraction = (warp(self.scale, value) - self.low) / (self.high - self.low);
        (0.0..=1.0).contains(&fraction).then_some(fraction)
    }

    /// Ticks at round values, with about `gaps` gaps between them or fewer.
    pub(crate) fn ticks(&self, gaps: u32) -> Vec<Tick> {
        let (low, high, gaps) = (self.low, self.high, f64::from(gaps.max(3)));
        let marks = match self.scale {
            Scale::Linear => even_marks(low, high, gaps),
            // Less than a decade holds too few of 1, 2 and 5.
            Scale::Logarithmic if high - low < 1.0 => {
                even_marks(10f64.powf(low), 10f64.powf(high), gaps)
            }
            Scale::Logarithmic => decade_marks(low, high, gaps),
        };
        let tick = |(value, label)| Some(Tick { fraction: self.fraction(value)?, label });
        marks.into_iter().filter_map(tick).collect()
    }
}

fn warp(scale: Scale, value: f64) -> f64 {
    match scale {
        Scale::Linear => value,
        Scale::Logarithmic => value.log10(),
    }
}

/// The least and greatest of the warped values. If there are none, the first exceeds the second.
fn extent(scale: Scale, values: impl Iterator<Item = f64>) -> (f64, f64) {
    let places = values.map(|value| warp(scale, value)).filter(|place| place.is_finite());
    places.fold((f64::MAX, f64::MIN), |(low, high), place| (low.min(place), high.max(place)))
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn even_marks(low: f64, high: f64, gaps: f64) -> Vec<(f64, String)> {
    let least_step = (high - low) / gaps;
    let exponent = least_step.log10().floor() as i32;
    let steps = [1, 2, 5].map(|digit| (digit, exponent));
    let wide_enough = |&(digit, exponent): &_| decimal(digit, exponent) >= least_step;
    let (digit, exponent) = steps.into_iter().find(wide_enough).unwrap_or((1, exponent + 1));
    let step = decimal(digit, exponent);
    let multiples = (low / step).floor() as i64..=(high / step).ceil() as i64;
    multiples.map(|multiple| mark(multiple * digit, exponent)).collect()
}

/// Powers of ten from 10^`low` to 10^`high`, with 2 and 5 times each if there is room.
fn decade_marks(low: f64, high: f64, gaps: f64) -> Vec<(f64, String)> {
    let digits: &[i64] = if 3.0 * (high - low) <= gaps { &[1, 2, 5] } else { &[1] };
    let stride = ((high - low) / gaps).ceil() as usize;
    let exponents = (low.floor() as i32..=high.ceil() as i32).step_by(stride);
    exponents.flat_map(|exponent| digits.iter().map(move |&digit| mark(digit, exponent))).collect()
}

/// `digits`·10^`exponent` and its label. Whole `digits` have neither rounding errors nor a −0.
fn mark(digits: i64, exponent: i32) -> (f64, String) {
    let value = decimal(digits, exponent);
    let decimals = exponent.min(0).unsigned_abs() as usize;
    let is_tiny = decimals > MAX_DECIMALS && value.abs() < 1.0;
    let label = if is_tiny && digits == 0 {
        "0".to_owned()
    } else if is_tiny || value.abs() >= MAX_PLAIN {
        format!("{value:e}")
    } else {
        format!("{value:.decimals$}")
    };
    (value, label.replace('-', "−"))
}

/// Parsing gives the nearest float, which multiplying by a power of ten does not.
fn decimal(digits: i64, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().expect("two integers around an e are a float")
}

#[cfg(test)]
mod tests {
    use super::Scale::{Linear, Logarithmic};
    use super::*;

    fn labels(scale: Scale, covers: &[f64], data: &[f64]) -> String {
        let ticks = Ruler::new(scale, covers, data.iter().copied()).ticks(6);
        ticks.into_iter().map(|tick| tick.label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn labels_are_round() {
        assert_eq!(labels(Linear, &[-0.2, 0.3], &[]), "−0.2 −0.1 0.0 0.1 0.2 0.3");
        assert_eq!(labels(Linear, &[0.0], &[9000.0]), "0 2000 4000 6000 8000");
        assert_eq!(labels(Linear, &[0.0, 1e9], &[]), "0 2e8 4e8 6e8 8e8 1e9");
        assert_eq!(labels(Linear, &[0.0, 3e-6], &[]), "0 5e−7 1e−6 1.5e−6 2e−6 2.5e−6 3e−6");
        assert_eq!(labels(Logarithmic, &[20.0, 1000.0], &[]), "20 50 100 200 500 1000");
        assert_eq!(labels(Logarithmic, &[0.01, 100.0], &[]), "0.01 0.1 1 10 100");
        assert_eq!(labels(Logarithmic, &[], &[400.0, 440.0]), "400 410 420 430 440");
    }

    #[test]
    fn any_data_gets_a_place_and_a_few_ticks() {
        let values =
            [f64::NAN, f64::INFINITY, -3.0, 0.0, 1e-300, 1e-5, 1.0, 440.0, 440.000_001, 1e18];
        for scale in [Linear, Logarithmic] {
            for data in values.iter().flat_map(|&a| values.map(|b| [a, b])) {
                let ruler = Ruler::new(scale, &[], data.into_iter());
                let placed = |value| ruler.fraction(value).is_some();
                assert_eq!(data.map(placed), data.map(|value| warp(scale, value).is_finite()));
                assert!((2..=8).contains(&ruler.ticks(6).len()), "{data:?}");
            }
        }
    }
}
