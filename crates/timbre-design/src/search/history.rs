//! What a search has tried.

use timbre_core::{Error, ErrorKind, Model, Sealed, check};

use super::options::MAX_TRIALS;
use super::space::MAX_DIMENSIONS;

/// The evaluations of a search, in order. It is stored as `timbre/search`.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct History {
    /// A name for each coordinate, or none at all.
    pub names: Vec<String>,
    /// At most 10,000 trials.
    pub trials: Vec<Trial>,
}

/// One evaluation.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Trial {
    /// Where the objective was evaluated.
    pub point: Vec<f64>,
    /// Its value there.
    pub loss: f64,
}

impl History {
    /// The first trial with the lowest loss, or `None` if there are no trials.
    pub fn best(&self) -> Option<&Trial> {
        self.trials.iter().min_by(|a, b| a.loss.total_cmp(&b.loss))
    }
}

impl Trial {
    /// A trial with these values.
    pub fn new(point: Vec<f64>, loss: f64) -> Self {
        Self { point, loss }
    }
}

impl Sealed for History {}

impl Model for History {
    const KIND: &'static str = "search";
    const VERSION: u32 = 1;

    fn check(&self) -> Result<(), Error> {
        check::count("trials", self.trials.len(), MAX_TRIALS)?;
        let unnamed = self.trials.first().filter(|_| self.names.is_empty());
        let dimensions = unnamed.map_or(self.names.len(), |first| first.point.len());
        check::count("a point", dimensions, MAX_DIMENSIONS)?;
        for (i, Trial { point, loss }) in self.trials.iter().enumerate() {
            let fault = if point.len() != dimensions {
                format!("has {} coordinates; it must have {dimensions}", point.len())
            } else if !point.iter().chain([loss]).all(|value| value.is_finite()) {
                "holds a value that is not finite".to_owned()
            } else {
                continue;
            };
            return Err(Error::new(ErrorKind::InvalidModel, format!("trials[{i}] {fault}")));
        }
        Ok(())
    }
}
