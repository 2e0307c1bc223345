//! The player of new hits on one thread: 32 at once in stereo, at 48 kHz in blocks of 128. It
//! prints the time of the mean and of the slowest block, as a share of the block's duration.
//!
//! Given the paths of compact models, it plays those in place of its own.

use std::f64::consts::TAU;
use std::hint::black_box;

use timbre_bench::{RATE, noise, realtime, sample};
use timbre_models::io;
use timbre_models::pca::impacts::{CompactModel, Player, Recording, Trigger};

const RATE_HZ: f64 = 48_000.0;
const BLOCK: usize = 128;
const HITS: usize = 32;
const BLOCKS: usize = 1500;

/// A hit starts once in this many blocks, so each sounds for 0.17 s before its voice is stolen.
const EVERY: usize = 2;

fn main() {
    let paths = std::env::args().skip(1).filter(|word| !word.starts_with('-'));
    let mut models: Vec<_> = paths.map(|path| (io::read_model(&path).unwrap(), path)).collect();
    if models.is_empty() {
        models = [0, 24].map(|modes| (model(modes), format!("noise and {modes} modes"))).into();
    }
    realtime::print_heading();
    for (model, name) in models {
        let mut player = Player::new(&model, RATE_HZ, &Default::default()).unwrap();
        let (mut left, mut right) = ([0.0; BLOCK], [0.0; BLOCK]);
        realtime::report(
            &name,
            BLOCK as f64 / RATE_HZ,
            BLOCKS,
            &mut player,
            fill,
            |player, block| {
                if block % EVERY == 0 {
                    player.trigger(block % BLOCK, &trigger(block)).unwrap();
                }
                player.render_stereo_into(black_box(&mut left), black_box(&mut right));
            },
        );
        assert!(player.active_hits() >= HITS);
    }
}

/// Starts all the hits, one in each block.
fn fill(player: &mut Player) {
    player.reset();
    for hit in 0..HITS {
        player.trigger(0, &trigger(hit)).unwrap();
        player.render_into(&mut [0.0; BLOCK]);
    }
}

fn trigger(number: usize) -> Trigger {
    let wave = (number as f64).sin();
    Trigger::default().strength(0.9 + 0.1 * wave).semitones(wave).pan(wave)
}

/// Hits in which every band and every mode sounds for a second.
fn model(modes: u32) -> CompactModel {
    let ring = sample(1.0, RATE, |t| {
        (1..=modes).map(|k| 0.03 * (TAU * 311.0 * f64::from(k) * t).sin()).sum()
    });
    let hit = |seed| {
        let samples = noise(ring.len(), seed).into_iter().zip(&ring).zip(0..);
        let hit: Vec<f32> =
            samples.map(|((noise, ring), n)| (0.1 * noise + ring) * 0.9999f32.powi(n)).collect();
        Recording::trim(&hit, RATE).unwrap().unwrap()
    };
    let model = CompactModel::learn(&[1, 2, 3, 4].map(hit)).unwrap();
    assert_eq!(model.ring_hz().len(), modes as usize);
    model
}
