//! The instruments to choose from: first those that are built in, and then the user's.

use std::env;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};
use timbre_models::attributes::{Hla, Ida, Mda};
use timbre_models::io::{self, Content};
use timbre_models::play::library::{Instrument, Recordings};
use timbre_models::{Model, play};

/// The number of slots. They are numbered from 1.
pub(crate) const COUNT: usize = 64;

/// Do not add to these: it would renumber the user's instruments, and break automation in saved
/// songs.
const BUILT_IN: [&str; 5] = ["brass", "voice", "flute", "plucked string", "bowed string"];

/// An instrument as a state holds it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stored {
    pub(crate) name: String,
    /// The text of its JSON file, which has a version of its own.
    model: String,
}

#[derive(Clone)]
pub(crate) enum Slot {
    BuiltIn(&'static str),
    File(PathBuf),
    /// An instrument that came with a saved state.
    Held(Arc<Stored>),
    Unreadable(String),
    Empty,
}

pub(crate) fn all() -> Vec<Slot> {
    let files = folder().into_iter().flat_map(io::list_folder).flatten();
    let is_json =
        |path: &PathBuf| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("json"));
    let files = files.filter(|path| is_json(path) && path.is_file()).map(Slot::File);
    let slots = BUILT_IN.into_iter().map(Slot::BuiltIn).chain(files);
    slots.chain(std::iter::repeat(Slot::Empty)).take(COUNT).collect()
}

fn folder() -> Option<PathBuf> {
    let usual = || Some(env::home_dir()?.join("Documents").join("timbre"));
    env::var_os("TIMBRE_INSTRUMENTS").map(PathBuf::from).or_else(usual)
}

impl Slot {
    pub(crate) fn name(&self) -> String {
        match self {
            Self::BuiltIn(name) => (*name).to_owned(),
            Self::File(path) => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            Self::Held(stored) => stored.name.clone(),
            Self::Unreadable(name) => format!("{name} (cannot be read)"),
            Self::Empty => "(empty)".to_owned(),
        }
    }

    /// `None` if the slot is empty, or is already known to be unreadable.
    pub(crate) fn read(&self) -> Result<Option<Arc<Stored>>> {
        let model = match self {
            Self::Held(stored) => return Ok(Some(Arc::clone(stored))),
            Self::Unreadable(_) | Self::Empty => return Ok(None),
            Self::BuiltIn(name) => io::encode_model(&play::preset(name)?)?,
            // Decode and encode it again, as the file may be UTF-16 and a state holds UTF-8.
            Self::File(path) => {
                let instrument = decode(&io::read_file(path)?);
                encode(&instrument.with_context(|| path.display().to_string())?)?
            }
        };
        Ok(Some(Arc::new(Stored { name: self.name(), model })))
    }
}

impl Stored {
    pub(crate) fn instrument(&self) -> Result<Instrument> {
        decode(self.model.as_bytes()).with_context(|| self.name.clone())
    }
}

fn decode(bytes: &[u8]) -> Result<Instrument> {
    let Content::Model { kind, .. } = io::identify(bytes)? else {
        bail!("it is not a timbre model")
    };
    Ok(match kind.as_str() {
        Ida::KIND => Instrument::Ida(io::decode_model(bytes)?),
        Recordings::KIND => Instrument::Recordings(io::decode_model(bytes)?),
        Hla::KIND => Instrument::Hla(Box::new(io::decode_model(bytes)?)),
        Mda::KIND => Instrument::Mda(Box::new(io::decode_model(bytes)?)),
        _ => bail!("a model of the kind {kind:?} cannot be played as an instrument"),
    })
}

fn encode(instrument: &Instrument) -> Result<String> {
    Ok(match instrument {
        Instrument::Ida(ida) => io::encode_model(ida)?,
        Instrument::Recordings(recordings) => io::encode_model(recordings)?,
        Instrument::Hla(hla) => io::encode_model(&**hla)?,
        Instrument::Mda(mda) => io::encode_model(&**mda)?,
        _ => bail!("this kind of instrument cannot be stored"),
    })
}
