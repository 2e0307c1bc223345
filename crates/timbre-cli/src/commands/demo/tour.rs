//! Writing the demo's sounds, models and plots, each of which becomes an item of its page.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;
use timbre_models::io;

use super::note::RATE_HZ;
use super::page::Item;
use crate::commands::plot::View;
use crate::model::{Chain, Model};
use crate::plot::{Figure, Format};

const RECORDING: &str = "note.wav";

pub(super) struct Tour<'a> {
    pub(super) folder: &'a Path,
    pub(super) chain: Chain,
    pub(super) note: Vec<f32>,
}

impl Tour<'_> {
    pub(super) fn record(&self, caption: &str) -> Result<Item> {
        self.sound(RECORDING, &self.note, caption)
    }

    pub(super) fn sound(&self, file: &str, samples: &[f32], caption: &str) -> Result<Item> {
        io::write_wav(self.folder.join(file), samples, RATE_HZ, &Default::default())?;
        Ok(item(file, caption))
    }

    pub(super) fn play(&self, file: &str, model: &Model, caption: &str) -> Result<Item> {
        self.sound(file, &self.chain.play(model.clone(), RATE_HZ)?, caption)
    }

    /// Stores a model, and compares its size with that of the note, which must be written first.
    pub(super) fn store(&self, file: &str, model: &Model) -> Result<Item> {
        model.write(&self.folder.join(file))?;
        let caption = format!(
            "the model, {}. The recording is {}.",
            self.size(file, count_numbers(model)?)?,
            self.size(RECORDING, self.note.len())?
        );
        Ok(item(file, &caption))
    }

    pub(super) fn plot(
        &self,
        file: &str,
        view: View,
        model: &Model,
        caption: &str,
    ) -> Result<Item> {
        let figure = view.figure("The built-in note".to_owned(), model.clone(), &self.chain)?;
        self.draw(file, &figure, caption)
    }

    pub(super) fn draw(&self, file: &str, figure: &Figure, caption: &str) -> Result<Item> {
        io::write_file(self.folder.join(file), &Format::Png.encode(figure)?)?;
        Ok(item(file, caption))
    }

    fn size(&self, file: &str, numbers: usize) -> Result<String> {
        let path = self.folder.join(file);
        let bytes = fs::metadata(&path).with_context(|| path.display().to_string())?.len();
        Ok(format!("{} numbers in {} bytes", grouped(numbers as u64), grouped(bytes)))
    }
}

pub(super) fn item(file: &str, caption: &str) -> Item {
    Item { file: file.to_owned(), caption: caption.to_owned() }
}

fn count_numbers(model: &Model) -> Result<usize> {
    Ok(match model {
        // A point has a time, a frequency, an amplitude and a phase. One of the low band has only a
        // time and a value.
        Model::Partials(sound) => {
            let points: usize = sound.partials().iter().map(|each| each.times_secs().len()).sum();
            4 * points + 2 * sound.low_band().map_or(0, |band| band.values().len())
        }
        Model::Hla(hla) => numbers_in(&serde_json::to_value(hla)?),
        Model::Mda(mda) => numbers_in(&serde_json::to_value(mda)?),
    })
}

fn numbers_in(value: &Value) -> usize {
    match value {
        Value::Array(items) => items.iter().map(numbers_in).sum(),
        Value::Object(fields) => fields.values().map(numbers_in).sum(),
        other => usize::from(other.is_number()),
    }
}

/// Such as `88,200`.
fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
