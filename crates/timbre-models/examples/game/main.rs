//! A player walks to a door, pushes it open, lets it fall shut and runs off. No two steps are
//! alike, and the hinge creaks as fast as the door turns.
//!
//! `cargo run --release -p timbre-models --example game -- OUT.wav [STEPS.json HINGE.json]`
//!
//! `timbre impacts learn --no-recordings` makes the first model, and `timbre design match` the second.
//!
//! The game sends cues, and a rodio `Source` plays them. Here its mixer is read into a file. To
//! hear it live, add the source to a device's mixer instead:
//!
//! ```text
//! let device = rodio::DeviceSinkBuilder::open_default_sink()?;
//! device.mixer().add(source);
//! ```

mod built_in;
mod effects;
mod source;
mod world;

use std::error::Error;
use std::sync::mpsc::sync_channel;

use timbre_models::design::Patch;
use timbre_models::io;
use timbre_models::pca::impacts::CompactModel;

use effects::{Effects, RATE_HZ};
use source::{CHANNELS, RATE, Stream};

const FRAMES_PER_SEC: usize = 60;
const SECS: usize = 8;

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    let (output, steps, hinge) = match &paths[..] {
        [output] => (output, built_in::steps()?, built_in::hinge()?),
        [output, steps, hinge] => (output, io::read_model(steps)?, io::read_model(hinge)?),
        _ => return Err("usage: game OUT.wav [STEPS.json HINGE.json]".into()),
    };
    io::write_audio_channels(output, &play(&steps, &hinge)?, RATE_HZ, &Default::default())?;
    Ok(())
}

/// The left and the right channel of the whole scene.
fn play(steps: &CompactModel, hinge: &Patch) -> Result<[Vec<f32>; 2], Box<dyn Error>> {
    // A bounded channel allocates its slots now, and never on the audio thread.
    let (cues, inbox) = sync_channel(64);
    let (mixer, mut device) = rodio::mixer::mixer(CHANNELS, RATE);
    mixer.add(Stream::new(Effects::new(steps, hinge)?, inbox));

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
    let [left, right] = play(&built_in::steps()?, &built_in::hinge()?)?.map(peaks);
    assert!(left[0] > 2.0 * right[0] && right[SECS - 1] > 2.0 * left[SECS - 1]);
    assert!(
        left.iter().zip(&right).all(|(left, right)| (0.02..1.0).contains(&left.max(*right))),
        "{left:?}"
    );
    Ok(())
}
