//! Notes as a Standard MIDI File.

use midly::{Format, Header, MetaMessage, MidiMessage, Timing, TrackEvent, TrackEventKind};
use timbre_core::{Action, Cue, Error, ErrorKind, Event, Song, check};

use super::DEFAULT_BEAT_SECS;

const BEAT_TICKS: u16 = 960;

/// The longest song: a day, which fits in the longest delta time that MIDI can store.
const MAX_SECS: f64 = 86_400.0;

/// Encodes the notes of a song as a Standard MIDI File of type 0, at 120 beats a minute.
///
/// Pitches are rounded to keys, velocities to 127ths, and times to about half a millisecond.
///
/// ```
/// use timbre_io::{Song, decode_midi, encode_midi};
///
/// let song = Song::note(60.0, 1.0, 2.0);
/// assert_eq!(decode_midi(&encode_midi(&song)?)?, song);
/// # Ok::<(), timbre_io::Error>(())
/// ```
///
/// # Errors
/// [`InvalidModel`](ErrorKind::InvalidModel) for an event that is no note-on or note-off, a value out
/// of range, or a song that is longer than a day.
pub fn encode_midi(song: &Song) -> Result<Vec<u8>, Error> {
    check::field("duration_secs", song.duration_secs, 0.0..=MAX_SECS)?;
    let timed =
        |(i, cue): (usize, &Cue)| timed(cue).map_err(|error| error.at(format!("cues[{i}]")));
    let mut kinds: Vec<_> = song.cues.iter().enumerate().map(timed).collect::<Result<_, _>>()?;
    kinds.retain(|&(secs, _)| secs <= song.duration_secs);
    kinds.sort_by(|a, b| a.0.total_cmp(&b.0));

    let tempo = MetaMessage::Tempo(((1e6 * DEFAULT_BEAT_SECS) as u32).into());
    let [first, last] = [(0.0, tempo), (song.duration_secs, MetaMessage::EndOfTrack)]
        .map(|(secs, message)| [(secs, TrackEventKind::Meta(message))]);
    let mut reached = 0;
    let event = |(secs, kind): (f64, _)| {
        let tick = (secs / DEFAULT_BEAT_SECS * f64::from(BEAT_TICKS)).round() as u32;
        TrackEvent { delta: (tick - std::mem::replace(&mut reached, tick)).into(), kind }
    };
    let track: Vec<_> = first.into_iter().chain(kinds).chain(last).map(event).collect();
    let (header, mut bytes) =
        (Header::new(Format::SingleTrack, Timing::Metrical(BEAT_TICKS.into())), Vec::new());
    midly::write(&header, [&track], &mut bytes)
        .map_err(|why| Error::new(ErrorKind::TooLarge, why))?;
    Ok(bytes)
}

fn timed(&Cue { time_secs, event, .. }: &Cue) -> Result<(f64, TrackEventKind<'static>), Error> {
    let (pitch, velocity) = match event.action {
        Action::NoteOn { pitch, velocity, .. } => (pitch, velocity),
        Action::NoteOff { pitch, .. } => (pitch, 0.0),
        _ => return Err(Error::new(ErrorKind::InvalidModel, "only notes are written as MIDI")),
    };
    check::field("time_secs", time_secs, 0.0..=MAX_SECS)?;
    check::field("channel", event.channel.into(), 0.0..=(Event::CHANNELS - 1) as f64)?;
    check::field("pitch", pitch, 0.0..=127.0)?;
    check::field("velocity", velocity, 0.0..=1.0)?;
    let key = (pitch.round() as u8).into();
    let message = if velocity > 0.0 {
        MidiMessage::NoteOn { key, vel: ((127.0 * velocity).round() as u8).max(1).into() }
    } else {
        MidiMessage::NoteOff { key, vel: 64.into() }
    };
    Ok((time_secs, TrackEventKind::Midi { channel: event.channel.into(), message }))
}
