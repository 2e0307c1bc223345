//! Builds an instrument from an SFZ sample library, and plays a chord on it block by block.
//!
//! `cargo run --release -p timbre-models --example sampler -- OUT.wav LIBRARY.sfz`

use timbre_models::play::library::{self, BuildOptions, Instrument};
use timbre_models::play::live::Synth;
use timbre_models::{Error, Event, io};

const RATE_HZ: f64 = 48_000.0;
const BLOCK: usize = 128;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    let [output, sfz] = &paths[..] else {
        return Err("usage: sampler OUT.wav LIBRARY.sfz".into());
    };
    let instrument = build(sfz)?;

    // From here on, the synthesiser allocates nothing.
    let mut synth = Synth::new(&instrument, RATE_HZ, &Default::default())?;
    let samples = |secs: f64| (secs * RATE_HZ) as usize;
    for (secs, key) in [(0.0, 60.0), (0.25, 64.0), (0.5, 67.0)] {
        synth.send(samples(secs), Event::note_on(key, 0.6))?;
    }
    synth.send(samples(1.5), Event::all_notes_off())?;
    let mut sound = vec![0.0; samples(2.5)];
    for block in sound.chunks_mut(BLOCK) {
        synth.render_into(block);
    }
    io::write_audio(output, &sound, RATE_HZ, &Default::default())?;
    Ok(())
}

/// Analyses every sample, which takes seconds: keep it off the audio thread.
fn build(sfz: &str) -> Result<Instrument, Error> {
    let mut regions = io::read_sfz(sfz)?;
    regions.retain(|region| region.unplayed.is_none());
    let files: Vec<_> = regions.iter().map(|region| (&*region.path, &region.zone)).collect();
    let read = |index: usize| {
        io::read_audio(files[index].0, &Default::default())
            .map(|audio| (audio.samples, audio.sample_rate_hz))
    };
    let built = library::build(&files, read, &BuildOptions::default().keep_recordings(true))?;
    built.skipped.iter().for_each(|reason| eprintln!("left out {reason}"));
    Ok(built.instrument)
}
