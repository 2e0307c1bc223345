//! Mosaics of sounds with known answers.

mod bad_input;
mod corpus;
mod equations;
mod finding;
mod mosaics;
mod recordings;
mod sketching;
#[cfg(feature = "serde")]
mod stored;

use timbre_bench::{amplitude_at, mix, noise, series, sines};
use timbre_nmf::{Activations, Corpus, Options, SynthOptions, Synthesis, analyze, synthesize};

/// Low, to keep the tests short. The window is then 768 samples, and the hop 192.
const RATE: f64 = 8000.0;
const HOP: usize = 192;

const SYNTHESES: [Synthesis; 3] =
    [Synthesis::InverseStft, Synthesis::GriffinLim, Synthesis::TemplateAddition];

/// In semitones above A3.
const TUNE: [i32; 10] = [0, 4, 7, 12, 11, 9, 5, 2, 3, 10];
const NOTE_SECS: f64 = 0.3;

fn hz(semitones: i32) -> f64 {
    220.0 * (f64::from(semitones) / 12.0).exp2()
}

/// A breathy note that dies away, with eight harmonics.
fn pluck(semitones: i32, secs: f64, rate_hz: f64) -> Vec<f32> {
    let tone = sines(secs, rate_hz, &series(hz(semitones), 0.0, 8));
    let breathy = mix(&tone, &noise(tone.len(), semitones.unsigned_abs().into()), 0.02);
    (0..)
        .zip(breathy)
        .map(|(n, sample)| sample * (-2.0 * n as f32 / rate_hz as f32).exp())
        .collect()
}

/// The [`TUNE`], in a hollow timbre that the plucks do not have.
fn melody(rate_hz: f64) -> Vec<f32> {
    let note = |at| sines(NOTE_SECS, rate_hz, &[(hz(at), 0.3), (3.0 * hz(at), 0.1)]);
    TUNE.into_iter().flat_map(note).collect()
}

/// How many notes of the [`TUNE`] are the strongest of three octaves in their place.
fn notes_kept(sound: &[f32]) -> usize {
    let strongest = |note: &[f32]| {
        let level = |&at: &i32| amplitude_at(note, RATE, hz(at));
        (-12..=24).max_by(|a, b| level(a).total_cmp(&level(b))).unwrap()
    };
    let notes = sound.chunks((NOTE_SECS * RATE) as usize).map(strongest);
    notes.zip(TUNE).filter(|(found, wanted)| found == wanted).count()
}

fn corpus_of(sounds: &[impl AsRef<[f32]>]) -> Corpus {
    let mut corpus = Corpus::new(RATE, &Default::default()).unwrap();
    sounds.iter().for_each(|sound| corpus.add(sound.as_ref(), RATE).unwrap());
    corpus
}

/// A pluck on each semitone of an octave.
fn scale() -> Corpus {
    corpus_of(&(0..=12).map(|at| pluck(at, 0.5, RATE)).collect::<Vec<_>>())
}

fn fit(corpus: &Corpus, target: &[f32]) -> Activations {
    analyze(corpus, target, corpus.sample_rate_hz(), &Options::default()).unwrap()
}

fn play(corpus: &Corpus, activations: &Activations) -> Vec<f32> {
    synthesize(corpus, activations, &Default::default()).unwrap()
}

fn play_by(synthesis: Synthesis, corpus: &Corpus, activations: &Activations) -> Vec<f32> {
    synthesize(corpus, activations, &SynthOptions::default().synthesis(synthesis)).unwrap()
}

/// The strongest template of each frame.
fn leaders(activations: &Activations) -> Vec<Option<usize>> {
    let frames = activations.frames.iter();
    let strongest = frames.map(|all| all.iter().max_by(|a, b| a.weight.total_cmp(&b.weight)));
    strongest.map(|found| found.map(|each| each.template)).collect()
}

fn rms_db(samples: &[f32]) -> f64 {
    let energy: f64 = samples.iter().map(|&sample| f64::from(sample).powi(2)).sum();
    10.0 * (energy / samples.len() as f64).log10()
}
