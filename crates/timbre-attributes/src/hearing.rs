//! How far a model's levels lie from those of its sound, and how much of that can be heard.

use timbre_kernels::{erb, to_gains};
use timbre_noise::{Cells, Line, Movement, Track};

use crate::grid::Grid;

/// Levels are compared in cells of this length, which grows if there would be over `MAX_CELLS`.
const CELL_SECS: f64 = 0.007;
const MAX_CELLS: usize = 1024;

/// The number of auditory bands, or places, from 0 Hz up. Each is one equivalent rectangular
/// bandwidth (ERB) wide.
const PLACES: usize = 42;

/// The share of its power by which a band masks the next: 15 dB less.
const MASKING: f32 = 0.03;

/// The threshold of hearing relative to a note's loudest partial, and a power well below it.
const THRESHOLD_DB: f32 = -76.0;
const FAINT: f32 = 1e-8;

/// Every cell of a row has at least this share of its mean weight.
const LEAST_WEIGHT: f32 = 0.02;

/// The cells, or short time slots, that a note's frames are averaged over.
pub(crate) struct Scale {
    pub(crate) times_secs: Vec<f64>,
    frames: usize,
    /// The amplitude that has a power of 1.
    peak: f32,
}

/// The power of one partial or band of noise, cell by cell.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) frequency_hz: f64,
    /// The powers in the sound. They may dip below 0 where noise was subtracted.
    pub(crate) wanted: Vec<f32>,
    /// The powers in the model.
    pub(crate) played: Vec<f32>,
}

impl Scale {
    /// The cells for the `tracks` of a sound, or `None` if it is silent.
    pub(crate) fn new(tracks: &[Track], grid: Grid) -> Option<Self> {
        let peak = tracks.iter().map(|t| timbre_kernels::peak(&t.amplitudes)).fold(0.0, f32::max);
        let frames = (CELL_SECS * grid.rate_hz).round() as usize;
        let frames = frames.max(grid.frames.div_ceil(MAX_CELLS));
        let middle = |first: usize| 0.5 * (first + (first + frames).min(grid.frames) - 1) as f64;
        let times_secs = (0..grid.frames).step_by(frames).map(|n| middle(n) / grid.rate_hz);
        (peak > 1e-25).then(|| Self { times_secs: times_secs.collect(), frames, peak })
    }

    pub(crate) fn powers(&self, track: &Track) -> Vec<f32> {
        let scale = self.peak.recip();
        let mean = |cell: &[f32]| {
            cell.iter().map(|a| (scale * a).min(1e6).powi(2)).sum::<f32>() / cell.len() as f32
        };
        track.amplitudes.chunks(self.frames).map(mean).collect()
    }

    /// The powers of an amplitude that is given in decibels.
    pub(crate) fn powers_of(&self, amplitude_db: &Line<'_>) -> Vec<f32> {
        self.power_gains(amplitude_db, -20.0 * f64::from(self.peak).log10())
    }

    /// The factor on the power in each cell, for a gain of `line` plus `lift_db`.
    fn power_gains(&self, line: &Line<'_>, lift_db: f64) -> Vec<f32> {
        let mut gains = Vec::with_capacity(self.times_secs.len());
        let levels_db = line.along(self.times_secs.iter().copied());
        gains.extend(levels_db.map(|db| (2.0 * (db + lift_db)).clamp(-400.0, 240.0) as f32));
        to_gains(&mut gains);
        gains
    }

    /// The level error that remains in each of the `rows` after its [trim](Row::trim), weighted by
    /// how audible the row is against the other rows and the `noise` power at each frequency.
    pub(crate) fn cells(&self, rows: &[Row], noise: &[(f64, Vec<f32>)]) -> Cells {
        let (mut levels_db, mut powers) = (Vec::<Vec<f32>>::new(), Vec::<Vec<f32>>::new());
        for row in rows {
            let trim = row.trim();
            let pairs = row.wanted.iter().zip(&row.played).map(|(w, p)| (w.max(0.0), trim * p));
            // Subtracting noise leaves a power uncertain by about as much as it dips below 0.
            let dips = row.wanted.iter().map(|wanted| (-wanted).max(0.0)).sum::<f32>();
            let doubt = FAINT + 2.0 * dips / row.wanted.len() as f32;
            let ratio = |(wanted, played): (f32, f32)| (wanted + doubt) / (played + doubt);
            levels_db.push(
                pairs.clone().map(|pair| 10.0 * ratio(pair).clamp(1e-4, 1e2).log10()).collect(),
            );
            powers.push(pairs.map(|(wanted, played)| 0.5 * (wanted + played)).collect());
        }
        let sources = rows.iter().map(|row| row.frequency_hz).zip(&powers);
        let keenness = self.keenness(sources.chain(noise.iter().map(|(hz, row)| (*hz, row))));
        for (powers, row) in powers.iter_mut().zip(rows) {
            powers.iter_mut().zip(&keenness[place(row.frequency_hz)]).for_each(|(p, k)| *p *= k);
            // With no weight at all, a silent moment could be lifted into a blip.
            let least = LEAST_WEIGHT * powers.iter().sum::<f32>() / powers.len() as f32;
            powers.iter_mut().for_each(|weight| *weight += least);
        }
        Cells { times_secs: self.times_secs.clone(), levels_db, weights: powers }
    }

    /// For each auditory band, how audible a power of 1 would be there: its share of the power in
    /// the bands that it spreads to, summed over them.
    fn keenness<'a>(&self, sources: impl Iterator<Item = (f64, &'a Vec<f32>)>) -> Vec<Vec<f32>> {
        let mut bands = vec![vec![0.0; self.times_secs.len()]; PLACES];
        sources.for_each(|(hz, powers)| add(&mut bands[place(hz)], powers, 1.0));
        spread(&mut bands);
        for (place, band) in bands.iter_mut().enumerate() {
            let threshold = 10f32.powf(0.1 * threshold_db(place as f32));
            // The ear canal favours what lies near 4 kHz.
            let sensitivity = 1.0 + 2.0 * (-((place as f32 - 28.0) / 5.0).powi(2)).exp();
            band.iter_mut().for_each(|power| *power = sensitivity / (*power + threshold));
        }
        spread(&mut bands);
        bands
    }
}

impl Row {
    /// The factor on the played power that gives the wanted energy, within 20 dB.
    pub(crate) fn trim(&self) -> f32 {
        let [wanted, played] = [&self.wanted, &self.played].map(|row| row.iter().sum::<f32>());
        ((wanted + 1e-20) / (played + 1e-20)).clamp(1e-2, 1e2)
    }

    /// The [trim](Self::trim) in decibels.
    pub(crate) fn trim_db(&self) -> f64 {
        10.0 * f64::from(self.trim()).log10()
    }

    /// Applies a `movement` to the played powers, with this row's weights.
    pub(crate) fn follow(&mut self, movement: &Movement, weights_db: &[f64], scale: &Scale) {
        let gains = scale.power_gains(&movement.line(0.0, weights_db), 0.0);
        self.played.iter_mut().zip(gains).for_each(|(power, gain)| *power *= gain);
    }
}

pub(crate) fn add(sums: &mut [f32], powers: &[f32], gain: f32) {
    sums.iter_mut().zip(powers).for_each(|(sum, power)| *sum += gain * power);
}

fn place(frequency_hz: f64) -> usize {
    (erb::number(frequency_hz) as usize).min(PLACES - 1)
}

/// Hearing is duller under 300 Hz and over 10 kHz.
fn threshold_db(place: f32) -> f32 {
    THRESHOLD_DB + 1.25 * (8.0 - place).max(0.0) + 3.0 * (place - 35.0).max(0.0)
}

/// Spreads masking from each band to its neighbours, and through them to the rest.
fn spread(bands: &mut [Vec<f32>]) {
    let upwards = (1..PLACES).map(|i| [i - 1, i]);
    for pair in upwards.clone().chain(upwards.rev().map(|[below, above]| [above, below])) {
        let [from, to] = bands.get_disjoint_mut(pair).expect("they are neighbours");
        add(to, from, MASKING);
    }
}
