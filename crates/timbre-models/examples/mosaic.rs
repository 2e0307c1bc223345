//! Rebuilds one recording from the pieces of others.
//!
//! `cargo run --release -p timbre-models --example mosaic -- OUT.wav TARGET.wav CORPUS.wav...`

use timbre_models::io;
use timbre_models::nmf::{self, Corpus, CorpusOptions, SynthOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    let [output, target, sources @ ..] = &paths[..] else {
        return Err("usage: mosaic OUT.wav TARGET.wav CORPUS.wav...".into());
    };
    let target = io::read_audio(target, &Default::default())?;
    let rate_hz = target.sample_rate_hz;

    // Copies at other pitches let a narrow corpus follow a melody.
    let shifted = CorpusOptions::default().shifts_semitones(&[-5.0, 0.0, 7.0]);
    let mut corpus = Corpus::new(rate_hz, &shifted)?;
    for source in sources {
        let audio = io::read_audio(source, &Default::default())?;
        corpus.add(&audio.samples, audio.sample_rate_hz)?;
    }

    let activations = nmf::analyze(&corpus, &target.samples, rate_hz, &Default::default())?;
    let mosaic = nmf::synthesize(&corpus, &activations, &SynthOptions::default().max_peak(1.0))?;
    io::write_wav(output, &mosaic, rate_hz, &Default::default())?;
    Ok(())
}
