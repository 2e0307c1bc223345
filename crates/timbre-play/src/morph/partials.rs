//! The morph of two recordings.

use timbre_attributes::Hla;
use timbre_core::{Error, Partials};
use timbre_kernels::sort;

use super::{Amounts, mix};
use crate::recorded::{self, Keep, Line};

/// Reshapes both recordings to the HLA `between` them, and mixes the detail that they still have.
pub(crate) fn merge(
    sounds: [(&Partials, &Hla); 2],
    between: &Hla,
    amounts: &Amounts,
) -> Result<Partials, Error> {
    let carried = |side: usize, share: f64| {
        recorded::carry(sounds[side].0, sounds[side].1, between, Keep { rest: share, ..Keep::ALL })
    };
    let (a, b) = (carried(0, 1.0 - amounts.spectrum)?, carried(1, amounts.spectrum)?);
    let mut mixed = a.clone();
    mixed.retain(|partial| partial.harmonic().is_none());
    b.partials()
        .iter()
        .filter(|partial| partial.harmonic().is_none())
        .for_each(|partial| mixed.push(partial.clone()));
    mixed.set_low_band(recorded::sum_low_bands(a.low_band(), b.low_band())?);
    for number in between.partials.iter().filter_map(|partial| partial.harmonic) {
        let (Some(a), Some(b)) = (Line::harmonic(&a, number), Line::harmonic(&b, number)) else {
            continue;
        };
        let mut times_secs =
            if amounts.spectrum < 0.5 { a.times_secs.clone() } else { b.times_secs.clone() };
        let other = if amounts.spectrum < 0.5 { &b } else { &a };
        // Either may begin sooner or end later.
        let inside = times_secs[0]..=times_secs[times_secs.len() - 1];
        times_secs.extend(other.times_secs.iter().filter(|secs| !inside.contains(secs)));
        sort(&mut times_secs);
        let point = |&secs: &f64| {
            let ([a, a_hz], [b, b_hz]) = (a.at(secs), b.at(secs));
            [
                mix::linear(a, b, amounts.shape),
                mix::geometric(a_hz, b_hz, mix::share(a, b, amounts.expression)),
            ]
        };
        let points = times_secs.iter().map(point).collect();
        mixed.push(Line { times_secs, points }.into_partial(Some(number))?);
    }
    between.sample_rate_hz.into_iter().try_for_each(|hz| mixed.set_sample_rate_hz(hz))?;
    Ok(mixed)
}
