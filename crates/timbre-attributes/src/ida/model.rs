//! The values of an IDA.

use std::ops::RangeInclusive;

use timbre_core::{Error, ErrorKind, Model, Sealed, check};

use super::{Detail, modes};
use crate::{Hla, Mda, mda, series};

/// The half octaves of Jensen's (9.1).
pub(super) const BANDS: usize = 15;

pub(super) const MAX_LAYERS: usize = 256;

pub(super) const F0_HZ: RangeInclusive<f64> = 1.0..=1e5;

/// Instrument Definition Attributes: the typical note of each half octave, for each loudness and
/// way of playing.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Ida {
    /// The highest sample rate of the recordings, where it is known. An IDA plays at any rate.
    pub sample_rate_hz: Option<f64>,
    /// From 1 to 256. The class of the first is played unless others are asked for.
    pub layers: Vec<Layer>,
}

/// An instrument in one class and at one loudness (Jensen §9.4).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Layer {
    /// The style, tempo or other way of playing. Notes with no label are of the class `default`.
    pub class: String,
    /// The [loudness](super::SynthOptions::loudness) at which it plays unmixed with other layers,
    /// from 0 to 1. No two layers of a class have the same.
    pub loudness: f64,
    /// The half octaves that have a recording: from 1 to 15, in order of rising pitch.
    pub bands: Vec<PitchBand>,
}

/// The typical note of one half octave.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct PitchBand {
    /// The pitch at which it plays unmixed with other bands, from 1 Hz to 100 kHz.
    pub f0_hz: f64,
    /// The note. Its own level, tuning and leading silence are ignored.
    pub model: BandModel,
    /// What an MDA's trends miss. It is empty if the model is an HLA, and JSON may leave it out.
    #[cfg_attr(feature = "serde", serde(default))]
    pub detail: Detail,
}

/// The form in which a [`PitchBand`] holds its note.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum BandModel {
    /// Small, as in the thesis.
    Mda(Box<Mda>),
    /// With the detail of every partial (Jensen §9.1). If none has a harmonic number, as in a bell,
    /// they are all transposed by the ratio of the played pitch to the band's `f0_hz`.
    Hla(Box<Hla>),
}

impl Ida {
    /// An instrument with these layers.
    pub fn new(layers: Vec<Layer>) -> Self {
        Self { sample_rate_hz: None, layers }
    }

    /// The name of each class, in the order of the layers.
    pub fn classes(&self) -> Vec<&str> {
        distinct(self.layers.iter().map(|layer| layer.class.as_str()))
    }
}

impl Sealed for Ida {}

impl Model for Ida {
    const KIND: &'static str = "ida";
    const VERSION: u32 = 2;

    fn check(&self) -> Result<(), Error> {
        self.check_layout()?;
        for (i, layer) in self.layers.iter().enumerate() {
            for (j, band) in layer.bands.iter().enumerate() {
                band.check().map_err(|error| error.within(band_path(i, j)))?;
            }
        }
        Ok(())
    }
}

impl Ida {
    /// Checks all but the bands' models, of which a note needs only a few.
    pub(super) fn check_layout(&self) -> Result<(), Error> {
        check::stored_sample_rate(self.sample_rate_hz)?;
        check_list("layers", self.layers.len(), MAX_LAYERS)?;
        for (i, layer) in self.layers.iter().enumerate() {
            layer.check(&self.layers[..i]).map_err(|error| error.within(format!("layers[{i}]")))?;
        }
        Ok(())
    }

    /// Checks one band, and returns its note with the detail applied.
    pub(super) fn band_note(&self, layer: usize, band: usize) -> Result<Hla, Error> {
        let stored = &self.layers[layer].bands[band];
        stored.check().map_err(|error| error.within(band_path(layer, band)))?;
        let mut hla = match &stored.model {
            BandModel::Mda(mda) => mda::synthesize(mda, &Default::default())?,
            BandModel::Hla(hla) => Hla::clone(hla),
        };
        stored.detail.apply(&mut hla);
        Ok(hla)
    }
}

impl Layer {
    /// A layer with these fields, which are checked when it is used.
    pub fn new(class: impl Into<String>, loudness: f64, bands: Vec<PitchBand>) -> Self {
        Self { class: class.into(), loudness, bands }
    }

    fn check(&self, earlier: &[Self]) -> Result<(), Error> {
        let Self { class, loudness, bands } = self;
        check::field("loudness", *loudness, 0.0..=1.0)?;
        if earlier.iter().any(|other| (&other.class, other.loudness) == (class, *loudness)) {
            return Err(invalid(format!("loudness is {loudness} in two layers of {class:?}")));
        }
        check_list("bands", bands.len(), BANDS)?;
        let mut below_hz = 0.0;
        for (i, &PitchBand { f0_hz, .. }) in bands.iter().enumerate() {
            check::field("f0_hz", f0_hz, F0_HZ).map_err(|e| e.within(format!("bands[{i}]")))?;
            if f0_hz <= below_hz {
                let found = format!("bands[{i}].f0_hz is {f0_hz}, after {below_hz}");
                return Err(invalid(format!("{found}; the bands must rise in pitch")));
            }
            below_hz = f0_hz;
        }
        Ok(())
    }
}

impl PitchBand {
    /// A band with no detail. Its fields are checked when it is used.
    pub fn new(f0_hz: f64, model: BandModel) -> Self {
        Self { f0_hz, model, detail: Detail::default() }
    }

    fn check(&self) -> Result<(), Error> {
        self.model.check().map_err(|error| error.within("model"))?;
        self.detail.check().map_err(|error| error.within("detail"))
    }
}

impl BandModel {
    fn check(&self) -> Result<(), Error> {
        match self {
            Self::Mda(mda) => mda
                .check()
                .and_then(|()| {
                    check::field("spectrum.amplitude", mda.spectrum.amplitude, 1e-18..=1e18)
                })
                .map_err(|error| error.within("mda")),
            Self::Hla(hla) => hla
                .check()
                .and_then(|()| {
                    let silent = || invalid("partials has no audible harmonic".into());
                    let is_heard =
                        hla.partials.iter().any(|partial| partial.envelope.amplitude > 0.0);
                    let is_bell = is_heard && modes::is_inharmonic(hla);
                    (is_bell || series::fit(hla).is_some()).then_some(()).ok_or_else(silent)
                })
                .map_err(|error| error.within("hla")),
        }
    }
}

/// The first of each name, in order.
pub(super) fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut found = Vec::new();
    for name in names {
        if !found.contains(&name) {
            found.push(name);
        }
    }
    found
}

fn band_path(layer: usize, band: usize) -> String {
    format!("layers[{layer}].bands[{band}]")
}

fn check_list(name: &str, len: usize, limit: usize) -> Result<(), Error> {
    if len == 0 { Err(invalid(format!("{name} is empty"))) } else { check::count(name, len, limit) }
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidModel, message)
}
