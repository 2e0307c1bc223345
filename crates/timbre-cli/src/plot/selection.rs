//! Which partials are worth drawing.

use timbre_models::Partial;
use timbre_models::attributes::HlaPartial;

/// The `count` lowest harmonics or, if there are none, the `count` strongest by frequency.
pub(super) fn leading<'a>(
    partials: impl IntoIterator<Item = &'a HlaPartial>,
    count: usize,
) -> Vec<&'a HlaPartial> {
    let (mut harmonics, others): (Vec<_>, Vec<_>) =
        partials.into_iter().partition(|partial| partial.harmonic.is_some());
    if !harmonics.is_empty() {
        harmonics.sort_by_key(|partial| partial.harmonic);
        harmonics.truncate(count);
        return harmonics;
    }
    let mut strongest = strongest_first(others, |partial| partial.envelope.amplitude);
    strongest.truncate(count);
    strongest.sort_by(|a, b| a.frequency_hz.total_cmp(&b.frequency_hz));
    strongest
}

pub(super) fn strongest_first<T>(
    items: impl IntoIterator<Item = T>,
    strength: impl Fn(&T) -> f64,
) -> Vec<T> {
    let mut ranked: Vec<_> = items.into_iter().map(|item| (strength(&item), item)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().map(|(_, item)| item).collect()
}

/// The integral of the squared amplitude, by the trapezoid rule.
pub(super) fn energy(partial: &Partial) -> f64 {
    let power = |amplitude: f32| f64::from(amplitude).powi(2);
    let spans = partial.times_secs().windows(2).zip(partial.amplitudes().windows(2));
    spans.map(|(secs, ends)| (secs[1] - secs[0]) * (power(ends[0]) + power(ends[1])) / 2.0).sum()
}
