//! Patches to start from.

use timbre_core::{Error, ErrorKind};

use super::{Contact, Friction, GesturePoint, Impact, Mode, Patch, Resonator};

type Preset = (&'static str, fn() -> Patch);

const PRESETS: [Preset; 8] = [
    ("wood", wood),
    ("glass", glass),
    ("metal", metal),
    ("drum", drum),
    ("squeak", squeak),
    ("rim", rim),
    ("creak", creak),
    ("scrape", scrape),
];

/// The frequency ratios of a bar with free ends, a thin ring, a round membrane and a free disc.
const BAR: [f64; 5] = [1.0, 2.756, 5.404, 8.933, 13.34];
const RING: [f64; 5] = [1.0, 2.828, 5.423, 8.771, 12.87];
const MEMBRANE: [f64; 8] = [1.0, 1.593, 2.136, 2.295, 2.653, 2.917, 3.155, 3.5];
const DISC: [f64; 10] = [1.0, 1.73, 2.33, 3.91, 4.11, 6.3, 6.71, 7.34, 10.07, 11.4];

impl Patch {
    /// A built-in patch: the impacts `wood`, `glass`, `metal` and `drum`, or the frictions
    /// `squeak`, `rim`, `creak` and `scrape`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidOption`] for any other name.
    pub fn preset(name: &str) -> Result<Self, Error> {
        PRESETS.iter().find(|preset| preset.0 == name).map(|preset| preset.1()).ok_or_else(|| {
            let names = Self::preset_names().collect::<Vec<_>>().join(", ");
            let message = format!("no preset is named {name:?}; choose from {names}");
            Error::new(ErrorKind::InvalidOption, message)
        })
    }

    /// The names that [`preset`](Self::preset) takes.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|preset| preset.0)
    }
}

/// Modes whose decay times and gains fall with these powers of their frequency.
fn modes(ratios: &[f64], decay_slope: f64, gain_slope: f64) -> Vec<Mode> {
    // Rounded, so that a stored preset is easy to read.
    let fall = |ratio: f64, slope: f64| (1000.0 * ratio.powf(-slope)).round() / 1000.0;
    ratios.iter().map(|&r| Mode::new(r, fall(r, decay_slope), fall(r, gain_slope))).collect()
}

fn struck(resonator: Resonator, stiffness: f64, duration_secs: f64, gain: f64) -> Patch {
    let contact = Contact::Impact(Impact { stiffness, ..Impact::default() });
    Patch { duration_secs, gain, ..Patch::new(resonator, contact) }
}

/// A stroke that swells, holds, and lets go in time for the resonator to ring on.
fn rubbed(resonator: Resonator, friction: Friction, duration_secs: f64, gain: f64) -> Patch {
    let points = [(0.0, 0.0), (0.125, 1.0), (0.73, 1.0), (0.75, 0.0)];
    let gesture = points.map(|(at, effort)| GesturePoint::new(at * duration_secs, effort)).into();
    Patch { duration_secs, gain, gesture, ..Patch::new(resonator, Contact::Friction(friction)) }
}

fn wood() -> Patch {
    struck(Resonator::new(520.0, 0.12, 0.05, modes(&BAR, 0.8, 0.0)), 1e9, 0.25, 1.0)
}

fn glass() -> Patch {
    let resonator = Resonator::new(1180.0, 1.2, 0.05, modes(&RING, 0.7, 0.0));
    // A heavier hammer would bounce on the glass several times, and differently at each sample
    // rate.
    Patch { exciter: Resonator::rigid(0.002), ..struck(resonator, 2e10, 1.0, 3.0) }
}

fn metal() -> Patch {
    struck(Resonator::new(310.0, 2.5, 0.2, modes(&DISC, 0.4, 0.0)), 1e10, 2.0, 1.0)
}

fn drum() -> Patch {
    struck(Resonator::new(110.0, 0.45, 0.04, modes(&MEMBRANE, 1.0, 0.5)), 3e6, 0.5, 1.0)
}

fn squeak() -> Patch {
    let resonator = Resonator::new(900.0, 0.2, 0.005, modes(&BAR[..3], 0.8, 0.5));
    rubbed(resonator, Friction::default(), 0.5, 4.0)
}

fn rim() -> Patch {
    let resonator = Resonator::new(660.0, 2.0, 0.05, modes(&RING[..4], 1.2, 1.0));
    rubbed(resonator, Friction { roughness: 0.03, ..Friction::default() }, 2.0, 4.0)
}

fn creak() -> Patch {
    let friction = Friction {
        velocity_m_per_s: 0.02,
        normal_force_n: 10.0,
        stribeck_velocity_m_per_s: 0.02,
        bristle_stiffness_n_per_m: 1e6,
        ..Friction::default()
    };
    rubbed(Resonator::new(140.0, 0.1, 0.05, modes(&DISC, 0.6, 0.2)), friction, 1.0, 3.0)
}

fn scrape() -> Patch {
    let friction = Friction { velocity_m_per_s: 0.5, roughness: 2.0, ..Friction::default() };
    rubbed(Resonator::new(420.0, 0.06, 0.02, modes(&DISC, 0.5, 0.0)), friction, 1.0, 3.0)
}
