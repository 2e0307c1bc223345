//! Matching a sound with our own models.

use timbre_core::{Error, ErrorKind, Model, check};

use super::target::{Reference, Target};
use super::{Options, envelope, fitter, modes};
use crate::search::History;
use crate::{Contact, GesturePoint, Parameter, Patch, SynthOptions, synthesize};

/// A patch that sounds like a reference.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// The best patch, as long as the reference.
    pub patch: Patch,
    /// Its [`distance`](super::distance) from the reference.
    pub distance: f64,
    /// Every trial, with the parameters by name and in their own units. The first is the start.
    pub history: History,
}

/// Builds a patch from a recording alone.
///
/// Its [`gesture`] follows the recording's envelope, and up to 47 modes stand at the peaks of its
/// spectrum. Unless the options give a [contact](Options::contact), that is an impact if the sound
/// is loudest just after a blow and mostly far softer, and otherwise friction. All the usual
/// parameters of [`tune`] but the frequency are then searched.
///
/// # Errors
///
/// Those of [`tune`].
pub fn analyze(reference: &[f32], sample_rate_hz: f64, options: &Options) -> Result<Match, Error> {
    let reference = Reference::new(reference, sample_rate_hz)?;
    let contact = options.contact.clone().unwrap_or_else(|| envelope::contact(&reference));
    let gesture = envelope::gesture(&reference, &contact);
    let resonator = modes::resonator(&reference, &contact, &gesture)?;
    let start = Patch { gesture, ..Patch::new(resonator, contact) };
    let parameters = [&[Parameter::Gain], usual_parameters(&start.contact)].concat();
    search(&reference, &start, &parameters, options)
}

/// Searches the whole ranges of `parameters` for the variant of `start` that is nearest to the
/// reference.
///
/// With no parameters, it takes the frequency and the decay, and for an impact the stiffness, the
/// dissipation and the exciter's mass, or for friction the mass, the velocity, the normal force, the
/// bristles' stiffness, the viscosity and the roughness. The gain needs no search. It is set, within
/// its range, unless the options [keep the level](Options::keep_level) and it is not listed. The
/// modes and the gesture stay.
///
/// # Errors
///
/// Those of [`distance`](super::distance) and [`Patch::set`], [`ErrorKind::InvalidModel`] if `start`
/// is not valid, [`ErrorKind::InvalidOption`] for an option outside its range, a reference of over
/// an hour, or the gain as the only parameter, and [`ErrorKind::Cancelled`].
pub fn tune(
    reference: &[f32],
    sample_rate_hz: f64,
    start: &Patch,
    parameters: &[Parameter],
    options: &Options,
) -> Result<Match, Error> {
    let usual = [&[Parameter::FrequencyHz], usual_parameters(&start.contact)].concat();
    let parameters = if parameters.is_empty() { &usual } else { parameters };
    search(&Reference::new(reference, sample_rate_hz)?, start, parameters, options)
}

impl Options {
    /// Checks the options, and that [`tune`] can search these `parameters` of `start`.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidOption`] for an option outside its range, a parameter of the other kind
    /// of contact, or the gain as the only parameter.
    pub fn check_for(&self, start: &Patch, parameters: &[Parameter]) -> Result<(), Error> {
        self.check()?;
        if parameters.is_empty() { Ok(()) } else { searched(start, parameters).map(drop) }
    }
}

/// The gesture that follows a recording's amplitude envelope, with a greatest effort of 1.
///
/// For friction it has the RMS level every 20 ms, which then drives the normal force and the speed.
/// For an impact it has a blow wherever the peak level doubles within 15 ms, and at least one.
///
/// # Errors
///
/// Those of [`distance`](super::distance) for the reference.
pub fn gesture(
    reference: &[f32],
    sample_rate_hz: f64,
    contact: &Contact,
) -> Result<Vec<GesturePoint>, Error> {
    Ok(envelope::gesture(&Reference::new(reference, sample_rate_hz)?, contact))
}

fn usual_parameters(contact: &Contact) -> &'static [Parameter] {
    use Parameter::*;
    match contact {
        Contact::Impact(_) => &[DecaySecs, ExciterMassKg, Stiffness, DissipationSPerM],
        Contact::Friction(_) => &[
            DecaySecs,
            MassKg,
            VelocityMPerS,
            NormalForceN,
            BristleStiffnessNPerM,
            ViscosityNsPerM,
            Roughness,
        ],
    }
}

fn search(
    reference: &Reference,
    start: &Patch,
    parameters: &[Parameter],
    options: &Options,
) -> Result<Match, Error> {
    start.check()?;
    let duration_secs = reference.duration_secs();
    check::option("the reference's length in seconds", duration_secs, Patch::DURATION_SECS)?;
    let mut patch = Patch { duration_secs, ..start.clone() };
    let searched = searched(start, parameters)?;
    let keep_level = options.keep_level && !parameters.contains(&Parameter::Gain);
    let mut target = Target::new(reference, keep_level)?;

    let values = |positions: &[f64]| -> Vec<f64> {
        searched.iter().zip(positions).map(|(parameter, &at)| parameter.from_position(at)).collect()
    };
    let place = |patch: &mut Patch, positions: &[f64]| {
        searched.iter().zip(values(positions)).try_for_each(|(&name, value)| patch.set(name, value))
    };
    let mut compare = |positions: &[f64], draw: u64| {
        // Far from the seeds that a person would choose for a reference.
        let noise = SynthOptions::default().seed(options.search.seed ^ (draw << 32));
        place(&mut patch, positions)?;
        target.compare(&synthesize(&patch, reference.sample_rate_hz, &noise)?)
    };
    let position = |&name: &Parameter| Some(name.to_position(start.get(name)?));
    let from: Vec<f64> = searched.iter().filter_map(position).collect();
    let (best, mut history) = fitter::fit(&from, &mut compare, &options.search)?;

    place(&mut patch, &best.point)?;
    patch.gain = Parameter::Gain.held(patch.gain * best.difference.gain);
    history.names = searched.iter().map(Parameter::to_string).collect();
    history.trials.iter_mut().for_each(|trial| trial.point = values(&trial.point));
    Ok(Match { patch, distance: best.difference.distance(), history })
}

/// Each parameter but the gain, once.
fn searched(start: &Patch, parameters: &[Parameter]) -> Result<Vec<Parameter>, Error> {
    let mut searched = Vec::new();
    for &parameter in parameters {
        start.get(parameter).ok_or_else(|| start.lacks(parameter))?;
        if parameter != Parameter::Gain && !searched.contains(&parameter) {
            searched.push(parameter);
        }
    }
    if searched.is_empty() {
        let message = "a match needs a parameter to search besides the gain";
        return Err(Error::new(ErrorKind::InvalidOption, message));
    }
    Ok(searched)
}
