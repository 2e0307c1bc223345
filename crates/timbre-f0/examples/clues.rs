//! Gives `train/train.py` the clues that the tracker's network judges.
//!
//! Standard input holds 32-bit floats: a sample rate, the lowest and the highest pitch, and then the
//! samples. The clues go to standard output in the same form.

use std::error::Error;
use std::io::{self, Read, Write};

use timbre_f0::{Options, training_clues};

fn main() -> Result<(), Box<dyn Error>> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let values: Vec<f32> = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    let [rate_hz, min_hz, max_hz, ref samples @ ..] = values[..] else {
        return Err("the input is too short".into());
    };
    let options = Options::default().min_f0_hz(min_hz.into()).max_f0_hz(max_hz.into());
    let clues = training_clues(samples, rate_hz.into(), &options)?;
    let bytes: Vec<u8> = clues.into_iter().flat_map(f32::to_le_bytes).collect();
    Ok(io::stdout().write_all(&bytes)?)
}
