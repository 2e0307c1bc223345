//! Making the stretched sound, one frame at a time.

use std::ops::RangeInclusive;

use timbre_kernels::Random;
use timbre_kernels::fft::Complex32;

use crate::bands::{Bands, LONG_TOP_HZ};
use crate::formants::Formants;
use crate::layer::Layer;
use crate::onsets::Between;
use crate::options::{Options, Spectrum};
use crate::overlap::Overlap;
use crate::sizes::{Sizes, slowness};
use crate::tape::Tape;

/// In the longest stretches, the phase of noise is rotated at random by about this much in each
/// frame.
const SCATTER_RAD: f32 = 1.4;

/// Where the next frame comes from, and how it will be played.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Frame {
    /// Its place in the input.
    pub(crate) centre: i64,
    pub(crate) among_attacks: Between,
    /// Its distance from the last frame in the stretched sound.
    pub(crate) hop: usize,
    /// How far it reaches each way in the stretched sound, if it meets no attack.
    pub(crate) reach: usize,
    /// How far it actually reaches, before and after its centre.
    pub(crate) before: usize,
    pub(crate) after: usize,
    /// How many times longer the stretched sound is than the input.
    pub(crate) factor: f32,
    /// How many times faster the stretched sound will be read.
    pub(crate) ratio: f32,
}

/// What one frame hands on to the next.
#[derive(Debug)]
pub(crate) struct Vocoder {
    sizes: Sizes,
    short: Layer,
    long: Layer,
    bands: Bands,
    formants: Option<Formants>,
    seed: u64,
    random: Random,
    last_centre: Option<i64>,
    overlap: Overlap,
    piece: Vec<f32>,
}

impl Vocoder {
    pub(crate) fn new(sizes: Sizes, channels: usize, options: &Options) -> Self {
        let short = Layer::new(sizes, sizes.short_window, f32::INFINITY, channels);
        let long = Layer::new(sizes, sizes.long_window, LONG_TOP_HZ, channels);
        Self {
            sizes,
            bands: Bands::new(&short, &long),
            formants: (options.spectrum == Spectrum::KeepsFormants).then(|| Formants::new(&short)),
            seed: options.seed,
            random: Random::new(options.seed, 0),
            last_centre: None,
            overlap: Overlap::new(sizes, channels),
            piece: vec![0.0; 2 * sizes.longest_reach],
            short,
            long,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.short.reset();
        self.long.reset();
        self.bands.reset();
        self.random = Random::new(self.seed, 0);
        self.last_centre = None;
        self.overlap.reset();
    }

    /// The places at which a whole window can be read from `input`.
    pub(crate) fn readable(&self, input: &[Tape]) -> RangeInclusive<i64> {
        let (end, half_window) = (input[0].end(), self.sizes.long_window as i64 / 2);
        end - self.sizes.history() as i64 + half_window..=end - half_window
    }

    /// How far the last frame's centre lies past the end of the stretched sound.
    pub(crate) fn unfinished(&self) -> usize {
        self.overlap.unfinished()
    }

    /// Makes a frame, and adds to `stretched` what no later one will reach.
    pub(crate) fn add(&mut self, frame: Frame, input: &[Tape], stretched: &mut [Tape]) {
        let last_centre = self.last_centre.replace(frame.centre);
        let last_centre = last_centre.unwrap_or(frame.centre - frame.hop as i64);
        let readable = self.readable(input);
        let sequel = (last_centre + frame.hop as i64).clamp(*readable.start(), *readable.end());
        self.short.analyze(input, frame.centre, sequel);
        self.long.analyze(input, frame.centre, sequel);
        // The bands' running means span about one long window of input.
        let stride = frame.centre.abs_diff(last_centre) as f32;
        let weight = (stride / self.sizes.long_window as f32).min(1.0);
        self.bands.update(&self.short, &self.long, weight, slowness(frame.factor) > 0.0);

        self.turn(frame);
        for layer in [&mut self.short, &mut self.long] {
            layer.peaks.make_up_for_averaging(frame.reach as f32 / frame.hop as f32);
        }
        if let Some(formants) = &mut self.formants {
            formants.keep(&mut self.short, &mut self.long, frame.ratio);
        }
        self.settle(frame.ratio);
        self.write(frame, input, stretched);
    }

    fn turn(&mut self, frame: Frame) {
        self.scatter_noise(frame);
        self.short.straighten_attacks(frame.among_attacks);
        self.long.straighten_attacks(frame.among_attacks);

        // Each peak takes its turn from the window with the larger share. The two must agree in
        // phase where they are mixed, and either must be ready to take over.
        for peak in &mut self.short.peaks.list {
            peak.share = 1.0 - self.bands.steadiness(peak.hz);
            if peak.share < 0.5 {
                peak.turn = self.long.peaks.at(peak.hz).turn;
            }
        }
        for peak in &mut self.long.peaks.list {
            peak.share = self.bands.steadiness(peak.hz);
            if peak.share <= 0.5 {
                peak.turn = self.short.peaks.at(peak.hz).turn;
            }
        }
    }

    fn scatter_noise(&mut self, frame: Frame) {
        let most_rad = SCATTER_RAD * slowness(frame.factor);
        if most_rad == 0.0 {
            return;
        }
        for peak in &mut self.short.peaks.list {
            let spread_rad = most_rad * self.bands.noisiness(peak.hz);
            if spread_rad > 0.0 {
                peak.turn *= Complex32::cis(spread_rad * self.random.normal());
                peak.agreement *= (-spread_rad * spread_rad / 2.0).exp();
            }
        }
    }

    fn settle(&mut self, ratio: f32) {
        // Anything that is shifted above half the sample rate would alias.
        let half_rate_hz = self.sizes.sample_rate_hz as f32 / 2.0;
        let top_hz = if ratio > 1.0 { half_rate_hz / ratio } else { f32::INFINITY };
        self.short.settle(top_hz);
        self.long.settle(top_hz);
    }

    fn write(&mut self, frame: Frame, input: &[Tape], stretched: &mut [Tape]) {
        let before = self.overlap.begin(frame.hop, frame.before, frame.after);
        let piece = &mut self.piece[..before + frame.after];
        for (channel, tape) in input.iter().enumerate() {
            piece.copy_from_slice(&tape.from(frame.centre - before as i64)[..piece.len()]);
            self.short.add_change(channel, before, piece);
            if self.bands.any_steady() {
                self.long.add_change(channel, before, piece);
            }
            self.overlap.add(channel, piece);
        }
        self.overlap.finish(frame.reach - frame.hop, stretched);
    }
}
