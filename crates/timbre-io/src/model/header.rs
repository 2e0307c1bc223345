//! The two fields that say what a document is.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use timbre_core::{Error, Model};

use super::mistakes::{cause, malformed, mistake};
use super::tokens;

/// The names of the header's fields.
pub(super) const KEYS: [&str; 2] = ["format", "version"];

/// What comes before the kind in `format`.
const PREFIX: &str = "timbre/";

/// The model's fields with their header before them.
pub(super) fn put_on<M: Model + Serialize>(model: &M) -> impl Serialize {
    #[derive(Serialize)]
    struct Document<'a, M> {
        format: String,
        version: u32,
        #[serde(flatten)]
        model: &'a M,
    }
    Document { format: format!("{PREFIX}{}", M::KIND), version: M::VERSION, model }
}

/// The header of a document that is valid JSON.
pub(super) struct Header<'a> {
    format: Field<'a>,
    version: Field<'a>,
}

impl<'a> Header<'a> {
    pub(super) fn parse(json: &'a str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Values<'a> {
            #[serde(borrow)]
            format: &'a RawValue,
            version: &'a RawValue,
        }
        let Values { format, version } =
            serde_json::from_str(json).map_err(|error| malformed(json, &error))?;
        let field = |key, value: &'a RawValue| Field { json, key, value: value.get() };
        Ok(Self { format: field("format", format), version: field("version", version) })
    }

    pub(super) fn kind(&self) -> Result<String, Error> {
        let format: String = self.format.parse()?;
        let foreign = || self.format.mistake(format!("{format:?} is not a timbre model"));
        format.strip_prefix(PREFIX).map(str::to_owned).ok_or_else(foreign)
    }

    /// Refuses a document that `M` cannot be read from.
    pub(super) fn check<M: Model>(&self) -> Result<(), Error> {
        let kind = self.kind()?;
        if kind != M::KIND {
            let message = format!("expected a model of kind {:?}, but found {kind:?}", M::KIND);
            return Err(self.format.mistake(message));
        }
        match self.version.parse::<u64>()? {
            0 => Err(self.version.mistake("versions start at 1".to_owned())),
            version if version > M::VERSION.into() => Err(self.version.mistake(format!(
                "version {version} needs a newer timbre; this one reads up to version {}",
                M::VERSION
            ))),
            _ => Ok(()),
        }
    }
}

/// A header field. `value` is a slice of `json`, so its address gives its line number.
struct Field<'a> {
    json: &'a str,
    key: &'static str,
    value: &'a str,
}

impl Field<'_> {
    fn parse<T: DeserializeOwned>(&self) -> Result<T, Error> {
        serde_json::from_str(self.value).map_err(|error| self.mistake(cause(&error)))
    }

    fn mistake(&self, message: String) -> Error {
        let offset = self.value.as_ptr().addr() - self.json.as_ptr().addr();
        mistake(tokens::line_at(self.json, offset), Some(self.key), message)
    }
}
