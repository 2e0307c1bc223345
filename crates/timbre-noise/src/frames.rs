//! Partials on a grid of frames: as measured, and as their smooth envelopes describe them.

use timbre_core::{Error, ErrorKind, check};

/// One partial, frame by frame.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Track {
    /// The linear amplitude at each frame.
    pub amplitudes: Vec<f32>,
    /// The frequency at each frame.
    pub frequencies_hz: Vec<f32>,
}

/// One partial's smooth amplitude curve, such as a five-segment envelope gives.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The linear amplitude at each frame.
    pub amplitudes: Vec<f32>,
    /// The split points: the start and end of the attack, then of the release.
    pub split_secs: [f64; 4],
}

impl Track {
    /// A track with these two lists, which must have the same length.
    pub fn new(amplitudes: Vec<f32>, frequencies_hz: Vec<f32>) -> Self {
        Self { amplitudes, frequencies_hz }
    }

    pub(crate) fn check(&self, frames: usize, frame_rate_hz: f64) -> Result<(), Error> {
        check::curve(&self.amplitudes, frame_rate_hz)?;
        same_count("amplitudes", self.amplitudes.len(), frames)?;
        same_count("frequencies_hz", self.frequencies_hz.len(), frames)?;
        check::column("frequencies_hz", &self.frequencies_hz, frames, 0.0..=1e9)
    }
}

impl Outline {
    /// An outline with these amplitudes and split points.
    pub fn new(amplitudes: Vec<f32>, split_secs: [f64; 4]) -> Self {
        Self { amplitudes, split_secs }
    }

    fn check(&self, frames: usize, frame_rate_hz: f64) -> Result<(), Error> {
        check::curve(&self.amplitudes, frame_rate_hz)?;
        same_count("amplitudes", self.amplitudes.len(), frames)?;
        check::in_order("split_secs", &self.split_secs)
    }
}

/// Checks that there are `count` valid outlines of one length, and returns that length.
pub(crate) fn check_outlines(
    outlines: &[Outline],
    count: usize,
    frame_rate_hz: f64,
) -> Result<usize, Error> {
    check::frame_rate(frame_rate_hz)?;
    same_count("outlines", outlines.len(), count)?;
    let frames = outlines.first().map_or(0, |first| first.amplitudes.len());
    for (k, outline) in outlines.iter().enumerate() {
        outline.check(frames, frame_rate_hz).map_err(|error| error.at(format!("outlines[{k}]")))?;
    }
    Ok(frames)
}

/// The time of each frame.
pub(crate) fn times_secs(frames: usize, rate_hz: f64) -> impl Iterator<Item = f64> + Clone {
    let step_secs = rate_hz.recip();
    (0..frames as i32).map(move |n| f64::from(n) * step_secs)
}

fn same_count(name: &str, found: usize, needed: usize) -> Result<(), Error> {
    if found == needed {
        return Ok(());
    }
    Err(Error::new(ErrorKind::InvalidModel, format!("{name} has {found} entries, not {needed}")))
}
