//! The sounds that the studio opens with. The library plays each from a few numbers.

use timbre_models::attributes::Attribute::{self, *};
use timbre_models::attributes::{EnvelopeTrends, Formant, Hla, Mda, SpectralEnvelope, Trend, mda};
use timbre_models::design::{self, GesturePoint, Parameter, Patch};
use timbre_models::play::{self, live::Synth};
use timbre_models::{Cue, Error, Event, Song};

use super::Item;
use super::file::{Data, File};

pub(super) const RATE_HZ: f64 = 44_100.0;

/// The key of each note, and its length in seconds. It stays within half an octave of the voice.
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

/// How hard each knock is, and how its place changes the pitch and the decay.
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
        file("Voice", || sound(&voice()?)),
        file("Brass", || sound(&brass()?)),
        file("Flute", || sound(&flute()?)),
        file("Plucked string", || sound(&string()?)),
        file("Bowed string", || sound(&bowed()?)),
    ];
    let single = [file("Tune", tune), file("Gong", gong), file("Knocks", knocks)];
    let single = single.map(|file| Item::of(String::new(), vec![file]));
    [Item::of("Five notes".to_owned(), notes)].into_iter().chain(single).collect()
}

fn sound(note: &Hla) -> Result<Vec<f32>, Error> {
    play::synthesize(note, RATE_HZ, &Default::default())
}

/// Every note starts after a moment of silence, peaks at one level, and is a little unsteady.
fn note(mut model: Mda, settings: &[(Attribute, f64)]) -> Result<Hla, Error> {
    model.envelope.start_secs = Trend::new(0.04, 0.004, 0.0);
    model.duration_secs += 0.1;
    let hla = mda::synthesize(&model, &Default::default())?;
    play::set(&hla, &[&[(Shimmer, 0.02), (Jitter, 0.0008)], settings, &[(LevelDb, -14.0)]].concat())
}

fn voice() -> Result<Hla, Error> {
    let mut spectrum = SpectralEnvelope::new(0.2, 4.6, 0.22, 0.5, 0.33, 0.15);
    spectrum.formants = [(3.3, 0.3, 7.0), (12.5, 0.2, 15.0), (16.5, 0.12, 8.0)]
        .map(|(harmonic, octaves, db)| Formant::new(harmonic, octaves, db))
        .into();
    let mut envelope = EnvelopeTrends::new(0.16, 1.4, 0.34);
    envelope.attack_secs.per_octave = 0.03;
    envelope.end_of_attack_db = Trend::new(0.0, -1.5, 0.0);
    envelope.start_of_release_db = Trend::new(-3.0, 0.8, 0.0);
    envelope.release_form = Trend::new(-2.0, -0.6, 0.0);
    let vibrato = [(VibratoRateHz, 5.4), (VibratoDepthCents, 45.0), (VibratoDelaySecs, 0.6)];
    note(Mda::new(220.0, 40, spectrum, envelope), &[&vibrato[..], &[(NoiseDb, -42.0)]].concat())
}

fn brass() -> Result<Hla, Error> {
    let mut envelope = EnvelopeTrends::new(0.04, 1.2, 0.16);
    envelope.attack_secs.per_octave = 0.025;
    envelope.start_of_release_db = Trend::new(-2.0, -2.5, 0.0);
    envelope.release_form = Trend::new(-1.0, -1.0, 0.0);
    let spectrum = SpectralEnvelope::new(0.2, 5.2, 0.11, 0.43, 0.42, 0.05);
    note(Mda::new(293.66, 30, spectrum, envelope), &[(NoiseDb, -48.0)])
}

fn flute() -> Result<Hla, Error> {
    let mut envelope = EnvelopeTrends::new(0.09, 1.3, 0.2);
    envelope.end_of_attack_db = Trend::new(-5.0, -2.0, 0.0);
    let spectrum = SpectralEnvelope::new(0.2, 1.8, 0.6, 0.35, 0.16, 0.3);
    let settings = [(TremoloRateHz, 4.8), (TremoloDepthDb, 1.5), (NoiseDb, -28.0)];
    note(Mda::new(523.25, 14, spectrum, envelope), &settings)
}

fn string() -> Result<Hla, Error> {
    let mut envelope = EnvelopeTrends::new(0.005, 1.7, 0.15);
    envelope.start_of_release_db = Trend::new(-20.0, -9.0, 0.0);
    envelope.sustain_form = Trend::new(-2.3, -1.0, 0.0);
    let spectrum = SpectralEnvelope::new(0.2, 4.5, 0.26, 0.4, 0.3, 0.3);
    note(Mda::new(164.81, 36, spectrum, envelope), &[(Inharmonicity, 1e-4), (Shimmer, 0.005)])
}

fn bowed() -> Result<Hla, Error> {
    let mut envelope = EnvelopeTrends::new(0.35, 1.0, 0.45);
    envelope.end_of_attack_db = Trend::new(-4.0, -1.0, 0.0);
    envelope.release_form = Trend::new(-3.0, -0.5, 0.0);
    let spectrum = SpectralEnvelope::new(0.2, 7.0, 0.2, 0.32, 0.35, 0.25);
    let settings = [(VibratoRateHz, 6.0), (VibratoDepthCents, 14.0), (NoiseDb, -36.0)];
    note(Mda::new(110.0, 60, spectrum, envelope), &settings)
}

fn tune() -> Result<Vec<f32>, Error> {
    let (mut cues, mut start_secs) = (Vec::new(), 0.05);
    for (key, secs) in TUNE {
        cues.push(Cue::new(start_secs, Event::note_on(key, 0.9)));
        start_secs += secs;
        cues.push(Cue::new(start_secs - 0.12, Event::note_off(key)));
    }
    Synth::new(&brass()?, RATE_HZ, &Default::default())?.render_song(&Song::new(cues))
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
