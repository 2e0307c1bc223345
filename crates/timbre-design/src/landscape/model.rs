//! The values of a landscape.

use std::collections::BTreeMap;

use timbre_core::{Error, ErrorKind, Model, Sealed, check};

use super::mesh::vertex;
use crate::Patch;

pub(super) const MAX_LANDMARKS: usize = 1024;
pub(super) const MAX_COORDINATE: f64 = 1e9;

/// Small enough for the 32-bit floats that OSC messages carry.
pub(super) const MAX_VALUE: f64 = 1e30;

const MAX_PARAMETERS: usize = 256;

/// Landmarks on a plane. It is stored as `timbre/landscape`.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Landscape {
    /// The names among [`Landmark::parameters`] that are interpolated on a logarithmic scale, as
    /// suits a frequency. Their values must be positive.
    #[cfg_attr(feature = "serde", serde(default))]
    pub logarithmic: Vec<String>,
    /// From 1 to 1024 landmarks, at different positions, all with parameters of the same names.
    pub landmarks: Vec<Landmark>,
}

/// A sound at a position in a [`Landscape`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Landmark {
    /// The name to show to the user.
    pub name: String,
    /// Its x and y, each within ±10⁹.
    pub position: [f64; 2],
    /// Up to 256 values for an outside engine, each within ±10³⁰.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "BTreeMap::is_empty"))]
    pub parameters: BTreeMap<String, f64>,
    /// The physical model that makes its sound. The patch's parameters are the landmark's too.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub patch: Option<Patch>,
}

impl Landscape {
    /// A landscape with no logarithmic parameters.
    pub fn new(landmarks: Vec<Landmark>) -> Self {
        Self { logarithmic: Vec::new(), landmarks }
    }

    /// Refuses equal positions, because `spade` would merge them into one vertex.
    fn check_positions(&self) -> Result<(), Error> {
        for (index, landmark) in self.landmarks.iter().enumerate() {
            let is_there = |other: &&Landmark| vertex(other.position) == vertex(landmark.position);
            if let Some(other) = self.landmarks[..index].iter().find(is_there) {
                let (first, second, position) = (&other.name, &landmark.name, landmark.position);
                return Err(invalid(format!(
                    "{first:?} and {second:?} both lie at {position:?}; move one of them"
                )));
            }
        }
        Ok(())
    }

    fn check_logarithmic(&self) -> Result<(), Error> {
        check::count("logarithmic", self.logarithmic.len(), MAX_PARAMETERS)?;
        for name in &self.logarithmic {
            for landmark in &self.landmarks {
                let fault = match landmark.parameters.get(name) {
                    Some(&value) if value > 0.0 => continue,
                    Some(value) => format!("sets it to {value}, which is not positive"),
                    None => "does not list it among its parameters".to_owned(),
                };
                return Err(invalid(format!(
                    "{name:?} is logarithmic, but {:?} {fault}",
                    landmark.name
                )));
            }
        }
        Ok(())
    }
}

impl Sealed for Landscape {}

impl Model for Landscape {
    const KIND: &'static str = "landscape";
    const VERSION: u32 = 2;

    fn check(&self) -> Result<(), Error> {
        check_landmarks(&self.landmarks)?;
        self.check_positions()?;
        self.check_logarithmic()
    }
}

impl Landmark {
    /// A landmark with no parameters yet.
    pub fn new(name: impl Into<String>, position: [f64; 2]) -> Self {
        Self { name: name.into(), position, parameters: BTreeMap::new(), patch: None }
    }

    /// Adds or replaces one of the [`parameters`](Self::parameters).
    #[must_use]
    pub fn with_parameter(mut self, name: impl Into<String>, value: f64) -> Self {
        self.parameters.insert(name.into(), value);
        self
    }

    /// Sets the [`patch`](Self::patch).
    #[must_use]
    pub fn with_patch(self, patch: Patch) -> Self {
        Self { patch: Some(patch), ..self }
    }

    fn patch_names(&self) -> impl Iterator<Item = &str> {
        self.patch.iter().flat_map(Patch::parameters).map(|parameter| parameter.name())
    }

    fn check(&self) -> Result<(), Error> {
        check::column("position", &self.position, 2, -MAX_COORDINATE..=MAX_COORDINATE)?;
        check::count("parameters", self.parameters.len(), MAX_PARAMETERS)?;
        for (name, &value) in &self.parameters {
            check::field(&format!("parameters[{name:?}]"), value, -MAX_VALUE..=MAX_VALUE)?;
        }
        if let Some(name) = self.patch_names().find(|&name| self.parameters.contains_key(name)) {
            return Err(invalid(format!(
                "parameters[{name:?}] is in the patch already; set it there"
            )));
        }
        self.patch.iter().try_for_each(Patch::check).map_err(|error| error.within("patch"))
    }

    /// Checks that `other` has everything that this one has.
    fn check_shared_with(&self, other: &Self) -> Result<(), Error> {
        let (own, others) = (&self.name, &other.name);
        if !self.patch_names().eq(other.patch_names()) {
            let rule = "all landmarks must be impacts, all frictions, or all without a patch";
            return Err(invalid(format!("{own:?} and {others:?} differ in kind; {rule}")));
        }
        match self.parameters.keys().find(|&name| !other.parameters.contains_key(name)) {
            Some(name) => Err(invalid(format!("{own:?} has {name:?}, which {others:?} lacks"))),
            None => Ok(()),
        }
    }
}

/// Checks that `landmarks` can share a landscape, in all but their positions.
pub(super) fn check_landmarks(landmarks: &[Landmark]) -> Result<(), Error> {
    check::count("landmarks", landmarks.len(), MAX_LANDMARKS)?;
    let first = landmarks.first().ok_or_else(|| invalid("there are no landmarks".to_owned()))?;
    for (index, landmark) in landmarks.iter().enumerate() {
        landmark.check().map_err(|error| error.within(format!("landmarks[{index}]")))?;
        first.check_shared_with(landmark)?;
        landmark.check_shared_with(first)?;
    }
    Ok(())
}

pub(super) fn no_patches() -> Error {
    invalid("the landmarks have no patches; their parameters are for an outside engine".to_owned())
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidModel, message)
}
