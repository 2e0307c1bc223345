//! Matching a sound with our own models.

use timbre_core::{Error, ErrorKind, Model, check};
use timbre_kernels::peak;

use super::measure::{Heard, hold_peak};
use super::target::{Reference, Target};
use super::{Options, fitter};
use crate::search::History;
use crate::{Contact, GesturePoint, Parameter, Patch, SynthOptions, synthesize};

/// About the share of the time that [`analyze`] takes before its search.
const MEASURING: f64 = 0.5;

/// The evaluations of that search, unless the options give a number.
const POLISHING: usize = 40;

/// A match further than this from its recording is poor. Matches of single objects have all been
/// nearer.
const FAR: f64 = 7.0;

/// The highest regularity that counts as a creak. A creak's pitch moves as a melody's does, but its
/// slips are far less regular than a note's periods.
const CREAKING: f64 = 0.7;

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

impl Match {
    /// Whether to warn the user that the reference does not seem to be a single struck or rubbed
    /// object.
    ///
    /// A patch can have a small distance from a melody or a voice and still not reproduce it. So
    /// pass in whether the reference is a melody, as `timbre_f0::is_melody` tells. That flag is
    /// ignored if the patch is a creak, whose pitch also moves.
    pub fn is_poor(&self, is_melody: bool) -> bool {
        let is_creak = self.patch.gesture.iter().any(|point| point.slips_per_m > 0.0)
            && self.patch.noise.as_ref().is_some_and(|noise| noise.regularity < CREAKING);
        self.distance > FAR || is_melody && !is_creak
    }
}

/// Builds a patch from a recording alone.
///
/// Unless the options give a [contact](Options::contact), it is an impact if the sound starts at
/// its loudest and dies away, and otherwise friction. The [`gesture`] follows the recording's
/// blows, or its level and the rate of its slips. Up to 48 modes model the part that rings, and
/// [`Noise`](crate::Noise) models the rest. A search then refines the decay time, and the stiffness
/// of an impact or the grip of friction.
///
/// Played with the options' seed, the patch has the recording's level, and its peak is at most
/// 1.5 dB above the recording's. Rumble below 14 Hz is left out.
///
/// # Errors
///
/// Those of [`tune`].
pub fn analyze(reference: &[f32], sample_rate_hz: f64, options: &Options) -> Result<Match, Error> {
    let (recorded, reference) = (reference, Reference::new(reference, sample_rate_hz)?.audible());
    options.check()?;
    check_length(&reference)?;
    let (heard, progress) = (Heard::new(&reference), &options.search.progress);
    let contact = options.contact.clone().unwrap_or_else(|| heard.contact());
    let start = heard.patch(&contact, &progress.stage(0.0, MEASURING))?;
    let parameters: &[Parameter] = match start.contact {
        Contact::Impact(_) => &[Parameter::Gain, Parameter::DecaySecs, Parameter::Stiffness],
        Contact::Friction(_) => &[Parameter::Gain, Parameter::DecaySecs, Parameter::Grip],
    };
    let budget = if options.has_budget { options.search.evaluations } else { POLISHING };
    let searching = options.clone().evaluations(budget).progress(progress.stage(MEASURING, 1.0));
    let mut found = search(&reference, &start, parameters, &searching)?;
    let sound = hold_peak(
        &mut found.patch,
        peak(recorded),
        sample_rate_hz,
        &SynthOptions::default().seed(options.search.seed),
    )?;
    found.distance = super::distance(recorded, &sound, sample_rate_hz)?;
    Ok(found)
}

/// Searches the whole ranges of `parameters` for the variant of `start` that is nearest to the
/// reference.
///
/// If `parameters` is empty, it searches the frequency and the decay time. For an impact it adds
/// the stiffness, the dissipation and the exciter's mass. For friction it adds the mass, the
/// velocity, the normal force, the bristles' stiffness, the viscosity and the roughness.
///
/// The gain needs no search: it is set, within its range, to match the reference's level. It stays
/// as it is only if the options [keep the level](Options::keep_level) and it is not among
/// `parameters`. The modes and the gesture do not change.
///
/// # Errors
///
/// Those of [`distance`](super::distance) and [`Patch::set`], [`ErrorKind::InvalidModel`] if
/// `start` is not valid, [`ErrorKind::InvalidOption`] for an option outside its range, a reference
/// of over an hour, or the gain as the only parameter, and [`ErrorKind::Cancelled`].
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
/// For friction, the effort is the RMS level every 20 ms, and drives the normal force and the
/// speed. For an impact, there is a blow wherever the sound rises by 8 dB within a few
/// milliseconds, and always at least one.
///
/// # Errors
///
/// Those of [`distance`](super::distance) for the reference.
pub fn gesture(
    reference: &[f32],
    sample_rate_hz: f64,
    contact: &Contact,
) -> Result<Vec<GesturePoint>, Error> {
    Ok(Heard::new(&Reference::new(reference, sample_rate_hz)?).gesture(contact))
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
    check_length(reference)?;
    let mut patch = Patch { duration_secs: reference.duration_secs(), ..start.clone() };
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
        // The shift keeps these seeds away from the small ones that a reference may have been made
        // with.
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

fn check_length(reference: &Reference) -> Result<(), Error> {
    check::option(
        "the reference's length in seconds",
        reference.duration_secs(),
        Patch::DURATION_SECS,
    )
}

/// `parameters` without the gain and without duplicates.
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
