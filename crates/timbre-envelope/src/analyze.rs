//! From a curve to its envelope.

use timbre_core::{Error, check};

use crate::bins::{self, Bin};
use crate::envelope::SEGMENTS;
use crate::fit::{Freedom, Segments, fit};
use crate::{Curve, Envelope, Forms, SplitPoint, percent, slope};

/// The ways of finding split points.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Puts the split points at the ends of the steepest rise and of the steepest final fall. They
    /// are found on a smoothed curve, and then located on ever sharper ones (Jensen §5.2.2). A note
    /// that only decays is given a release from 10% to 1% of its peak.
    #[default]
    Slope,
    /// Puts the split points where the curve first passes 10% and 90% of its peak, and last passes
    /// 70% and 10% (§5.2.1). It mistakes a piano's decay for its release.
    Percent,
}

/// Options for [`analyze`].
#[derive(Debug, Clone)]
pub struct Options {
    method: Method,
    curve: Curve,
    refine: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::default(), curve: Curve::default(), refine: true }
    }
}

impl Options {
    /// The way of finding split points; by default [`Method::Slope`].
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The family of curves between the split points; by default [`Curve::Exponential`].
    #[must_use]
    pub fn curve(self, curve: Curve) -> Self {
        Self { curve, ..self }
    }

    /// Whether the split points are then moved a little to where the whole envelope fits best; by
    /// default they are. Without it they lie on the curve, and only the forms are fitted.
    #[must_use]
    pub fn refine(self, refine: bool) -> Self {
        Self { refine, ..self }
    }
}

/// Finds the envelope of a curve of linear amplitudes. Its duration is the time of the last frame.
///
/// The fit is by least squares, with each error weighted roughly by its effect on loudness, so that
/// a quiet tail counts too. Silence gives an amplitude of 0. The time taken grows in proportion to
/// the length.
///
/// # Errors
/// [`TooShort`](crate::ErrorKind::TooShort) for no frames;
/// [`NonFiniteInput`](crate::ErrorKind::NonFiniteInput) for a NaN or an infinity;
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a negative amplitude, or unless the rate
/// lies between 0.001 Hz and 1 MHz; [`TooLarge`](crate::ErrorKind::TooLarge) for over 2²⁸ frames.
pub fn analyze(
    amplitudes: &[f32],
    frame_rate_hz: f64,
    options: &Options,
) -> Result<Envelope, Error> {
    let unit = UnitCurve::new(amplitudes, frame_rate_hz)?;
    let split_frames = match options.method {
        Method::Slope => slope::split_frames(&unit.levels),
        Method::Percent => percent::split_frames(&unit.levels),
    };
    let freedom = if options.refine { Freedom::Further } else { Freedom::FormsOnly };
    Ok(unit.envelope(split_frames, options.curve, freedom))
}

/// Like [`analyze`], but refining the split points of `guide`. The partials of one note then agree
/// on what their segments are.
#[doc(hidden)]
pub fn analyze_near(
    amplitudes: &[f32],
    frame_rate_hz: f64,
    guide: &Envelope,
) -> Result<Envelope, Error> {
    let unit = UnitCurve::new(amplitudes, frame_rate_hz)?;
    let split_frames = guide.split_secs().map(|secs| (secs * frame_rate_hz).min(unit.last_frame()));
    Ok(unit.envelope(split_frames, guide.curve, Freedom::SplitPoints))
}

/// A checked curve, scaled to a peak of 1 unless it is silent.
struct UnitCurve {
    levels: Vec<f32>,
    peak: f64,
    frame_rate_hz: f64,
}

impl UnitCurve {
    fn new(amplitudes: &[f32], frame_rate_hz: f64) -> Result<Self, Error> {
        check::curve(amplitudes, frame_rate_hz)?;
        let peak = timbre_kernels::peak(amplitudes);
        let levels = amplitudes.iter().map(|a| if peak > 0.0 { a / peak } else { 0.0 }).collect();
        Ok(Self { levels, peak: peak.into(), frame_rate_hz })
    }

    fn last_frame(&self) -> f64 {
        (self.levels.len() - 1) as f64
    }

    fn envelope(&self, split_frames: [f64; 4], curve: Curve, freedom: Freedom) -> Envelope {
        let bins = bins::around(&self.levels, split_frames);
        let [a, b, c, d] = split_frames;
        let [at_a, at_b, at_c, at_d] = split_frames.map(|frame| level_near(&bins, frame));
        let start = Segments {
            frames: [0.0, a, b, c, d, self.last_frame()],
            levels: [0.0, at_a, at_b, at_c, at_d, 0.0],
            bends: [0.0; SEGMENTS],
        };
        let Segments { frames, levels, bends } = fit(&bins, curve, &start, freedom);
        let top = levels.into_iter().fold(0.0, f64::max);
        let points = [1, 2, 3, 4].map(|i| {
            let level = if top > 0.0 { levels[i] / top } else { 0.0 };
            SplitPoint::new(frames[i] / self.frame_rate_hz, level)
        });
        let straight =
            Envelope::new(self.peak * top, points, frames[SEGMENTS] / self.frame_rate_hz);
        Envelope { curve, forms: Forms::new(bends.map(|bend| curve.form(bend))), ..straight }
    }
}

fn level_near(bins: &[Bin], frame: f64) -> f64 {
    let distance = |bin: &&Bin| (bin.frame - frame).abs();
    bins.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(0.0, |bin| bin.level)
}
