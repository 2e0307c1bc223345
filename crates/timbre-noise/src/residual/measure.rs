//! How much noise a recording has that its model lacks, band by band and frame by frame.
//!
//! Both are played, and their spectra compared where the model has least: between its partials.
//! What the model makes by itself there, such as the click of a sharp attack, is not counted twice.

use std::ops::Range;

use timbre_core::render::{Player, add_low_band};
use timbre_core::{Error, LowBand, Partials, Progress};
use timbre_kernels::fft::{RealFft, fast_len};
use timbre_kernels::{energy, erb, fill_cosine};

use super::{Levels, floor};
use crate::Line;

/// The rate at which both sounds are played, whatever the recording's was.
const RATE_HZ: f64 = 44_100.0;

/// The noise is measured up to here.
const HIGHEST_HZ: f64 = 20_000.0;

/// The shortest window and the longest.
const WINDOW_SECS: [f64; 2] = [0.03, 0.35];

/// A sound that would need more frames is measured with gaps between its windows.
const MAX_FRAMES: usize = 1024;

/// A window of this many periods leaves a few bins free between two harmonics.
const WINDOW_PERIODS: f64 = 12.0;
const HOPS_PER_WINDOW: f64 = 3.0;

/// The bands start at this share of the fundamental, where the model's low-band noise (its knock)
/// fades out.
const LOWEST: f64 = 0.35;

/// A band is this many ERBs wide, but at least `MIN_BAND_BINS` bins: the spacing of the harmonics.
const BAND_ERBS: f64 = 1.5;
const MIN_BAND_BINS: f64 = 12.0;

/// A recording, and its model with no noise.
#[derive(Debug, Clone, Copy)]
pub struct Sounds<'a> {
    /// The recording.
    pub recorded: &'a Partials,
    /// The model.
    pub model: &'a Partials,
    /// The distance between their harmonics.
    pub f0_hz: f64,
    /// The level of the note over time, which the noise is measured against.
    pub note_db: &'a Line<'a>,
}

/// Measures the noise that the recording has and the model lacks, from below the fundamental up to
/// `highest_hz`. Returns `None` if no band fits in that range.
///
/// # Errors
/// [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn measure(
    sounds: Sounds<'_>,
    highest_hz: f64,
    progress: &Progress,
) -> Result<Option<Levels>, Error> {
    let window_secs = (WINDOW_PERIODS / sounds.f0_hz).clamp(WINDOW_SECS[0], WINDOW_SECS[1]);
    let size = fast_len((window_secs * RATE_HZ) as usize);
    let bin_hz = RATE_HZ / size as f64;
    let bands = bands(LOWEST * sounds.f0_hz, highest_hz.min(HIGHEST_HZ), bin_hz);
    if bands.is_empty() {
        return Ok(None);
    }
    let len = (sounds.recorded.duration_secs() * RATE_HZ) as usize;
    let hop = ((size as f64 / HOPS_PER_WINDOW) as usize).max(len / MAX_FRAMES);
    let window = nuttall(size);
    // Converts a bin's power to the squared amplitude of a sine with the power of 1 Hz of the
    // noise.
    let per_hz = 4.0 / (energy(&window) * RATE_HZ);

    let mut fft = RealFft::new(size);
    let mut readers = [sounds.recorded, sounds.model].map(Reader::new);
    let mut powers = [(); 2].map(|()| vec![0.0; size / 2 + 1]);
    let (frequencies_hz, rows) = (points_hz(&bands, bin_hz), vec![Vec::new(); bands.len()]);
    let mut levels = Levels { frequencies_hz, times_secs: vec![], note: vec![], powers: rows };
    for centre in (0..=len).step_by(hop) {
        let note = note_amplitude(sounds.note_db, &window, centre);
        for (reader, powers) in readers.iter_mut().zip(&mut powers) {
            let spectrum = fft.transform_windowed(reader.around(centre, size), &window);
            let scale = note.recip() as f32;
            powers
                .iter_mut()
                .zip(spectrum)
                .for_each(|(p, bin)| *p = (bin * scale).norm_sqr().min(1e12));
        }
        for ((bins, hz), row) in bands.iter().zip(&levels.frequencies_hz).zip(&mut levels.powers) {
            let [recorded, model] = powers.each_ref().map(|powers| &powers[bins.clone()]);
            let power = f64::from(floor::power(recorded, model)) * per_hz * erb::width_hz(*hz);
            row.push(power.min(1e6) as f32);
        }
        levels.times_secs.push(centre as f64 / RATE_HZ);
        levels.note.push(note);
        progress.report(centre, len.max(1))?;
    }
    Ok(Some(levels))
}

/// Runs of bins, each wide enough to hold a gap between two partials.
fn bands(lowest_hz: f64, highest_hz: f64, bin_hz: f64) -> Vec<Range<usize>> {
    let (mut bands, end) = (Vec::new(), (highest_hz / bin_hz) as usize);
    let mut first = (lowest_hz / bin_hz).round().max(1.0) as usize;
    while first < end {
        let width_hz = BAND_ERBS * erb::width_hz(first as f64 * bin_hz);
        let width = (width_hz / bin_hz).max(MIN_BAND_BINS) as usize;
        // The first band is kept narrow, to fit in the gap below the fundamental.
        let width = if bands.is_empty() { width.min(first) } else { width };
        let next = if first + width + width / 2 > end { end } else { first + width };
        bands.push(first..next);
        first = next;
    }
    bands
}

/// The frequency at which each band's level is stored: its centre. The first and last are moved
/// towards the outer edges, because a residual's spectrum fades out just beyond them.
fn points_hz(bands: &[Range<usize>], bin_hz: f64) -> Vec<f64> {
    let centre_hz = |bins: &Range<usize>| 0.5 * (bins.start + bins.end - 1) as f64 * bin_hz;
    let mut points_hz: Vec<f64> = bands.iter().map(centre_hz).collect();
    let inside = |bin: usize, erbs: f64| erb::frequency_hz(erb::number(bin as f64 * bin_hz) + erbs);
    if let [first, .., last] = &mut points_hz[..] {
        *first = first.min(inside(bands[0].start, 0.5));
        *last = last.max(inside(bands[bands.len() - 1].end, -0.5));
    }
    points_hz
}

/// Nuttall's (1981) window, whose side lobes fall by 18 dB an octave from 93 dB down.
fn nuttall(size: usize) -> Vec<f32> {
    let mut window = vec![0.0; size];
    fill_cosine(&mut window, 0.0, (size as f64).recip());
    for cos in &mut window {
        let (twice, thrice) = (2.0 * *cos * *cos - 1.0, (4.0 * *cos * *cos - 3.0) * *cos);
        *cos = 0.355_768 - 0.487_396 * *cos + 0.144_232 * twice - 0.012_604 * thrice;
    }
    window
}

/// The RMS of the note's level under the window.
fn note_amplitude(note_db: &Line<'_>, window: &[f32], centre: usize) -> f64 {
    let samples = (0..window.len()).step_by(window.len().div_ceil(16));
    let secs = |n: usize| ((centre + n) as f64 - 0.5 * window.len() as f64) / RATE_HZ;
    let (mut sum, mut total) = (0.0, 0.0);
    for n in samples {
        let weight = f64::from(window[n]).powi(2);
        sum += weight * 10f64.powf(0.1 * note_db.at(secs(n)));
        total += weight;
    }
    (sum / total).sqrt()
}

/// Synthesises only the parts of a sound that the analysis windows cover.
struct Reader<'a> {
    sound: &'a Partials,
    player: Player<'a>,
    /// The samples from number `first` on, counted from half a window before the sound.
    samples: Vec<f32>,
    first: usize,
    /// The low band's DC offset, which would click at both ends, and the low band's length in
    /// samples.
    offset: f32,
    low_band_len: usize,
}

impl<'a> Reader<'a> {
    /// Playing fewer samples at a time is slower.
    const BLOCK: usize = 2048;

    fn new(sound: &'a Partials) -> Self {
        let end_secs = sound.low_band().and_then(|band| band.times_secs().last());
        Self {
            sound,
            player: Player::new(sound.partials(), RATE_HZ),
            samples: Vec::new(),
            first: 0,
            offset: sound.low_band().map_or(0.0, LowBand::offset),
            low_band_len: end_secs.map_or(0, |secs| (secs * RATE_HZ).ceil() as usize),
        }
    }

    /// The `size` samples around sample `centre`, which must not decrease from call to call.
    fn around(&mut self, centre: usize, size: usize) -> &[f32] {
        if centre == 0 {
            self.samples.resize(size / 2, 0.0);
        }
        if self.first + self.samples.len() < centre + size {
            self.samples.drain(..self.samples.len().min(centre - self.first));
            self.first = centre;
            let kept = self.samples.len();
            self.samples.resize(size.max(kept + Self::BLOCK), 0.0);
            let (start, fresh) = (centre + kept - size / 2, &mut self.samples[kept..]);
            self.player.play(start, fresh);
            if let Some(low_band) = self.sound.low_band() {
                add_low_band(fresh, start, low_band, RATE_HZ, 1.0);
                let inside = fresh.iter_mut().take(self.low_band_len.saturating_sub(start));
                inside.for_each(|sample| *sample -= self.offset);
            }
        }
        &self.samples[centre - self.first..][..size]
    }
}
