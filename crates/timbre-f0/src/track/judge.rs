//! Which candidate is the pitch, if any: a small recurrent network, as in `train/network.py`.
//!
//! Every candidate goes through the same layers, so all octaves are judged on one scale. Each takes
//! its memory from the candidates near its pitch in the step before, and sees the best of its
//! rivals.

use fearless_simd::{f32x8, prelude::*};
use timbre_kernels::vectorised;

use super::clues::{Clues, UNPITCHED};
use super::layer::{LANES, Lanes, Layers, pooled};

/// Unless latency must be low, the judge is patient: it also looks this many steps ahead.
const AHEAD: [usize; 2] = [1, 3];
const PATIENCE: usize = AHEAD[1];

/// The widths of the layers, and how many of their outputs are shared with other lanes or steps.
const SEEN: usize = 48;
const MEMORY: usize = 32;
const SUMMARY: usize = 32;
const SHARED: usize = 16;

/// Candidates in consecutive steps are fully linked within half this many octaves, and not at all
/// beyond one and a half times as many.
const LINK_OCTAVES: f32 = 0.14;

/// The network's correction of a pitch is in units of this many octaves.
const CORRECTION_OCTAVES: f32 = 1.0 / 24.0;

/// What a hint takes from the score of "no pitch".
const HINTED: f32 = 3.0;

/// The network's output for the time around one step.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Verdict {
    octaves: Lanes,
    rms: Lanes,
    /// Each holds its value at the step, and its change per step.
    scores: [Lanes; 2],
    corrections: [Lanes; 2],
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Choice {
    pub(super) hz: f64,
    /// The probability that it is right, and the level of its harmonics.
    pub(super) certainty: f32,
    pub(super) rms: f32,
    /// How far its score lies above that of "no pitch".
    pub(super) lead: f32,
}

#[derive(Debug, Clone)]
pub(super) struct Judge {
    layers: Layers,
    is_patient: bool,
    doubt: f32,
    memory: [Lanes; MEMORY],
    /// The latest steps, and the place of the newest.
    steps: Box<[Step; PATIENCE + 1]>,
    newest: usize,
}

#[derive(Debug, Clone, Copy)]
struct Step {
    /// The pitch of each lane, in octaves above 1 Hz. "No pitch" lies far above all pitches, and an
    /// empty lane far below.
    octaves: Lanes,
    rms: Lanes,
    summary: [Lanes; SUMMARY],
}

const NO_STEP: Step =
    Step { octaves: [-200.0; LANES], rms: [0.0; LANES], summary: [[0.0; LANES]; SUMMARY] };

impl Judge {
    pub(super) fn new(is_patient: bool, is_hinted: bool) -> Self {
        Self {
            layers: Layers::all(),
            is_patient,
            doubt: if is_hinted { -HINTED } else { 0.0 },
            memory: [[0.0; LANES]; MEMORY],
            steps: Box::new([NO_STEP; PATIENCE + 1]),
            newest: 0,
        }
    }

    /// How many steps before the newest a verdict is about.
    pub(super) fn delay(&self) -> usize {
        if self.is_patient { PATIENCE } else { 0 }
    }

    pub(super) fn reset(&mut self) {
        self.memory.fill([0.0; LANES]);
        self.steps.fill(NO_STEP);
    }

    /// Takes the next step, and judges the one that is now due.
    pub(super) fn push(&mut self, clues: &Clues) -> Verdict {
        let [mut scores, trends, corrections, slides, ..] = vectorised!(run(self, clues));
        scores[UNPITCHED] += self.doubt;
        let Step { octaves, rms, .. } = *self.step(self.delay());
        Verdict { octaves, rms, scores: [scores, trends], corrections: [corrections, slides] }
    }

    fn step(&self, age: usize) -> &Step {
        &self.steps[(self.newest + self.steps.len() - age) % self.steps.len()]
    }
}

impl Verdict {
    /// The best candidate this many `steps` later, if there is any.
    pub(super) fn at(&self, steps: f32) -> Option<Choice> {
        let at = |[value, change]: &[Lanes; 2], lane: usize| value[lane] + steps * change[lane];
        let scores: Lanes = std::array::from_fn(|lane| {
            if self.octaves[lane] > 0.0 { at(&self.scores, lane) } else { f32::MIN }
        });
        let best = (0..UNPITCHED)
            .max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
            .filter(|&lane| self.octaves[lane] > 0.0)?;
        let total: f32 =
            scores.iter().map(|score| (score - scores[best]).clamp(-20.0, 20.0).exp()).sum();
        let octaves =
            self.octaves[best] + CORRECTION_OCTAVES * at(&self.corrections, best).clamp(-3.0, 3.0);
        Some(Choice {
            hz: f64::from(octaves).exp2(),
            certainty: total.recip(),
            rms: self.rms[best],
            lead: scores[best] - scores[UNPITCHED],
        })
    }
}

/// Runs the network for one step. Its first outputs are the scores and corrections of a
/// [`Verdict`].
#[inline(always)]
fn run<S: Simd>(simd: S, judge: &mut Judge, clues: &Clues) -> [Lanes; 8] {
    let (mut layers, any) = (judge.layers, f32::MIN);
    let mut octaves = clues.hz.map(|hz| if hz > 0.0 { hz.log2() } else { -100.0 });
    octaves[UNPITCHED] = 100.0;

    let seen: [Lanes; SEEN] = layers.apply(simd, &[&clues.shared], &[&clues.own], 0.0);
    let (mut memory, slide) =
        linked::<S, MEMORY>(simd, &octaves, &judge.step(0).octaves, &judge.memory, 1);
    let [rivals, past] =
        [pooled::<S, SHARED>(simd, &seen), pooled::<S, SHARED>(simd, &judge.memory)];
    let gates: [Lanes; 2 * MEMORY] =
        layers.apply(simd, &[&rivals, &past], &[&seen, &memory, &[slide]], any);
    for (i, kept) in memory.iter_mut().enumerate() {
        let (gate, new) = (squashed(simd, &gates[i]), squashed(simd, &gates[MEMORY + i]));
        let old = f32x8::from_slice(simd, kept);
        *kept = (new - old).mul_add(gate.mul_add(0.5, 0.5), old).to_array();
    }
    let best: [f32; MEMORY] = pooled(simd, &memory);
    let summary: [Lanes; SUMMARY] =
        layers.apply(simd, &[&best], &[&memory, &seen[SEEN - SHARED..]], 0.0);
    (judge.memory, judge.newest) = (memory, (judge.newest + 1) % judge.steps.len());
    judge.steps[judge.newest] = Step { octaves, rms: clues.rms, summary };
    // A patient judge has no use for this layer, but must apply it to reach the weights of the
    // next.
    let at_once = layers.apply(simd, &[], &[&summary], any);
    if !judge.is_patient {
        return at_once;
    }

    let (due, mut later) = (judge.step(PATIENCE), [[[0.0; LANES]; SHARED + 1]; AHEAD.len()]);
    let mut rivals = [[0.0; SUMMARY - SHARED]; AHEAD.len()];
    for (i, ahead) in AHEAD.into_iter().enumerate() {
        let step = judge.step(PATIENCE - ahead);
        let (own, slide) =
            linked::<S, SHARED>(simd, &due.octaves, &step.octaves, &step.summary, ahead);
        later[i][..SHARED].copy_from_slice(&own);
        (later[i][SHARED], rivals[i]) = (slide, pooled(simd, &step.summary[SHARED..]));
    }
    let review: [Lanes; SUMMARY] =
        layers.apply(simd, &[rivals.as_flattened()], &[&due.summary, later.as_flattened()], 0.0);
    layers.apply(simd, &[], &[&review], any)
}

/// For each lane, the `values` of the lanes near its pitch in a step that is `apart` from it, and
/// how far above it they lie.
#[inline(always)]
fn linked<S: Simd, const N: usize>(
    simd: S,
    own: &Lanes,
    others: &Lanes,
    values: &[Lanes],
    apart: usize,
) -> ([Lanes; N], Lanes) {
    let (own, zero) = (f32x8::from_slice(simd, own), f32x8::splat(simd, 0.0));
    let scale = (LINK_OCTAVES * (apart as f32).sqrt()).recip();
    let (mut weights, mut total, mut slide) = ([zero; LANES], zero, zero);
    for (weight, &other) in weights.iter_mut().zip(others) {
        let distance = (own - other) * -scale;
        *weight = (-distance.abs() + 1.5).max(0.0).min(1.0);
        (total, slide) = (total + *weight, weight.mul_add(distance, slide));
    }
    let (share, mut mixed) = ((zero + 1.0) / total.max(1.0), [[0.0; LANES]; N]);
    for (mixed, values) in mixed.iter_mut().zip(values) {
        let mut sum = zero;
        for (weight, &value) in weights.iter().zip(values) {
            sum = weight.mul_add(value, sum);
        }
        *mixed = (sum * share).to_array();
    }
    (mixed, (slide * share * 4.0).to_array())
}

/// The softsign function, which runs from −1 to 1.
#[inline(always)]
fn squashed<S: Simd>(simd: S, values: &Lanes) -> f32x8<S> {
    let values = f32x8::from_slice(simd, values);
    values / (values.abs() + 1.0)
}
