//! Vorbis in more than two channels, by lewton.
//!
//! Symphonia 0.6.1 undoes the channel coupling of 5.1 in the wrong order, and gets other layouts
//! wrong too.

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::packet::PacketRef;
use timbre_core::Error;

use super::surround::vorbis_channel;
use super::undecodable;

const IDENTITY_BYTES: usize = 30;

pub(super) struct Vorbis {
    identity: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
    /// Before a short block, lewton gives some samples a packet earlier than Ogg counts them.
    early: Vec<f32>,
}

impl Vorbis {
    /// `headers` is the identification header followed by the setup header.
    pub(super) fn new(headers: &[u8], channels: usize) -> Result<Self, Error> {
        let (identity, setup) = headers.split_at(IDENTITY_BYTES.min(headers.len()));
        let identity = read_header_ident(identity).map_err(undecodable)?;
        if usize::from(identity.audio_channels) != channels {
            return Err(undecodable("its headers disagree on the number of channels"));
        }
        let blocks = (identity.blocksize_0, identity.blocksize_1);
        let setup =
            read_header_setup(setup, identity.audio_channels, blocks).map_err(undecodable)?;
        Ok(Self { identity, setup, overlap: PreviousWindowRight::new(), early: Vec::new() })
    }

    pub(super) fn decode(
        &mut self,
        packet: &PacketRef<'_>,
        out: &mut Vec<f32>,
    ) -> Result<(), Error> {
        let channels: Vec<Vec<f32>> =
            read_audio_packet_generic(&self.identity, &self.setup, packet.data, &mut self.overlap)
                .map_err(undecodable)?;
        let count = channels.len();
        let sources: Vec<&[f32]> =
            (0..count).map(|index| &channels[vorbis_channel(index, count)][..]).collect();
        self.early.extend(
            (0..sources[0].len()).flat_map(|at| sources.iter().map(move |source| source[at])),
        );
        let [skipped, padding] = [packet.trim_start, packet.trim_end].map(|len| len.get() as usize);
        // Whatever a container claims, no more than a long block is held back.
        let ready = self.early.len() / count;
        let least = ready.saturating_sub(1 << self.identity.blocksize_1);
        let due = packet.block_dur().get() as usize;
        let len = if due == 0 { ready } else { due.clamp(least, ready) };
        out.clear();
        let block = self.early.drain(..len * count);
        out.extend(block.take(len.saturating_sub(padding) * count).skip(skipped.min(len) * count));
        Ok(())
    }
}
