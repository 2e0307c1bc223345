//! Rebuilds one recording from the pieces of others, and keeps its harmony.
//!
//! `cargo run --release -p timbre-models --example mosaic -- OUT.wav TARGET.wav CORPUS.wav...`

use timbre_models::io;
use timbre_models::nmf::{self, Corpus, CorpusOptions, Feature, Options, SynthOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    let [output, target, sources @ ..] = &paths[..] else {
        return Err("usage: mosaic OUT.wav TARGET.wav CORPUS.wav...".into());
    };
    let target = io::read_audio(target, &Default::default())?;
    let rate_hz = target.sample_rate_hz;

    // With a copy at every semitone of an octave, the corpus has each note that a chord may need.
    let shifts: Vec<f64> = (-6..=5).map(f64::from).collect();
    let mut corpus = Corpus::new(rate_hz, &CorpusOptions::default().shifts_semitones(&shifts))?;
    for source in sources {
        let audio = io::read_audio(source, &Default::default())?;
        corpus.add(&audio.samples, audio.sample_rate_hz)?;
    }

    let options = Options::default().feature(Feature::Chroma);
    let activations = nmf::analyze(&corpus, &target.samples, rate_hz, &options)?;
    let mosaic = nmf::synthesize(&corpus, &activations, &SynthOptions::default().max_peak(1.0))?;
    io::write_audio(output, &mosaic, rate_hz, &Default::default())?;
    Ok(())
}
