//! Shifting and stretching block by block.

use std::ops::Range;

use timbre_core::{Error, ErrorKind, check};
use timbre_kernels::{SINC_REACH, interpolate};

use crate::clock::Clock;
use crate::onsets::Onsets;
use crate::options::{Options, SEMITONES, STRETCH};
use crate::pace::displacement;
use crate::sizes::Sizes;
use crate::tape::Tape;
use crate::vocoder::{Frame, Vocoder};

/// Output is made in runs of at most this many samples.
const LONGEST_RUN: usize = 256;

/// The most samples of input, or of the stretched sound, that are used for one sample of output.
const FASTEST: usize = 4;

/// Smaller samples are treated as 0, as their powers would be subnormal and so slow to work with.
const FAINTEST: f32 = 1e-15;

/// Shifts and stretches sound as it plays, for plug-ins and games.
///
/// The caller chooses the size of each block of output, and [`input_len`](Self::input_len) tells
/// how much input that takes. With no stretch the two are equal, as an effect needs. The output is
/// the same however it is divided into blocks. No method but [`new`](Self::new) allocates, locks or
/// panics.
#[derive(Debug)]
pub struct Stretcher {
    sizes: Sizes,
    input: Vec<Tape>,
    /// The gain on the samples as they are written to `input`.
    gain: f32,
    /// The input at its original pitch, stretched so that resampling it to the new pitch gives the
    /// wanted length.
    stretched: Vec<Tape>,
    /// The current position in the input, counted from the first sample that `process` takes.
    due: Clock,
    /// The place in `stretched` of the next sample of output.
    reading: Clock,
    onsets: Onsets,
    vocoder: Vocoder,
}

impl Stretcher {
    /// A stretcher for `channels` channels, which starts with the shift and stretch of `options`.
    ///
    /// # Errors
    /// If an option, the sample rate or the number of channels is out of range, or if `options` has
    /// a pitch curve or a time map. To vary the shift or the stretch, call the setters between
    /// blocks.
    pub fn new(sample_rate_hz: f64, channels: usize, options: &Options) -> Result<Self, Error> {
        options.check()?;
        if !(options.pitch_curve.is_empty() && options.time_map.is_empty()) {
            let message = "a Stretcher cannot follow a pitch_curve or time_map; \
                call set_semitones and set_stretch between blocks instead";
            return Err(Error::new(ErrorKind::InvalidOption, message));
        }
        Self::without_curves(sample_rate_hz, channels, options)
    }

    pub(crate) fn without_curves(
        sample_rate_hz: f64,
        channels: usize,
        options: &Options,
    ) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        check::channel_count(channels)?;
        let sizes = Sizes::new(sample_rate_hz);
        // With the spectra and the spare room on the tapes, a channel holds under this much.
        check::shape("the stretcher's memory", channels, 4 * sizes.history())?;
        let tapes = |kept, piece| (0..channels).map(|_| Tape::new(kept, piece)).collect();
        let longest_piece = sizes.longest_reach + sizes.longest_hop;
        let mut stretcher = Self {
            sizes,
            input: tapes(sizes.history(), sizes.latency().max(FASTEST * LONGEST_RUN + 1)),
            stretched: tapes(longest_piece + 2 * SINC_REACH + FASTEST, longest_piece),
            gain: 1.0,
            due: Clock::default(),
            reading: Clock::default(),
            onsets: Onsets::new(sizes),
            vocoder: Vocoder::new(sizes, channels, options),
        };
        stretcher.set_semitones(options.semitones)?;
        stretcher.set_stretch(options.stretch)?;
        stretcher.reset();
        Ok(stretcher)
    }

    /// Shifts the output from its next sample on.
    ///
    /// # Errors
    /// If `semitones` is not from −24 to 24. The shift then stays as it was.
    pub fn set_semitones(&mut self, semitones: f64) -> Result<(), Error> {
        require(SEMITONES.contains(&semitones), "semitones must lie between -24 and 24")?;
        self.shift(semitones);
        Ok(())
    }

    /// Stretches the output from its next sample on.
    ///
    /// # Errors
    /// If `stretch` is not from 0.25 to 8. The stretch then stays as it was.
    pub fn set_stretch(&mut self, stretch: f64) -> Result<(), Error> {
        require(STRETCH.contains(&stretch), "stretch must lie between 0.25 and 8")?;
        self.due.set_step(stretch.recip());
        Ok(())
    }

    /// How many samples of input are taken in before the first of them is heard: 110 ms, at any
    /// shift and stretch. To hear the end of a sound, follow it with this much silence.
    pub fn latency_samples(&self) -> usize {
        self.sizes.latency()
    }

    /// How many input samples each channel needs for the next `output_len` samples of output, at
    /// the current stretch. It is at most four times `output_len`.
    pub fn input_len(&self, output_len: usize) -> usize {
        self.due.after(output_len).sample().saturating_sub(self.due.sample()) as usize
    }

    /// Takes [`input_len`](Self::input_len) samples of each channel, and fills `output`. A sample
    /// that is not finite or lies beyond ±10¹² counts as silence, so that one bad sample cannot
    /// spoil what follows.
    ///
    /// # Errors
    /// If the number of channels or the length of one is wrong. Nothing has then changed.
    pub fn process(
        &mut self,
        input: &[impl AsRef<[f32]>],
        output: &mut [impl AsMut<[f32]>],
    ) -> Result<(), Error> {
        let channels = self.input.len();
        let all_there = input.len() == channels && output.len() == channels;
        require(all_there, "input and output must each have the stretcher's number of channels")?;
        let len = output[0].as_mut().len();
        let even = output.iter_mut().all(|channel| channel.as_mut().len() == len);
        require(even, "all output channels must have the same length")?;
        let enough = input.iter().all(|channel| channel.as_ref().len() == self.input_len(len));
        require(enough, "each channel of the input must have input_len(output's length) samples")?;
        self.run(input, 0, output, 0..len);
        Ok(())
    }

    /// Forgets all sound, as after a jump in a song. The shift and the stretch stay.
    pub fn reset(&mut self) {
        self.input.iter_mut().for_each(|tape| tape.clear(0));
        // Interpolating the first sample needs some samples before it.
        let start = -(SINC_REACH as i64);
        self.stretched.iter_mut().for_each(|tape| tape.clear(start));
        self.due.rewind();
        self.reading.rewind();
        self.onsets.reset();
        self.vocoder.reset();
    }

    /// Reads ahead in `input` by the latency, so that the output starts with no delay, and returns
    /// the number of samples read. This and all later input is multiplied by `gain`.
    pub(crate) fn look_ahead(&mut self, input: &[&[f32]], gain: f32) -> usize {
        self.gain = gain;
        let len = self.sizes.latency();
        self.input
            .iter_mut()
            .zip(input)
            .for_each(|(tape, channel)| record(tape, channel, 0, len, gain));
        len
    }

    /// Sets the shift, and the speed that reaches `input_place` after `output_len` samples.
    pub(crate) fn head_for(&mut self, input_place: f64, output_len: usize, semitones: f64) {
        let whole = input_place as i64;
        let distance = (input_place - whole as f64) - self.due.since(whole);
        self.due.set_step((distance / output_len as f64).min(FASTEST as f64));
        self.shift(semitones);
    }

    /// Fills `range` of the output. The input is read from `taken` on, and is silent past its end.
    /// Returns how far it was read.
    pub(crate) fn run(
        &mut self,
        input: &[impl AsRef<[f32]>],
        mut taken: usize,
        output: &mut [impl AsMut<[f32]>],
        mut range: Range<usize>,
    ) -> usize {
        while !range.is_empty() {
            let len = self.make_ready().min(range.len()).min(LONGEST_RUN);
            let input_len = self.input_len(len);
            for (channel, (samples, out)) in input.iter().zip(&mut *output).enumerate() {
                record(&mut self.input[channel], samples.as_ref(), taken, input_len, self.gain);
                self.play(channel, &mut out.as_mut()[range.start..][..len]);
            }
            (self.due, self.reading) = (self.due.after(len), self.reading.after(len));
            (taken, range.start) = (taken + input_len, range.start + len);
        }
        taken
    }

    fn shift(&mut self, semitones: f64) {
        self.reading.set_step((semitones / 12.0).exp2());
    }

    /// Adds frames until some output can be read, and returns how many samples.
    fn make_ready(&mut self) -> usize {
        loop {
            match self.reading.steps_to(self.stretched[0].end() - SINC_REACH as i64) {
                0 => self.add_frame(),
                ready => return ready,
            }
        }
    }

    fn add_frame(&mut self) {
        self.onsets.search(&self.input);
        let factor = self.reading.step() / self.due.step();
        let (hop, reach) = (self.sizes.hop_at(factor), self.sizes.reach_at(factor));
        // The frame is made a little before it is heard, and the input will have moved on by then.
        let early =
            -self.reading.since(self.stretched[0].end() + (self.vocoder.unfinished() + hop) as i64);
        let heard = self.input[0].end() - self.sizes.latency() as i64;
        let even = self.due.since(self.due.sample()) + early / factor;
        let even_place = self.onsets.around(heard, even);
        let bent = even + displacement(even_place, factor, hop);

        let readable = self.vocoder.readable(&self.input);
        let centre = (heard + bent.round() as i64).clamp(*readable.start(), *readable.end());
        let among_attacks = self.onsets.around(centre, 0.0);
        // Only the frames next to an attack agree on its time. So no other frame may contain the
        // attack, or overlap its place in the output.
        let room = |in_input: f64, if_even: f64| {
            let doubt = self.sizes.unit / 4;
            (in_input.min(factor * if_even) as usize).saturating_sub(doubt).clamp(hop, reach)
        };
        let before = room(among_attacks.behind, even_place.behind);
        let after = room(among_attacks.ahead, even_place.ahead);
        let (factor, ratio) = (factor as f32, self.reading.step() as f32);
        let frame = Frame { centre, among_attacks, hop, reach, before, after, factor, ratio };
        self.vocoder.add(frame, &self.input, &mut self.stretched);
    }

    fn play(&self, channel: usize, out: &mut [f32]) {
        let first = self.reading.sample() + 1 - SINC_REACH as i64;
        let (start, step) = (self.reading.since(first), self.reading.step());
        let stretched = self.stretched[channel].from(first);
        if step == 1.0 && start.fract() == 0.0 {
            return out.copy_from_slice(&stretched[SINC_REACH - 1..][..out.len()]);
        }
        let mut positions = [0.0; LONGEST_RUN];
        (0..)
            .zip(&mut positions[..out.len()])
            .for_each(|(i, at)| *at = start + f64::from(i) * step);
        interpolate(stretched, &positions, out);
    }
}

/// Adds `len` samples from `start` on to `tape`.
fn record(tape: &mut Tape, samples: &[f32], start: usize, len: usize, gain: f32) {
    for (out, &sample) in tape.extend(len).iter_mut().zip(samples.get(start..).unwrap_or_default())
    {
        let sample = gain * sample;
        *out = if (FAINTEST..=check::MAX_SAMPLE).contains(&sample.abs()) { sample } else { 0.0 };
    }
}

/// The message is fixed, as writing a value into it would allocate.
fn require(holds: bool, message: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::new(ErrorKind::InvalidOption, message)) }
}
