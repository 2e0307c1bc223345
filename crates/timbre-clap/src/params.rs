//! The parameters, and their values. Saved songs depend on each parameter's index in [`PARAMS`],
//! its key and its range, so none of those may change. New ones go at the end.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering};

use clack_plugin::events::UnknownEvent;
use clack_plugin::events::spaces::CoreEventSpace;
use timbre_models::Control;

use crate::slots;

/// The indices of the two parameters that choose the instruments.
pub(crate) const INSTRUMENT: usize = 0;
pub(crate) const MORPH_TO: usize = 1;

pub(crate) const COUNT: usize = PARAMS.len();

pub(crate) const PARAMS: [Param; 17] = {
    use Control::*;
    use Unit::*;
    let slots = slots::COUNT as f64;
    [
        Param::new("instrument", "Instrument", Slot, 1.0..=slots, 1.0, Target::Slot),
        Param::new("morph_to", "Morph to", Slot, 0.0..=slots, 0.0, Target::Slot),
        Param::new("morph", "Morph", Percent, 0.0..=1.0, 0.0, Target::Morph),
        Param::new("brightness", "Brightness", Percent, -1.0..=1.0, 0.0, Target::Brightness),
        Param::control("noise", "Breath and knock", Percent, 0.0..=4.0, 1.0, Noise),
        Param::control("attack_octaves", "Attack", Octaves, -5.0..=5.0, 0.0, Attack),
        Param::control("release_octaves", "Release", Octaves, -5.0..=5.0, 0.0, Release),
        Param::control("volume_db", "Volume", Decibels, -60.0..=12.0, 0.0, Volume),
        Param::control("pan", "Pan", Percent, -1.0..=1.0, 0.0, Pan),
        Param::control("spread", "Stereo spread", Percent, 0.0..=1.0, 0.0, Spread),
        Param::control("tuning_semitones", "Tuning", Plain("st"), -24.0..=24.0, 0.0, Tuning),
        Param::control("vibrato_cents", "Vibrato depth", Plain("cents"), 0.0..=200.0, 0.0, Vibrato),
        Param::control("vibrato_hz", "Vibrato rate", Plain("Hz"), 0.5..=12.0, 5.5, VibratoRate),
        Param::control("legato", "Legato", Switch, 0.0..=1.0, 0.0, Legato),
        Param::control("glide_secs", "Glide", Plain("s"), 0.0..=2.0, 0.0, Portamento),
        Param::control("expression", "Expression", Percent, 0.0..=1.0, 1.0, Expression),
        Param::control("pressure", "Pressure", Percent, 0.0..=1.0, 0.0, Pressure),
    ]
};

pub(crate) struct Param {
    /// Its name in a saved state.
    pub(crate) key: &'static str,
    pub(crate) name: &'static str,
    pub(crate) unit: Unit,
    pub(crate) range: RangeInclusive<f64>,
    pub(crate) initial: f64,
    pub(crate) target: Target,
}

/// What a parameter moves.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    Slot,
    Morph,
    Brightness,
    Control(Control),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Plain(&'static str),
    Percent,
    Decibels,
    /// The base-2 logarithm of a factor, so that a knob has as much travel for shorter as for
    /// longer.
    Octaves,
    Switch,
    Slot,
}

impl Param {
    const fn new(
        key: &'static str,
        name: &'static str,
        unit: Unit,
        range: RangeInclusive<f64>,
        initial: f64,
        target: Target,
    ) -> Self {
        Self { key, name, unit, range, initial, target }
    }

    const fn control(
        key: &'static str,
        name: &'static str,
        unit: Unit,
        range: RangeInclusive<f64>,
        initial: f64,
        control: Control,
    ) -> Self {
        Self::new(key, name, unit, range, initial, Target::Control(control))
    }

    pub(crate) fn is_stepped(&self) -> bool {
        matches!(self.unit, Unit::Switch | Unit::Slot)
    }

    /// The nearest valid value, or `None` for NaN.
    pub(crate) fn held(&self, value: f64) -> Option<f64> {
        let value = if self.is_stepped() { value.round() } else { value };
        (!value.is_nan()).then(|| value.clamp(*self.range.start(), *self.range.end()))
    }

    /// Converts a value to the synthesiser's unit.
    pub(crate) fn played(&self, value: f64) -> f64 {
        match self.unit {
            Unit::Decibels => 10_f64.powf(value / 20.0),
            Unit::Octaves => value.exp2(),
            _ => value,
        }
    }

    /// The value as text. For a slot this is only its number, and the caller adds the name.
    pub(crate) fn text(&self, value: f64) -> String {
        // A host's 0 may be a hair below it, and would show as −0.0.
        let value = if value.abs() < 1e-4 { 0.0 } else { value };
        match self.unit {
            Unit::Plain(unit) => format!("{value:.2} {unit}"),
            Unit::Percent => format!("{:.1} %", 100.0 * value),
            Unit::Decibels => format!("{value:.1} dB"),
            Unit::Octaves => format!("{:.3} x", value.exp2()),
            Unit::Switch => if value >= 0.5 { "On" } else { "Off" }.to_owned(),
            Unit::Slot => format!("{value:.0}"),
        }
    }

    /// The inverse of [`text`](Self::text). Any text after the number is ignored.
    pub(crate) fn parse(&self, text: &str) -> Option<f64> {
        let text = text.trim().replace(',', ".").to_lowercase();
        let is_numeric = |c: char| c.is_ascii_digit() || "+-.".contains(c);
        let number = text.split(|c| !is_numeric(c)).next()?.parse::<f64>().ok();
        self.held(match self.unit {
            Unit::Switch if number.is_none() => {
                ["off", "on"].iter().position(|word| *word == text)? as f64
            }
            Unit::Percent => number? / 100.0,
            Unit::Octaves => number?.log2(),
            _ => number?,
        })
    }
}

/// The value of each parameter, for any thread to read and set.
pub(crate) struct Values([AtomicU64; COUNT]);

impl Values {
    pub(crate) fn new() -> Self {
        Self(PARAMS.each_ref().map(|param| AtomicU64::new(param.initial.to_bits())))
    }

    pub(crate) fn get(&self, index: usize) -> f64 {
        f64::from_bits(self.0[index].load(Ordering::Relaxed))
    }

    /// Ignores an unknown parameter, and NaN.
    pub(crate) fn set(&self, index: usize, value: f64) {
        if let Some(value) = PARAMS.get(index).and_then(|param| param.held(value)) {
            self.0[index].store(value.to_bits(), Ordering::Relaxed);
        }
    }

    /// Applies `event` if it sets a parameter, and returns whether it is such an event.
    pub(crate) fn follow(&self, event: &UnknownEvent) -> bool {
        let Some(CoreEventSpace::ParamValue(event)) = event.as_core_event() else { return false };
        event.param_id().into_iter().for_each(|id| self.set(id.get() as usize, event.value()));
        true
    }

    /// The slot of the instrument and the slot to morph to, which is 0 for none.
    pub(crate) fn slots(&self) -> [usize; 2] {
        [INSTRUMENT, MORPH_TO].map(|index| self.get(index) as usize)
    }
}
