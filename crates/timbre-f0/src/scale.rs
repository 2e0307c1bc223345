//! Frequencies and note numbers.

/// The fractional MIDI note number of a frequency: 69 is A4 at 440 Hz, and 60 is middle C.
pub fn hz_to_midi(frequency_hz: f64) -> f64 {
    69.0 + 12.0 * (frequency_hz / 440.0).log2()
}

/// The frequency of a fractional MIDI note number; the inverse of [`hz_to_midi`].
pub fn midi_to_hz(midi: f64) -> f64 {
    440.0 * ((midi - 69.0) / 12.0).exp2()
}
