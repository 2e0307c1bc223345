//! Builds an instrument from recorded notes, and plays a chord on it block by block.
//!
//! `cargo run --release -p timbre-models --example sampler -- OUT.wav NOTE.wav...`

use timbre_models::attributes::{hla, ida};
use timbre_models::play::live::Synth;
use timbre_models::{Error, Event, io, ltf};

const RATE_HZ: f64 = 48_000.0;
const BLOCK: usize = 128;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut paths = std::env::args().skip(1);
    let output = paths.next().ok_or("usage: sampler OUT.wav NOTE.wav...")?;
    let notes: Vec<ida::Note> = paths.map(|path| note(&path)).collect::<Result<_, _>>()?;
    let instrument = ida::analyze(&notes, &Default::default())?;

    // From here on, the synthesiser allocates nothing.
    let mut synth = Synth::new(&instrument, RATE_HZ, &Default::default())?;
    let samples = |secs: f64| (secs * RATE_HZ) as usize;
    for (secs, key) in [(0.0, 60.0), (0.25, 64.0), (0.5, 67.0)] {
        synth.send(samples(secs), Event::note_on(key, 0.8))?;
    }
    synth.send(samples(1.5), Event::all_notes_off())?;
    let mut sound = vec![0.0; samples(2.5)];
    for block in sound.chunks_mut(BLOCK) {
        synth.render_into(block);
    }
    io::write_wav(output, &sound, RATE_HZ, &Default::default())?;
    Ok(())
}

fn note(path: &str) -> Result<ida::Note, Error> {
    let audio = io::read_audio(path, &Default::default())?;
    let partials = ltf::analyze(&audio.samples, audio.sample_rate_hz, &Default::default())?;
    ida::Note::new(&hla::analyze(&partials, &Default::default())?)
}
