//! Reading a model's own fields, which lie side by side with the header.
//!
//! `#[serde(flatten)]` would do it by way of a buffer, which loses lines and paths, lets unknown
//! fields through, and rounds an `f32` twice. So the header is dropped as the text streams past.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, IgnoredAny, IntoDeserializer, MapAccess,
    Visitor,
};
use serde_path_to_error::Track;
use timbre_core::Error;

use super::header;
use super::mistakes::{cause, mistake};

pub(super) fn parse<M: DeserializeOwned>(json: &str) -> Result<M, Error> {
    let mut track = Track::new();
    let visitor = ModelVisitor { track: &mut track, model: PhantomData };
    serde_json::Deserializer::from_str(json).deserialize_map(visitor).map_err(|error| {
        let path = track.path();
        let path = path.iter().next().map(|_| path.to_string());
        mistake(error.line(), path.as_deref(), cause(&error))
    })
}

/// Makes an `M` of the document's object, and leaves the path of any mistake in `track`.
struct ModelVisitor<'a, M> {
    track: &'a mut Track,
    model: PhantomData<M>,
}

impl<'de, M: DeserializeOwned> Visitor<'de> for ModelVisitor<'_, M> {
    type Value = M;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, object: A) -> Result<M, A::Error> {
        let fields = MapAccessDeserializer::new(WithoutHeader(object));
        M::deserialize(serde_path_to_error::Deserializer::new(fields, self.track))
    }
}

struct WithoutHeader<A>(A);

impl<'de, A: MapAccess<'de>> MapAccess<'de> for WithoutHeader<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        while let Some(key) = self.0.next_key::<String>()? {
            if !header::KEYS.contains(&key.as_str()) {
                return seed.deserialize(key.into_deserializer()).map(Some);
            }
            self.0.next_value::<IgnoredAny>()?;
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.0.next_value_seed(seed)
    }
}
