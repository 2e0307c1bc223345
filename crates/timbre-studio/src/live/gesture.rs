//! What a player does on the Instrument page.

use anyhow::{Result, bail};
use serde::Deserialize;
use timbre_models::{Control, Event};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Gesture {
    /// A key and its velocity. A velocity of 0 releases the key.
    Key(f64, f64),
    /// A control by its name, and its value.
    Set(String, f64),
    /// Ends every note, even one that a pedal holds.
    Silence,
}

impl Gesture {
    pub(crate) fn event(&self) -> Result<Event> {
        let (name, value) = match *self {
            Self::Key(key, velocity) => return Ok(Event::note_on(key, velocity)),
            Self::Silence => return Ok(Event::all_sound_off()),
            Self::Set(ref name, value) => (name.as_str(), value),
        };
        let control = match name {
            "pedal" => return Ok(Event::pedal(value >= 0.5)),
            "sostenuto" => return Ok(Event::sostenuto(value >= 0.5)),
            "bend" => return Ok(Event::bend(value)),
            "brightness" => return Ok(Event::brightness(value)),
            "morph" => return Ok(Event::morph(value)),
            "volume" => Control::Volume,
            "expression" => Control::Expression,
            "pressure" => Control::Pressure,
            "pan" => Control::Pan,
            "spread" => Control::Spread,
            "vibrato" => Control::Vibrato,
            "vibratoRate" => Control::VibratoRate,
            "attack" => Control::Attack,
            "release" => Control::Release,
            "noise" => Control::Noise,
            "legato" => Control::Legato,
            "portamento" => Control::Portamento,
            _ => bail!("no control is called {name:?}"),
        };
        Ok(Event::control(control, value))
    }
}
