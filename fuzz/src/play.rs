//! Each kind of model is refused, or plays as finite samples.

use timbre_models::attributes::ida::{self, Ida};
use timbre_models::attributes::{Hla, Mda, hla, mda};
use timbre_models::play::live::{Source, Synth};
use timbre_models::{Event, Partials, ltf};

use crate::{Dice, assert_finite, granted};

const RATE_HZ: f64 = 8000.0;

pub fn partials(partials: &Partials) {
    if let Some(sound) = granted(ltf::synthesize(partials, RATE_HZ, &Default::default())) {
        assert_finite(&sound);
    }
}

pub fn hla(model: &Hla) {
    granted(hla::synthesize(model, &Default::default())).inspect(partials);
}

pub fn mda(model: &Mda, dice: &mut Dice) {
    let options = mda::SynthOptions::default().variation(dice.pick(&[0.0, 1.0]));
    granted(mda::synthesize(model, &options)).inspect(hla);
}

pub fn ida(model: &Ida, dice: &mut Dice) {
    let options = ida::SynthOptions::default().loudness(dice.linear(0.0, 1.0));
    granted(ida::synthesize(model, dice.log(8.0, 20e3), &options)).inspect(hla);
}

/// Plays a few events in real time, with a morph towards `second` if there is one.
pub fn live<'a>(source: impl Into<Source<'a>>, second: Option<&'a Hla>, dice: &mut Dice) {
    let (rate_hz, options) = (dice.pick(&[RATE_HZ, 1e3, 768e3]), Default::default());
    let synth = match second {
        Some(second) => Synth::morphing(source, second, rate_hz, &options),
        None => Synth::new(source, rate_hz, &options),
    };
    let Some(mut synth) = granted(synth) else { return };
    let pitch = dice.linear(0.0, 127.0);
    let mut block = [0.0; 300];
    for event in [
        Event::note_on(60.0, 1.0),
        Event::note_on(pitch, dice.linear(0.0, 1.0)),
        Event::morph(dice.linear(0.0, 1.0)),
        Event::brightness(dice.linear(-1.0, 1.0)),
        Event::bend(dice.linear(-128.0, 128.0)),
        Event::all_notes_off(),
    ] {
        synth.send(dice.byte().into(), event).unwrap();
        synth.render_into(&mut block);
        assert_finite(&block);
    }
}
