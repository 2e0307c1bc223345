//! A pitch shifter as a plug-in runs it, and a player that changes tempo and keeps the pitch.
//!
//! `cargo run --release -p timbre-models --example effect -- IN.wav SHIFTED.wav SLOW.wav`

use timbre_models::stretch::{Options, Stretcher};
use timbre_models::{Error, io};

/// The longest block that the host will ask for.
const MAX_BLOCK: usize = 512;

type Stereo = [Vec<f32>; 2];

/// An effect: every block of input gives as many samples of output.
struct Shifter {
    stretcher: Stretcher,
    /// Hosts process in place, while the stretcher reads one buffer and writes another.
    input: Stereo,
}

impl Shifter {
    /// Call this when the host activates the plug-in. Nothing after it allocates.
    fn new(rate_hz: f64) -> Result<Self, Error> {
        let stretcher = Stretcher::new(rate_hz, 2, &Options::default())?;
        Ok(Self { stretcher, input: silence(MAX_BLOCK) })
    }

    fn process(&mut self, semitones: f64, block: &mut [&mut [f32]; 2]) -> Result<(), Error> {
        let [left, right] = self.input.each_mut().map(|side| &mut side[..block[0].len()]);
        left.copy_from_slice(block[0]);
        right.copy_from_slice(block[1]);
        self.stretcher.set_semitones(semitones)?;
        self.stretcher.process(&[left, right], block)
    }
}

/// A player holds its whole sound, so it can take it in faster or slower than it plays.
struct Player<'a> {
    stretcher: Stretcher,
    sound: &'a Stereo,
    played: usize,
}

impl Player<'_> {
    /// Fills the block, unless the sound has run out.
    fn render(&mut self, stretch: f64, block: &mut [&mut [f32]; 2]) -> Result<bool, Error> {
        self.stretcher.set_stretch(stretch)?;
        let span = self.played..self.played + self.stretcher.input_len(block[0].len());
        let [Some(left), Some(right)] = self.sound.each_ref().map(|side| side.get(span.clone()))
        else {
            return Ok(false);
        };
        self.stretcher.process(&[left, right], block)?;
        self.played = span.end;
        Ok(true)
    }
}

/// Stands in for the host, with files in place of a sound card.
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    let [input, shifted_path, slow_path] = &paths[..] else {
        return Err("usage: effect IN.wav SHIFTED.wav SLOW.wav".into());
    };
    let audio = io::read_audio_channels(input, &Default::default())?;
    let rate_hz = audio.sample_rate_hz;
    let mut shifter = Shifter::new(rate_hz)?;
    let latency = shifter.stretcher.latency_samples();
    println!("latency: {:.0} ms", 1e3 * latency as f64 / rate_hz);

    // A mono file goes to both sides. Silence after the end flushes out the last of the sound.
    let mut sound = [0, 1].map(|side| audio.channels[side % audio.channels.len()].clone());
    sound.iter_mut().for_each(|side| side.resize(side.len() + latency + MAX_BLOCK, 0.0));

    let [mut left, mut right] = sound.clone();
    for (left, right) in left.chunks_mut(MAX_BLOCK).zip(right.chunks_mut(MAX_BLOCK)) {
        shifter.process(7.0, &mut [left, right])?;
    }
    // A host that is told the latency lines the track up in the same way.
    let shifted = [&left[latency..], &right[latency..]];
    io::write_audio_channels(shifted_path, &shifted, rate_hz, &Default::default())?;

    let stretcher = Stretcher::new(rate_hz, 2, &Options::default())?;
    let mut player = Player { stretcher, sound: &sound, played: 0 };
    let (mut slow, [mut left, mut right]) = (silence(0), silence(MAX_BLOCK));
    while player.render(1.5, &mut [&mut left, &mut right])? {
        slow[0].extend(&left);
        slow[1].extend(&right);
    }
    io::write_audio_channels(slow_path, &slow, rate_hz, &Default::default())?;
    Ok(())
}

fn silence(len: usize) -> Stereo {
    [vec![0.0; len], vec![0.0; len]]
}
