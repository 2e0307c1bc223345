//! The recent past of a stream at its own sample rate, at half of it, a quarter, and so on.

use fearless_simd::{f32x16, prelude::*};
use timbre_kernels::{vectorised, windowed_sinc};

/// The low-pass filter before each halving reads this many samples each way.
const FILTER_REACH: usize = 16;

/// It makes this many samples at a time.
const BLOCK: usize = 16;

/// The filter's cutoff, as a share of the sample rate: low enough that nothing aliases, and that
/// the halved signal can be interpolated with a few taps.
const CUTOFF: f64 = 0.18;

#[derive(Debug, Clone)]
pub(super) struct Octaves {
    stages: Vec<Stage>,
    /// The filter's even and odd taps, and scratch space for the even and odd samples.
    filter: [[f32; FILTER_REACH]; 2],
    spare: [Vec<f32>; 2],
    filtered: Vec<f32>,
}

/// Stage `i` holds every 2ⁱ-th sample, with no delay.
#[derive(Debug, Clone, Default)]
struct Stage {
    /// How far a frame reads each way from its centre.
    reach: usize,
    /// Fixed in size, with `samples[..len]` in use.
    samples: Vec<f32>,
    len: usize,
    /// The number of the next sample to arrive.
    end: u64,
}

impl Octaves {
    /// Enough stages for `reaches`, each a stage and how far it is read. They are fed `chunk_len`
    /// samples at a time, and keep `kept` input samples more for frames that are decided late.
    pub(super) fn new(
        reaches: impl Iterator<Item = (usize, usize)>,
        chunk_len: usize,
        kept: usize,
    ) -> Self {
        let mut stages = Vec::new();
        for (i, reach) in reaches {
            stages.resize(stages.len().max(i + 1), Stage::default());
            stages[i].reach = reach.max(stages[i].reach);
        }
        let mut octaves = Self {
            stages,
            filter: [0, 1].map(|odd| {
                std::array::from_fn(|i| {
                    windowed_sinc(
                        (2 * i + odd) as f64 - FILTER_REACH as f64,
                        CUTOFF,
                        FILTER_REACH as f64,
                    )
                })
            }),
            spare: [(); 2].map(|()| vec![0.0; chunk_len / 2 + 2 * BLOCK + FILTER_REACH]),
            filtered: vec![0.0; chunk_len / 2 + 2 * BLOCK],
        };
        let pending = octaves.lookahead() + chunk_len + kept;
        for (i, stage) in octaves.stages.iter_mut().enumerate() {
            // Twice what must be kept, so that old samples are seldom moved.
            stage.samples = vec![0.0; 2 * (stage.history() + (pending >> i) + 2)];
        }
        octaves.reset();
        octaves
    }

    pub(super) fn reset(&mut self) {
        for stage in &mut self.stages {
            (stage.len, stage.end) = (stage.history(), 0);
            stage.samples[..stage.len].fill(0.0);
        }
    }

    /// How many input samples past a frame's centre are needed for every stage to hold its window.
    pub(super) fn lookahead(&self) -> usize {
        let needs = |(i, stage): (usize, &Stage)| (stage.reach + FILTER_REACH + 2) << i;
        self.stages.iter().enumerate().map(needs).max().unwrap_or(0)
    }

    /// Adds a chunk. No frame before the input sample `next_centre` will be asked for again.
    pub(super) fn push(&mut self, chunk: &[f32], next_centre: u64) {
        self.stages[0].extend(chunk.iter().copied(), next_centre);
        for i in 1..self.stages.len() {
            let (above, centre) = (&self.stages[i - 1], 2 * self.stages[i].end);
            let count = (above.end + 1).saturating_sub(centre + FILTER_REACH as u64) as usize;
            if count == 0 {
                break;
            }
            let count = count.div_ceil(2);
            let filtered = &mut self.filtered[..count.next_multiple_of(BLOCK)];
            let input = &above.samples[above.index(centre) - FILTER_REACH..above.len];
            vectorised!(halve(&self.filter, input, &mut self.spare, filtered));
            self.stages[i].extend(filtered[..count].iter().copied(), next_centre >> i);
        }
    }

    /// Whether every stage holds its window around the input sample `centre`.
    pub(super) fn surround(&self, centre: u64) -> bool {
        let mut stages = self.stages.iter().enumerate();
        stages.all(|(i, stage)| stage.end > scaled(centre, i) + stage.reach as u64)
    }

    /// The samples of stage `i` within `reach` of the input sample `centre`.
    pub(super) fn window(&self, i: usize, centre: u64, reach: usize) -> &[f32] {
        let index = self.stages[i].index(scaled(centre, i));
        &self.stages[i].samples[index - reach..=index + reach]
    }
}

impl Stage {
    fn history(&self) -> usize {
        self.reach.max(2 * FILTER_REACH)
    }

    fn index(&self, number: u64) -> usize {
        self.len - (self.end - number) as usize
    }

    fn extend(&mut self, new: impl ExactSizeIterator<Item = f32>, next_centre: u64) {
        let count = new.len();
        if self.len + count >= self.samples.len() {
            let keep_from = self.index(next_centre.min(self.end)) - self.history();
            self.samples.copy_within(keep_from..self.len, 0);
            self.len -= keep_from;
        }
        self.samples[self.len..].iter_mut().zip(new).for_each(|(place, sample)| *place = sample);
        self.len += count;
        self.end += count as u64;
    }
}

/// Every other sample of `input` through the filter, with the even and the odd samples taken apart.
#[inline(always)]
fn halve<S: Simd>(
    simd: S,
    filter: &[[f32; FILTER_REACH]; 2],
    input: &[f32],
    spare: &mut [Vec<f32>; 2],
    out: &mut [f32],
) {
    let [even, odd] = spare;
    for (&[a, b], (even, odd)) in
        input.as_chunks().0.iter().zip(even.iter_mut().zip(odd.iter_mut()))
    {
        (*even, *odd) = (a, b);
    }
    for (first, out) in (0..).step_by(BLOCK).zip(out.as_chunks_mut::<BLOCK>().0) {
        let mut sums = [f32x16::splat(simd, 0.0); 2];
        let parts = [&even[first..][..BLOCK + FILTER_REACH], &odd[first..][..BLOCK + FILTER_REACH]];
        for tap in 0..FILTER_REACH {
            for i in 0..2 {
                sums[i] = f32x16::from_slice(simd, &parts[i][tap..][..BLOCK])
                    .mul_add(filter[i][tap], sums[i]);
            }
        }
        (sums[0] + sums[1]).store_slice(out);
    }
}

/// The sample of stage `i` that lies nearest to an input sample.
fn scaled(number: u64, i: usize) -> u64 {
    (number + (1 << i >> 1)) >> i
}
