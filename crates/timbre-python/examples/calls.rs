//! The Rust half of `overhead.py`: the least time, in seconds, that one call takes on a file.

use std::hint::black_box;
use std::time::Instant;

use timbre_models::attributes::{Hla, Mda};
use timbre_models::{Partials, f0, io, ltf, nmf, play, spike, stretch};

fn least_secs<T>(mut call: impl FnMut() -> T) -> f64 {
    let (started, mut least) = (Instant::now(), f64::INFINITY);
    while started.elapsed().as_secs_f64() < 0.3 {
        let start = Instant::now();
        black_box(call());
        least = least.min(start.elapsed().as_secs_f64());
    }
    least
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, name, path]: [String; 3] =
        std::env::args().collect::<Vec<_>>().try_into().map_err(|_| "usage: calls NAME FILE")?;
    let audio = io::read_audio(&path, &Default::default())?;
    let (sound, rate_hz) = (&audio.samples, audio.sample_rate_hz);
    let partials: Partials = play::analyze(sound, rate_hz, &Default::default())?;
    let (up, auto) = (
        stretch::Options::default().semitones(3.0),
        play::SynthOptions::default().phase(ltf::Phase::Auto),
    );
    let mosaic = || {
        let mut corpus = nmf::Corpus::new(rate_hz, &Default::default())?;
        corpus.add(sound, rate_hz)?;
        let activations = nmf::analyze(&corpus, sound, rate_hz, &Default::default())?;
        nmf::synthesize(&corpus, &activations, &nmf::SynthOptions::default().max_peak(1.0))
    };
    let secs = match name.as_str() {
        "read" => least_secs(|| io::read_audio(&path, &Default::default())),
        "pitch" => least_secs(|| f0::analyze(sound, rate_hz, &Default::default())),
        "track" => least_secs(|| f0::track(sound, rate_hz, &Default::default())),
        "edit" => least_secs(|| stretch::edit(sound, rate_hz, &up)),
        "describe" => {
            least_secs(|| play::analyze::<Hla>(sound, rate_hz, &Default::default())?.summary())
        }
        "partials" => least_secs(|| play::analyze::<Partials>(sound, rate_hz, &Default::default())),
        "mda" => least_secs(|| play::analyze::<Mda>(sound, rate_hz, &Default::default())),
        "synthesize" => least_secs(|| play::synthesize(&partials, rate_hz, &auto)),
        "mosaic" => least_secs(mosaic),
        "spikes" => least_secs(|| spike::analyze(sound, rate_hz, &Default::default())),
        _ => return Err(format!("no call is named {name}").into()),
    };
    println!("{secs}");
    Ok(())
}
