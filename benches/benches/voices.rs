//! The real-time synthesiser on one thread: 64 voices of 64 noisy partials, at 48 kHz in blocks of
//! 128. It prints the time of the mean and of the slowest block, as a share of the block's
//! duration.
//!
//! Given the path of an IDA, it instead times preparing that instrument and building a synthesiser
//! from it.

use std::hint::black_box;
use std::time::Instant;

use timbre_bench::realtime::{self, RUNS};
use timbre_models::attributes::{
    Band, Envelope, Hla, HlaPartial, Noise, SplitPoint, Tremolo, Vibrato, ida,
};
use timbre_models::play::library::{Recording, Recordings};
use timbre_models::play::live::{Event, Options, Prepared, Synth};
use timbre_models::{io, play};

const RATE_HZ: f64 = 48_000.0;
const BLOCK: usize = 128;
const VOICES: u32 = 64;
const PARTIALS: u32 = 64;

/// Four seconds, which take a note through its attack, its sustain and beyond.
const BLOCKS: usize = 1500;

fn main() {
    if let Some(path) = std::env::args().skip(1).find(|word| !word.starts_with('-')) {
        return prepare(&io::read_model(path).unwrap());
    }
    let options = Options::default().voices(VOICES as usize);
    let (bright, dull) = (note(220.0, 0.5), note(220.0, 1.0));
    let notes = [110.0, 220.0].map(|hz| ida::Note::new(&note(hz, 0.5)).unwrap());
    let instrument = ida::analyze(&notes, &Default::default()).unwrap();
    let hla = || Synth::new(&bright, RATE_HZ, &options).unwrap();
    let morphing = Synth::morphing(&bright, &dull, RATE_HZ, &options).unwrap();
    let wheel = |block: usize| 0.5 + 0.5 * (block as f64 / 50.0).sin();

    realtime::print_heading();
    measure("HLA, held", hla(), |_| None);
    measure("HLA, bend every block", hla(), |block| Some(Event::bend(-wheel(block))));
    measure("HLA, steal every block", hla(), |block| Some(key(block as u32 % VOICES)));
    measure("HLA, morph every block", morphing, |block| Some(Event::morph(wheel(block))));
    measure("IDA, held", Synth::new(&instrument, RATE_HZ, &options).unwrap(), |_| None);
    measure(
        "Analysed HLA, held",
        Synth::new(&analysed(&bright), RATE_HZ, &options).unwrap(),
        |_| None,
    );
    measure("Recordings, held", Synth::new(&kept(), RATE_HZ, &options).unwrap(), |_| None);
}

fn prepare(instrument: &ida::Ida) {
    let best_millis = |work: &dyn Fn()| {
        let once = |_| {
            let start = Instant::now();
            work();
            1e3 * start.elapsed().as_secs_f64()
        };
        (0..RUNS).map(once).fold(f64::INFINITY, f64::min)
    };
    let prepared = Prepared::new(instrument).unwrap();
    let preparing = best_millis(&|| drop(black_box(Prepared::new(instrument))));
    let making =
        best_millis(&|| drop(black_box(Synth::playing(&prepared, RATE_HZ, &Options::default()))));
    println!("prepared in {preparing:.1} ms; a synthesiser of that in {making:.2} ms");
}

/// Looped recordings an octave apart, so that most keys lie between two.
fn kept() -> Recordings {
    let recording = |pitch: f64| {
        let hla = note(timbre_models::f0::midi_to_hz(pitch), 0.5);
        let partials =
            timbre_models::attributes::hla::synthesize(&hla, &Default::default()).unwrap();
        let mut recording = Recording::new(&partials, pitch).unwrap();
        recording.loop_secs = Some([0.5, 1.9]);
        recording
    };
    Recordings::new([38.0, 50.0, 62.0].map(recording).to_vec())
}

/// From C2 to below E4, where the last partial is still under the Nyquist frequency.
fn key(voice: u32) -> Event {
    Event::note_on(36.0 + 28.0 * f64::from(voice) / f64::from(VOICES), 0.8)
}

fn note(f0_hz: f64, slope: f64) -> Hla {
    let points =
        [(0.0, 0.0), (0.05, 1.0), (2.0, 0.8), (2.2, 0.0)].map(|(t, v)| SplitPoint::new(t, v));
    let partial = |number: u32| {
        let k = f64::from(number);
        let mut partial =
            HlaPartial::new(k * f0_hz, Envelope::new(0.1 / k.powf(slope), points, 2.2));
        partial.harmonic = Some(number);
        partial.shimmer = Noise::new([Band::new(0.1, 80.0); 5], 0.3);
        partial.jitter = Noise::new([Band::new(0.002, 80.0); 5], 0.3);
        partial
    };
    let mut hla = Hla::new((1..=PARTIALS).map(partial).collect());
    hla.expression.vibrato = Some(Vibrato::new(5.5, 20.0, 0.1));
    hla.expression.tremolo = Some(Tremolo::new(5.5, 1.0, 0.1));
    hla
}

/// The note with the movement and the residual that analysis gives it.
fn analysed(hla: &Hla) -> Hla {
    let sound = play::synthesize(hla, RATE_HZ, &Default::default()).unwrap();
    let mut found: Hla = play::analyze(&sound, RATE_HZ, &Default::default()).unwrap();
    found.partials.truncate(PARTIALS as usize);
    found
}

/// All the notes start in the first block, and `event` gives what else happens in each.
fn measure(name: &str, mut synth: Synth, event: impl Fn(usize) -> Option<Event>) {
    let mut out = [0.0; BLOCK];
    realtime::report(
        name,
        BLOCK as f64 / RATE_HZ,
        BLOCKS,
        &mut synth,
        Synth::reset,
        |synth, block| {
            let keys = (0..VOICES).filter(|_| block == 0).map(key);
            keys.chain(event(block)).for_each(|event| synth.send(block % BLOCK, event).unwrap());
            synth.render_into(black_box(&mut out));
        },
    );
    assert_eq!(synth.sounding_voices(), VOICES as usize);
}
