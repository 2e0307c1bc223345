//! Changing an attribute of a note's spectral envelope.

use timbre_core::Error;
use timbre_specenv::{Attribute, Options, SpectralEnvelope, analyze, synthesize};

use crate::level::{Overview, from_db, to_db};
use crate::{Hla, HlaPartial, series};

const FORMANTS: usize = 4;

/// The number of attempts at an edit that keeps the spectrum's fine detail.
const TRIES: usize = 8;

/// Such an edit is accepted if it comes this close to the wanted value.
const NEAR: f64 = 1e-3;

/// The ear sums energy over about this long.
const HEARING_SECS: f64 = 0.05;

/// The amplitude of each harmonic where it is loudest to the ear. A sharp start puts a click into
/// every harmonic up to the Nyquist frequency, so their instantaneous peaks would make the note
/// seem bright.
pub(super) fn amplitudes(hla: &Hla, overview: &Overview) -> Vec<f64> {
    let frames =
        ((HEARING_SECS * overview.grid.rate_hz).round() as usize).clamp(1, overview.grid.frames);
    let loudest = |i: usize| {
        let powers: Vec<f64> =
            overview.tracks[i].amplitudes.iter().map(|&a| f64::from(a).powi(2)).collect();
        let first: f64 = powers[..frames].iter().sum();
        let mut sum = first;
        let slide = |most: f64, (old, new): (&f64, &f64)| {
            sum += new - old;
            most.max(sum)
        };

        (powers.iter().zip(&powers[frames..]).fold(first, slide) / frames as f64).sqrt()
    };
    series::by_number(hla, loudest)
}

/// Scales the harmonics of a pitched note until it has `value`, at the same level.
pub(super) fn set(
    hla: &mut Hla,
    old: &[f64],
    attribute: Attribute,
    value: f64,
) -> Result<(), Error> {
    let envelope = analyze(old, &Options::default().max_formants(FORMANTS))?;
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
    let series = series::fit(hla);
    let strongest = (1..=old.len()).max_by(|&a, &b| old[a - 1].total_cmp(&old[b - 1]));
    let strongest = strongest.and_then(|number| hla.harmonic(number as u32)).cloned();
    for partial in &mut hla.partials {
        let Some(k) = partial.harmonic.map(|number| number as usize - 1) else { continue };
        let share = if old[k] > 0.0 { partial.envelope.amplitude / old[k] } else { 1.0 };
        partial.envelope.amplitude = share * new[k];
        if let Some((series, strongest)) =
            series.as_ref().zip(strongest.as_ref()).filter(|_| new[k] > old[k])
        {
            clear_up(partial, old[k] / new[k], series.series_hz(k as u32 + 1), strongest);
        }
    }
    if let Some((residual, series)) = hla.residual.as_mut().zip(series.as_ref()) {
        residual.filter(|hz| fall_db(old, &new, hz / series.f0_hz));
    }
    for number in missing {
        fill_in(hla, number, new[number as usize - 1]);
    }
    Ok(())
}

/// How far the harmonics around `number` have fallen. The noise between them must fall as far.
fn fall_db(old: &[f64], new: &[f64], number: f64) -> f64 {
    let first = ((0.8 * number) as usize).clamp(1, old.len()) - 1;
    let near = first..((1.25 * number).ceil() as usize).clamp(first + 1, old.len());
    let [old, new] = [old, new].map(|all| all[near.clone()].iter().sum::<f64>());
    if new < old { to_db(new / old) } else { 0.0 }
}

/// Cleans up a harmonic that is being boosted, since a weak one is mostly noise and would only
/// hiss. The added part behaves like the `strongest` harmonic and is tuned to the series. The
/// original part, the share `own` of the new amplitude, stays as it was.
fn clear_up(partial: &mut HlaPartial, own: f64, series_hz: f64, strongest: &HlaPartial) {
    partial.frequency_hz = (series_hz + own * (partial.frequency_hz - series_hz)).min(1e6);
    partial.trim_db = to_db(1.0 + own * (from_db(partial.trim_db) - 1.0));
    partial.movement_db.resize(partial.movement_db.len().max(strongest.movement_db.len()), 0.0);
    for (i, db) in partial.movement_db.iter_mut().enumerate() {
        *db = own * *db + (1.0 - own) * strongest.movement_db.get(i).unwrap_or(&0.0);
    }
    for (noise, clear) in
        [(&mut partial.shimmer, strongest.shimmer), (&mut partial.jitter, strongest.jitter)]
    {
        for (band, clear) in noise.bands_mut().into_iter().zip(clear.bands()) {
            band.strength = (own * band.strength).max(clear.strength.min(band.strength));
        }
    }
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
