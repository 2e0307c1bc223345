//! The plug-in in a host made with `clack-host`. Every block that it plays is checked for
//! allocations.

mod instruments;
mod playing;
mod state;

use std::ffi::CString;
use std::sync::Mutex;

use clack_extensions::log::{HostLog, HostLogImpl, LogSeverity};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::{NoteOffEvent, NoteOnEvent, ParamValueEvent};
use clack_host::events::{Match, UnknownEvent};
use clack_host::prelude::*;
use clack_plugin::entry::SinglePluginEntry;
use timbre_bench::amplitude_at;
use timbre_clap::Timbre;

const RATE: f64 = 48_000.0;
const BLOCK: usize = 480;

#[derive(Default)]
struct Log(Mutex<Vec<String>>);

impl SharedHandler<'_> for Log {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostLogImpl for Log {
    fn log(&self, _: LogSeverity, message: &str) {
        self.0.lock().unwrap().push(message.to_owned());
    }
}

struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Log;
    type MainThread<'a> = ();
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Log) {
        builder.register::<HostLog>();
    }
}

struct Host {
    processor: Option<StartedPluginAudioProcessor<Handlers>>,
    plugin: PluginInstance<Handlers>,
    /// What the plug-in has sent.
    sent: EventBuffer,
}

impl Host {
    fn new() -> Self {
        let entry = PluginEntry::load_from_clack::<SinglePluginEntry<Timbre>>(c"").unwrap();
        let info = HostInfo::new("Test", "", "", "1").unwrap();
        let id = c"timbre-models.instrument";
        let mut plugin =
            PluginInstance::new(|_| Log::default(), |_| (), &entry, id, &info).unwrap();
        let config = PluginAudioConfiguration {
            sample_rate: RATE,
            min_frames_count: 1,
            max_frames_count: BLOCK as u32,
        };
        let processor = plugin.activate(|_, _| (), config).unwrap().start_processing().unwrap();
        Self { processor: Some(processor), plugin, sent: EventBuffer::with_capacity(4096) }
    }

    fn offline() -> Self {
        let mut host = Self::new();
        let handle = host.plugin.plugin_handle();
        handle.get_extension::<PluginRender>().unwrap().set(&handle, RenderMode::Offline).unwrap();
        host
    }

    /// Both channels of the next `secs` of output. The events arrive in the first block.
    fn play(&mut self, secs: f64, events: &[&dyn AsRef<UnknownEvent>]) -> [Vec<f32>; 2] {
        let [mut left, mut right] =
            [(); 2].map(|()| vec![f32::NAN; (secs * RATE).round() as usize]);
        let (mut ports, mut input) = (AudioPorts::with_capacity(2, 1), EventBuffer::new());
        events.iter().for_each(|event| input.push(event.as_ref()));
        for sides in left.chunks_mut(BLOCK).zip(right.chunks_mut(BLOCK)) {
            let channels = AudioPortBufferType::f32_output_only([sides.0, sides.1]);
            let mut audio = ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
            let (processor, none) = (self.processor.as_mut().unwrap(), InputAudioBuffers::empty());
            let (events, mut sent) = (input.as_input(), self.sent.as_output());
            let memory = allocation_counter::measure(|| {
                processor.process(&none, &mut audio, &events, &mut sent, None, None).unwrap();
            });
            // Freeing memory would make `count_current` negative.
            assert_eq!((memory.count_total, memory.count_current), (0, 0));
            input.clear();
        }
        assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
        [left, right]
    }

    /// Plays 0.3 s to let the sound settle, and gives the left channel of the next 0.2 s.
    fn settled(&mut self, events: &[&dyn AsRef<UnknownEvent>]) -> Vec<f32> {
        self.play(0.3, events);
        let [left, _] = self.play(0.2, &[]);
        left
    }

    /// The sound of an A4 that starts with these settings, from silence.
    fn note(&mut self, settings: &[(&str, f64)]) -> Vec<f32> {
        self.processor.as_mut().unwrap().reset();
        let (settings, key): (Vec<_>, _) =
            (settings.iter().map(|s| self.setting(s.0, s.1)).collect(), on(0, 69));
        let mut events: Vec<_> = settings.iter().map(|event| event as &dyn AsRef<_>).collect();
        events.push(&key);
        self.settled(&events)
    }

    fn params(&mut self) -> PluginParams {
        self.plugin.plugin_handle().get_extension().unwrap()
    }

    fn id(&mut self, name: &str) -> ClapId {
        let (params, handle, mut buffer) =
            (self.params(), self.plugin.plugin_handle(), ParamInfoBuffer::new());
        let id = |index| {
            params
                .get_info(&handle, index, &mut buffer)
                .filter(|i| i.name == name.as_bytes())
                .map(|i| i.id)
        };
        (0..params.count(&handle)).find_map(id).unwrap()
    }

    fn setting(&mut self, name: &str, value: f64) -> ParamValueEvent {
        ParamValueEvent::new(0, self.id(name), Pckn::match_all(), value)
    }

    fn value(&mut self, name: &str) -> f64 {
        let id = self.id(name);
        self.params().get_value(&self.plugin.plugin_handle(), id).unwrap()
    }

    fn text(&mut self, id: ClapId, value: f64) -> CString {
        let (params, mut buffer) = (self.params(), [0; 256]);
        let text =
            params.value_to_text(&self.plugin.plugin_handle(), id, value, &mut buffer).unwrap();
        CString::new(&*text).unwrap()
    }

    fn slot_name(&mut self, slot: u8) -> String {
        let id = self.id("Instrument");
        self.text(id, slot.into()).into_string().unwrap()
    }

    fn save(&mut self) -> Vec<u8> {
        let (handle, mut bytes) = (self.plugin.plugin_handle(), Vec::new());
        handle.get_extension::<PluginState>().unwrap().save(&handle, &mut bytes).unwrap();
        bytes
    }

    fn load(&mut self, mut bytes: &[u8]) -> bool {
        let handle = self.plugin.plugin_handle();
        handle.get_extension::<PluginState>().unwrap().load(&handle, &mut bytes).is_ok()
    }

    /// All that has been logged since this was last asked.
    fn log(&mut self) -> String {
        self.plugin.call_on_main_thread_callback();
        self.plugin.access_shared_handler(|log| log.0.lock().unwrap().split_off(0).join("\n"))
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.plugin.deactivate(self.processor.take().unwrap().stop_processing());
    }
}

/// A key on the first channel, with no id.
fn key(key: u16) -> Pckn {
    Pckn::new(0_u16, 0_u16, key, Match::All)
}

fn on(time: u32, number: u16) -> NoteOnEvent {
    NoteOnEvent::new(time, key(number), 0.8)
}

fn off(number: u16) -> NoteOffEvent {
    NoteOffEvent::new(0, key(number), 0.0)
}

fn level(sound: &[f32], hz: f64) -> f64 {
    amplitude_at(sound, RATE, hz)
}

/// Whether the sound has a peak at `hz`: the level is lower a fifth of a semitone to either side.
fn has_tone(sound: &[f32], hz: f64) -> bool {
    let side = (0.2_f64 / 12.0).exp2();
    level(sound, hz) > 0.005
        && [side, 1.0 / side].iter().all(|&by| level(sound, by * hz) < 0.9 * level(sound, hz))
}

/// The amplitude of A4's tenth harmonic, relative to its first.
fn sheen(sound: &[f32]) -> f64 {
    level(sound, 4400.0) / level(sound, 440.0)
}
