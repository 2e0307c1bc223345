//! The rate of a creak, frame by frame.
//!
//! A pitch tracker would not do: slips are too irregular, and the sound of the room too strong, for
//! a period to repeat well. The beat of the upper frequencies, meaning the pulsing of their
//! envelope, often shows the rate where the waveform does not.

use timbre_kernels::fft::{Complex32, InverseRealFft, RealFft, fast_len};
use timbre_kernels::fill_hann;

/// The range of rates that are tried, and their spacing as the logarithm of a ratio.
const RATES_HZ: [f64; 2] = [35.0, 2500.0];
const RATE_STEP: f64 = 0.004;

/// The waveform is looked at through a window of this length, and below this frequency.
const WAVE_SECS: f64 = 0.08;
const HIGHEST_HZ: f64 = 6000.0;

/// The window length for the envelope, and roughly the envelope's sample rate.
const BEAT_SECS: f64 = 0.14;
const ENVELOPE_HZ: f64 = 2800.0;
const FASTEST_BEAT_HZ: f64 = 600.0;

/// The evidence, in units of clarity, from a beat twice as strong as the frequencies around it.
const BEAT_WORTH: f32 = 0.07;

/// A frame counts as slipping if its clarity and beat together exceed this.
const LEAST_EVIDENCE: f32 = 0.145;

/// What the path of rates pays to start or jump, and to move by one step.
const JUMP_COST: f32 = 0.4;
const MOVE_COST: f32 = 0.002;
const FURTHEST_MOVE: usize = 30;

pub(super) struct Rate {
    pub(super) hz: f64,
    /// How well the flattened waveform correlates with itself a period later.
    pub(super) clarity: f32,
}

/// The slip rate, if any, in each `step_secs` of a sound. The rates follow the path that best
/// trades evidence against changes of rate.
pub(super) fn track(samples: &[f32], sample_rate_hz: f64, step_secs: f64) -> Vec<Option<Rate>> {
    let all = (0..).map(|n| RATES_HZ[0] * (RATE_STEP * f64::from(n)).exp());
    let rates_hz: Vec<f64> =
        all.take_while(|&hz| hz <= RATES_HZ[1].min(0.2 * sample_rate_hz)).collect();
    let block = (sample_rate_hz / ENVELOPE_HZ).ceil() as usize;
    let envelope = envelope(samples, block);
    let mut wave = Frames::new(samples, sample_rate_hz, WAVE_SECS);
    let mut beat = Frames::new(&envelope, sample_rate_hz / block as f64, BEAT_SECS);
    let centre_secs = |frame: usize| (frame as f64 + 0.5) * step_secs;
    let evidence = |frame: usize| {
        let (mut found, beats) = (
            wave.clarities(centre_secs(frame), &rates_hz),
            beat.flattened(centre_secs(frame), 60.0),
        );
        let beats = &beats[..beats.len().min((FASTEST_BEAT_HZ / beat.bin_hz()) as usize)];
        let excess = |hz: f64| {
            beats.get((hz / beat.bin_hz()).round() as usize).map_or(0.0, |size| size.min(6.0) - 1.0)
        };
        for (found, &hz) in found.iter_mut().zip(&rates_hz) {
            *found += BEAT_WORTH * (excess(hz) + 0.5 * excess(2.0 * hz)) - LEAST_EVIDENCE;
        }
        found
    };
    let frames = (samples.len() as f64 / (sample_rate_hz * step_secs)) as usize;
    let path = best_path((0..frames).map(evidence), rates_hz.len());
    let rate = |(frame, state): (usize, usize)| {
        rates_hz
            .get(state)
            .map(|&hz| Rate { hz, clarity: wave.clarities(centre_secs(frame), &[hz])[0] })
    };
    path.into_iter().enumerate().map(rate).collect()
}

/// The change in loudness of the upper frequencies from each `block` of samples to the next.
fn envelope(samples: &[f32], block: usize) -> Vec<f32> {
    let bends: Vec<f32> =
        samples.windows(3).map(|x| (x[0] - 2.0 * x[1] + x[2]).abs().sqrt()).collect();
    let levels: Vec<f32> = bends.chunks(block).map(|block| block.iter().sum()).collect();
    levels.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The Viterbi path through `count` rates and one more state, which means "not slipping" and always
/// has an evidence of 0.
fn best_path(evidence: impl Iterator<Item = Vec<f32>>, count: usize) -> Vec<usize> {
    let best = |scores: &[f32]| {
        (0..=count).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(count)
    };
    let (mut scores, mut trail) = ([vec![-JUMP_COST; count], vec![0.0]].concat(), Vec::new());
    for frame in evidence {
        let leader = best(&scores);
        let (mut next, mut sources) = (vec![0.0; count + 1], vec![leader as u16; count + 1]);
        for (state, evidence) in frame.into_iter().enumerate() {
            let mut most = scores[leader] - JUMP_COST;
            let first = state.saturating_sub(FURTHEST_MOVE);
            for (near, score) in (first..).zip(&scores[first..count.min(state + FURTHEST_MOVE + 1)])
            {
                let score = score - MOVE_COST * near.abs_diff(state) as f32;
                if score > most {
                    (most, sources[state]) = (score, near as u16);
                }
            }
            next[state] = most + evidence - scores[leader];
        }
        scores = next;
        trail.push(sources);
    }
    let back = |state: &mut usize, sources: &Vec<u16>| {
        Some(std::mem::replace(state, sources[*state].into()))
    };
    let mut path: Vec<usize> = trail.iter().rev().scan(best(&scores), back).collect();
    path.reverse();
    path
}

/// Spectra of a signal.
struct Frames<'a> {
    signal: &'a [f32],
    rate_hz: f64,
    window: Vec<f32>,
    forward: RealFft,
    inverse: InverseRealFft,
}

impl<'a> Frames<'a> {
    fn new(signal: &'a [f32], rate_hz: f64, window_secs: f64) -> Self {
        let mut window = vec![0.0; (window_secs * rate_hz) as usize];
        fill_hann(&mut window);
        let size = fast_len(2 * window.len());
        window.truncate(signal.len());
        Self {
            signal,
            rate_hz,
            window,
            forward: RealFft::new(size),
            inverse: InverseRealFft::new(size),
        }
    }

    fn bin_hz(&self) -> f64 {
        self.rate_hz / self.forward.size() as f64
    }

    /// The magnitude spectrum at `secs`, flattened so that no resonance dominates. Each bin is
    /// divided by the mean of the bins within `reach_hz` plus a quarter of its frequency.
    fn flattened(&mut self, secs: f64, reach_hz: f64) -> Vec<f32> {
        let (len, bin_hz) = (self.window.len(), self.bin_hz());
        let start =
            ((secs * self.rate_hz) as usize).saturating_sub(len / 2).min(self.signal.len() - len);
        let bins = self.forward.transform_windowed(&self.signal[start..], &self.window);
        let heard = bins.iter().take((HIGHEST_HZ / bin_hz) as usize);
        let sizes: Vec<f64> = heard.map(|bin| bin.norm_sqr().sqrt().into()).collect();
        let mut sums = vec![0.0];
        sizes.iter().for_each(|size| sums.push(sums[sums.len() - 1] + size));
        // The floor keeps nearly empty parts of the spectrum from being raised to the level of the
        // rest.
        let floor = 0.003 * sums[sizes.len()] / sizes.len() as f64 + 1e-20;
        let flat = |(bin, size): (usize, &f64)| {
            let reach = (reach_hz / bin_hz) as usize + bin / 4 + 1;
            let [from, to] = [bin.saturating_sub(reach), sizes.len().min(bin + reach)];
            (size / ((sums[to] - sums[from]) / (to - from) as f64 + floor)) as f32
        };
        sizes.iter().enumerate().map(flat).collect()
    }

    fn clarities(&mut self, secs: f64, rates_hz: &[f64]) -> Vec<f32> {
        let sizes = self.flattened(secs, 300.0);
        let lags = self.inverse.transform(|bins| {
            bins.fill(Complex32::ZERO);
            // Low harmonics count more, as a rate that wavers blurs the high ones.
            for (at, (bin, size)) in bins.iter_mut().zip(&sizes).enumerate() {
                *bin = (size * (1.0 - at as f32 / sizes.len() as f32)).into();
            }
        });
        let at = |hz: f64| {
            let lag = self.rate_hz / hz;
            let (whole, part) = (lag as usize, lag.fract() as f32);
            (lags[whole] + part * (lags[whole + 1] - lags[whole])) / (lags[0] + 1e-6)
        };
        // Subtract the correlation at half the period. If that is high too, the sound is merely
        // dull, or repeats twice as fast.
        rates_hz.iter().map(|&hz| at(hz) - at(2.0 * hz).max(0.0)).collect()
    }
}
