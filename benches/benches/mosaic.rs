//! Mosaics at 44.1 kHz with a window of 4096, a hop of 1024, 20 iterations and a polyphony of 10.
//! It prints seconds.
//!
//! The corpus and the target are 30 s each. They are made of recordings if `TIMBRE_CORPUS` is set,
//! and otherwise of synthetic notes. The time depends on the sound, as activations that have fallen
//! to zero are skipped.
//!
//! The argument `long` makes the target 5 minutes long, and `huge` makes the corpus that long too.

use std::hint::black_box;
use std::time::Instant;

use rayon::ThreadPoolBuilder;
use timbre_bench::{RATE, mix, moving, noise, vibrato};
use timbre_models::io::read_audio;
use timbre_models::nmf::{
    Corpus, Cost, Feature, Options, Restrictions, Start, SynthOptions, Synthesis, analyze,
    synthesize,
};

const CORPUS: &[&str] = &["sax-phrase.wav", "piano.wav", "guit_em9.flac", "rain.wav"];
const TARGET: &[&str] = &[
    "singing-female.wav",
    "loop_amen_full.flac",
    "speech-female.wav",
    "loop_tabla.flac",
    "violin-B3.wav",
    "ambi_choir.flac",
];

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let mode = words.first().map_or("", String::as_str);
    let source = sound(CORPUS, if mode == "huge" { 300 } else { 30 });
    let mut corpus = Corpus::new(RATE, &Default::default()).unwrap();
    corpus.add(&source, RATE).unwrap();
    let short = sound(TARGET, 30);
    let plain = || Options::default().restrictions(Restrictions::default().polyphony(10));
    let case = |name, threads, target: &[f32], options: Options| {
        time(name, threads, || analyze(&corpus, target, RATE, &options).unwrap())
    };
    if mode == "huge" {
        case("5 minutes of each, two threads", 2, &sound(TARGET, 300), plain());
        return;
    }
    let activations = case("KL, all restrictions", 1, &short, plain());
    if mode == "long" {
        case("a target of 5 minutes", 1, &sound(TARGET, 300), plain());
        return;
    }
    case("a random start", 1, &short, plain().start(Start::Random));
    case(
        "a random start, nothing pruned",
        1,
        &short,
        plain().start(Start::Random).prune_below(0.0),
    );
    case("the first on two threads", 2, &short, plain());
    case("no restrictions", 1, &short, plain().restrictions(Restrictions::none()));
    case("Euclidean", 1, &short, plain().cost(Cost::Euclidean));
    case("constant-Q", 1, &short, plain().feature(Feature::ConstantQ));
    case("chroma", 1, &short, plain().feature(Feature::Chroma));
    for synthesis in [Synthesis::InverseStft, Synthesis::TemplateAddition, Synthesis::GriffinLim] {
        let options = SynthOptions::default().synthesis(synthesis);
        time(&format!("{synthesis:?}"), 1, || synthesize(&corpus, &activations, &options).unwrap());
    }
}

fn time<T: Send>(name: &str, threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let start = Instant::now();
    let result = black_box(pool.install(work));
    println!("{name:<32}{:>8.3}", start.elapsed().as_secs_f64());
    result
}

/// The recordings one after another, over and over.
fn sound(names: &[&str], secs: usize) -> Vec<f32> {
    let read = |name: &&str| {
        read_audio(timbre_bench::corpus("sounds").join(name), &Default::default()).unwrap().samples
    };
    let once: Vec<f32> = match std::env::var_os("TIMBRE_CORPUS") {
        Some(_) => names.iter().flat_map(read).collect(),
        None => notes(names.len() as u64),
    };
    once.into_iter().cycle().take(secs * RATE as usize).collect()
}

/// Thirty seconds of breathy notes at random pitches.
fn notes(seed: u64) -> Vec<f32> {
    let note = |(number, octaves): (u64, f32)| {
        let tone = moving(0.5, 12, vibrato(330.0 * f64::from(3.0 * octaves).exp2(), 20.0));
        mix(&tone, &noise(tone.len(), 100 * seed + number), 0.02)
    };
    (0..).zip(noise(60, seed)).flat_map(note).collect()
}
