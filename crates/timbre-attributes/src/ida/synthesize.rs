//! From an IDA to the HLA of one note (Jensen §9.9).

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use timbre_core::{Error, ErrorKind, check};
use timbre_kernels::sort_by_key;

use super::average::{Average, neighbours};
use super::bands::{self, Address};
use super::mix::mix;
use super::model::F0_HZ;
use super::{Ida, loudness, modes};
use crate::Hla;

/// The default loudness, which an instrument's only layer also gets: MIDI velocity 89.
pub(super) const USUAL_LOUDNESS: f64 = 0.7;

/// Options for [`synthesize`].
#[derive(Debug, Clone)]
pub struct SynthOptions {
    loudness: f64,
    class_weights: BTreeMap<String, f64>,
}

impl Default for SynthOptions {
    fn default() -> Self {
        Self { loudness: USUAL_LOUDNESS, class_weights: BTreeMap::new() }
    }
}

impl SynthOptions {
    /// How hard the note is played, from 0 to 1: a MIDI velocity divided by 127. By default 0.7.
    ///
    /// The level rises with it by 33 dB in all, to a peak of about 0.3. The timbre moves through
    /// the instrument's layers, and grows brighter all the way.
    #[must_use]
    pub fn loudness(self, loudness: f64) -> Self {
        Self { loudness, ..self }
    }

    /// Mixes in one of the instrument's [classes](Ida::classes), with a weight from 0 to 10⁶. Only
    /// the ratios of the weights count. With none given, the first class is played.
    #[must_use]
    pub fn class_weight(mut self, class: impl Into<String>, weight: f64) -> Self {
        self.class_weights.insert(class.into(), weight);
        self
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("loudness", self.loudness, 0.0..=1.0)?;
        for (class, &weight) in &self.class_weights {
            check::option(&format!("the weight of {class:?}"), weight, 0.0..=1e6)?;
        }
        if self.class_weights.values().copied().reduce(f64::max) == Some(0.0) {
            return Err(Error::new(ErrorKind::InvalidOption, "the weight of every class is 0"));
        }
        Ok(())
    }

    /// The classes that are heard, with weights that sum to 1.
    fn shares<'a>(&'a self, ida: &'a Ida) -> Result<Vec<(&'a str, f64)>, Error> {
        let classes = ida.classes();
        if self.class_weights.is_empty() {
            return Ok(vec![(classes[0], 1.0)]);
        }
        if let Some(class) = self.class_weights.keys().find(|c| !classes.contains(&c.as_str())) {
            let known = classes.join(", ");
            let message = format!("the instrument has no class {class:?}; it has {known}");
            return Err(Error::new(ErrorKind::InvalidOption, message));
        }
        let total: f64 = self.class_weights.values().sum();
        let heard = self.class_weights.iter().filter(|(_, weight)| **weight > 0.0);
        Ok(heard.map(|(class, weight)| (class.as_str(), weight / total)).collect())
    }
}

/// The inverse of [`analyze`](super::analyze): the instrument's note at `f0_hz`, from 1 Hz to
/// 100 kHz.
///
/// The note is interpolated between the bands on either side. Outside their range, the nearest band
/// is used. A half octave that one layer lacks is filled in from another by Jensen's (9.3). The
/// note starts at once, is in tune, has harmonics up to 20 kHz at most, and has the same level at
/// every pitch.
///
/// # Errors
/// [`InvalidOption`](ErrorKind::InvalidOption) for a pitch, loudness or weight out of range, or a
/// class that the instrument lacks; [`InvalidModel`](ErrorKind::InvalidModel), naming the field,
/// for a value out of range. Of the bands' models, only those that the note needs are checked.
pub fn synthesize(ida: &Ida, f0_hz: f64, options: &SynthOptions) -> Result<Hla, Error> {
    ida.check_layout()?;
    check::option("f0_hz", f0_hz, F0_HZ)?;
    options.check()?;
    let mut player = Player::new(ida);
    let mut classes = Vec::new();
    for (class, share) in options.shares(ida)? {
        classes.push((player.class(class, f0_hz)?.note(options.loudness), share));
    }
    finish(blend(classes, f0_hz), ida, options.loudness)
}

pub(super) fn finish(mut hla: Hla, ida: &Ida, loudness: f64) -> Result<Hla, Error> {
    loudness::set_level(&mut hla, loudness::level(loudness))?;
    hla.sample_rate_hz = ida.sample_rate_hz;
    Ok(hla)
}

pub(super) struct Player<'a> {
    ida: &'a Ida,
    /// A cache of the bands' notes. Layers that fill each other's gaps need the same bands, and so
    /// do neighbouring pitches.
    notes: BTreeMap<Address, Hla>,
}

/// The layers of one class at one pitch, from soft to loud.
pub(super) struct Layers {
    f0_hz: f64,
    loudnesses: Vec<f64>,
    notes: Vec<Hla>,
    brilliances: Vec<f64>,
}

impl<'a> Player<'a> {
    pub(super) fn new(ida: &'a Ida) -> Self {
        Self { ida, notes: BTreeMap::new() }
    }

    pub(super) fn class(&mut self, class: &str, f0_hz: f64) -> Result<Layers, Error> {
        let layers = &self.ida.layers;
        let mut members: Vec<usize> =
            (0..layers.len()).filter(|&i| layers[i].class == class).collect();
        sort_by_key(&mut members, |&i| layers[i].loudness);
        let loudnesses = members.iter().map(|&i| layers[i].loudness).collect();
        let notes: Vec<Hla> =
            members.iter().map(|&i| self.layer(i, f0_hz)).collect::<Result<_, _>>()?;
        Ok(Layers {
            f0_hz,
            loudnesses,
            brilliances: notes.iter().map(loudness::brilliance).collect(),
            notes,
        })
    }

    fn layer(&mut self, layer: usize, f0_hz: f64) -> Result<Hla, Error> {
        let (mut notes, mut weights) = (Vec::new(), Vec::new());
        for ((layer, band), weight) in bands::weights(self.ida, layer, f0_hz) {
            let mut note = match self.notes.entry((layer, band)) {
                Entry::Vacant(entry) => entry.insert(self.ida.band_note(layer, band)?).clone(),
                Entry::Occupied(entry) => entry.get().clone(),
            };
            modes::transpose(&mut note, f0_hz / self.ida.layers[layer].bands[band].f0_hz);
            notes.push(note);
            weights.push(weight);
        }
        Ok(mix(&Vec::from_iter(&notes), Average::Weighted(&weights), f0_hz))
    }
}

impl Layers {
    pub(super) fn note(&self, loudness: f64) -> Hla {
        let near = neighbours(&self.loudnesses, loudness).into_iter();
        let mut hla =
            blend(near.map(|(i, weight)| (self.notes[i].clone(), weight)).collect(), self.f0_hz);
        let brilliance = loudness::brilliance_at(loudness, &self.loudnesses, &self.brilliances);
        loudness::set_brilliance(&mut hla, brilliance);
        hla
    }
}

/// The weighted mix of notes that are at `f0_hz` already.
fn blend(mut notes: Vec<(Hla, f64)>, f0_hz: f64) -> Hla {
    if notes.len() == 1 {
        return notes.swap_remove(0).0;
    }
    let (notes, weights): (Vec<&Hla>, Vec<f64>) = notes.iter().map(|(hla, w)| (hla, w)).unzip();
    mix(&notes, Average::Weighted(&weights), f0_hz)
}
