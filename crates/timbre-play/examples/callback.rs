//! The synthesiser in an audio callback, with a thread that stands in for the sound card.
//!
//! A real program hands the same closure to its audio library. Run this one with
//! `cargo run --release -p timbre-play --example callback`.

use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use timbre_attributes::{EnvelopeTrends, Mda, SpectralEnvelope};
use timbre_play::live::{Event, Options, Synth};

const RATE_HZ: f64 = 48_000.0;
const CHANNELS: usize = 2;
const BLOCK: usize = 256;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // All that allocates is done before the audio starts.
    let spectrum = SpectralEnvelope::new(0.15, 4.0, 0.3, 0.4, 0.3, 0.2);
    let organ = Mda::new(220.0, 30, spectrum, EnvelopeTrends::new(0.02, 1.0, 0.2));
    let synth = Synth::new(&organ, RATE_HZ, &Options::default())?;
    // A bounded channel has its slots from the start. While the sender only tries, and so never
    // has to be woken, the receiver takes no lock.
    let (keyboard, events) = mpsc::sync_channel(256);
    let card = thread::spawn(move || sound_card(callback(synth, events)));

    for pitch in [60.0, 64.0, 67.0] {
        keyboard.try_send(Event::note_on(pitch, 0.8))?;
        thread::sleep(Duration::from_millis(200));
    }
    keyboard.try_send(Event::brightness(0.5))?;
    thread::sleep(Duration::from_millis(200));
    keyboard.try_send(Event::all_notes_off())?;
    card.join().map_err(|_| "the audio thread failed".into())
}

/// Fills interleaved buffers of any length.
fn callback(mut synth: Synth, events: Receiver<Event>) -> impl FnMut(&mut [f32]) + Send {
    let mut mono = [0.0; BLOCK];
    move |buffer| {
        // A plug-in host gives each event its offset in the buffer; live keys take the first sample.
        for event in events.try_iter() {
            // An event out of range is dropped, which is all that an audio thread can do about it.
            let _ = synth.send(0, event);
        }
        for piece in buffer.chunks_mut(BLOCK * CHANNELS) {
            let mono = &mut mono[..piece.len() / CHANNELS];
            synth.render_into(mono);
            piece.chunks_mut(CHANNELS).zip(mono).for_each(|(frame, sample)| frame.fill(*sample));
        }
    }
}

/// Asks for a buffer every tenth of a second, and draws its peak.
fn sound_card(mut callback: impl FnMut(&mut [f32])) {
    let mut buffer = vec![0.0; CHANNELS * RATE_HZ as usize / 10];
    for _ in 0..12 {
        thread::sleep(Duration::from_millis(100));
        callback(&mut buffer);
        let peak = buffer.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        println!("{peak:.2} {}", "#".repeat((60.0 * peak) as usize));
    }
}
