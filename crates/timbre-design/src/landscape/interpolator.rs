//! From a position in a landscape to its parameters.

use std::collections::BTreeMap;

use timbre_core::{Error, Model, check};

use super::mesh::{Mesh, Weight};
use super::model::{MAX_COORDINATE, no_patches};
use super::{Landscape, blend};
use crate::Patch;

/// Gives the parameters or the patch at any position in a landscape.
///
/// It joins the landmarks into triangles (a Delaunay triangulation). Within a triangle, a parameter
/// is a weighted mean of its values `pᵢ` at the corners, with barycentric weights `wᵢ`:
///
/// ```text
/// p = Σ wᵢ·pᵢ    where    position = Σ wᵢ·positionᵢ    and    Σ wᵢ = 1
/// ```
///
/// A position outside the triangles takes the values of the nearest point on their boundary.
/// Landmarks that all lie on a line are joined in order, and a position takes the nearest point on
/// that line. So a parameter is continuous, has exactly a landmark's value at that landmark, and
/// never leaves the range of the landmarks' values.
///
/// The paper takes every mean linearly. Here a patch's parameters are averaged on their own
/// [scales](crate::Parameter::to_position), and others may be
/// [logarithmic](Landscape::logarithmic). Every method allocates.
#[derive(Debug, Clone)]
pub struct Interpolator {
    landscape: Landscape,
    mesh: Mesh,
}

impl Interpolator {
    /// Triangulates a copy of `landscape`.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if there are no landmarks, two share a
    /// position, they differ in their parameters' names, or a value is out of range.
    pub fn new(landscape: &Landscape) -> Result<Self, Error> {
        landscape.check()?;
        let mesh = Mesh::new(landscape.landmarks.iter().map(|mark| mark.position).collect())?;
        Ok(Self { landscape: landscape.clone(), mesh })
    }

    /// The pairs of landmarks that are joined, by their indices.
    pub fn edges(&self) -> &[[usize; 2]] {
        &self.mesh.edges
    }

    /// Every named parameter at `position`, with those of the patch if there is one.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) unless both coordinates lie within ±10⁹.
    pub fn parameters_at(&self, position: [f64; 2]) -> Result<BTreeMap<String, f64>, Error> {
        let (weights, landmarks) = (self.weights(position)?, &self.landscape.landmarks);
        let mut parameters = landmarks[0].parameters.clone();
        for (name, value) in &mut parameters {
            let values = weights.iter().map(|&(i, weight)| (landmarks[i].parameters[name], weight));
            let is_logarithmic = self.landscape.logarithmic.contains(name);
            *value =
                if is_logarithmic { blend::logarithmic(values) } else { blend::linear(values) };
        }
        if let Some(patch) = self.patch(&weights)? {
            let named =
                patch.parameters().filter_map(|key| Some((key.to_string(), patch.get(key)?)));
            parameters.extend(named);
        }
        Ok(parameters)
    }

    /// The patch at `position`, for [`synthesize`](crate::synthesize).
    ///
    /// Besides the named parameters, the duration and the modes are blended. Modes are paired by
    /// index, and a mode fades out as the position nears a landmark that lacks it. The gesture is
    /// that of the landmark with the most weight, stretched to the duration.
    ///
    /// # Errors
    /// Those of [`parameters_at`](Self::parameters_at), and
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if the landmarks have no patches.
    pub fn patch_at(&self, position: [f64; 2]) -> Result<Patch, Error> {
        self.patch(&self.weights(position)?)?.ok_or_else(no_patches)
    }

    fn weights(&self, position: [f64; 2]) -> Result<Vec<Weight>, Error> {
        for (name, coordinate) in ["x", "y"].into_iter().zip(position) {
            check::option(name, coordinate, -MAX_COORDINATE..=MAX_COORDINATE)?;
        }
        Ok(self.mesh.weights(position))
    }

    fn patch(&self, weights: &[Weight]) -> Result<Option<Patch>, Error> {
        let part =
            |&(i, weight): &Weight| Some((self.landscape.landmarks[i].patch.as_ref()?, weight));
        let parts: Option<Vec<_>> = weights.iter().map(part).collect();
        parts.map(|parts| blend::patches(&parts)).transpose()
    }
}
