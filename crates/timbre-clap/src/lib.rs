//! timbre's real-time synthesiser as an instrument plug-in. `docs/plugin.md` is its manual.
//!
//! It uses three threads. The host's main thread saves and loads the state. Our own loader thread
//! reads instruments and builds a synthesiser for each. The audio thread only swaps those in, and
//! hands back the old ones to be freed.

mod knobs;
mod loader;
mod main_thread;
mod notes;
mod params;
mod ports;
mod processor;
mod rack;
mod slots;
mod state;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::note_ports::PluginNotePorts;
use clack_extensions::params::PluginParams;
use clack_extensions::render::PluginRender;
use clack_extensions::state::PluginState;
use clack_plugin::plugin::features::{INSTRUMENT, STEREO, SYNTHESIZER};
use clack_plugin::prelude::*;

use main_thread::MainThread;
use processor::Processor;
use rack::Rack;

/// The plug-in.
pub struct Timbre;

/// What the host's threads share.
pub struct Shared {
    rack: Arc<Rack>,
    /// Whether the host renders to a file, and so can wait for an instrument.
    is_offline: AtomicBool,
}

impl PluginShared<'_> for Shared {}

impl Plugin for Timbre {
    type AudioProcessor<'a> = Processor<'a>;
    type Shared<'a> = Shared;
    type MainThread<'a> = MainThread<'a>;

    fn declare_extensions(builder: &mut PluginExtensions<Self>, _: Option<&Shared>) {
        builder.register::<PluginAudioPorts>().register::<PluginNotePorts>();
        builder.register::<PluginParams>().register::<PluginState>().register::<PluginRender>();
    }
}

impl DefaultPluginFactory for Timbre {
    /// Saved songs refer to the plug-in by its id, so the id must never change.
    fn get_descriptor() -> PluginDescriptor {
        PluginDescriptor::new("timbre-models.instrument", "timbre")
            .with_vendor("timbre")
            .with_version(env!("CARGO_PKG_VERSION"))
            .with_description("Plays models of recorded instruments")
            .with_features([INSTRUMENT, SYNTHESIZER, STEREO])
    }

    fn new_shared(_: HostSharedHandle<'_>) -> Result<Shared, PluginError> {
        Ok(Shared { rack: Arc::new(Rack::new()), is_offline: AtomicBool::new(false) })
    }

    fn new_main_thread<'a>(
        host: HostMainThreadHandle<'a>,
        shared: &'a Shared,
    ) -> Result<MainThread<'a>, PluginError> {
        Ok(MainThread { host, shared })
    }
}

clack_export_entry!(SinglePluginEntry<Timbre>);

#[cfg(feature = "vst3")]
clap_wrapper::export_vst3!();
