//! A place in a stored landscape, as the command line gives it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use timbre_models::design::landscape::{Interpolator, Landscape};
use timbre_models::{Error, io};

use crate::args::{Usage, blame_flags};
use crate::outputs::Protected;

#[derive(clap::Args)]
pub(super) struct Spot {
    /// A landscape from `design landscape build`
    #[arg(value_name = "LANDSCAPE")]
    pub(super) file: PathBuf,

    /// The place on the map: coordinates such as 0.2,-0.1, or the name of a landmark
    #[arg(long, value_name = "X,Y|NAME", allow_hyphen_values = true)]
    at: String,
}

impl Spot {
    /// Reads the landscape, and asks it for something at this place.
    pub(super) fn ask<T>(
        &self,
        question: impl FnOnce(&Interpolator, [f64; 2]) -> Result<T, Error>,
    ) -> Result<T> {
        let landscape: Landscape = io::read_model(&self.file)?;
        let named = landscape.landmarks.iter().filter(|landmark| landmark.name == self.at);
        let position = position(&self.at).or_else(|hint| match named.collect::<Vec<_>>()[..] {
            [landmark] => Ok(landmark.position),
            [] => Err(Usage(format!("no landmark is named {:?}; {hint}", self.at))),
            _ => Err(Usage(format!("several landmarks are named {:?}; {hint}", self.at))),
        })?;
        let answer = question(&Interpolator::new(&landscape)?, position).map_err(blame_flags);
        answer.with_context(|| self.file.display().to_string())
    }

    pub(super) fn protect_from(&self, output: &Path) -> Result<()> {
        Protected::new(std::slice::from_ref(&self.file)).check(output)
    }
}

pub(super) fn position(text: &str) -> Result<[f64; 2], &'static str> {
    let number = |text: &str| text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    let parsed = text.split_once(',').and_then(|(x, y)| Some([number(x)?, number(y)?]));
    parsed.ok_or("a position is X,Y, such as 0.5,-0.25")
}
