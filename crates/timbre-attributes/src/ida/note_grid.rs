//! The few notes of an instrument that a real-time synthesiser blends.

use std::collections::BTreeMap;

use timbre_core::Error;
use timbre_f0::{hz_to_midi, midi_to_hz};
use timbre_kernels::sort;

use super::average::mean;
use super::synthesize::{Player, finish};
use super::{BandModel, Ida, PitchBand, bands, modes};
use crate::Hla;

/// Bands more than this many semitones apart get extra rows between them, since a real-time blend
/// of two notes is not a true average.
const GAP: f64 = 8.5;
const BELL_GAP: f64 = 1.5;

/// An IDA of format version 1 is sampled at every half octave from A0 to D♯8 (the first key, the
/// step and the last key), and at these loudnesses, so that it plays as it always has.
const EVEN_KEYS: [f64; 3] = [21.0, 6.0, 111.0];
const EVEN_LOUDNESSES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

/// No extra loudness is sampled this close to that of a layer.
const NEAR: f64 = 0.11;

/// Notes of an instrument's first class, on a grid of pitch and loudness. Any other note is a blend
/// of them.
#[derive(Debug)]
pub struct NoteGrid {
    /// Each loudness, from 0 to 1, with the index of a loudness whose notes differ from its own
    /// only in their amplitudes.
    pub loudnesses: Vec<(f64, usize)>,
    /// Rising pitches, each with a note for every loudness.
    pub rows: Vec<(f64, Vec<Hla>)>,
}

/// The [`NoteGrid`] of an instrument.
///
/// # Errors
/// Those of [`synthesize`](super::synthesize()).
pub fn note_grid(ida: &Ida) -> Result<NoteGrid, Error> {
    ida.check_layout()?;
    let all: Vec<&PitchBand> = ida.layers.iter().flat_map(|layer| &layer.bands).collect();
    let is_first_version = !all.iter().any(|band| is_bell(band) || has_residual(band));
    let loudnesses = loudnesses(ida, is_first_version);
    let mut player = Player::new(ida);
    let row = |key: f64| {
        let layers = player.class(&ida.layers[0].class, midi_to_hz(key))?;
        let note = |&(loudness, _): &(f64, usize)| finish(layers.note(loudness), ida, loudness);
        Ok((midi_to_hz(key), loudnesses.iter().map(note).collect::<Result<_, _>>()?))
    };
    let keys = if is_first_version { even_keys(&all) } else { own_keys(&all) };
    let rows = keys.into_iter().map(row).collect::<Result<_, Error>>()?;
    Ok(NoteGrid { loudnesses, rows })
}

fn is_bell(band: &PitchBand) -> bool {
    matches!(&band.model, BandModel::Hla(hla) if modes::is_inharmonic(hla))
}

fn has_residual(band: &PitchBand) -> bool {
    match &band.model {
        BandModel::Mda(mda) => mda.residual.is_some(),
        BandModel::Hla(hla) => hla.residual.is_some(),
    }
}

/// The MIDI keys to sample: one in each half octave that has a band, or one at each band of a bell,
/// and more in wide gaps.
fn own_keys(all: &[&PitchBand]) -> Vec<f64> {
    let (inharmonic, mut places) = (all.iter().any(|band| is_bell(band)), BTreeMap::new());
    for band in all {
        let key = hz_to_midi(band.f0_hz);
        let place = if inharmonic { key.round() as usize } else { bands::half_octave(band.f0_hz) };
        places.entry(place).or_insert(Vec::new()).push(key);
    }
    let mut keys: Vec<f64> = places.into_values().map(|keys| mean(keys.into_iter())).collect();
    for i in 1..keys.len() {
        let (from, gap) = (keys[i - 1], keys[i] - keys[i - 1]);
        let parts = if inharmonic { (gap / BELL_GAP).min(2.0) } else { gap / GAP }.ceil();
        keys.extend((1..parts as u32).map(|part| from + gap * f64::from(part) / parts));
    }
    sort(&mut keys);
    keys
}

/// The keys for a version 1 IDA. Those beyond the outer bands are left out, since the note stays
/// the same there.
fn even_keys(all: &[&PitchBand]) -> Vec<f64> {
    let [first, step, last] = EVEN_KEYS;
    let places =
        || all.iter().map(|band| (hz_to_midi(band.f0_hz).clamp(first, last) - first) / step);
    let (low, high) = (places().fold(f64::MAX, f64::min), places().fold(0.0, f64::max));
    (low as u32..=high.ceil() as u32).map(|place| first + step * f64::from(place)).collect()
}

/// The loudnesses to sample: those of the layers, and some beyond them, where only the spectral
/// tilt and the level change.
fn loudnesses(ida: &Ida, is_even: bool) -> Vec<(f64, usize)> {
    let layers = ida.layers.iter().filter(|layer| layer.class == ida.layers[0].class);
    let mut own: Vec<f64> = layers.map(|layer| layer.loudness).collect();
    sort(&mut own);
    let (softest, loudest) = (own[0], own[own.len() - 1]);
    let is_needed = |&loudness: &f64| {
        let margin = if loudness == 0.0 || loudness == 1.0 { 0.0 } else { NEAR };
        is_even || loudness < softest - margin || loudness > loudest + margin
    };
    let mut all = if is_even { Vec::new() } else { own };
    all.extend(EVEN_LOUDNESSES.into_iter().filter(is_needed));
    sort(&mut all);
    let first = all.partition_point(|&loudness| loudness <= softest) - 1;
    let last = all.partition_point(|&loudness| loudness < loudest);
    (0..all.len()).map(|i| (all[i], i.clamp(first, last))).collect()
}
