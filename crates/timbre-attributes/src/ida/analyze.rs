//! From the notes of an instrument to its IDA (Jensen §9.3).

use timbre_core::{Error, ErrorKind, Model, check};
use timbre_kernels::sort_by_key;

use super::average::{Average, mean};
use super::bands;
use super::habits::Habits;
use super::mix::mix;
use super::model::distinct;
use super::{BandModel, Detail, Ida, Layer, Note, PitchBand, floors, layers, modes};
use crate::{ErrorTerm, Hla, mda};

/// Options for [`analyze`].
#[derive(Debug, Clone)]
pub struct Options {
    keep_hlas: bool,
    max_layers: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { keep_hlas: false, max_layers: 3 }
    }
}

impl Options {
    /// Keeps the note of each pitch band as an HLA, with the detail of every partial (Jensen §9.1).
    /// By default it is an MDA with its [`Detail`], which is far smaller.
    #[must_use]
    pub fn keep_hlas(self, keep_hlas: bool) -> Self {
        Self { keep_hlas, ..self }
    }

    /// The most layers of loudness to find among the notes of a class that are not
    /// [labelled](Note::loudness), from 1 to 8; by default 3.
    #[must_use]
    pub fn max_layers(self, max_layers: usize) -> Self {
        Self { max_layers, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("max_layers", self.max_layers as f64, 1.0..=8.0)
    }
}

/// Finds the IDA of an instrument, from one note or many.
///
/// The notes of each class (way of playing) are sorted into layers of loudness, like a sampler's
/// velocity layers, and those of a layer into bands half an octave wide. Each band gets the median
/// of its notes, partial by partial. The class with the most notes comes first. Every note is used,
/// so call [`outliers`](super::outliers()) first to find any to leave out.
///
/// # Errors
/// [`TooShort`](ErrorKind::TooShort) if there are no notes; [`TooLarge`](ErrorKind::TooLarge) if
/// their labels make over 256 layers; [`InvalidOption`](ErrorKind::InvalidOption) for an option or
/// a loudness out of range.
pub fn analyze(notes: &[Note], options: &Options) -> Result<Ida, Error> {
    options.check()?;
    let mut labels = notes.iter().filter_map(|note| note.loudness);
    labels.try_for_each(|loudness| check::option("loudness", loudness, 0.0..=1.0))?;
    if notes.is_empty() {
        return Err(Error::new(ErrorKind::TooShort, "an instrument needs at least one note"));
    }
    let members = |class| notes.iter().filter(|note| note.class == class).collect::<Vec<_>>();
    let names = distinct(notes.iter().map(|note| note.class.as_str()));
    let mut classes: Vec<Vec<&Note>> = names.into_iter().map(members).collect();
    sort_by_key(&mut classes, |class| -(class.len() as f64));

    let mut ida = Ida::new(Vec::new());
    ida.sample_rate_hz = notes.iter().filter_map(|note| note.hla.sample_rate_hz).reduce(f64::max);
    for class in &classes {
        let habits = Habits::of(class);
        for (loudness, layer) in layers::part(class, options.max_layers) {
            let places = bands::gather(layer);
            let bands = places.iter().map(|notes| band(notes, &habits, options));
            ida.layers.push(Layer::new(
                &class[0].class,
                loudness,
                bands.collect::<Result<_, _>>()?,
            ));
        }
    }
    ida.check().map_err(|error| Error::new(ErrorKind::TooLarge, error.to_string()))?;
    Ok(ida)
}

fn band(notes: &[&Note], habits: &Habits, options: &Options) -> Result<PitchBand, Error> {
    let f0_hz = mean(notes.iter().map(|note| note.pitch.f0_hz.log2())).exp2();
    let mut hlas: Vec<(f64, Hla)> =
        notes.iter().map(|n| (f0_hz / n.pitch.f0_hz, n.hla.clone())).collect();
    hlas.iter_mut().for_each(|(ratio, hla)| modes::transpose(hla, *ratio));
    let inharmonic = hlas.iter().any(|(_, hla)| modes::is_inharmonic(hla));
    if inharmonic {
        // The first note leads the mix, so put the least transposed one first.
        sort_by_key(&mut hlas, |(ratio, _)| ratio.ln().abs());
    }
    let mut hla = mix(&Vec::from_iter(hlas.iter().map(|(_, hla)| hla)), Average::Median, f0_hz);
    habits.impose(&mut hla, f0_hz);
    let floors_db = std::array::from_fn(|octave| {
        [0, 1].map(|i| mean(notes.iter().map(|note| note.floors_db[octave][i])))
    });
    // An inharmonic note stays an HLA, since an MDA has only harmonics.
    if options.keep_hlas || inharmonic {
        hla.expression.keep_scoop();
        let lifts_db = floors::lifts_db(&hla, floors_db, f0_hz)?;
        floors::lift(&mut hla, &lifts_db);
        hla.tidy();
        return Ok(PitchBand::new(f0_hz, BandModel::Hla(Box::new(hla))));
    }
    // No formants are needed, since the detail corrects the spectrum, and no error term, since an
    // instrument plays no random variations.
    let mut mda = mda::analyze_for_instrument(&hla)?;
    mda.error = ErrorTerm::default();
    mda.expression.keep_scoop();
    mda.tidy();
    let rough = mda::synthesize(&mda, &Default::default())?;
    let detail = Detail::between(&rough, &hla, floors_db, f0_hz)?;
    Ok(PitchBand { detail, ..PitchBand::new(f0_hz, BandModel::Mda(Box::new(mda))) })
}
