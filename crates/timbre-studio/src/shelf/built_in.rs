//! The sounds that the studio opens with. The library synthesises each from a few numbers.

use timbre_models::design::{self, GesturePoint, Parameter, Patch};
use timbre_models::play::{self, live::Synth};
use timbre_models::{Cue, Error, Event, Song};

use super::Item;
use super::file::{Data, File};

pub(super) const RATE_HZ: f64 = 44_100.0;

/// The key of each note, and its length in seconds. The tune stays within half an octave of the
/// built-in voice.
const TUNE: [(f64, f64); 10] = [
    (56.0, 0.3),
    (59.0, 0.3),
    (63.0, 0.6),
    (61.0, 0.3),
    (59.0, 0.3),
    (58.0, 0.6),
    (54.0, 0.3),
    (51.0, 0.3),
    (54.0, 0.3),
    (56.0, 0.8),
];

/// The force of each knock, and factors on its pitch and decay for where it lands.
const KNOCKS: [[f64; 3]; 8] = [
    [0.9, 1.0, 1.0],
    [0.5, 1.01, 0.7],
    [0.7, 0.99, 1.3],
    [1.0, 1.0, 0.8],
    [0.4, 0.98, 1.1],
    [0.8, 1.02, 1.5],
    [0.6, 1.0, 0.6],
    [0.95, 0.99, 1.2],
];

pub(super) fn items() -> Vec<Item> {
    let file = |name, make| File::sound(name, Data::BuiltIn(make));
    let notes = vec![
        file("Voice", || note("voice")),
        file("Brass", || note("brass")),
        file("Flute", || note("flute")),
        file("Plucked string", || note("plucked string")),
        file("Bowed string", || note("bowed string")),
    ];
    let single = [file("Tune", tune), file("Gong", gong), file("Knocks", knocks)];
    let single = single.map(|file| Item::of(String::new(), vec![file]));
    [Item::of("Five notes".to_owned(), notes)].into_iter().chain(single).collect()
}

fn note(preset: &str) -> Result<Vec<f32>, Error> {
    play::synthesize(&play::preset(preset)?, RATE_HZ, &Default::default())
}

fn tune() -> Result<Vec<f32>, Error> {
    let (mut cues, mut start_secs) = (Vec::new(), 0.05);
    for (key, secs) in TUNE {
        cues.push(Cue::new(start_secs, Event::note_on(key, 0.9)));
        start_secs += secs;
        cues.push(Cue::new(start_secs - 0.12, Event::note_off(key)));
    }
    Synth::new(&play::preset("brass")?, RATE_HZ, &Default::default())?.render_song(&Song::new(cues))
}

fn gong() -> Result<Vec<f32>, Error> {
    design::synthesize(&Patch::preset("metal")?, RATE_HZ, &Default::default())
}

fn knocks() -> Result<Vec<f32>, Error> {
    let mut take = Vec::new();
    for [effort, pitch, decay] in KNOCKS {
        let mut knock = Patch::preset("wood")?;
        knock.set(Parameter::FrequencyHz, 420.0 * pitch)?;
        knock.set(Parameter::DecaySecs, 0.25 * decay)?;
        knock.set(Parameter::Stiffness, 4e9 * effort * effort)?;
        (knock.duration_secs, knock.gesture) = (0.45, vec![GesturePoint::new(0.02, effort)]);
        take.extend(design::synthesize(&knock, RATE_HZ, &Default::default())?);
    }
    Ok(take)
}
