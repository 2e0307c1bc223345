//! From the peaks of a recording's spectrum to a resonator.

use std::f64::consts::LN_10;

use timbre_core::Error;
use timbre_core::stft::{Complex32, Stft};

use super::bands::Bands;
use super::rounded;
use super::target::Reference;
use crate::{Contact, GesturePoint, Mode, Parameter, Resonator};

/// Each band gives at most one mode.
const BANDS: usize = 48;
const WINDOW_SECS: f64 = 0.09;

/// Decays are measured with a shorter hop than the spectrum needs.
const HOPS_PER_WINDOW: usize = 8;

/// Of a sound, no more than this is looked at.
const LONGEST_SECS: f64 = 4.0;

/// Relative to the strongest: the weakest peak that is a mode, and the end of a mode's decay.
const WEAKEST_PEAK: f64 = 1e-7;
const END_OF_DECAY: f64 = 1e-3;

/// A rubbed object does not show its decay, so the search starts from this.
const RUBBED_DECAY_SECS: f64 = 0.3;

/// A struck object is heavy, so that the hammer does not blur the gains that were measured.
const STRUCK_MASS_KG: f64 = 1.0;
const RUBBED_MASS_KG: f64 = 0.1;

struct Peak {
    frequency_hz: f64,
    energy: f64,
    /// The mean time of its energy, from the start of the piece.
    centre_secs: f64,
}

/// The resonator that is heard from the hardest blow to the next, or around the hardest rubbing.
pub(super) fn resonator(
    reference: &Reference,
    contact: &Contact,
    gesture: &[GesturePoint],
) -> Result<Resonator, Error> {
    let struck = matches!(contact, Contact::Impact(_));
    let hardest = gesture.iter().position(|point| point.effort == 1.0).unwrap_or(0);
    let lead_secs = if struck { 0.0 } else { 0.5 * LONGEST_SECS };
    let from_secs = (gesture[hardest].time_secs - lead_secs).max(0.0);
    let next = gesture.get(hardest + 1).filter(|_| struck);
    let to_secs = next.map_or(f64::INFINITY, |next| next.time_secs).min(from_secs + LONGEST_SECS);
    let [from, to] = [from_secs, to_secs]
        .map(|secs| ((secs * reference.sample_rate_hz) as usize).min(reference.samples.len()));
    let peaks = peaks(&reference.samples[from..to], reference.sample_rate_hz)?;

    let strongest = peaks.iter().max_by(|a, b| a.energy.total_cmp(&b.energy));
    let strongest = strongest.unwrap_or(&Peak { frequency_hz: 0.0, energy: 1.0, centre_secs: 0.0 });
    // Energy that falls by 60 dB in a time T has its centre at T / ln 10⁶.
    let decay = |peak: &Peak| match struck {
        true => 6.0 * LN_10 * peak.centre_secs.max(5e-4),
        false => RUBBED_DECAY_SECS,
    };
    let frequency_hz = Parameter::FrequencyHz.held(rounded(strongest.frequency_hz));
    let decay_secs = Parameter::DecaySecs.held(rounded(decay(strongest)));
    let amplitude = |peak: &Peak| (peak.energy / decay(peak)).sqrt();
    let highest = peaks.iter().map(amplitude).fold(0.0, f64::max);
    let mode = |peak: &Peak| {
        Mode::new(
            rounded(peak.frequency_hz / frequency_hz).max(0.01),
            rounded(decay(peak) / decay_secs).clamp(0.01, 100.0),
            rounded(amplitude(peak) / highest),
        )
    };
    let mass_kg = if struck { STRUCK_MASS_KG } else { RUBBED_MASS_KG };
    Ok(Resonator::new(frequency_hz, decay_secs, mass_kg, peaks.iter().map(mode).collect()))
}

/// The highest peak of each band, with the energy that lies nearer to it than to another.
fn peaks(piece: &[f32], sample_rate_hz: f64) -> Result<Vec<Peak>, Error> {
    let Bands { stft, places, bin_hz } = Bands::new(BANDS, WINDOW_SECS, sample_rate_hz)?;
    let (window, hop) = (stft.window_samples(), stft.window_samples() / HOPS_PER_WINDOW);
    // With silence around the piece, the windows smear its energy as far back as forward.
    let padded = [&vec![0.0; window / 2], piece, &vec![0.0; window / 2]].concat();
    let spectrogram = Stft::new(window, hop)?.analyze(&padded)?;
    let power =
        |bins: &[Complex32]| -> f64 { bins.iter().map(|bin| f64::from(bin.norm_sqr())).sum() };
    let total = |bin: usize| spectrogram.frames().map(|frame| power(&frame[bin..=bin])).sum();
    let spectrum: Vec<f64> = (0..places.len()).map(total).collect();
    let tops = tops(&spectrum, &places);

    let peak = |(i, &top): (usize, &usize)| {
        let from = i.checked_sub(1).map_or(1, |below| (tops[below] + top).div_ceil(2));
        let to = tops.get(i + 1).map_or(spectrum.len(), |above| (top + above).div_ceil(2));
        let course: Vec<f64> = spectrogram.frames().map(|frame| power(&frame[from..to])).collect();
        let [below, at, above] = [top - 1, top, top + 1].map(|bin| spectrum[bin].max(1e-300).ln());
        Peak {
            frequency_hz: bin_hz
                * (top as f64 + 0.5 * (below - above) / (below - 2.0 * at + above)),
            energy: course.iter().sum(),
            centre_secs: (centre(&course) * hop as f64 - 0.5 * window as f64) / sample_rate_hz,
        }
    };
    Ok(tops.iter().enumerate().map(peak).collect())
}

/// The bin of the highest local maximum in each band that has one.
fn tops(spectrum: &[f64], places: &[f64]) -> Vec<usize> {
    let weakest = WEAKEST_PEAK * spectrum.iter().copied().fold(0.0, f64::max);
    let is_top = |&bin: &usize| {
        spectrum[bin] > (1.000_001 * spectrum[bin - 1]).max(weakest)
            && spectrum[bin] >= spectrum[bin + 1]
    };
    let maxima: Vec<usize> = (2..spectrum.len() - 1).filter(is_top).collect();
    let bands = maxima.chunk_by(|&a, &b| places[a] as usize == places[b] as usize);
    let highest =
        |band: &[usize]| band.iter().copied().max_by(|&a, &b| spectrum[a].total_cmp(&spectrum[b]));
    bands.filter_map(highest).collect()
}

/// The mean index of the power, less the frames in which only noise is left.
fn centre(course: &[f64]) -> f64 {
    let least = END_OF_DECAY * course.iter().copied().fold(0.0, f64::max);
    let heard = course.iter().zip(0..).filter(|(power, _)| **power >= least);
    let moment: f64 = heard.clone().map(|(power, index)| power * f64::from(index)).sum();
    moment / heard.map(|(power, _)| power).sum::<f64>()
}
