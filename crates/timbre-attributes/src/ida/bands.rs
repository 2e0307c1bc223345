//! The half-octave scale (Jensen §9.2), and the bands that make up a note of any pitch (§9.3).

use std::cmp::Reverse;
use std::collections::BTreeMap;

use timbre_f0::hz_to_midi;
use timbre_kernels::sort_by_key;

use super::average::neighbours;
use super::model::BANDS;
use super::modes::is_inharmonic;
use super::{Ida, Layer, Note};

/// The index of a layer, and that of one of its bands.
pub(super) type Address = (usize, usize);

/// The half octave of a pitch, from 0, by (9.1). The outer two take all that lies beyond them.
pub(super) fn half_octave(f0_hz: f64) -> usize {
    ((2.0 * f0_hz.log2() - 10.0).round() as usize).min(BANDS - 1)
}

/// The notes of each band, from low to high. Bells differ too much to be averaged over half an
/// octave, so their bands are as narrow as the limit on the number of bands allows.
pub(super) fn gather(notes: Vec<&Note>) -> Vec<Vec<&Note>> {
    let by = |place: &dyn Fn(f64) -> usize| {
        let mut places = BTreeMap::<usize, Vec<&Note>>::new();
        notes.iter().for_each(|note| places.entry(place(note.pitch.f0_hz)).or_default().push(note));
        places.into_values().collect::<Vec<_>>()
    };
    let widths = if notes.iter().any(|note| is_inharmonic(&note.hla)) { 2..6 } else { 0..0 };
    let narrow =
        |semitones: i32| by(&|hz| ((hz_to_midi(hz) + 120.5) / f64::from(semitones)) as usize);
    widths.map(narrow).find(|bands| bands.len() <= BANDS).unwrap_or_else(|| by(&half_octave))
}

/// A pitch at which a layer is known, as a weighted sum of stored bands.
struct Anchor {
    f0_hz: f64,
    terms: Vec<(Address, f64)>,
}

/// The weight of each stored band in the note of `layer` at `f0_hz`. They sum to 1.
pub(super) fn weights(ida: &Ida, layer: usize, f0_hz: f64) -> BTreeMap<Address, f64> {
    let own = ida.layers[layer].bands.iter().enumerate();
    let mut anchors: Vec<Anchor> = own
        .map(|(i, band)| Anchor { f0_hz: band.f0_hz, terms: vec![((layer, i), 1.0)] })
        .chain((0..BANDS).filter_map(|place| fill_in(ida, layer, place)))
        .collect();
    sort_by_key(&mut anchors, |anchor| anchor.f0_hz);
    let octaves: Vec<f64> = anchors.iter().map(|anchor| anchor.f0_hz.log2()).collect();
    let mut weights = BTreeMap::new();
    for (i, share) in neighbours(&octaves, f0_hz.log2()) {
        for &(address, weight) in &anchors[i].terms {
            *weights.entry(address).or_insert(0.0) += share * weight;
        }
    }
    weights
}

/// The rule (9.3) for a half octave that `layer` lacks: another layer's band there, plus the
/// difference between the two in the nearest half octave that both have.
fn fill_in(ida: &Ida, layer: usize, place: usize) -> Option<Anchor> {
    let target = &ida.layers[layer];
    if band_at(target, place).is_some() {
        return None;
    }
    let offer = |(index, donor): (usize, &Layer)| {
        let there = band_at(donor, place)?;
        let shared = target.bands.iter().enumerate().filter_map(|(own, band)| {
            let common = half_octave(band.f0_hz);
            Some((common.abs_diff(place), own, band_at(donor, common)?))
        });
        let (_, own, theirs) = shared.min()?;
        let terms = vec![((index, there), 1.0), ((layer, own), 1.0), ((index, theirs), -1.0)];
        let rank = (donor.class != target.class, Reverse(donor.bands.len()));
        Some((rank, Anchor { f0_hz: donor.bands[there].f0_hz, terms }))
    };
    let best = ida.layers.iter().enumerate().filter_map(offer).min_by_key(|(rank, _)| *rank);
    best.map(|(_, anchor)| anchor)
}

fn band_at(layer: &Layer, place: usize) -> Option<usize> {
    layer.bands.iter().position(|band| half_octave(band.f0_hz) == place)
}
