//! Live sound over a WebSocket.
//!
//! The page's sound card sets the pace: the page asks for each block, and gets it at once as 32-bit
//! floats, first the left channel and then the right. So there are no two clocks to drift apart. A
//! text message from the server reports an error, and the sound carries on after it.

mod gesture;
mod walk;

use std::net::TcpStream;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use timbre_models::design::landscape::Landscape;
use timbre_models::play::live::Synth;
use tungstenite::{Message, WebSocket};

use crate::job::{cause, float_bytes};
use crate::pages::Engine;
use crate::pages::instrument::Choice;
pub(crate) use gesture::Gesture;
use walk::{Step, Walk};

const MAX_BLOCK: usize = 1 << 16;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    /// Asks for this many samples per channel.
    Block(usize),
    Instrument(Choice),
    Play(Gesture),
    Landscape(Landscape),
    Walk(Step),
}

struct Stream<'a> {
    engine: &'a Engine,
    rate_hz: f64,
    synth: Option<Synth>,
    walk: Option<Walk>,
}

/// Answers the page's requests until it disconnects.
pub(crate) fn play(mut socket: WebSocket<&TcpStream>, rate_hz: f64, engine: &Engine) {
    let mut stream = Stream { engine, rate_hz, synth: None, walk: None };
    while let Ok(message) = socket.read() {
        let Message::Text(text) = message else { continue };
        let answer =
            stream.answer(&text).unwrap_or_else(|error| Some(Message::text(cause(&error))));
        if answer.is_some_and(|answer| socket.send(answer).is_err()) {
            return;
        }
    }
}

impl Stream<'_> {
    fn answer(&mut self, text: &str) -> Result<Option<Message>> {
        match serde_json::from_str(text)? {
            Request::Block(len) => return self.block(len).map(Some),
            Request::Instrument(choice) => {
                let prepared = self.engine.instrument.ready(&choice)?;
                let mut new = Synth::playing(&prepared, self.rate_hz, &Default::default())?;
                match &mut self.synth {
                    Some(synth) => synth.swap(&mut new)?,
                    None => self.synth = Some(new),
                }
            }
            Request::Play(gesture) => {
                self.synth
                    .as_mut()
                    .context("there is no instrument yet")?
                    .send(0, gesture.event()?)?;
            }
            Request::Landscape(landscape) => self.walk = Some(Walk::new(&landscape, self.rate_hz)?),
            Request::Walk(step) => {
                let walk = self.walk.as_mut().context("there is no landscape yet")?;
                walk.take(step, self.engine.osc.as_ref())?;
            }
        }
        Ok(None)
    }

    fn block(&mut self, len: usize) -> Result<Message> {
        ensure!(len <= MAX_BLOCK, "a block may have at most {MAX_BLOCK} samples");
        let mut both = vec![0.0; 2 * len];
        let (left, right) = both.split_at_mut(len);
        if let Some(synth) = &mut self.synth {
            synth.render_stereo_into(left, right);
        } else if let Some(walk) = &mut self.walk {
            walk.render_into(left, right);
        }
        Ok(Message::binary(float_bytes(&both)))
    }
}
