//! Activations as a PNG, with a pixel for each frame and template.
//!
//! Frames run to the right and templates upwards. A weight is the square of its pixel's darkness,
//! so that 8 bits reach down to −96 dB while a middle grey is still loud. White is silent, and so
//! is what is transparent: an eraser leaves one or the other.

use std::io::Cursor;

use anyhow::{Context, Result, ensure};
use png::{ColorType, Compression, Decoder, Encoder, Transformations};
use serde_json::{Value, json};
use timbre_models::nmf::{Activation, Activations, Corpus};

use super::corpus::Framing;

pub(super) const SIGNATURE: &[u8] = b"\x89PNG";

/// The RMS of a black pixel, where nothing gives another: −20 dB.
pub(super) const BLANK_LEVEL: f32 = 0.1;

/// Names the text chunk that holds what pixels cannot. A paint program may drop it.
const KEYWORD: &str = "timbre/activations";

const WHITE: u8 = u8::MAX;

pub(super) struct Picture {
    frames: Vec<Vec<Activation>>,
    template_count: usize,
    /// The JSON of the text chunk, or null.
    note: Value,
}

pub(super) fn encode(activations: &Activations, memory_limit: u64) -> Result<Vec<u8>> {
    let (width, height) = (activations.frames.len(), activations.template_count());
    check_size([width, height], width.saturating_mul(height), memory_limit)?;
    let mut pixels = vec![WHITE; width * height];
    for (frame, active) in activations.frames.iter().enumerate() {
        for each in active {
            let darkness = (f32::from(WHITE) * each.weight.sqrt()).round() as u8;
            pixels[(height - 1 - each.template) * width + frame] = WHITE - darkness;
        }
    }
    let note = json!({
        "sample_rate_hz": activations.sample_rate_hz,
        "sample_count": activations.sample_count,
        "window_samples": activations.window_samples,
        "hop_samples": activations.hop_samples,
        "level": activations.level,
    });
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, width.try_into()?, height.try_into()?);
    encoder.set_color(ColorType::Grayscale);
    encoder.set_compression(Compression::Fast);
    encoder.add_text_chunk(KEYWORD.to_owned(), note.to_string())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(bytes)
}

impl Picture {
    /// Reads a PNG of any colour type and depth.
    pub(super) fn decode(bytes: &[u8], memory_limit: u64) -> Result<Self> {
        const DAMAGED: &str = "the PNG is damaged";
        let mut decoder = Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().context(DAMAGED)?;
        let size @ [width, height] = <[u32; 2]>::from(reader.info().size()).map(|n| n as usize);
        let len = reader.output_buffer_size().unwrap_or(usize::MAX);
        let held = len.saturating_add(width * size_of::<Vec<Activation>>());
        check_size(size, held, memory_limit)?;
        let mut bytes = vec![0; len];
        let layout = reader.next_frame(&mut bytes).context(DAMAGED)?;
        ensure!(layout.buffer_size() == len, "the PNG is an animation");

        let channels = layout.color_type.samples();
        let dark_count = bytes.chunks(channels).filter(|pixel| darkness(pixel) > 0.0).count();
        check_size(size, held + dark_count * size_of::<Activation>(), memory_limit)?;
        let mut frames = vec![Vec::new(); width];
        for (template, row) in bytes.rchunks(width * channels).enumerate() {
            let pixels = frames.iter_mut().zip(row.chunks(channels).map(darkness));
            for (active, darkness) in pixels.filter(|(_, darkness)| *darkness > 0.0) {
                active.push(Activation::new(template, darkness * darkness));
            }
        }
        let chunks = &reader.info().uncompressed_latin1_text;
        let chunk = chunks.iter().find(|chunk| chunk.keyword == KEYWORD);
        let note = chunk.map(|chunk| serde_json::from_str(&chunk.text)).transpose();
        let note = note.with_context(|| format!("the text {KEYWORD} is damaged"))?;
        Ok(Self { frames, template_count: height, note: note.unwrap_or_default() })
    }

    pub(super) fn framing(&self) -> Framing {
        Framing {
            sample_rate_hz: self.note["sample_rate_hz"].as_f64(),
            window_samples: self.count("window_samples"),
            hop_samples: self.count("hop_samples"),
        }
    }

    /// The picture may have been made wider or narrower, and the sound then follows it.
    pub(super) fn activations(self, corpus: &Corpus) -> Result<Activations> {
        let (found, needed) = (self.template_count, corpus.template_count());
        ensure!(
            found == needed,
            "the picture is {found} pixels high, and the corpus has {needed} templates; it needs \
             the same sounds, shifts, sample rate and hop"
        );
        let level = self.note["level"].as_f64().map_or(BLANK_LEVEL, |level| level as f32);
        let noted = self.count("sample_count").map(|len| Activations::new(corpus, len, level));
        let mut activations = match noted.transpose()? {
            Some(noted) if noted.frames.len() == self.frames.len() => noted,
            _ => {
                Activations::new(corpus, (self.frames.len() - 1) * corpus.hop_samples() + 1, level)?
            }
        };
        activations.frames = self.frames;
        Ok(activations)
    }

    fn count(&self, key: &str) -> Option<usize> {
        self.note[key].as_u64()?.try_into().ok()
    }
}

/// From 0 to 1, of a pixel that is grey or coloured, with alpha or without.
fn darkness(pixel: &[u8]) -> f32 {
    let (colours, alpha) = match pixel {
        [colours @ .., alpha] if pixel.len().is_multiple_of(2) => (colours, *alpha),
        colours => (colours, WHITE),
    };
    let ink: f32 = colours.iter().map(|&value| f32::from(WHITE - value)).sum();
    ink * f32::from(alpha) / (colours.len() as f32 * f32::from(WHITE).powi(2))
}

fn check_size([width, height]: [usize; 2], bytes: usize, limit: u64) -> Result<()> {
    ensure!(
        bytes as u64 <= limit,
        "a picture of {width} by {height} pixels needs {} MB of memory; the limit is {} MB",
        bytes.div_ceil(1_000_000),
        limit / 1_000_000
    );
    Ok(())
}
