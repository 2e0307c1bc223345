//! Finding where attacks begin, as the input arrives.

use timbre_kernels::fft::{RealFft, fast_len};
use timbre_kernels::fill_hann;

use crate::sizes::Sizes;
use crate::tape::Tape;

const BAND_EDGES_HZ: [f64; BANDS + 1] =
    [0.0, 300.0, 600.0, 1e3, 1.5e3, 2.1e3, 2.9e3, 3.9e3, 5.2e3, 6.9e3, 9e3, 12e3, 16e3];
const BANDS: usize = 12;

/// A band is compared with its highest power in this many steps, or 26 ms. That is longer than the
/// period of any voice, so a voice's pulses do not count as attacks.
const STEPS_REMEMBERED: usize = 10;

/// An attack raises the bands by this much on average.
const RISE_DB: f32 = 7.0;

/// A band's rise is capped at this ratio of powers, so that one band alone cannot make an attack.
const LARGEST_RISE: f32 = 1e3;

/// A band under this share of the whole power is as good as empty.
const FLOOR: f32 = 1e-6;

/// Of two attacks within this many units of 5.8 ms, the first is kept, unless the second has
/// [`OVERRULING_POWER`] times its power.
const SHORTEST_GAP_UNITS: usize = 5;
const OVERRULING_POWER: f32 = 10.0;

/// The places of the recent attacks.
#[derive(Debug, Clone)]
pub(crate) struct Onsets {
    sizes: Sizes,
    window: Vec<f32>,
    fft: RealFft,
    /// The first bin of each band that exists at this sample rate, and the end of the last.
    edges: Vec<usize>,
    /// The powers of the bands at the last steps, the latest first.
    recent: [[f32; BANDS]; STEPS_REMEMBERED],
    /// The end of the last window that was looked at.
    searched: i64,
    places: Vec<i64>,
    last_power: f32,
    changes: Vec<f32>,
}

/// The distances in samples from some place to the attacks on either side; infinite for none.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Between {
    pub(crate) behind: f64,
    pub(crate) ahead: f64,
}

impl Onsets {
    pub(crate) fn new(sizes: Sizes) -> Self {
        let fft = RealFft::new(fast_len(sizes.unit));
        let mut window = vec![0.0; sizes.unit];
        fill_hann(&mut window);
        let bin = |hz: f64| (hz / sizes.sample_rate_hz * fft.size() as f64).ceil() as usize;
        let mut edges = BAND_EDGES_HZ.map(|hz| bin(hz).min(fft.size() / 2)).to_vec();
        edges.dedup();
        Self {
            sizes,
            window,
            fft,
            edges,
            recent: [[0.0; BANDS]; STEPS_REMEMBERED],
            searched: 0,
            places: Vec::with_capacity(sizes.history() / (SHORTEST_GAP_UNITS * sizes.unit) + 1),
            last_power: 0.0,
            changes: vec![0.0; 3 * sizes.unit / 2],
        }
    }

    pub(crate) fn reset(&mut self) {
        self.recent = [[0.0; BANDS]; STEPS_REMEMBERED];
        self.searched = 0;
        self.places.clear();
    }

    /// Looks through the input that has arrived since the last call.
    pub(crate) fn search(&mut self, input: &[Tape]) {
        let step = self.sizes.unit as i64 / 2;
        while self.searched + step <= input[0].end() {
            self.searched += step;
            let powers = self.band_powers(input);
            let power = powers.iter().sum();
            if self.rise_db(&powers, power) > RISE_DB {
                let place = self.start_of_rise(input);
                self.add(place, power);
            }
            self.recent.rotate_right(1);
            self.recent[0] = powers;
        }
    }

    /// Where the place `offset` samples after `sample` lies among the attacks.
    pub(crate) fn around(&self, sample: i64, offset: f64) -> Between {
        let distance = |&place: &i64| (place - sample) as f64 - offset;
        let (passed, coming) =
            self.places.split_at(self.places.partition_point(|place| distance(place) <= 0.0));
        Between {
            behind: passed.last().map_or(f64::INFINITY, |place| -distance(place)),
            ahead: coming.first().map_or(f64::INFINITY, distance),
        }
    }

    fn band_powers(&mut self, input: &[Tape]) -> [f32; BANDS] {
        let mut powers = [0.0; BANDS];
        for tape in input {
            let samples = tape.from(self.searched - self.window.len() as i64);
            let spectrum = self.fft.transform_windowed(samples, &self.window);
            for (power, edges) in powers.iter_mut().zip(self.edges.windows(2)) {
                *power += spectrum[edges[0]..edges[1]].iter().map(|x| x.norm_sqr()).sum::<f32>();
            }
        }
        powers
    }

    fn rise_db(&self, powers: &[f32; BANDS], power: f32) -> f32 {
        let bands = self.edges.len() - 1;
        let floor = FLOOR * power + f32::MIN_POSITIVE;
        // The last step overlaps this one, and would hide half of the rise.
        let before = |band| {
            self.recent[1..].iter().fold(floor, |most, step: &[f32; BANDS]| most.max(step[band]))
        };
        let rise = |band: usize| f64::from((powers[band] / before(band)).clamp(1.0, LARGEST_RISE));
        10.0 * (0..bands).map(rise).product::<f64>().log10() as f32 / bands as f32
    }

    /// The sample at which the attack starts: where the running sum of the squared differences
    /// between samples, less their mean, is lowest.
    fn start_of_rise(&mut self, input: &[Tape]) -> i64 {
        let start = self.searched - self.changes.len() as i64;
        self.changes.fill(0.0);
        for tape in input {
            for (change, pair) in self.changes.iter_mut().zip(tape.from(start - 1).windows(2)) {
                *change += (pair[1] - pair[0]).powi(2);
            }
        }
        let mean = self.changes.iter().sum::<f32>() / self.changes.len() as f32;
        let (mut sum, mut least, mut place) = (0.0, 0.0, start);
        for (next, change) in (start + 1..).zip(&self.changes) {
            sum += change - mean;
            if sum < least {
                (least, place) = (sum, next);
            }
        }
        place
    }

    fn add(&mut self, place: i64, power: f32) {
        let gap = (SHORTEST_GAP_UNITS * self.sizes.unit) as i64;
        if self.places.last().is_some_and(|last| place - last < gap) {
            if power <= OVERRULING_POWER * self.last_power {
                return;
            }
            self.places.pop();
        }
        if self.places.len() == self.places.capacity() {
            self.places.remove(0);
        }
        self.places.push(place);
        self.last_power = power;
    }
}
