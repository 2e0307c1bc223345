//! From the packets of one track to samples, whatever container they came in.

mod aac;
mod decoder;
mod opus;
mod pcm;
mod surround;
mod vorbis;
mod wide_flac;

use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::errors::Error as SymphoniaError;
use symphonia::core::packet::PacketRef;
use timbre_core::Error;

use super::mixdown::{Mixdown, Wanted};
use crate::{Warning, format_error};
use decoder::{Decoder, Failure};
pub(super) use pcm::{Samples, pcm_codec};

/// How many packets are inspected for what a header may leave out.
pub(super) const OPENING_PACKETS: usize = 64;

/// The most silence that stands in for one damaged packet, whatever length it claims.
const MAX_GAP_SAMPLES: u64 = 8192;

/// The packets of one track, on their way into a [`Mixdown`].
pub(super) struct Decoding {
    decoder: Decoder,
    mixdown: Mixdown,
    interleaved: Vec<f32>,
    /// The length of the last packet that was decoded, if any was.
    last_len: Option<u64>,
    first_failure: Option<Error>,
    lost_samples: u64,
    /// How many packets failed before the first good one. Each becomes silence of that one's
    /// length.
    failed_first: usize,
}

impl Decoding {
    /// The `opening` packets are only inspected here, and must still be pushed.
    pub(super) fn new(
        parameters: AudioCodecParameters,
        opening: &[&[u8]],
        wanted: Wanted,
    ) -> Result<Self, Error> {
        let decoder = Decoder::new(parameters, opening)?;
        Ok(Self {
            mixdown: Mixdown::new(decoder.rate_hz, decoder.channels, wanted)?,
            decoder,
            interleaved: Vec::new(),
            last_len: None,
            first_failure: None,
            lost_samples: 0,
            failed_first: 0,
        })
    }

    pub(super) fn rate_hz(&self) -> u32 {
        self.decoder.rate_hz
    }

    /// The encoder delay in the codec's own header, in samples, for when the container gives none.
    pub(super) fn declared_delay(&self) -> u64 {
        self.decoder.declared_delay()
    }

    /// The samples that a packet of Opus or AAC gives, and 0 for any other codec. A live recording
    /// declares no length, so these are summed to check it against the limit before decoding.
    pub(super) fn known_len(&self, packet: &[u8]) -> u64 {
        self.decoder.known_len(packet)
    }

    /// Decodes a packet whose length the container does not give.
    pub(super) fn push(&mut self, data: &[u8]) -> Result<(), Error> {
        self.push_timed(&PacketRef::new(0, 0.into(), 0_u64.into(), data))
    }

    /// Decodes a packet whose duration is in samples, or 0 if it is not known.
    pub(super) fn push_timed(&mut self, packet: &PacketRef<'_>) -> Result<(), Error> {
        let error = match self.decoder.decode(packet, &mut self.interleaved) {
            Ok(()) => {
                let len = (self.interleaved.len() / self.decoder.channels) as u64;
                self.last_len = Some(len);
                (0..std::mem::take(&mut self.failed_first)).try_for_each(|_| self.push_gap(len))?;
                return self.mixdown.push(&self.interleaved);
            }
            Err(Failure::Track(error)) => return Err(error),
            // Give up on a track whose opening packets all fail.
            Err(Failure::Packet(error)) if self.failed_first == OPENING_PACKETS => {
                return Err(error);
            }
            Err(Failure::Packet(error)) => error,
        };
        self.first_failure.get_or_insert(error);
        let Some(last_len) = self.last_len else {
            self.failed_first += 1;
            // The AAC decoder keeps the channel layout of its first packet, even a damaged one.
            return self.decoder.restart();
        };
        self.push_gap(if packet.dur.get() > 0 { packet.dur.get() } else { last_len })
    }

    /// Inserts silence for a lost packet, so that what follows keeps its timing.
    fn push_gap(&mut self, len: u64) -> Result<(), Error> {
        let len = len.min(MAX_GAP_SAMPLES);
        self.lost_samples += len;
        self.mixdown.push(&vec![0.0; len as usize * self.decoder.channels])
    }

    /// Takes back the last `len` samples, which were padding.
    pub(super) fn drop_last(&mut self, len: u64) {
        self.mixdown.drop_last(len);
    }

    pub(super) fn finish(mut self) -> Result<Mixdown, Error> {
        if let Some(error) = self.first_failure {
            if self.last_len.is_none() {
                return Err(error);
            }
            let lost_secs = self.lost_samples as f64 / f64::from(self.decoder.rate_hz);
            self.mixdown.warn(Warning::Damaged { lost_secs });
        }
        Ok(self.mixdown)
    }
}

pub(super) fn unreadable(error: &SymphoniaError) -> Error {
    match error {
        // The bytes are in memory, so reading fails only at their end.
        SymphoniaError::IoError(_) => format_error("damaged audio: the file ends too early"),
        error => undecodable(error),
    }
}

fn undecodable(cause: impl std::fmt::Display) -> Error {
    format_error(format!("cannot decode the audio: {cause}"))
}
