//! What the host asks on its main thread: the parameters and the state.

use std::ffi::{CStr, CString};
use std::fmt::{self, Write as _};
use std::io::Write as _;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result};
use clack_extensions::log::{HostLog, LogSeverity};
use clack_extensions::params::{
    HostParams, ParamDisplayWriter, ParamInfo, ParamInfoFlags, ParamInfoWriter, ParamRescanFlags,
    PluginMainThreadParams,
};
use clack_extensions::render::{PluginRenderImpl, RenderMode};
use clack_extensions::state::PluginStateImpl;
use clack_plugin::prelude::*;
use clack_plugin::stream::{InputStream, OutputStream};

use crate::Shared;
use crate::params::{self, PARAMS, Unit};
use crate::state::State;

/// The plug-in on the host's main thread.
pub struct MainThread<'a> {
    pub(crate) host: HostMainThreadHandle<'a>,
    pub(crate) shared: &'a Shared,
}

impl MainThread<'_> {
    /// Logs the error in `outcome` to the host, along with any others that are waiting.
    pub(crate) fn reported<T>(&self, outcome: Result<T>) -> Result<T, PluginError> {
        let outcome = outcome.map_err(|error| self.shared.rack.complain(&error));
        self.on_main_thread();
        outcome.map_err(|()| PluginError::Message("see the previous message in the log"))
    }

    fn rescan(&self, flags: ParamRescanFlags) {
        self.host
            .get_extension::<HostParams>()
            .into_iter()
            .for_each(|host| host.rescan(&self.host, flags));
    }
}

impl<'a> PluginMainThread<'a, Shared> for MainThread<'a> {
    fn on_main_thread(&self) {
        for text in self.shared.rack.take_complaints() {
            match self.host.get_extension::<HostLog>().zip(CString::new(text.as_str()).ok()) {
                Some((log, text)) => log.log(&self.host, LogSeverity::Error, &text),
                // There is nowhere left to report that this failed.
                None => drop(writeln!(std::io::stderr(), "{text}")),
            }
            // A slot's name may have changed, to say that its file cannot be read.
            self.rescan(ParamRescanFlags::TEXT);
        }
    }
}

impl PluginMainThreadParams for MainThread<'_> {
    fn count(&self) -> u32 {
        params::COUNT as u32
    }

    fn get_info(&self, index: u32, info: &mut ParamInfoWriter) {
        let Some(param) = PARAMS.get(index as usize) else { return };
        let mut flags = ParamInfoFlags::IS_AUTOMATABLE;
        flags.set(ParamInfoFlags::IS_STEPPED | ParamInfoFlags::IS_ENUM, param.is_stepped());
        info.set(&ParamInfo {
            id: ClapId::new(index),
            flags,
            cookie: Default::default(),
            name: param.name.as_bytes(),
            module: b"",
            min_value: *param.range.start(),
            max_value: *param.range.end(),
            default_value: param.initial,
        });
    }

    fn get_value(&self, id: ClapId) -> Option<f64> {
        let index = id.get() as usize;
        (index < params::COUNT).then(|| self.shared.rack.values.get(index))
    }

    fn value_to_text(
        &self,
        id: ClapId,
        value: f64,
        writer: &mut ParamDisplayWriter,
    ) -> fmt::Result {
        let param = PARAMS.get(id.get() as usize).ok_or(fmt::Error)?;
        let value = param.held(value).ok_or(fmt::Error)?;
        match param.unit {
            Unit::Slot => {
                write!(writer, "{}: {}", param.text(value), self.shared.rack.name(value as usize))
            }
            _ => writer.write_str(&param.text(value)),
        }
    }

    fn text_to_value(&self, id: ClapId, text: &CStr) -> Option<f64> {
        PARAMS.get(id.get() as usize)?.parse(text.to_str().ok()?)
    }

    fn flush(&self, events: &InputEvents, _: &mut OutputEvents) {
        for event in events {
            self.shared.rack.values.follow(event);
        }
    }
}

impl PluginStateImpl for MainThread<'_> {
    fn save(&self, output: &mut OutputStream) -> Result<(), PluginError> {
        let mut save =
            || -> Result<()> { Ok(output.write_all(&self.shared.rack.state()?.encode()?)?) };
        self.reported(save().context("the state cannot be saved"))
    }

    fn load(&self, input: &mut InputStream) -> Result<(), PluginError> {
        let outcome = State::read(input).and_then(|state| self.shared.rack.restore(state));
        self.reported(outcome.context("the saved state cannot be loaded"))?;
        self.rescan(ParamRescanFlags::VALUES | ParamRescanFlags::TEXT);
        Ok(())
    }
}

impl PluginRenderImpl for MainThread<'_> {
    fn has_hard_realtime_requirement(&self) -> bool {
        false
    }

    fn set(&self, mode: RenderMode) -> Result<(), PluginError> {
        self.shared.is_offline.store(mode == RenderMode::Offline, Ordering::Relaxed);
        Ok(())
    }
}
