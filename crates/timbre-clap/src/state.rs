//! The plug-in's state, as a host saves it in a song. It is a stored format: see `docs/formats.md`.

use std::collections::BTreeMap;
use std::io::Read;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::params::{self, PARAMS};
use crate::slots::Stored;

const FORMAT: &str = "timbre/plugin-state";
const VERSION: u32 = 1;

/// Enough for two of the largest models, with their quotes escaped.
const MAX_BYTES: u64 = 640 << 20;

pub(crate) struct State {
    pub(crate) values: [f64; params::COUNT],
    pub(crate) instrument: Arc<Stored>,
    pub(crate) morph_to: Option<Arc<Stored>>,
}

#[derive(Deserialize)]
struct Heading {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document<S> {
    format: String,
    version: u32,
    parameters: BTreeMap<String, f64>,
    instrument: S,
    morph_to: Option<S>,
}

impl State {
    pub(crate) fn encode(&self) -> Result<Vec<u8>> {
        Ok(serde_json::to_vec(&Document {
            format: FORMAT.to_owned(),
            version: VERSION,
            parameters: PARAMS.iter().map(|param| param.key.to_owned()).zip(self.values).collect(),
            instrument: &*self.instrument,
            morph_to: self.morph_to.as_deref(),
        })?)
    }

    /// A parameter that the state lacks has its initial value.
    pub(crate) fn read(input: impl Read) -> Result<Self> {
        let mut bytes = Vec::new();
        input.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        ensure!(
            bytes.len() as u64 <= MAX_BYTES,
            "it is larger than the limit of {MAX_BYTES} bytes"
        );
        let Heading { format, version } =
            serde_json::from_slice(&bytes).context("it is damaged")?;
        ensure!(format == FORMAT, "its format is {format:?}, and not {FORMAT:?}");
        ensure!(
            (1..=VERSION).contains(&version),
            "it has version {version}, but this plug-in reads only up to version {VERSION}"
        );
        let document: Document<Stored> = serde_json::from_slice(&bytes).context("it is damaged")?;

        let mut values = PARAMS.each_ref().map(|param| param.initial);
        for (key, value) in document.parameters {
            let index = PARAMS.iter().position(|param| param.key == key);
            let index = index.with_context(|| format!("no parameter is called {key:?}"))?;
            ensure!(PARAMS[index].held(value) == Some(value), "{key} cannot be {value}");
            values[index] = value;
        }
        let (instrument, morph_to) =
            (Arc::new(document.instrument), document.morph_to.map(Arc::new));
        Ok(Self { values, instrument, morph_to })
    }
}
