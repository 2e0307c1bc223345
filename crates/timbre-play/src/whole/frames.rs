//! Setting a spectral attribute, such as brightness, at every moment of a phrase.
//!
//! Only the amplitudes change, by gains that are smooth in time, so words and attacks stay.

use timbre_attributes::Attribute;
use timbre_attributes::hla::MAX_HARMONICS;
use timbre_core::{Error, Partials, check};
use timbre_specenv::SpectralEnvelope;

use super::{Outline, check_harmonics};
use crate::recorded::{self, Line};

/// The spectrum of a moment is the mean over about this long.
const MOMENT_SECS: f64 = 0.07;

/// The gains are worked out once in this many frames of the outline.
const FRAMES_APART: usize = 3;

/// A frame is noise, such as a breath or the sound "s", if its partials lie on average this far
/// from the harmonic series, as a share of the fundamental. It takes the gains of the pitched sound
/// near it.
const OFF_SERIES: f64 = 0.12;

/// No harmonic is changed by more than about this, as a log of amplitudes: 40 dB.
const LARGEST_CHANGE: f64 = 4.6;

const HALVINGS: usize = 14;

/// Brings `attribute` near the target that `wanted` gives for each moment's current value and
/// pitch, and keeps the level.
pub(super) fn reshape(
    partials: &mut Partials,
    attribute: Attribute,
    wanted: impl Fn(f64, f64) -> f64,
) -> Result<(), Error> {
    check_harmonics(partials, attribute)?;
    let outline = Outline::of(partials)?;
    let (harmonics, pitched) = pitched_amplitudes(partials, &outline)?;
    let moments: Vec<usize> = pitched.into_iter().step_by(FRAMES_APART).collect();
    let times_secs: Vec<f64> =
        moments.iter().map(|&frame| frame as f64 * outline.step_secs).collect();
    let mut gains = vec![Line { times_secs, points: Vec::new() }; harmonics.len()];
    for &frame in &moments {
        let amplitudes: Vec<f64> = harmonics.iter().map(|amplitudes| amplitudes[frame]).collect();
        let value =
            wanted(measure(&amplitudes, attribute)?, outline.f0_hz(frame).unwrap_or_default());
        for (line, gain) in gains.iter_mut().zip(gains_for(&amplitudes, attribute, value)?) {
            line.points.push([gain, 0.0]);
        }
    }
    for partial in partials.partials_mut().iter_mut().filter(|_| !moments.is_empty()) {
        let Some(number) = partial.harmonic() else { continue };
        let line = &gains[(number as usize).min(gains.len()) - 1];
        partial.edit(|point| point.amplitude *= line.held_at(point.time_secs)[0] as f32)?;
    }
    restore_levels(partials, &outline)
}

/// The gains that keep the level of a vowel would make an "s" beside it far louder or softer.
fn restore_levels(partials: &mut Partials, before: &Outline) -> Result<(), Error> {
    let levels = before.levels().into_iter().zip(Outline::of(partials)?.levels());
    let gains =
        before.curve(levels.map(|(old, new)| if new > 0.0 { (old / new).sqrt() } else { 1.0 }));
    recorded::amplify(partials, |secs| gains.held_at(secs)[0])
}

/// The mean amplitude of each harmonic over the pitched frames around each frame, and those frames.
fn pitched_amplitudes(
    partials: &Partials,
    outline: &Outline,
) -> Result<(Vec<Vec<f64>>, Vec<usize>), Error> {
    let numbered =
        partials.partials().iter().filter_map(|partial| Some((partial, partial.harmonic()?)));
    let numbered = numbered.filter(|&(_, number)| number <= MAX_HARMONICS);
    let count = numbered.clone().map(|(_, number)| number as usize).max().unwrap_or(0);
    check::shape("the spectrum of the phrase", count, outline.len())?;
    let mut harmonics = vec![vec![0.0; outline.len()]; count];
    // For each frame, how far the harmonics' squared distances from the series exceed the limit,
    // summed with their powers as weights. It is negative in a pitched frame.
    let mut excess = vec![0.0; outline.len()];
    for (partial, number) in numbered {
        let line = Line::of([partial]);
        for frame in outline.span(partial) {
            let [amplitude, hz] = line.at(frame as f64 * outline.step_secs);
            let off_series =
                outline.f0_hz(frame).map_or(0.0, |f0_hz| hz / f0_hz - f64::from(number));
            harmonics[number as usize - 1][frame] += amplitude;
            excess[frame] += amplitude * amplitude * (off_series.powi(2) - OFF_SERIES.powi(2));
        }
    }
    for amplitudes in &mut harmonics {
        let noisy = amplitudes.iter_mut().zip(&excess).filter(|(_, excess)| **excess >= 0.0);
        noisy.for_each(|(amplitude, _)| *amplitude = 0.0);
        *amplitudes = outline.means(amplitudes, MOMENT_SECS);
    }
    Ok((harmonics, (0..outline.len()).filter(|&frame| excess[frame] < 0.0).collect()))
}

fn measure(amplitudes: &[f64], attribute: Attribute) -> Result<f64, Error> {
    let SpectralEnvelope { brightness, tristimulus1, tristimulus2, odd, irregularity, .. } =
        timbre_specenv::analyze(amplitudes, &timbre_specenv::Options::default().max_formants(0))?;
    Ok(match attribute {
        Attribute::Brightness => brightness,
        Attribute::Tristimulus1 => tristimulus1,
        Attribute::Tristimulus2 => tristimulus2,
        Attribute::Odd => odd,
        _ => irregularity,
    })
}

/// The gains that go along the attribute's [`direction`] until it has `value`, or as far as they
/// may.
fn gains_for(amplitudes: &[f64], attribute: Attribute, value: f64) -> Result<Vec<f64>, Error> {
    let directions: Vec<f64> =
        (1..=amplitudes.len()).map(|k| direction(amplitudes, attribute, value, k)).collect();
    let gains =
        |distance: f64| directions.iter().map(move |direction| (direction * distance).exp());
    let changed = |distance| -> Vec<f64> {
        gains(distance).zip(amplitudes).map(|(gain, a)| gain * a).collect()
    };
    let mut range = [-LARGEST_CHANGE, LARGEST_CHANGE];
    for _ in 0..HALVINGS {
        let middle = 0.5 * (range[0] + range[1]);
        range[usize::from(measure(&changed(middle), attribute)? > value)] = middle;
    }
    let power = |amplitudes: &[f64]| amplitudes.iter().map(|a| a * a).sum::<f64>();
    let level = (power(amplitudes) / power(&changed(range[0]))).sqrt();
    Ok(gains(range[0]).map(|gain| level * gain).collect())
}

/// How much harmonic `k` rises, from −1 to 1, when the attribute is raised. `value` is the target.
fn direction(amplitudes: &[f64], attribute: Attribute, value: f64, k: usize) -> f64 {
    match attribute {
        // The tilt ends where the harmonics get so weak that it would only bring up hiss.
        Attribute::Brightness => ((k as f64).ln() / (3.0 * value.max(2.0)).ln()).min(1.0),
        Attribute::Tristimulus1 => f64::from(k == 1),
        Attribute::Tristimulus2 => f64::from((2..=4).contains(&k)),
        Attribute::Odd => f64::from(k >= 3 && k % 2 == 1),
        _ => {
            let log =
                |k: usize| (amplitudes[k.clamp(1, amplitudes.len()) - 1] + f64::MIN_POSITIVE).ln();
            // At the far end of the range a harmonic is level with the mean of those around it.
            let around = (k.saturating_sub(3)..k.saturating_sub(3) + 7).map(log).sum::<f64>() / 7.0;
            ((log(k) - around) / LARGEST_CHANGE).clamp(-1.0, 1.0)
        }
    }
}
