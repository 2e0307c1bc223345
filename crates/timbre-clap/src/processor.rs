//! The audio thread. Between activation and deactivation, nothing here allocates, frees or locks.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use clack_extensions::params::PluginAudioProcessorParams;
use clack_plugin::events::event_types::NoteEndEvent;
use clack_plugin::events::spaces::CoreEventSpace;
use clack_plugin::prelude::*;
use timbre_models::Event as Gesture;
use timbre_models::io::MidiReader;
use timbre_models::play::live::Synth;

use crate::knobs::Knobs;
use crate::loader::Loader;
use crate::main_thread::MainThread;
use crate::notes::{self, Notes};
use crate::rack::Queues;
use crate::{Shared, params};

/// The plug-in while it is active.
pub struct Processor<'a> {
    host: HostAudioProcessorHandle<'a>,
    shared: &'a Shared,
    synth: Synth,
    queues: Queues,
    /// A new synthesiser that could not be swapped in yet, as too many old instruments still ring.
    arrived: Option<Box<Synth>>,
    loader: Loader,
    /// The slots that the loader was last asked for.
    slots: [usize; 2],
    knobs: Knobs,
    notes: Notes,
    midi: MidiReader,
}

impl<'a> PluginAudioProcessor<'a, Shared, MainThread<'a>> for Processor<'a> {
    fn activate(
        host: HostAudioProcessorHandle<'a>,
        main_thread: &MainThread<'a>,
        shared: &'a Shared,
        config: PluginAudioConfiguration,
    ) -> Result<Self, PluginError> {
        let slots = shared.rack.values.slots();
        let (synth, queues) = main_thread.reported(shared.rack.connect(config.sample_rate))?;
        Ok(Self {
            host,
            shared,
            synth,
            queues,
            arrived: None,
            loader: Loader::start(Arc::clone(&shared.rack))?,
            slots,
            knobs: Knobs::UNTOUCHED,
            notes: Notes::new(),
            midi: MidiReader::default(),
        })
    }

    fn process(
        &mut self,
        _: Process,
        mut audio: Audio,
        events: Events,
    ) -> Result<ProcessStatus, PluginError> {
        const NO_OUTPUT: PluginError =
            PluginError::Message("the output must be stereo, as 32-bit floats");
        let mut port = audio.output_port(0).ok_or(NO_OUTPUT)?;
        let mut channels = port.channels().ok().and_then(SampleType::into_f32).ok_or(NO_OUTPUT)?;
        let mut sides = channels.iter_mut();
        let (left, right) = sides.next().zip(sides.next()).ok_or(NO_OUTPUT)?;

        self.follow_parameters();
        let mut done = 0;
        for event in events.input {
            let due = (event.header().time() as usize).clamp(done, left.len());
            self.synth.render_stereo_into(&mut left[done..due], &mut right[done..due]);
            done = due;
            self.follow(event);
        }
        self.synth.render_stereo_into(&mut left[done..], &mut right[done..]);

        let last = left.len().saturating_sub(1) as u32;
        while let Some(ended) = self.synth.take_ended() {
            // If the host's queue is full, it only keeps the note's modulators a little longer.
            let _ = self
                .notes
                .end(ended)
                .map(|note| events.output.try_push(NoteEndEvent::new(last, note)));
        }
        if self.shared.rack.take_news() {
            self.host.request_callback();
        }
        let is_idle = self.synth.sounding_voices() == 0;
        Ok(if is_idle { ProcessStatus::ContinueIfNotQuiet } else { ProcessStatus::Continue })
    }

    fn reset(&mut self) {
        self.synth.reset();
        self.notes.clear();
        (self.knobs, self.midi) = (Knobs::UNTOUCHED, MidiReader::default());
    }

    fn deactivate(self, _: &MainThread<'a>) {
        self.shared.rack.disconnect();
    }
}

impl PluginAudioProcessorParams for Processor<'_> {
    fn flush(&mut self, events: &InputEvents, _: &mut OutputEvents) {
        events.iter().for_each(|event| self.follow(event));
    }
}

impl Processor<'_> {
    fn follow(&mut self, event: &UnknownEvent) {
        if self.shared.rack.values.follow(event) {
            return self.follow_parameters();
        }
        let Self { synth, notes, knobs, midi, .. } = self;
        let mut send = |gesture| play(synth, gesture);
        match event.as_core_event() {
            Some(CoreEventSpace::NoteOn(on)) => {
                notes.start(on.pckn(), on.velocity()).into_iter().for_each(send)
            }
            Some(CoreEventSpace::NoteOff(off)) => {
                notes.aim(off.pckn(), Gesture::note_off(0.0)).for_each(send)
            }
            Some(CoreEventSpace::NoteChoke(choke)) => {
                notes.aim(choke.pckn(), Gesture::all_sound_off()).for_each(send);
            }
            Some(CoreEventSpace::NoteExpression(change)) => {
                let gesture = notes::expression(change).into_iter();
                gesture.flat_map(|gesture| notes.aim(change.pckn(), gesture)).for_each(send);
            }
            Some(CoreEventSpace::Midi(message)) => {
                midi.read(&message.data(), |one| send(knobs.combine(one)))
            }
            _ => {}
        }
    }

    /// Passes changed parameters on to the synthesiser and the loader. It also runs in every block,
    /// as the main thread changes parameters when it loads a state.
    fn follow_parameters(&mut self) {
        let values = &self.shared.rack.values;
        for index in 0..params::COUNT {
            self.knobs.turn(index, values.get(index), |gesture| play(&mut self.synth, gesture));
        }
        if std::mem::replace(&mut self.slots, values.slots()) != self.slots {
            self.loader.ask();
        }
        // A swap makes room in the queue, for which the newest instrument may have been waiting.
        loop {
            if self.shared.is_offline.load(Ordering::Relaxed) {
                self.loader.wait();
            }
            if !self.swap() {
                break;
            }
            self.loader.ask();
        }
    }

    /// Swaps in a new synthesiser if one is waiting, and returns whether it did. Sounding notes
    /// ring on.
    fn swap(&mut self) -> bool {
        if self.queues.old.is_full() {
            return false;
        }
        let Some(mut other) = self.arrived.take().or_else(|| self.queues.new.pop().ok()) else {
            return false;
        };
        let is_swapped = self.synth.swap(&mut other).is_ok();
        self.arrived = match is_swapped {
            true => self.queues.old.push(other).err().map(|rtrb::PushError::Full(other)| other),
            false => Some(other),
        };
        is_swapped
    }
}

/// The synthesiser refuses only values such as NaN, which are best ignored.
fn play(synth: &mut Synth, gesture: Gesture) {
    let _ = synth.send(0, gesture);
}
