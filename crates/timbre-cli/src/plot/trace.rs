//! A partial at the resolution of a plot.

use timbre_models::Partial;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) time_secs: f64,
    pub(super) frequency_hz: f64,
    /// Relative to full scale, and −∞ for silence.
    pub(super) level_db: f64,
}

pub(super) fn decibels(amplitude: f64) -> f64 {
    20.0 * amplitude.log10()
}

/// The partial with about one sample in each `step_secs`, which must be positive.
///
/// Where its points lie closer the loudest is kept, so that no attack is lost. Where they lie
/// further apart samples are added, since a straight line in amplitude is a curve in decibels.
pub(super) fn trace(partial: &Partial, step_secs: f64) -> Vec<Sample> {
    let (times, frequencies) = (partial.times_secs(), partial.frequencies_hz());
    let amplitude = |i: usize| f64::from(partial.amplitudes()[i]);
    let between = |from: usize, to: usize, share: f64| {
        let mix = |from: f64, to: f64| from + share * (to - from);
        Sample {
            time_secs: mix(times[from], times[to]),
            frequency_hz: mix(frequencies[from], frequencies[to]),
            level_db: decibels(mix(amplitude(from), amplitude(to))),
        }
    };
    let column = |sample: &Sample| (sample.time_secs / step_secs).floor();

    let mut samples = vec![between(0, 0, 0.0)];
    for to in 1..times.len() {
        let steps = ((times[to] - times[to - 1]) / step_secs).ceil().max(1.0) as u32;
        for step in 1..=steps {
            let sample = between(to - 1, to, f64::from(step) / f64::from(steps));
            match &mut samples[..] {
                // The first sample stays, so that the line starts where the partial does.
                [_, .., last] if column(last) == column(&sample) => {
                    if sample.level_db > last.level_db {
                        *last = sample;
                    }
                }
                _ => samples.push(sample),
            }
        }
    }
    samples
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_brief_peak() {
        let times_secs = (0..10_000).map(|n| f64::from(n) / 10_000.0).collect();
        let mut amplitudes = vec![0.01; 10_000];
        amplitudes[4321] = 1.0;
        let samples =
            trace(&Partial::new(times_secs, vec![440.0; 10_000], amplitudes).unwrap(), 0.1);
        assert_eq!(samples.len(), 11);
        assert_eq!((samples[5].time_secs, samples[5].level_db), (0.4321, 0.0));
    }

    #[test]
    fn a_long_fade_is_filled_in() {
        let fade = Partial::new(vec![0.0, 1.0], vec![400.0, 500.0], vec![1.0, 0.0]).unwrap();
        let Sample { time_secs, frequency_hz, level_db } = trace(&fade, 0.25)[2];
        assert_eq!((time_secs, frequency_hz, level_db.round()), (0.5, 450.0, -6.0));
    }
}
