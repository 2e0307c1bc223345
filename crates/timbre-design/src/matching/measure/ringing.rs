//! The modes that ring after one blow.

use std::f64::consts::TAU;
use std::ops::Range;

use timbre_core::{Error, Progress};
use timbre_kernels::bands::{self, COUNT, Powers};
use timbre_kernels::fft::Complex64;
use timbre_kernels::lines::{self, Line};
use timbre_kernels::poles::{FIRST_STEPS, LATER_STEPS, Pole, Search};
use timbre_kernels::{energy, sort_by_key, weighted_mean};

use super::MAX_MODES;

/// The most lines of the spectrum at which modes are first looked for.
const MAX_LINES: usize = 28;
const MAX_TRIES: usize = 2 * MAX_LINES + MAX_MODES + COUNT;

/// Passes in which each mode is fitted again, once all are known.
const SWEEPS: usize = 3;

/// Frequencies outside this range, and faster decays than the one below, are left to the noise.
const HEARD_HZ: [f64; 2] = [35.0, 18_000.0];
const FASTEST_DECAY_PER_SEC: f64 = 700.0;

/// A mode holds at least this share of what is left in its band and the two beside it. One that
/// holds less is a chance peak of noise, and would ring on where the sound does not.
const LEAST_SHARE: f64 = 0.04;

/// A mode also holds at least this share of the whole sound's energy, which is −60 dB.
const FLOOR: f64 = 1e-6;

/// The search sees each band's energy raised to this exponent, so that the loudest bands do not
/// take all the modes.
const EVENING: f64 = 0.5;

/// A mode must not outlast the sound. From this time on, its power is limited to a multiple of the
/// most that the bands around it have from then on. `MOST_POWER` gives that multiple for a mode on
/// a spectral line, and for any other.
const SETTLED_SECS: f64 = 0.03;
const MOST_POWER: [f64; 2] = [1.5, 0.4];

/// Neighbouring modes share the first of those limits, but each is allowed at least this multiple.
const LEAST_ROOM: f64 = 0.05;

/// The decay of a line is fitted from when it has fallen by this many nepers (8.7 dB each). Any
/// earlier, the click of the blow would mislead the fit of a faint line.
const PAST_CLICK: f64 = 0.3;

/// A mode this near to a line is that line.
const LINE_REACH_HZ: f64 = 12.0;

/// The modes of a blow.
pub(super) struct Ringing {
    /// In order of frequency.
    pub(super) poles: Vec<Pole>,
    /// Where its spectrum has lines.
    pub(super) lines_hz: Vec<f64>,
}

/// Takes the modes out of `sound`, which starts at the blow.
pub(super) fn take(
    sound: &mut [f32],
    sample_rate_hz: f64,
    progress: &Progress,
) -> Result<Ringing, Error> {
    let (floor, mut search) = (FLOOR * energy(sound), Search::new(sound.len()));
    let lines_hz = lines::find(&[sound], sample_rate_hz, MAX_LINES);
    let bounds = Bounds::new(sound, sample_rate_hz, &lines_hz);
    let (mut left, mut poles) = (energies(sound, sample_rate_hz), Vec::new());
    let faintest = left.iter().copied().fold(0.0, f64::max) * 1e-4;
    let mut worths =
        left.map(|energy| (faintest / energy.max(faintest)).powf(1.0 - EVENING) as f32);
    for tried in 0..MAX_TRIES {
        progress.report(tried, MAX_TRIES)?;
        // Each line is tried twice, as many lines are two modes that beat, or decay fast and then
        // slowly.
        let line = lines_hz.iter().chain(&lines_hz).nth(tried);
        let guess = match line {
            Some(&hz) => line_exponent(sound, hz, sample_rate_hz),
            None => search.strongest(sound, |turn| worths[bounds.band(turn)]),
        };
        if poles.len() == MAX_MODES || guess.im == 0.0 {
            break;
        }
        let mut trial = sound.to_vec();
        let pole = bounds.fit(sound, guess, FIRST_STEPS, &poles);
        pole.iter().for_each(|pole| pole.add_to(&mut trial, -1.0));
        let beside: f64 = left[around(bounds.band(guess.im))].iter().sum();
        let least = match line {
            Some(_) if tried < lines_hz.len() => 0.01 * floor,
            Some(_) => (0.01 * floor).max(0.5 * LEAST_SHARE * beside),
            None => floor.max(LEAST_SHARE * beside),
        };
        if energy(sound) - energy(&trial) > least {
            sound.copy_from_slice(&trial);
            left = energies(sound, sample_rate_hz);
            poles.extend(pole);
        } else if line.is_none() {
            worths[bounds.band(guess.im)] = 0.0;
        }
    }
    let count = poles.len();
    for at in (0..SWEEPS).flat_map(|_| 0..count) {
        let old = poles.remove(at);
        old.add_to(sound, 1.0);
        poles.insert(at, bounds.fit(sound, old.exponent, LATER_STEPS, &poles).unwrap_or(old));
        poles[at].add_to(sound, -1.0);
    }
    sort_by_key(&mut poles, |pole| pole.exponent.im);
    Ok(Ringing { poles, lines_hz })
}

/// The exponent of the line at `hz`. It is fitted to the line alone.
fn line_exponent(sound: &[f32], hz: f64, sample_rate_hz: f64) -> Complex64 {
    let mut alone = sound.to_vec();
    let powers = Line::take(&mut alone, hz, sample_rate_hz).powers();
    alone.iter_mut().zip(sound).for_each(|(rest, whole)| *rest = whole - *rest);
    let centre = weighted_mean(
        powers.iter().zip(0..).map(|(&power, cell)| (f64::from(cell) + 0.5, power.into())),
    );
    let decay = 0.5 / (centre.unwrap_or(1.0) * bands::cell_samples(sample_rate_hz) as f64);
    Pole::fit(&alone, Complex64::new(-decay, TAU * hz / sample_rate_hz), FIRST_STEPS).exponent
}

/// The limits that a sound sets on its modes.
struct Bounds<'a> {
    sample_rate_hz: f64,
    lines_hz: &'a [f64],
    /// For each band and each span of time, the most power that the band and its neighbours have
    /// from then on.
    ceilings: Vec<Vec<f64>>,
    span_samples: f64,
}

impl<'a> Bounds<'a> {
    fn new(sound: &[f32], sample_rate_hz: f64, lines_hz: &'a [f64]) -> Self {
        let powers = Powers::measure(sound, sample_rate_hz);
        let span = powers.cells_in(SETTLED_SECS);
        let ceiling = |band: usize| {
            let mean = |at: usize| {
                let cells =
                    powers.rows[around(band)].iter().flat_map(|row| &row[at * span..][..span]);
                f64::from(cells.sum::<f32>()) / span as f64
            };
            let mut means: Vec<f64> = (0..powers.cell_count() / span).map(mean).collect();
            (1..means.len()).rev().for_each(|at| means[at - 1] = means[at - 1].max(means[at]));
            means
        };
        let span_samples = span as f64 * powers.cell_secs * sample_rate_hz;
        Self { sample_rate_hz, lines_hz, ceilings: (0..COUNT).map(ceiling).collect(), span_samples }
    }

    fn hz(&self, turn: f64) -> f64 {
        turn * self.sample_rate_hz / TAU
    }

    fn band(&self, turn: f64) -> usize {
        bands::nearest(self.hz(turn))
    }

    fn is_line(&self, turn: f64) -> bool {
        self.lines_hz.iter().any(|line| (self.hz(turn) - line).abs() < LINE_REACH_HZ)
    }

    /// The mode of `sound` near `guess`, if there is one.
    fn fit(&self, sound: &[f32], guess: Complex64, steps: usize, others: &[Pole]) -> Option<Pole> {
        let skipped = if self.is_line(guess.im) {
            (PAST_CLICK / guess.re.abs()).min(self.span_samples)
        } else {
            0.0
        };
        let exponent =
            Pole::fit(&sound[(skipped as usize).min(sound.len() / 2)..], guess, steps).exponent;
        self.hold(Pole::fit(sound, exponent, 0), sound, others)
    }

    /// Shortens the decay of `pole` if it would outlast the sound, and then fits it to `sound`
    /// again. This is needed because least squares give the quiet tail almost no weight. `None` if
    /// the pole's frequency or decay is outside the limits of a mode.
    fn hold(&self, mut pole: Pole, sound: &[f32], others: &[Pole]) -> Option<Pole> {
        let (hz, is_line) = (self.hz(pole.exponent.im), self.is_line(pole.exponent.im));
        let (ceilings, share) =
            (&self.ceilings[self.band(pole.exponent.im)], MOST_POWER[usize::from(!is_line)]);
        // Ignore what lies 70 dB down. It is inaudible, and a lossy codec may have removed it.
        let faint = 1e-7 * ceilings.first().copied().unwrap_or(0.0);
        let near = around(self.band(pole.exponent.im));
        let beside: Vec<&Pole> =
            others.iter().filter(|other| near.contains(&self.band(other.exponent.im))).collect();
        let power = |pole: &Pole, at: f64| {
            0.5 * pole.weight.norm_sqr() * (2.0 * pole.exponent.re * at).exp()
        };
        let needed = |(span, ceiling): (usize, &f64)| {
            let at = (span as f64 + 0.5) * self.span_samples;
            let taken: f64 = beside.iter().map(|other| power(other, at)).sum();
            let room =
                (MOST_POWER[0] * ceiling - taken).clamp(LEAST_ROOM * ceiling, share * ceiling);
            0.5 * (power(&pole, 0.0) / (room + faint)).ln() / at
        };
        let least = ceilings.iter().enumerate().skip(1).map(needed).fold(0.0, f64::max);
        if least > -pole.exponent.re {
            pole = Pole::fit(sound, Complex64::new(-least, pole.exponent.im), 0);
        }
        let heard = (HEARD_HZ[0]..HEARD_HZ[1].min(0.48 * self.sample_rate_hz)).contains(&hz);
        (heard && -pole.exponent.re * self.sample_rate_hz < FASTEST_DECAY_PER_SEC).then_some(pole)
    }
}

/// A band and its neighbours.
fn around(band: usize) -> Range<usize> {
    band.saturating_sub(1)..COUNT.min(band + 2)
}

fn energies(sound: &[f32], sample_rate_hz: f64) -> [f64; COUNT] {
    let powers = Powers::measure(sound, sample_rate_hz);
    let cell = powers.cell_secs * sample_rate_hz;
    std::array::from_fn(|band| cell * f64::from(powers.rows[band].iter().sum::<f32>()))
}
