//! The trained classifier.

use std::collections::{BTreeMap, HashSet};
use std::sync::OnceLock;

use timbre_core::{Error, ErrorKind, Model, Sealed, check};

use super::features::{self, Features, LIMIT};
use super::gaussian::{self, Gaussian};
use super::regression::Sums;

/// Each class takes some 100 kB once it is fitted.
const MAX_CLASSES: usize = 4096;

/// Recognises the instrument of a note, from the labelled notes that it was trained on. Each class
/// is a Gaussian whose mean varies with the pitch.
///
/// A note with the d attributes x goes to the class that minimises
///
/// ```text
/// ln |s·C| + (30 + d)·ln(1 + (x − m)ᵀ (s·C)⁻¹ (x − m) / 30),    C = (S + d·P) / (n − 1 + d)
/// ```
///
/// which is Jensen's (11.7) with the heavier tails of Student's distribution. The mean m is a curve
/// over the octaves, and s ≥ 1 grows at pitches far from the class's n notes. S is their scatter
/// around the curve, and P the covariance within all classes, shrunk towards its diagonal by a
/// closed formula. So training needs no iterative search, and a class may have a single note.
/// Neither the pitch itself nor the size of a class counts as evidence.
///
/// With the feature `serde` it is stored as the names of its attributes and their values for each
/// note, from which the Gaussians are fitted on first use. See the [module](super) for an example.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Classifier {
    attributes: Vec<String>,
    pub(super) classes: Vec<Class>,
    #[cfg_attr(feature = "serde", serde(skip))]
    fitted: OnceLock<Fitted>,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub(super) struct Class {
    name: String,
    pub(super) notes: Vec<Example>,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub(super) struct Example {
    pub(super) f0_hz: f64,
    /// In the order of the classifier's attributes.
    pub(super) values: Vec<f64>,
}

#[derive(Debug, Clone)]
struct Fitted {
    /// Where each attribute lies in a note's [`Features`], which may have more.
    columns: Vec<usize>,
    gaussians: Vec<Option<Gaussian>>,
}

/// What a [`Classifier`] makes of one note.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The most likely class.
    pub class: String,
    /// Its probability, given that the note belongs to one of the classes. A note of some other
    /// instrument can get a high one too.
    pub confidence: f64,
    /// The probability of each of the [classes](Classifier::classes). They add up to 1.
    pub probabilities: Vec<f64>,
}

impl Classifier {
    /// Learns from pairs of a class name and a note. The classes are sorted by name.
    ///
    /// # Errors
    /// [`InvalidModel`](ErrorKind::InvalidModel) for fewer than 2 classes, or more than 4096.
    pub fn train(
        notes: impl IntoIterator<Item = (impl Into<String>, Features)>,
    ) -> Result<Self, Error> {
        let mut by_name: BTreeMap<String, Vec<Example>> = BTreeMap::new();
        for (name, Features { f0_hz, values }) in notes {
            by_name.entry(name.into()).or_default().push(Example { f0_hz, values });
        }
        let classifier = Self {
            attributes: features::names().map(String::from).collect(),
            classes: by_name.into_iter().map(|(name, notes)| Class { name, notes }).collect(),
            fitted: OnceLock::new(),
        };
        classifier.check()?;
        Ok(classifier)
    }

    /// The name of each class, and the number of notes that it was learnt from.
    pub fn classes(&self) -> impl ExactSizeIterator<Item = (&str, usize)> {
        self.classes.iter().map(|class| (class.name.as_str(), class.notes.len()))
    }

    /// Names the class of a note.
    ///
    /// # Errors
    /// [`InvalidModel`](ErrorKind::InvalidModel) if the classifier was deserialised from values
    /// that are not valid.
    pub fn predict(&self, note: &Features) -> Result<Prediction, Error> {
        let Fitted { columns, gaussians } = self.fitted()?;
        let values: Vec<f64> = columns.iter().map(|&column| note.values[column]).collect();
        let (best, probabilities) = gaussian::weigh(gaussians, note.f0_hz, &values);
        let class = self.classes[best].name.clone();
        Ok(Prediction { class, confidence: probabilities[best], probabilities })
    }

    fn fitted(&self) -> Result<&Fitted, Error> {
        if let Some(fitted) = self.fitted.get() {
            return Ok(fitted);
        }
        self.check()?;
        let columns = self.columns()?;
        Ok(self.fitted.get_or_init(|| {
            let curves = self.sums().iter().map(Sums::fit).collect();
            Fitted { columns, gaussians: gaussian::fit(curves) }
        }))
    }

    /// The regression sums of each class. The classifier must have been checked.
    pub(super) fn sums(&self) -> Vec<Sums> {
        let sums = |class: &Class| {
            let mut sums = Sums::new(self.attributes.len());
            class.notes.iter().for_each(|note| sums.add(note.f0_hz, &note.values, 1.0));
            sums
        };
        self.classes.iter().map(sums).collect()
    }

    fn columns(&self) -> Result<Vec<usize>, Error> {
        let column = |name: &String| {
            features::names().position(|known| known == name).ok_or_else(|| {
                invalid(format!("attributes names {name:?}, which this version cannot measure"))
            })
        };
        self.attributes.iter().map(column).collect()
    }
}

impl Sealed for Classifier {}

impl Model for Classifier {
    const KIND: &'static str = "classifier";
    const VERSION: u32 = 1;

    fn check(&self) -> Result<(), Error> {
        if self.columns()?.is_empty() {
            return Err(invalid("attributes is empty".into()));
        }
        check_distinct("attributes", &self.attributes)?;
        let needed = "a classifier needs notes of at least two classes";
        match self.classes.as_slice() {
            [] => return Err(invalid(format!("{needed}, and there are none"))),
            [only] => return Err(invalid(format!("{needed}, and all are of {:?}", only.name))),
            classes => check::count("classes", classes.len(), MAX_CLASSES)?,
        }
        check_distinct("classes", self.classes.iter().map(|class| &class.name))?;
        self.classes.iter().enumerate().try_for_each(|(i, class)| {
            class.check(self.attributes.len()).map_err(|e| e.within(format!("classes[{i}]")))
        })
    }
}

impl Class {
    fn check(&self, attributes: usize) -> Result<(), Error> {
        if self.notes.is_empty() {
            return Err(invalid("notes is empty".into()));
        }
        self.notes.iter().enumerate().try_for_each(|(i, note)| {
            note.check(attributes).map_err(|error| error.within(format!("notes[{i}]")))
        })
    }
}

impl Example {
    fn check(&self, attributes: usize) -> Result<(), Error> {
        check::field("f0_hz", self.f0_hz, 1.0..=1e6)?;
        let found = self.values.len();
        if found != attributes {
            return Err(invalid(format!("values has {found} entries for {attributes} attributes")));
        }
        check::column("values", &self.values, attributes, -LIMIT..=LIMIT)
    }
}

fn check_distinct<'a>(
    list: &str,
    names: impl IntoIterator<Item = &'a String>,
) -> Result<(), Error> {
    let mut seen = HashSet::new();
    let repeated = names.into_iter().find(|&name| !seen.insert(name));
    repeated.map_or(Ok(()), |name| Err(invalid(format!("{list} names {name:?} twice"))))
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidModel, message)
}
