//! The cheapest path through the candidates of successive frames, decided after a fixed delay.

use super::Frame;
use super::period::{Found, MAX_CANDIDATES};

/// A frame's states are its candidates, and last "no pitch".
const UNVOICED: usize = MAX_CANDIDATES;
const STATES: usize = MAX_CANDIDATES + 1;

const DELAY_SECS: f64 = 0.06;

/// The cost of each frame without a pitch, to set against a candidate's aperiodicity.
const UNVOICED_COST: f32 = 0.42;

/// Changes cost as much as one unit of aperiodicity held for this long.
const OCTAVE_JUMP_SECS: f64 = 0.005;
const VOICING_CHANGE_SECS: f64 = 0.003;

#[derive(Debug, Clone)]
pub(super) struct Path {
    /// A ring of the undecided frames.
    steps: Vec<Step>,
    pushed: usize,
    decided: usize,
    /// Of the cheapest path to each state of the newest frame.
    totals: [f32; STATES],
    jump_cost: f32,
    voicing_cost: f32,
}

#[derive(Debug, Clone, Copy, Default)]
struct Step {
    time_secs: f64,
    found: Found,
    /// For each state, the state of the frame before on the cheapest path to it.
    came_from: [usize; STATES],
}

impl Path {
    pub(super) fn new(hop_secs: f64) -> Self {
        Self {
            steps: vec![Step::default(); (DELAY_SECS / hop_secs).round() as usize + 1],
            pushed: 0,
            decided: 0,
            totals: [0.0; STATES],
            jump_cost: (OCTAVE_JUMP_SECS / hop_secs) as f32,
            voicing_cost: (VOICING_CHANGE_SECS / hop_secs) as f32,
        }
    }

    /// How many later frames have a say in each decision.
    pub(super) fn delay(&self) -> usize {
        self.steps.len() - 1
    }

    pub(super) fn reset(&mut self) {
        (self.pushed, self.decided, self.totals) = (0, 0, [0.0; STATES]);
        self.steps.fill(Step::default());
    }

    /// Adds a frame, and returns the one that is now decided.
    pub(super) fn push(&mut self, time_secs: f64, found: Found) -> Option<Frame> {
        let ring = self.steps.len();
        let before = self.steps[(self.pushed + ring - 1) % ring].found.octaves();
        let arrivals = found.octaves().map(|to| {
            cheapest(std::array::from_fn(|from| self.totals[from] + self.change(before[from], to)))
        });
        let totals: [f32; STATES] = std::array::from_fn(|to| arrivals[to].1 + found.cost(to));
        let least = cheapest(totals).1;
        self.totals = totals.map(|total| total - least);
        self.steps[self.pushed % ring] =
            Step { time_secs, found, came_from: arrivals.map(|a| a.0) };
        self.pushed += 1;
        (self.pushed - self.decided == ring).then(|| self.decide())
    }

    /// Decides the frames that are left.
    pub(super) fn flush(&mut self, mut on_frame: impl FnMut(Frame)) {
        while self.decided < self.pushed {
            on_frame(self.decide());
        }
    }

    fn change(&self, from_octaves: Option<f32>, to_octaves: Option<f32>) -> f32 {
        match (from_octaves, to_octaves) {
            (Some(from), Some(to)) => self.jump_cost * (to - from).abs(),
            (None, None) => 0.0,
            _ => self.voicing_cost,
        }
    }

    fn decide(&mut self) -> Frame {
        let step = |i: usize| &self.steps[i % self.steps.len()];
        let later = (self.decided + 1..self.pushed).rev();
        let state = later.fold(cheapest(self.totals).0, |state, i| step(i).came_from[state]);
        let Step { time_secs, found, .. } = *step(self.decided);
        self.decided += 1;
        let chosen = found.candidates.get(state).copied().flatten();
        Frame {
            time_secs,
            f0_hz: chosen.map(|chosen| chosen.f0_hz),
            confidence: chosen.map_or(0.0, |chosen| f64::from(1.0 - chosen.aperiodicity).max(0.0)),
            rms: found.rms,
        }
    }
}

impl Found {
    /// The pitch of each state, in octaves.
    fn octaves(&self) -> [Option<f32>; STATES] {
        std::array::from_fn(|state| {
            Some((self.candidates.get(state)?.as_ref()?.f0_hz as f32).log2())
        })
    }

    fn cost(&self, state: usize) -> f32 {
        match state {
            UNVOICED => UNVOICED_COST,
            _ => self.candidates[state].map_or(f32::INFINITY, |candidate| candidate.cost),
        }
    }
}

fn cheapest(costs: [f32; STATES]) -> (usize, f32) {
    let states = costs.into_iter().enumerate();
    states.fold((UNVOICED, f32::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
}
