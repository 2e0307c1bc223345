//! The amplitudes of a note's harmonics: more or fewer of them, and at another pitch.

use timbre_attributes::hla::MAX_HARMONICS;
use timbre_attributes::{Hla, HlaPartial};
use timbre_core::{Error, check};
use timbre_f0::Pitch;
use timbre_kernels::LinearFit;

/// A harmonic that is raised by up to this gain keeps its own envelope and noise.
pub(crate) const MAX_OWN_GAIN: f64 = 4.0;

/// What a spectrum does when its note is [transposed](crate::transpose).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spectrum {
    /// It moves with the pitch, as on a tape.
    #[default]
    Moves,
    /// Its peaks stay at their frequencies, as those of a voice or a violin's body do.
    KeepsFormants,
    /// It is tilted to the brightness that instruments tend to have at the new pitch, by Jensen's
    /// equation (10.16): B = B₀ / (log f / log f₀)². B₀ is the brightness at the old pitch f₀, and
    /// B that at the new pitch f.
    BrightnessRule,
}

/// The harmonic series of a pitched note. `what` names the edit, for the error if there is no
/// pitch.
pub(crate) fn series(hla: &Hla, what: &str) -> Result<Pitch, Error> {
    let summary = hla.summary()?;
    let (f0_hz, inharmonicity) =
        summary.f0_hz.zip(summary.inharmonicity).ok_or_else(|| check::no_pitch(what))?;
    Ok(Pitch::new(f0_hz, inharmonicity))
}

/// The harmonic whose number is nearest to `number`.
pub(crate) fn nearest(hla: &Hla, number: u32) -> Option<&HlaPartial> {
    let distance = |partial: &&HlaPartial| partial.harmonic.map(|k| k.abs_diff(number));
    hla.partials.iter().filter(|partial| partial.harmonic.is_some()).min_by_key(distance)
}

/// Gives a partial the envelope and noise of another.
pub(crate) fn take_after(partial: &mut HlaPartial, other: &HlaPartial) {
    let own = std::mem::replace(partial, other.clone());
    (partial.harmonic, partial.frequency_hz, partial.phase_rad) =
        (own.harmonic, own.frequency_hz, own.phase_rad);
}

pub(crate) fn count(hla: &Hla) -> u32 {
    hla.partials.iter().filter_map(|partial| partial.harmonic).max().unwrap_or(0)
}

/// The number and amplitude of each harmonic.
fn amplitudes(hla: &Hla) -> impl Iterator<Item = (f64, f64)> + Clone {
    hla.partials.iter().filter_map(|p| Some((f64::from(p.harmonic?), p.envelope.amplitude)))
}

pub(crate) fn resized(hla: &Hla, new_count: u32) -> Result<Hla, Error> {
    let (series, old_count) = (series(hla, "changing the number of harmonics")?, count(hla));
    let mut resized = hla.clone();
    resized.partials.retain(|partial| partial.harmonic.is_none_or(|k| k <= new_count));
    if let Some(residual) = resized.residual.as_mut().filter(|_| new_count < old_count) {
        residual.bands.retain(|band| band.frequency_hz < series.series_hz(new_count + 1));
    }
    let Some(top) = nearest(hla, old_count) else { return Ok(resized) };
    let mut line = LinearFit::new(2);
    for (k, amplitude) in
        amplitudes(hla).filter(|&(k, a)| 2.0 * k >= f64::from(old_count) && a > 0.0)
    {
        line.add([(0, 1.0), (1, (k / f64::from(old_count)).ln())], amplitude.ln(), 1.0);
    }
    let fitted = line.solve(0.0);
    let added = (old_count + 1..=new_count).map(|number| {
        let mut partial = top.clone();
        // The new harmonics fall by at least 6 dB an octave.
        let fall = (f64::from(number) / f64::from(old_count)).powf(fitted[1].min(-1.0));
        partial.envelope.amplitude = fall * top.envelope.amplitude.min(fitted[0].exp());
        (partial.harmonic, partial.frequency_hz) =
            (Some(number), series.series_hz(number).min(1e6));
        partial.phase_rad = f64::from(number * number % 1009);
        partial
    });
    let end = resized
        .partials
        .iter()
        .rposition(|partial| partial.harmonic.is_some())
        .map_or(0, |i| i + 1);
    resized.partials.splice(end..end, added);
    Ok(resized)
}

/// The note with the amplitudes that it is to have at `ratio` times its pitch, at the same level.
pub(crate) fn for_transposing(hla: &Hla, ratio: f64, spectrum: Spectrum) -> Result<Hla, Error> {
    let f0_hz = series(hla, "keeping the formants or applying the brightness rule")?.f0_hz;
    let mut changed = hla.clone();
    if spectrum == Spectrum::BrightnessRule {
        let tilt = tilt_for(hla, brightness(hla, 0.0) * brightness_rule(f0_hz, ratio));
        scale(&mut changed, |k| k.powf(tilt));
    } else {
        // A lower note needs more harmonics to reach as high.
        let old_count = count(hla);
        changed =
            resized(hla, ((f64::from(old_count) / ratio) as u32).clamp(old_count, MAX_HARMONICS))?;
        let curve = smooth_curve(&changed);
        for partial in &mut changed.partials {
            let Some(k) = partial.harmonic.map(f64::from) else { continue };
            let gain = at(&curve, k * ratio) / at(&curve, k);
            let mut amplitude = partial.envelope.amplitude * gain;
            // A weak harmonic is mostly noise. If it is made strong, it takes the envelope and
            // noise of the harmonic that used to lie at its new frequency.
            if let Some(was_there) =
                nearest(hla, (k * ratio).round() as u32).filter(|_| gain > MAX_OWN_GAIN)
            {
                take_after(partial, was_there);
                amplitude = at(&curve, k * ratio);
            }
            partial.envelope.amplitude = amplitude;
        }
    }
    let power =
        |hla: &Hla| amplitudes(hla).map(|(_, amplitude)| amplitude * amplitude).sum::<f64>();
    let gain = (power(hla) / power(&changed)).sqrt();
    scale(&mut changed, |_| gain);
    Ok(changed)
}

/// The factor on the brightness of a note at `f0_hz` that is transposed by `ratio`.
pub(crate) fn brightness_rule(f0_hz: f64, ratio: f64) -> f64 {
    let octaves = |hz: f64| hz.max(2.0).ln();
    (octaves(f0_hz) / octaves(f0_hz * ratio)).powi(2)
}

fn scale(hla: &mut Hla, gain: impl Fn(f64) -> f64) {
    for partial in &mut hla.partials {
        partial.envelope.amplitude *= partial.harmonic.map_or(1.0, |k| gain(k.into()));
    }
}

/// The brightness once each harmonic k is multiplied by k to the power of `tilt`.
fn brightness(hla: &Hla, tilt: f64) -> f64 {
    let tilted = amplitudes(hla).map(|(k, amplitude)| (k, amplitude * k.powf(tilt)));
    tilted.clone().map(|(k, amplitude)| k * amplitude).sum::<f64>()
        / tilted.map(|(_, a)| a).sum::<f64>()
}

/// The tilt, of up to 24 dB an octave, that comes nearest to a brightness.
fn tilt_for(hla: &Hla, wanted: f64) -> f64 {
    let mut tilts = [-4.0, 4.0];
    for _ in 0..40 {
        let middle = 0.5 * (tilts[0] + tilts[1]);
        tilts[usize::from(brightness(hla, middle) > wanted)] = middle;
    }
    tilts[0]
}

/// The amplitudes with the contrast between odd and even harmonics smoothed out, since that moves
/// with the pitch.
fn smooth_curve(hla: &Hla) -> Vec<f64> {
    let floor = 1e-5 * amplitudes(hla).map(|(_, amplitude)| amplitude).fold(0.0, f64::max);
    let mut raw = vec![floor; count(hla) as usize];
    amplitudes(hla).for_each(|(k, amplitude)| raw[k as usize - 1] += amplitude);
    let last = raw.len() - 1;
    let smooth = |i: usize| 0.25 * (raw[i.saturating_sub(1)] + raw[last.min(i + 1)]) + 0.5 * raw[i];
    (0..=last).map(smooth).collect()
}

/// A curve at a fractional harmonic number. Past its end it falls by 12 dB an octave.
fn at(curve: &[f64], number: f64) -> f64 {
    let count = curve.len() as f64;
    let place = number.clamp(1.0, count) - 1.0;
    let (below, above) = (curve[place as usize], curve[place.ceil() as usize]);
    below * (above / below).powf(place.fract()) * (count / number).min(1.0).powi(2)
}
