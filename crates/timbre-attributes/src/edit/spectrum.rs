//! Changing an attribute of a note's spectral envelope.

use timbre_core::Error;
use timbre_specenv::{Attribute, Options, SpectralEnvelope, analyze, synthesize};

use crate::{Envelope, Hla, SplitPoint, series};

const FORMANTS: usize = 4;

/// Tries at an edit that keeps the spectrum's fine detail.
const TRIES: usize = 8;

/// Such an edit is taken if it comes this near.
const NEAR: f64 = 1e-3;

/// The ear sums energy over about this long.
const HEARING_SECS: f64 = 0.05;

/// The amplitude of each harmonic's envelope, less where it is only a click. A sharp start puts
/// one into every harmonic up to the Nyquist frequency, and together they would count as bright.
pub(super) fn amplitudes(hla: &Hla) -> Vec<f64> {
    let lengths_secs: Vec<f64> =
        hla.partials.iter().map(|partial| loud_secs(&partial.envelope)).collect();
    let needed_secs = lengths_secs.iter().copied().fold(0.0, f64::max).min(HEARING_SECS);
    let heard = |i: usize| {
        if lengths_secs[i] < needed_secs { (lengths_secs[i] / needed_secs).sqrt() } else { 1.0 }
    };
    series::by_number(hla, |i| hla.partials[i].envelope.amplitude * heard(i))
}

/// Roughly how long an envelope would have to stay at its top to have its energy.
fn loud_secs(envelope: &Envelope) -> f64 {
    let points = envelope.split_points();
    let energy = |ends: &[SplitPoint]| {
        (ends[1].time_secs - ends[0].time_secs)
            * 0.5
            * (ends[0].level.powi(2) + ends[1].level.powi(2))
    };
    points.windows(2).map(energy).sum::<f64>() + 1e-3
}

/// Scales the harmonics of a pitched note until it has `value`, at the same level.
pub(super) fn set(hla: &mut Hla, attribute: Attribute, value: f64) -> Result<(), Error> {
    let old = amplitudes(hla);
    let envelope = analyze(&old, &Options::default().max_formants(FORMANTS))?;
    let smooth_old = synthesize(&envelope, old.len())?.amplitudes;
    let smooth = |value: f64| {
        let mut edited = envelope.clone();
        edited.set(attribute, value, old.len())?;
        synthesize(&edited, old.len()).map(|spectrum| spectrum.amplitudes)
    };
    let (mut new, mut asked) = (smooth(value)?, value);
    for _ in 0..TRIES {
        // The model's own change, applied to the real amplitudes, nearly gives the value.
        let Ok(smooth_new) = smooth(asked) else { break };
        let floor = 1e-6 * envelope.amplitude;
        let scale = |k: usize| old[k] * (smooth_new[k] + floor) / (smooth_old[k] + floor);
        let detailed: Vec<f64> = (0..old.len()).map(scale).collect();
        let found = analyze(&detailed, &Options::default())?;
        let miss = value - read(&found, attribute);
        if miss.abs() <= NEAR * value.max(0.1) && found.amplitude > 0.0 {
            new = detailed.iter().map(|a| a * envelope.amplitude / found.amplitude).collect();
            break;
        }
        asked += miss;
    }
    let missing: Vec<u32> = (1..=old.len() as u32).filter(|&k| hla.harmonic(k).is_none()).collect();
    for partial in &mut hla.partials {
        let Some(k) = partial.harmonic.map(|number| number as usize - 1) else { continue };
        let share = if old[k] > 0.0 { partial.envelope.amplitude / old[k] } else { 1.0 };
        partial.envelope.amplitude = share * new[k];
    }
    for number in missing {
        fill_in(hla, number, new[number as usize - 1]);
    }
    Ok(())
}

/// Adds a harmonic that the note lacks, as a copy of the nearest that it has.
fn fill_in(hla: &mut Hla, number: u32, amplitude: f64) {
    let numbered = hla.partials.iter().enumerate().filter_map(|(i, p)| Some((i, p.harmonic?)));
    let nearest = numbered.min_by_key(|(_, k)| k.abs_diff(number)).filter(|_| amplitude > 0.0);
    let Some((i, k)) = nearest else { return };
    let mut copy = hla.partials[i].clone();
    copy.frequency_hz *= f64::from(number) / f64::from(k);
    (copy.harmonic, copy.envelope.amplitude) = (Some(number), amplitude);
    hla.partials.insert(i + usize::from(k < number), copy);
}

fn read(envelope: &SpectralEnvelope, attribute: Attribute) -> f64 {
    match attribute {
        Attribute::Brightness => envelope.brightness,
        Attribute::Tristimulus1 => envelope.tristimulus1,
        Attribute::Tristimulus2 => envelope.tristimulus2,
        Attribute::Odd => envelope.odd,
        _ => envelope.irregularity,
    }
}
