//! 32-bit FLAC, by flac-codec. Symphonia misreads its side channel, which has 33 bits.

use flac_codec::decode::FlacStreamReader;
use timbre_core::Error;

use super::undecodable;

pub(super) const BITS: u32 = 32;

pub(super) fn decode(packet: &[u8], channels: usize, out: &mut Vec<f32>) -> Result<(), Error> {
    let mut reader = FlacStreamReader::new(packet);
    let frame = reader.read().map_err(undecodable)?;
    if (usize::from(frame.channels), frame.bits_per_sample) != (channels, BITS) {
        return Err(undecodable("a frame differs from the header in its channels or bits"));
    }
    out.clear();
    out.extend(frame.samples.iter().map(|&sample| sample as f32 / -(i32::MIN as f32)));
    Ok(())
}
