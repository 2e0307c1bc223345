//! The pitch at each moment.

mod ballot;
mod clues;
mod correlate;
mod difference;
mod finish;
mod floor;
mod frame;
mod harmonics;
mod judge;
mod layer;
mod octave;
mod period;
mod repeat;
mod spectrum;

use timbre_core::{Error, ErrorKind, check};

use crate::Options;
use clues::{Clues, Gatherer};
use finish::Finisher;
pub use frame::Frame;
use judge::{Judge, Verdict};
use octave::Octaves;
use period::Periods;

/// The pitch is judged this often, whatever the hop of the frames.
pub(crate) const STEP_SECS: f64 = 0.016;

/// The spectra need no higher sample rate than this: more would add only noise.
const AMPLE_RATE_HZ: f64 = 18_000.0;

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
/// Every 16 ms, the peaks of three spectra vote for seven candidates. A small network, trained on
/// synthetic voices and instruments in noise and in rooms, picks one or none, judging each by its
/// harmonics, the noise floor under them, and how it moves over time. The pitch is then made exact
/// as the lag τ at which the sound best repeats, under a window w three periods long:
///
/// ```text
/// d(τ) = Σ w[n] w[n+τ] (x[n] − x[n+τ])²  /  Σ w[n] w[n+τ] (x[n]² + x[n+τ]²)
/// ```
///
/// This replaces the method of Jensen §3.5, which needs a strong fundamental. The size of the
/// blocks has no effect on the result.
///
/// | [Latency](Self::latency_samples) at 44.1 or 48 kHz | By default | With [`low_latency`](Options::low_latency) |
/// |---|---|---|
/// | A lowest pitch of 27 Hz | 145 ms | 87 ms |
/// | A [lowest pitch](Options::min_f0_hz) of 80 Hz | 95 ms | 36 ms |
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
    /// The centres of the next frame and of the next step.
    next_centre: u64,
    next_step: u64,
    step_samples: usize,
    octaves: Octaves,
    periods: Periods,
    gatherer: Gatherer,
    judge: Judge,
    finisher: Finisher,
    /// The verdict on the step that the next frame lies nearest to, once that has been judged.
    verdict: Verdict,
}

impl Tracker {
    /// A tracker at the start of a stream.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) if the rate or an option is out of range.
    pub fn new(sample_rate_hz: f64, options: &Options) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        let range_hz = options.checked_range_hz()?;
        let first_stage = stage_above(sample_rate_hz, AMPLE_RATE_HZ.max(4.0 * range_hz.end()));
        let periods = Periods::new(sample_rate_hz, first_stage, &range_hz);
        let gatherer = Gatherer::new(sample_rate_hz, first_stage, &range_hz, &periods);
        let judge = Judge::new(!options.low_latency, options.hint_hz.is_some());
        let [hop_samples, step_samples] =
            [options.hop_secs, STEP_SECS].map(|secs| (secs * sample_rate_hz).round() as usize);
        let chunk_secs = if options.low_latency { 0.002 } else { 0.005 };
        let chunk = vec![0.0; ((chunk_secs * sample_rate_hz) as usize).next_power_of_two()];
        let reaches = periods.reaches().chain(gatherer.reaches());
        Ok(Self {
            sample_rate_hz,
            hop_samples,
            octaves: Octaves::new(reaches, chunk.len(), (judge.delay() + 2) * step_samples),
            chunk,
            filled: 0,
            received: 0,
            next_centre: 0,
            next_step: 0,
            step_samples,
            periods,
            gatherer,
            judge,
            finisher: Finisher::new(options.hop_secs),
            verdict: Verdict::default(),
        })
    }

    /// A frame is delivered at most this many samples after the one at its centre.
    pub fn latency_samples(&self) -> usize {
        let waits = self.judge.delay() * self.step_samples + self.early_samples();
        self.octaves.lookahead() + self.chunk.len() + waits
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
        self.reset();
    }

    /// Forgets the stream so far.
    pub fn reset(&mut self) {
        (self.filled, self.received, self.next_centre, self.next_step) = (0, 0, 0, 0);
        self.octaves.reset();
        self.gatherer.reset();
        self.judge.reset();
        self.finisher.reset();
    }

    /// How far a frame may lie before the step that decides it. With low latency, it uses the step
    /// before it.
    fn early_samples(&self) -> usize {
        if self.judge.delay() == 0 { 0 } else { self.step_samples / 2 }
    }

    fn take_chunk(&mut self, on_frame: &mut impl FnMut(Frame)) {
        self.octaves.push(&self.chunk, self.next_centre.min(self.next_step));
        self.filled = 0;
        let waits = (self.judge.delay() * self.step_samples + self.early_samples()) as u64;
        loop {
            if self.next_step <= self.next_centre + waits {
                let Some(clues) = self.next_clues() else { break };
                self.verdict = self.judge.push(&clues);
            } else if self.next_centre < self.received && self.octaves.surround(self.next_centre) {
                on_frame(self.frame());
                self.next_centre += self.hop_samples as u64;
            } else {
                break;
            }
        }
    }

    /// The clues of the next step, once all its samples have arrived.
    fn next_clues(&mut self) -> Option<Clues> {
        self.octaves.surround(self.next_step).then(|| {
            let centre = self.next_step;
            self.next_step += self.step_samples as u64;
            self.gatherer.gather(&self.octaves, &self.periods, centre)
        })
    }

    fn frame(&mut self) -> Frame {
        let steps = (self.next_centre as f64 - self.next_step as f64) / self.step_samples as f64;
        let choice = self.verdict.at(steps as f32 + (self.judge.delay() + 1) as f32);
        let time_secs = self.next_centre as f64 / self.sample_rate_hz;
        self.finisher.frame(&self.octaves, &mut self.periods, self.next_centre, time_secs, choice)
    }
}

/// What the network is trained on: for each step of a sound, the pitch in each lane and then the
/// clues.
#[doc(hidden)]
pub fn training_clues(
    samples: &[f32],
    sample_rate_hz: f64,
    options: &Options,
) -> Result<Vec<f32>, Error> {
    let (mut tracker, mut values) = (Tracker::new(sample_rate_hz, options)?, Vec::new());
    for chunk in samples.chunks_exact(tracker.chunk.len()) {
        tracker.octaves.push(chunk, tracker.next_step);
        while let Some(clues) = tracker.next_clues() {
            values.extend(clues.hz.iter().chain(clues.own.as_flattened()).chain(&clues.shared));
        }
    }
    Ok(values)
}

/// The last stage of the octaves whose rate is at least `least_hz`, or else the first.
fn stage_above(sample_rate_hz: f64, least_hz: f64) -> usize {
    (sample_rate_hz / least_hz).log2().max(0.0) as usize
}
