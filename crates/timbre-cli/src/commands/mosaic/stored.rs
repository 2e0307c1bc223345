//! Activations in a file: JSON, or a picture.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use timbre_models::io;
use timbre_models::nmf::{Activations, Corpus, Picture};

use super::corpus::Framing;
use crate::args::Usage;
use crate::outputs::has_extension;

pub(super) struct Stored<'a> {
    path: &'a Path,
    content: Content,
}

enum Content {
    Model(Activations),
    Picture(Picture),
}

impl<'a> Stored<'a> {
    pub(super) fn read(path: &'a Path, memory_limit: u64) -> Result<Self> {
        let bytes = io::read_file(path)?;
        let content = if Picture::is_png(&bytes) {
            Picture::decode(&bytes, memory_limit).map(Content::Picture).map_err(Into::into)
        } else {
            decode_model(&bytes).map(Content::Model)
        };
        Ok(Self { path, content: content.with_context(|| path.display().to_string())? })
    }

    pub(super) fn framing(&self) -> Framing {
        match &self.content {
            Content::Model(model) => Framing {
                sample_rate_hz: Some(model.sample_rate_hz),
                window_samples: Some(model.window_samples),
                hop_samples: Some(model.hop_samples),
            },
            Content::Picture(picture) => Framing {
                sample_rate_hz: picture.sample_rate_hz(),
                window_samples: picture.window_samples(),
                hop_samples: picture.hop_samples(),
            },
        }
    }

    /// With the length and the level of the `target`, if there is one.
    pub(super) fn activations(
        self,
        corpus: &Corpus,
        target: Option<Activations>,
    ) -> Result<Activations> {
        let own = match self.content {
            Content::Model(model) => Ok(model),
            Content::Picture(picture) => {
                picture.into_activations(corpus).map_err(anyhow::Error::from)
            }
        };
        let fitted = own.and_then(|mut own| {
            own.check_for(corpus)?;
            if let Some(target) = target {
                let (found, needed) = (own.frames.len(), target.frames.len());
                ensure!(
                    found == needed,
                    "the activations have {found} frames, and the target has {needed}"
                );
                (own.sample_count, own.level) = (target.sample_count, target.level);
            }
            Ok(own)
        });
        fitted.with_context(|| self.path.display().to_string())
    }
}

pub(super) fn check_name(path: &Path) -> Result<(), Usage> {
    if has_extension(path, "json") || has_extension(path, "png") {
        return Ok(());
    }
    Err(Usage(format!("{}: end the name of an activations file in .json or .png", path.display())))
}

pub(super) fn write(path: &Path, activations: &Activations, memory_limit: u64) -> Result<()> {
    if !has_extension(path, "png") {
        return Ok(io::write_model(path, activations)?);
    }
    let bytes = Picture::encode(activations, memory_limit);
    Ok(io::write_file(path, &bytes.with_context(|| path.display().to_string())?)?)
}

fn decode_model(bytes: &[u8]) -> Result<Activations> {
    let is_model = matches!(io::identify(bytes)?, io::Content::Model { .. });
    ensure!(is_model, "not activations in JSON or PNG; --save-activations makes them");
    Ok(io::decode_model(bytes)?)
}
