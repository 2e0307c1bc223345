//! The demo's last part: the note morphs into another, and becomes an instrument.

use anyhow::Result;
use timbre_models::attributes::{EnvelopeTrends, Mda, SpectralEnvelope, Trend, ida};
use timbre_models::play::live::{Cue, Event, Options, Song, Synth};
use timbre_models::play::{self, Amounts};

use super::note::RATE_HZ;
use super::page::Section;
use super::tour::Tour;
use crate::model::Model;

/// The key, the length in beats, and the velocity of each note.
const MELODY: [(f64, f64, f64); 9] = [
    (57.0, 1.0, 0.5),
    (61.0, 1.0, 0.6),
    (64.0, 1.0, 0.7),
    (69.0, 3.0, 0.95),
    (68.0, 1.0, 0.8),
    (66.0, 1.0, 0.7),
    (64.0, 2.0, 0.7),
    (59.0, 2.0, 0.55),
    (57.0, 4.0, 0.45),
];

const BEAT_SECS: f64 = 0.3;

pub(super) fn morph(tour: &Tour<'_>, model: &Model) -> Result<Section> {
    let (note, string) = (tour.chain.hla(model.clone())?, tour.chain.hla(plucked().into())?);
    let step = |percent: u8| {
        let between = play::morph(&note, &string, &Amounts::all(f64::from(percent) / 100.0))?;
        let caption = format!("{percent}% of the way to the string.");
        tour.play(&format!("morph-{percent}.wav"), &between.into(), &caption)
    };
    Ok(Section {
        title: "A morph",
        lead: "The note turns into a plucked string a fifth higher. Each step is one note with one \
               attack, not a mix of two.",
        items: [25, 50, 75, 100].into_iter().map(step).collect::<Result<_>>()?,
    })
}

pub(super) fn melody(tour: &Tour<'_>, model: &Model, seed: u64) -> Result<Section> {
    let notes = [ida::Note::new(&tour.chain.hla(model.clone())?)?];
    let instrument = ida::analyze(&notes, &Default::default())?;
    let (mut cues, mut secs) = (Vec::new(), 0.0);
    for (key, beats, velocity) in MELODY {
        cues.push(Cue::new(secs, Event::note_on(key, velocity)));
        secs += beats * BEAT_SECS;
        cues.push(Cue::new(secs - 0.3 * BEAT_SECS, Event::note_off(key)));
    }
    let mut synth = Synth::new(&instrument, RATE_HZ, &Options::default().seed(seed))?;
    let sound = synth.render_song(&Song::new(cues))?;
    Ok(Section {
        title: "An instrument",
        lead: "An instrument built from this one note plays any pitch, at any loudness, for as \
               long as a key is held.",
        items: vec![tour.sound("melody.wav", &sound, "a melody on the real-time synthesiser.")?],
    })
}

/// An E4 given as an MDA, whose higher harmonics die away faster.
fn plucked() -> Mda {
    let mut envelope = EnvelopeTrends::new(0.004, 1.8, 0.1);
    envelope.start_of_release_db = Trend::new(-24.0, -12.0, 0.0);
    envelope.sustain_form = Trend::new(-2.8, -1.4, 0.0);
    let spectrum = SpectralEnvelope::new(0.3, 3.0, 0.4, 0.42, 0.24, 0.2);
    let mut string = Mda::new(329.63, 24, spectrum, envelope);
    string.inharmonicity = 2e-4;
    string
}
