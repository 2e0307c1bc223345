//! The slope method (Jensen §5.2.2): the attack and the release are found on a much smoothed
//! curve, and their ends are followed through ever sharper ones for as long as noise allows.

/// The smoothest curve has at least this many samples under the audible part of the note.
const COARSE_SAMPLES: usize = 20;

/// Levels below the first of these shares of the peak are never part of the note, and those above
/// the second always are.
const AUDIBLE: [f32; 2] = [1e-3, 0.05];

/// Between those, a level is part of the note from this many times the background: 24 dB above it.
const ABOVE_BACKGROUND: f32 = 16.0;

/// The background is the level that one frame in this many stays under.
const BACKGROUND_ONE_IN: usize = 4;

/// Edges (the attack and the release) are looked for in the level raised to this exponent, where a
/// quiet damping is still plain.
const LOUDNESS_POWER: f32 = 0.4;

/// On the smoothest curve, an edge reaches as far as its steps keep this share of the steepest.
const FLAT_SHARE: f32 = 0.1;

/// The same for the top of a release, which starts from a decay as well as from a steady level.
const DECAYING_SHARE: f32 = 0.3;

/// An edge ends where its slope falls below `share` of its mean slope. Smoothing puts that place
/// `spread` samples outside the true corner.
#[derive(Clone, Copy)]
struct End {
    share: f32,
    spread: f64,
}

const GENTLE: End = End { share: 0.25, spread: 0.67 };

/// For the top of an attack, since a swell after a sudden start is no part of it.
const STRICT: End = End { share: 0.4, spread: 0.25 };

/// An edge is followed no further once the steps of the noise pass this share of its own mean step.
/// At twice [`GENTLE`]'s share, noise alone would end it.
const NOISY_SHARE: f32 = 2.0 * GENTLE.share;

/// The slope of the sustain is measured over this many samples beyond an edge's top.
const SUSTAIN_SAMPLES: isize = 4;

/// At most this share of an edge's mean slope is put down to the sustain.
const MAX_SUSTAIN_SHARE: f32 = 0.5;

/// Moving an edge's ends changes its mean slope, which sets where they are, so it is done again.
const TIGHTENINGS: usize = 2;

/// A note only decays if its release starts where its attack ends, and lasts for more than this
/// many samples of the smoothest curve. Smoothing alone makes a sudden stop about 5 long.
const DECAY_SAMPLES: usize = 6;

/// A decay is read on the curve that is this many steps from the smoothest, counting from 1: four
/// times as sharp, and still free of noise.
const DECAY_SCALE: usize = 3;

/// A note that only decays has its start and end of release at these shares of its peak.
const DECAY_LEVELS: [f32; 2] = [0.1, 0.01];

/// Keeps a straight stretch from dividing by zero.
const MIN_SLOPE_CHANGE: f32 = 1e-12;

/// Silent samples before and after each curve, which give a note that starts at full level its
/// attack, and one that is cut off its release.
const PAD: usize = 4;

/// The frames of the four split points of a curve with peak 1.
pub(crate) fn split_frames(levels: &[f32]) -> [f64; 4] {
    let scales = scale_space(levels);
    let coarse = &scales[scales.len() - 1].values;
    let attack = Edge::find(coarse, Direction::Rising);
    let release = Edge::find(coarse, Direction::Falling);
    let only_decays = release.top <= attack.top + 1 && release.foot > release.top + DECAY_SAMPLES;
    let [foot, top] = attack.follow(&scales);
    let [release_foot, release_top] =
        if only_decays { decay_frames(&scales) } else { release.follow(&scales) };
    let mut earliest = 0.0;
    [foot, top, release_top, release_foot].map(|frame| {
        earliest = frame.clamp(earliest, (levels.len() - 1) as f64);
        earliest
    })
}

/// The curve under a Gaussian window, with one sample for each standard deviation.
struct Scale {
    frames_per_sample: f64,
    values: Vec<f32>,
}

/// The curve itself, then ever smoother ones with half as many samples each.
fn scale_space(levels: &[f32]) -> Vec<Scale> {
    let span = note_frames(levels);
    let values = [&[0.0; PAD], levels, &[0.0; PAD]].concat();
    let mut scales = vec![Scale { frames_per_sample: 1.0, values }];
    while span >> scales.len() >= COARSE_SAMPLES {
        scales.push(scales[scales.len() - 1].smoother());
    }
    scales
}

/// How many frames stand above the background.
fn note_frames(levels: &[f32]) -> usize {
    let mut sorted = levels.to_vec();
    let background =
        *sorted.select_nth_unstable_by(levels.len() / BACKGROUND_ONE_IN, f32::total_cmp).1;
    let audible = (ABOVE_BACKGROUND * background).clamp(AUDIBLE[0], AUDIBLE[1]);
    levels.iter().filter(|&&level| level >= audible).count()
}

impl Scale {
    fn smoother(&self) -> Self {
        // Its variance, 3, takes a standard deviation of 1 to one of 2.
        const WINDOW: [f32; 9] =
            [0.0137, 0.0535, 0.1227, 0.1958, 0.2286, 0.1958, 0.1227, 0.0535, 0.0137];
        let margin = [0.0; PAD + WINDOW.len() / 2];
        let wide = [&margin, &self.values[..], &margin, &[0.0]].concat();
        let smooth = |near: &[f32]| near.iter().zip(WINDOW).map(|(value, w)| value * w).sum();
        let values = wide.windows(WINDOW.len()).step_by(2).map(smooth).collect();
        Self { frames_per_sample: 2.0 * self.frames_per_sample, values }
    }

    fn frame(&self, sample: f64) -> f64 {
        (sample - PAD as f64) * self.frames_per_sample
    }

    /// The typical step between samples that noise causes, near `samples`. The third difference
    /// sees little of a smooth curve, and the median little of its corners.
    fn roughness(&self, samples: [usize; 2]) -> f32 {
        // Enough samples on each side for a steady median, however short the edge is.
        const MARGIN: usize = 12;
        // The standard deviation of a step over the median size of a third difference. It would be
        // 0.47 for white noise, and smoothing, which links neighbours, raises it.
        const STEP_PER_DIFFERENCE: f32 = 0.7;
        let [from, to] = [samples[0].min(samples[1]), samples[0].max(samples[1])];
        let near = &self.values[from.saturating_sub(MARGIN)..self.values.len().min(to + MARGIN)];
        let difference = |v: &[f32]| (v[3] - v[0] + 3.0 * (v[1] - v[2])).abs();
        let mut differences: Vec<f32> = near.windows(4).map(difference).collect();
        let middle = differences.len() / 2;
        STEP_PER_DIFFERENCE * *differences.select_nth_unstable_by(middle, f32::total_cmp).1
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Rising,
    Falling,
}

/// An attack or a release, as the samples at its quiet and its loud end.
struct Edge {
    direction: Direction,
    foot: usize,
    top: usize,
}

impl Edge {
    /// The steepest edge near the start of the note (or its end, for a release). Only a rise above
    /// all earlier levels counts, so a dip and its recovery do not.
    fn find(values: &[f32], direction: Direction) -> Self {
        // A release is an attack backwards.
        let place =
            |i: usize| if direction == Direction::Rising { i } else { values.len() - 1 - i };
        let inward = (0..values.len()).map(|i| values[place(i)]);
        let (mut highest, mut ahead) = (0.0f32, inward.clone().sum::<f32>());
        let (mut steps, mut scores) = (Vec::new(), Vec::new());
        for value in inward {
            let step = (value.powf(LOUDNESS_POWER) - highest).max(0.0);
            highest += step;
            steps.push(step);
            // Weighting by the sound that is still to come favours an early edge over a steeper,
            // later one.
            scores.push(step * ahead * ahead);
            ahead -= value;
        }
        let middle =
            (1..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(1);
        let flat = |i: usize, share: f32| steps[i] < share * steps[middle];
        let top_share = if direction == Direction::Rising { FLAT_SHARE } else { DECAYING_SHARE };
        let foot = (0..middle).rfind(|&i| flat(i, FLAT_SHARE)).unwrap_or(0);
        let top =
            (middle + 1..steps.len()).find(|&i| flat(i, top_share)).unwrap_or(steps.len()) - 1;
        Self { direction, foot: place(foot), top: place(top) }
    }

    /// The frames of the foot and the top, on the sharpest curve where they stand clear of noise.
    fn follow(mut self, scales: &[Scale]) -> [f64; 2] {
        let mut frames = [0.0; 2];
        for (depth, scale) in scales.iter().rev().enumerate() {
            if depth > 0 {
                // A sample of slack each way restores what smoothing cut off.
                let last = scale.values.len() - 1;
                let finer =
                    |i: usize, slack: usize| (2 * i + slack).saturating_sub(PAD + 1).min(last);
                let [foot_slack, top_slack] = if self.foot < self.top { [0, 2] } else { [2, 0] };
                (self.foot, self.top) = (finer(self.foot, foot_slack), finer(self.top, top_slack));
                let noise = scale.roughness([self.foot, self.top]);
                if noise > NOISY_SHARE * self.mean_step(&scale.values) {
                    break;
                }
            }
            frames = self.tighten(scale).map(|sample| scale.frame(sample));
        }
        frames
    }

    fn mean_step(&self, values: &[f32]) -> f32 {
        (values[self.top] - values[self.foot]) / self.top.abs_diff(self.foot).max(1) as f32
    }

    /// Moves both ends in to where the curve is steep, and gives their places between samples.
    fn tighten(&mut self, scale: &Scale) -> [f64; 2] {
        let values = &scale.values;
        let up: isize = if self.direction == Direction::Rising { 1 } else { -1 };
        let moved = |i: usize, by: isize| i.saturating_add_signed(by * up).min(values.len() - 1);
        let step = |i: usize| values[moved(i, 1)] - values[i];
        // The slope of the sustain is not part of the edge.
        let rise = values[moved(self.top, SUSTAIN_SAMPLES)] - values[self.top];
        let beyond = (rise / SUSTAIN_SAMPLES as f32).max(0.0);
        let top = if self.direction == Direction::Rising { STRICT } else { GENTLE };
        let mut limits = [0.0; 2];
        for _ in 0..TIGHTENINGS {
            let mean = self.mean_step(values);
            limits = [(0.0, GENTLE), (beyond.min(MAX_SUSTAIN_SHARE * mean), top)]
                .map(|(base, end)| base + end.share * (mean - base));
            while self.foot.abs_diff(self.top) > 1 && step(self.foot) < limits[0] {
                self.foot = moved(self.foot, 1);
            }
            while self.foot.abs_diff(self.top) > 1 && step(moved(self.top, -1)) < limits[1] {
                self.top = moved(self.top, -1);
            }
        }
        if scale.frames_per_sample == 1.0 {
            return [self.foot as f64, self.top as f64];
        }
        let inset = |outside: f32, inside: f32, limit: f32, end: End| {
            // A step is the slope halfway between its two samples, and no end passes the middle.
            let crossing =
                ((limit - outside) / (inside - outside).max(MIN_SLOPE_CHANGE)).clamp(0.0, 1.0);
            (f64::from(crossing) - 0.5 + end.spread).min(0.5 * self.foot.abs_diff(self.top) as f64)
        };
        let foot_inset = inset(step(moved(self.foot, -1)), step(self.foot), limits[0], GENTLE);
        let top_inset = inset(step(self.top), step(moved(self.top, -1)), limits[1], top);
        [self.foot as f64 + up as f64 * foot_inset, self.top as f64 - up as f64 * top_inset]
    }
}

/// Where a note with no release of its own has all but died away, foot first.
fn decay_frames(scales: &[Scale]) -> [f64; 2] {
    let scale = &scales[scales.len().saturating_sub(DECAY_SCALE)];
    let peak = timbre_kernels::peak(&scale.values);
    let last_above = |share: f32| scale.values.iter().rposition(|&value| value >= share * peak);
    let [top, foot] = DECAY_LEVELS.map(|share| scale.frame(last_above(share).unwrap_or(0) as f64));
    [foot, top]
}
