//! Live MIDI input.

use midly::live::LiveEvent;
use timbre_core::Event;

use super::Channel;

/// Turns the messages of a MIDI port into events, with the meanings that they have
/// [in a file](super::decode_midi) and on all 16 channels. Nothing in it allocates, locks or panics.
///
/// ```
/// use timbre_core::Event;
///
/// let (mut reader, mut events) = (timbre_io::MidiReader::default(), Vec::new());
/// reader.read(&[0x92, 60, 127], |event| events.push(event));
/// assert_eq!(events, [Event::note_on(60.0, 1.0).on_channel(2)]);
/// ```
#[derive(Debug, Clone, Default)]
pub struct MidiReader {
    channels: [Channel; Event::CHANNELS],
}

impl MidiReader {
    /// Calls `on_event` with each event that one `message` stands for. Extra bytes after the
    /// message are ignored, and so is a message that is damaged or not supported.
    pub fn read(&mut self, message: &[u8], mut on_event: impl FnMut(Event)) {
        // The parser's errors may allocate, so it gets only whole messages.
        let [status @ 0x80..0xf0, data @ ..] = message else { return };
        let len = if (0xc0..0xe0).contains(status) { 1 } else { 2 };
        if data.get(..len).is_some_and(|data| data.iter().all(|&byte| byte < 0x80))
            && let Ok(LiveEvent::Midi { channel, message }) = LiveEvent::parse(message)
        {
            let (number, state) =
                (channel.as_int(), &mut self.channels[usize::from(channel.as_int())]);
            state.read(message, 0.0, |event| on_event(event.on_channel(number)));
        }
    }
}
