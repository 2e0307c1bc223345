//! Which parts of a MIDI file are played.

/// General MIDI's channel 10, whose notes name drums and not pitches.
const PERCUSSION: u8 = 9;

/// Options for [`decode_midi_parts`](super::decode_midi_parts).
#[derive(Debug, Clone, Default)]
pub struct MidiOptions {
    pub(super) tracks: Option<Vec<usize>>,
    channels: Option<Vec<u8>>,
}

impl MidiOptions {
    /// Takes only the notes of these tracks, counting from 0; by default those of all tracks. Tempo
    /// changes and controllers apply whichever track they are in.
    #[must_use]
    pub fn tracks(self, tracks: impl IntoIterator<Item = usize>) -> Self {
        Self { tracks: Some(tracks.into_iter().collect()), ..self }
    }

    /// Takes these channels alone, from 0 to 15; by default all but 9, which is percussion.
    #[must_use]
    pub fn channels(self, channels: impl IntoIterator<Item = u8>) -> Self {
        Self { channels: Some(channels.into_iter().collect()), ..self }
    }

    pub(super) fn has_channel(&self, channel: u8) -> bool {
        self.channels.as_ref().map_or(channel != PERCUSSION, |chosen| chosen.contains(&channel))
    }

    pub(super) fn has_track(&self, track: usize) -> bool {
        self.tracks.as_ref().is_none_or(|chosen| chosen.contains(&track))
    }
}
