//! Standard MIDI Files, and live MIDI.

mod channel;
mod live;
mod options;
mod tracks;
mod write;

use midly::{Fps, MetaMessage, MidiMessage, Timing, TrackEventKind};
use timbre_core::{Cue, Error, Event, Song};

use crate::{format_error, size};
use channel::Channel;
pub use live::MidiReader;
pub use options::MidiOptions;
pub(crate) use tracks::SIGNATURE;
pub use write::encode_midi;

/// The largest file that is read: enough for millions of notes.
const MAX_BYTES: u64 = 64 << 20;

/// The length of a beat until a file sets a tempo.
const DEFAULT_BEAT_SECS: f64 = 0.5;

/// A note that is never let go lasts at least this long.
const HANGING_SECS: f64 = 1.0;

/// Decodes a Standard MIDI File of type 0 or 1, bare or in a RIFF wrapper, timed in beats or in
/// SMPTE frames.
///
/// The song has every channel but General MIDI's percussion channel 10. Velocities are divided by
/// 127, and a bend spans ±2 semitones unless the file sets a range.
///
/// | Message | Becomes |
/// |---|---|
/// | Controllers 7 and 11 | Volume and expression, of 40·log₁₀(n/127) dB. Both start at 127 |
/// | 10 | Pan |
/// | 1 | A vibrato of up to 50 cents |
/// | 64, 66 | The sustain and sostenuto pedals |
/// | 68; 65 and 5 | Legato; portamento, of up to 2 s |
/// | 73, 72, 74 | Attack and release, from an eighth to eight times; brightness. 64 changes nothing |
/// | 120; 121; 123 to 127 | All sound off; a reset of pedals, bend, vibrato, expression and pressure; all notes off |
/// | Registered parameters 0, 1 and 2 | The range of a bend; fine and coarse tuning |
/// | Channel pressure | Pressure |
///
/// All else is ignored: programs and banks, polyphonic aftertouch, release velocity, the soft
/// pedal, effects, the low bytes (LSBs) of controllers, other parameters, MPE zones, system
/// exclusive messages and SMPTE offsets.
///
/// The song ends with its longest track, and no sooner than a second after the start of a note that
/// is never let go.
///
/// ```
/// // Middle C for one beat of 96 ticks.
/// let file = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x0b\0\x90\x3c\x7f\x60\x3c\0\0\xff\x2f\0";
/// let song = timbre_io::decode_midi(file)?;
/// assert_eq!((song.cues.len(), song.duration_secs), (2, 0.5));
/// # Ok::<(), timbre_io::Error>(())
/// ```
///
/// # Errors
/// [`Format`](crate::ErrorKind::Format) for any other kind of file, and for one that is damaged or
/// cut short, naming the track and the byte;
/// [`TooLarge`](crate::ErrorKind::TooLarge) if it exceeds 64 MiB.
pub fn decode_midi(bytes: &[u8]) -> Result<Song, Error> {
    decode_midi_parts(bytes, &MidiOptions::default())
}

/// Like [`decode_midi`], for some tracks or channels, so that each can have its own instrument.
/// Every part lasts at least as long as the file's longest track.
///
/// # Errors
/// Those of [`decode_midi`], and [`InvalidOption`](crate::ErrorKind::InvalidOption) for a track that
/// the file lacks.
pub fn decode_midi_parts(bytes: &[u8], options: &MidiOptions) -> Result<Song, Error> {
    check_size(bytes.len() as u64)?;
    let (timing, events) = tracks::merge(bytes, options)?;
    let mut tick_secs = match timing {
        Timing::Metrical(ticks) => DEFAULT_BEAT_SECS / f64::from(ticks.as_int()),
        Timing::Timecode(Fps::Fps29, ticks) => 1.001 / (30.0 * f64::from(ticks)),
        Timing::Timecode(fps, ticks) => (f64::from(fps.as_int()) * f64::from(ticks)).recip(),
    };
    if tick_secs.is_infinite() {
        return Err(format_error("the MIDI header gives 0 ticks to a beat or frame"));
    }
    let mut channels: [Channel; Event::CHANNELS] = Default::default();
    // Times count from the last change of tempo, so that rounding does not add up.
    let (mut song, mut tempo_tick, mut tempo_secs) = (Song::default(), 0, 0.0);
    for (tick, track, kind) in events {
        let secs = tempo_secs + (tick - tempo_tick) as f64 * tick_secs;
        song.duration_secs = secs;
        match (kind, timing) {
            (TrackEventKind::Meta(MetaMessage::Tempo(micros)), Timing::Metrical(ticks)) => {
                if micros == 0 {
                    return Err(format_error(format!(
                        "the tempo change at {secs:.3} s gives a beat no length"
                    )));
                }
                tick_secs = 1e-6 * f64::from(micros.as_int()) / f64::from(ticks.as_int());
                (tempo_tick, tempo_secs) = (tick, secs);
            }
            (TrackEventKind::Midi { channel, message }, _) => {
                let number = channel.as_int();
                let is_note =
                    matches!(message, MidiMessage::NoteOn { .. } | MidiMessage::NoteOff { .. });
                if !options.has_channel(number) || is_note && !options.has_track(track) {
                    continue;
                }
                channels[usize::from(number)].read(message, secs, |event| {
                    song.cues.push(Cue::new(secs, event.on_channel(number)));
                });
            }
            _ => {}
        }
    }
    let hanging = channels.iter().flat_map(Channel::hanging_since_secs);
    song.duration_secs = hanging.map(|secs| secs + HANGING_SECS).fold(song.duration_secs, f64::max);
    Ok(song)
}

pub(crate) fn check_size(bytes: u64) -> Result<(), Error> {
    size::check_size("song", bytes, MAX_BYTES)
}
