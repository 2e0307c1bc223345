//! A player walks to a door, pushes it open, lets it fall shut and runs off. No two steps are
//! alike, and the hinge creaks as fast as the door turns.
//!
//! `cargo run --release -p timbre-models --example game -- OUT.wav [FOOTSTEPS.wav]`
//!
//! The game sends cues, and a source of rodio plays them. Here its mixer is read into a file. To
//! hear it live, add the source to a device's mixer instead:
//!
//! ```text
//! let device = rodio::DeviceSinkBuilder::open_default_sink()?;
//! device.mixer().add(source);
//! ```

mod effects;
mod source;
mod world;

use std::error::Error;
use std::sync::mpsc::sync_channel;

use timbre_models::design::{self, GesturePoint, Parameter, Patch};
use timbre_models::io;
use timbre_models::pca::impacts::{CompactModel, Recording, find_onsets};

use effects::{Effects, RATE_HZ};
use source::{CHANNELS, RATE, Stream};

const FRAMES_PER_SEC: usize = 60;
const SECS: usize = 8;

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = std::env::args().skip(1);
    let output = paths.next().ok_or("usage: game OUT.wav [FOOTSTEPS.wav]")?;
    let steps = match paths.next() {
        Some(path) => {
            let take = io::read_audio(path, &Default::default())?;
            learn(&take.samples, take.sample_rate_hz)?
        }
        None => learn(&knocks()?, RATE_HZ)?,
    };
    io::write_wav_channels(output, &play(&steps)?, RATE_HZ, &Default::default())?;
    Ok(())
}

/// A game would do this once, with `timbre impacts learn --no-recordings`, and ship the model.
fn learn(take: &[f32], rate_hz: f64) -> Result<CompactModel, timbre_models::Error> {
    let onsets = find_onsets(take, rate_hz, &Default::default())?;
    CompactModel::learn(&Recording::split(take, rate_hz, &onsets)?)
}

/// Four knocks on a board stand in for recorded footsteps.
fn knocks() -> Result<Vec<f32>, timbre_models::Error> {
    let mut board = Patch::preset("wood")?;
    (board.gain, board.duration_secs) = (0.4, 1.6);
    board.set(Parameter::FrequencyHz, 150.0)?;
    board.gesture = [(0.0, 0.8), (0.4, 1.0), (0.8, 0.6), (1.2, 0.9)]
        .map(|(secs, effort)| GesturePoint::new(secs, effort))
        .into();
    design::synthesize(&board, RATE_HZ, &Default::default())
}

/// The left and the right channel of the whole scene.
fn play(steps: &CompactModel) -> Result<[Vec<f32>; 2], Box<dyn Error>> {
    // A channel with a bound allocates its room now, and never on the audio thread.
    let (cues, inbox) = sync_channel(64);
    let (mixer, mut device) = rodio::mixer::mixer(CHANNELS, RATE);
    mixer.add(Stream::new(Effects::new(steps)?, inbox));

    let (mut world, mut channels) = (world::World::default(), [Vec::new(), Vec::new()]);
    for _ in 0..SECS * FRAMES_PER_SEC {
        for cue in world.advance(1.0 / FRAMES_PER_SEC as f64) {
            cues.try_send(cue)?;
        }
        // A device would ask for these on its own thread.
        let samples = device.by_ref().take(2 * RATE_HZ as usize / FRAMES_PER_SEC);
        samples.enumerate().for_each(|(n, sample)| channels[n % 2].push(sample));
    }
    Ok(channels)
}

#[test]
fn the_player_crosses_from_left_to_right_and_nothing_clips() -> Result<(), Box<dyn Error>> {
    let peak = |sound: &[f32]| sound.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    let peaks = |sound: Vec<f32>| sound.chunks(RATE_HZ as usize).map(peak).collect::<Vec<_>>();
    let [left, right] = play(&learn(&knocks()?, RATE_HZ)?)?.map(peaks);
    assert!(left[0] > 2.0 * right[0] && right[SECS - 1] > 2.0 * left[SECS - 1]);
    assert!(
        left.iter().zip(&right).all(|(left, right)| (0.02..1.0).contains(&left.max(*right))),
        "{left:?}"
    );
    Ok(())
}
