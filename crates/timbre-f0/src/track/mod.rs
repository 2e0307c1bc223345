//! The pitch at each moment.

mod correlate;
mod difference;
mod frame;
mod octave;
mod path;
mod period;

use timbre_core::{Error, ErrorKind, check};

use crate::Options;
pub use frame::Frame;
use octave::Octaves;
use path::Path;
use period::PeriodFinder;

/// Follows the pitch of a whole sound, with one [`Frame`] every
/// [`hop_secs`](Options::hop_secs). It gives the same frames as a [`Tracker`].
///
/// # Errors
/// As for [`analyze`](crate::analyze), and [`Cancelled`](ErrorKind::Cancelled).
pub fn track(samples: &[f32], sample_rate_hz: f64, options: &Options) -> Result<Vec<Frame>, Error> {
    const BLOCK: usize = 1 << 16;
    let mut tracker = Tracker::new(sample_rate_hz, options)?;
    check::sound(samples, sample_rate_hz)?;
    let mut frames = Vec::with_capacity(samples.len().div_ceil(tracker.hop_samples));
    for (i, block) in samples.chunks(BLOCK).enumerate() {
        tracker.process(block, |frame| frames.push(frame))?;
        options.progress.report((i + 1) * BLOCK, samples.len())?;
    }
    tracker.finish(|frame| frames.push(frame));
    Ok(frames)
}

/// Follows the pitch of a stream, block by block. Only [`new`](Self::new) allocates.
///
/// Each octave is searched at a sample rate of its own for the lag τ at which the sound best
/// repeats, under a window w a few periods long, so high notes do not wait for a bass window:
///
/// ```text
/// d(τ) = Σ w[n] w[n+τ] (x[n] − x[n+τ])²  /  Σ w[n] w[n+τ] (x[n]² + x[n+τ]²)
/// ```
///
/// The cheapest path through each frame's best lags then settles octaves and voicing. This
/// replaces the method of Jensen §3.5, which needs a strong fundamental. The size of the blocks
/// has no effect on the result.
///
/// ```
/// use std::f32::consts::TAU;
///
/// let tone: Vec<f32> = (0..24_000).map(|n| (TAU * 330.0 * n as f32 / 48_000.0).sin()).collect();
/// let mut tracker = timbre_f0::Tracker::new(48_000.0, &Default::default())?;
/// let mut latest_hz = None;
/// for block in tone.chunks(128) {
///     tracker.process(block, |frame| latest_hz = frame.f0_hz)?;
/// }
/// assert!((latest_hz.unwrap() - 330.0).abs() < 0.2);
/// # Ok::<(), timbre_f0::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Tracker {
    sample_rate_hz: f64,
    hop_samples: usize,
    /// Input is gathered into chunks of one size, so that rounding cannot depend on the blocks.
    chunk: Vec<f32>,
    filled: usize,
    received: u64,
    next_centre: u64,
    octaves: Octaves,
    finder: PeriodFinder,
    path: Path,
}

impl Tracker {
    /// A tracker at the start of a stream.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) if the rate or an option is out of range.
    pub fn new(sample_rate_hz: f64, options: &Options) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        let finder = PeriodFinder::new(sample_rate_hz, options.checked_range_hz()?);
        let hop_samples = (options.hop_secs * sample_rate_hz).round() as usize;
        let chunk = vec![0.0; ((0.005 * sample_rate_hz) as usize).next_power_of_two()];
        Ok(Self {
            sample_rate_hz,
            hop_samples,
            octaves: Octaves::new(finder.reaches(), chunk.len()),
            path: Path::new(options.hop_secs),
            chunk,
            filled: 0,
            received: 0,
            next_centre: 0,
            finder,
        })
    }

    /// A frame is delivered at most this many samples after the one at its centre.
    pub fn latency_samples(&self) -> usize {
        self.octaves.lookahead() + self.chunk.len() + self.path.delay() * self.hop_samples
    }

    /// Takes the next samples, and calls `on_frame` with each frame that they complete.
    ///
    /// # Errors
    /// [`NonFiniteInput`](ErrorKind::NonFiniteInput) if a sample is not finite or lies beyond
    /// ±10¹². The whole block is then ignored.
    pub fn process(&mut self, block: &[f32], mut on_frame: impl FnMut(Frame)) -> Result<(), Error> {
        if check::first_bad_sample(block).is_some() {
            let message = "the block holds a sample that is not finite or lies beyond ±1e12";
            return Err(Error::new(ErrorKind::NonFiniteInput, message));
        }
        self.received += block.len() as u64;
        let mut rest = block;
        while !rest.is_empty() {
            let (taken, later) = rest.split_at(rest.len().min(self.chunk.len() - self.filled));
            self.chunk[self.filled..][..taken.len()].copy_from_slice(taken);
            self.filled += taken.len();
            if self.filled == self.chunk.len() {
                self.take_chunk(&mut on_frame);
            }
            rest = later;
        }
        Ok(())
    }

    /// Ends the stream: delivers the frames that are still to come, and then
    /// [resets](Self::reset).
    pub fn finish(&mut self, mut on_frame: impl FnMut(Frame)) {
        while self.next_centre < self.received {
            self.chunk[self.filled..].fill(0.0);
            self.take_chunk(&mut on_frame);
        }
        self.path.flush(on_frame);
        self.reset();
    }

    /// Forgets the stream so far.
    pub fn reset(&mut self) {
        (self.filled, self.received, self.next_centre) = (0, 0, 0);
        self.octaves.reset();
        self.path.reset();
    }

    fn take_chunk(&mut self, on_frame: &mut impl FnMut(Frame)) {
        self.octaves.push(&self.chunk, self.next_centre);
        self.filled = 0;
        while self.next_centre < self.received && self.octaves.surround(self.next_centre) {
            let found = self.finder.find(&self.octaves, self.next_centre);
            let time_secs = self.next_centre as f64 / self.sample_rate_hz;
            self.path.push(time_secs, found).into_iter().for_each(&mut *on_frame);
            self.next_centre += self.hop_samples as u64;
        }
    }
}
