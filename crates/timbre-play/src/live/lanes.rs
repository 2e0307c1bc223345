//! The values of a voice's partials, in groups that each fill a SIMD vector, and weighted sums of
//! them.

use fearless_simd::{f32x8, prelude::*};
use timbre_kernels::vectorised;

/// The partials of a voice come in groups of this many.
pub(super) const GROUP: usize = 8;

/// One value for each partial of a group.
pub(super) type Lanes = [f32; GROUP];

/// What stays the same through a note: for a group of partials, or as `Traits<f64>` for one.
///
/// An absent partial is all zeros. A blend is divided by its presence, so a partial that only one
/// note has keeps its character while it fades.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Traits<T = Lanes> {
    /// 1 if the note has this partial, or else 0.
    pub(super) presence: T,
    /// 1 if it is a band of noise, and not a tone.
    pub(super) noisy: T,
    /// The ratio of its frequency to the fundamental, if it follows the pitch.
    pub(super) ratio: T,
    /// The frequency, if it does not.
    pub(super) fixed_hz: T,
    /// Its distance above the key in octaves, which sets its gain when the spectrum is tilted.
    pub(super) octaves: T,
    /// The decay once the recording has run out.
    pub(super) decay_db_per_sec: T,
    /// Its shares of the tremolo and of the tremolo's second harmonic, each as a sine and a cosine.
    pub(super) tremolo: [T; 4],
    /// The correlation of the shimmer and of the jitter with their common noise.
    pub(super) correlations: [T; 2],
}

/// One moment of a group of partials, or as `Row<f64>` of one.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Row<T = Lanes> {
    pub(super) amplitude: T,
    /// The strengths of the shimmer and of the jitter.
    pub(super) strengths: [T; 2],
    /// Their bandwidths, as shares of the partial's frequency.
    pub(super) bandwidths: [T; 2],
}

/// A struct whose fields are all of one type, so that they can be treated alike.
pub(super) trait Fields<T>: Default {
    /// The same struct with fields of another type.
    type Of<U>;

    /// Calls `visit` with each field, and with the same field of `other`.
    fn zip<U>(&mut self, other: &Self::Of<U>, visit: impl FnMut(&mut T, &U));
}

macro_rules! fields {
    ($name:ident { $($single:ident),*; $($array:ident),* }) => {
        impl<T: Default> Fields<T> for $name<T> {
            type Of<U> = $name<U>;

            #[inline(always)]
            fn zip<U>(&mut self, other: &$name<U>, mut visit: impl FnMut(&mut T, &U)) {
                // Naming every field makes it an error to leave one out.
                let $name { $($single,)* $($array,)* } = self;
                $(visit($single, &other.$single);)*
                $(for (own, other) in $array.iter_mut().zip(&other.$array) {
                    visit(own, other);
                })*
            }
        }
    };
}
fields!(Traits { presence, noisy, ratio, fixed_hz, octaves, decay_db_per_sec; tremolo, correlations });
fields!(Row { amplitude; strengths, bandwidths });

/// The indexes and weights that interpolate `count` entries (at least two) at the fractional index
/// `place`, which is clamped to the ends.
pub(super) fn around(place: f64, count: usize) -> [(usize, f64); 2] {
    let before = (place as usize).min(count - 2);
    let later = (place - before as f64).clamp(0.0, 1.0);
    [(before, 1.0 - later), (before + 1, later)]
}

/// The indexes and weights that interpolate between rising `places` at `at`, which is clamped to
/// the ends.
pub(super) fn between(places: &[f64], at: f64) -> [(usize, f64); 2] {
    let above = places.partition_point(|&place| place <= at);
    let (below, above) = (above.saturating_sub(1), above.min(places.len() - 1));
    let span = places[above] - places[below];
    let later = if span > 0.0 { (at - places[below]) / span } else { 0.0 };
    [(below, 1.0 - later), (above, later)]
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, lanes: &Lanes) -> f32x8<S> {
    f32x8::load_array_ref(simd, lanes)
}

/// Writes the sum of `terms`, each a weight and some groups, to `out`. A term with too few groups
/// counts as zero from its end on.
pub(super) fn blend<'a, F: Fields<Lanes, Of<Lanes> = F> + 'a>(
    out: &mut [F],
    terms: impl Iterator<Item = (f32, &'a [F])>,
) {
    vectorised!(blend_with(out, terms));
}

#[inline(always)]
fn blend_with<'a, S: Simd, F: Fields<Lanes, Of<Lanes> = F> + 'a>(
    simd: S,
    out: &mut [F],
    terms: impl Iterator<Item = (f32, &'a [F])>,
) {
    out.fill_with(F::default);
    for (weight, groups) in terms {
        for (sums, group) in out.iter_mut().zip(groups) {
            sums.zip::<Lanes>(
                group,
                #[inline(always)]
                |sum, value| {
                    *sum = load(simd, value).mul_add(weight, load(simd, sum)).to_array();
                },
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_terms_of_any_length() {
        let row = |first: f32| {
            let [amplitude, a, b, c, d] = [1.0, 2.0, 3.0, 4.0, 5.0].map(|n| [n * first; GROUP]);
            Row { amplitude, strengths: [a, b], bandwidths: [c, d] }
        };
        let (short, long) = ([row(4.0)], [row(1.0); 3]);
        timbre_kernels::on_every_backend!(simd => {
            let mut out = [row(f32::NAN); 2];
            blend_with(simd, &mut out, [(0.25, &short[..]), (3.0, &long[..])].into_iter());
            assert_eq!(out, [row(4.0), row(3.0)]);
        });
    }
}
