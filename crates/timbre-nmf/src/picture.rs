//! Activations as a PNG, to edit in any paint program.

use std::fmt::Display;
use std::io::Cursor;

use png::{ColorType, Compression, Decoder, DecodingError, Encoder, Info, Transformations};
use serde::{Deserialize, Serialize};
use timbre_core::{Error, ErrorKind, Model};

use crate::activations::{Activation, Activations};
use crate::corpus::Corpus;

/// Names the text chunk that holds the [`Note`].
const KEYWORD: &str = "timbre/activations";

const WHITE: u8 = u8::MAX;

/// [`Activations`] as a PNG image, to edit in a paint program. There is a pixel for each frame and
/// template. It needs the feature `png`.
///
/// Frames run to the right and templates upwards. A weight is the square of its pixel's darkness,
/// so that 8 bits reach down to −96 dB while a middle grey is still loud. On a decibel scale that
/// grey would be inaudible, and on a linear one 8 bits would end at −48 dB.
///
/// White and transparent pixels are both silent, as an eraser leaves one or the other. A PNG text
/// chunk holds the sample rate, window, hop, length and level, but a paint program may drop it.
///
/// ```
/// use timbre_nmf::{Activations, Brush, Cell, Corpus, Picture};
///
/// let mut corpus = Corpus::new(8000.0, &Default::default())?;
/// corpus.add(&[0.5, -0.5].repeat(4000), 8000.0)?;
/// let mut drawn = Activations::new(&corpus, 4000, 0.2)?;
/// drawn.draw(Cell::new(0, 5), Cell::new(9, 14), &Brush::default())?;
///
/// let png = Picture::encode(&drawn, 1 << 30)?;
/// assert_eq!(Picture::decode(&png, 1 << 30)?.into_activations(&corpus)?, drawn);
/// # Ok::<(), timbre_nmf::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Picture {
    frames: Vec<Vec<Activation>>,
    template_count: usize,
    note: Note,
}

/// The settings that are stored in the text chunk, as pixels cannot hold them.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Note {
    sample_rate_hz: Option<f64>,
    sample_count: Option<usize>,
    window_samples: Option<usize>,
    hop_samples: Option<usize>,
    level: Option<f64>,
}

impl Picture {
    /// The [level](Activations::level) of a picture whose text chunk was dropped: −20 dB.
    pub const DEFAULT_LEVEL: f32 = 0.1;

    /// Whether `bytes` start as a PNG does.
    pub fn is_png(bytes: &[u8]) -> bool {
        bytes.starts_with(b"\x89PNG")
    }

    /// The bytes of a greyscale PNG. A weight above 1 becomes black, as 1 does.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidModel`] if a value lies outside its range, and [`ErrorKind::TooLarge`]
    /// if the pixels would take more memory than the limit.
    pub fn encode(activations: &Activations, memory_limit_bytes: u64) -> Result<Vec<u8>, Error> {
        activations.check()?;
        let (width, height) = (activations.frames.len(), activations.template_count());
        check_size([width, height], width.saturating_mul(height), memory_limit_bytes)?;
        let mut pixels = vec![WHITE; width * height];
        for (frame, active) in activations.frames.iter().enumerate() {
            for each in active {
                let darkness = (f32::from(WHITE) * each.weight.sqrt()).round() as u8;
                pixels[(height - 1 - each.template) * width + frame] = WHITE - darkness;
            }
        }
        let note = Note {
            sample_rate_hz: Some(activations.sample_rate_hz),
            sample_count: Some(activations.sample_count),
            window_samples: Some(activations.window_samples),
            hop_samples: Some(activations.hop_samples),
            level: Some(activations.level.into()),
        };
        write_png(&pixels, [width, height], &note)
            .map_err(|cause| format_error("cannot make the PNG", cause))
    }

    /// Reads a PNG of any colour type and depth.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Format`] if it is damaged or an animation, and [`ErrorKind::TooLarge`] if it
    /// would take more memory than the limit.
    pub fn decode(bytes: &[u8], memory_limit_bytes: u64) -> Result<Self, Error> {
        let damaged = |cause| format_error("the PNG is damaged", cause);
        let mut decoder = Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().map_err(damaged)?;
        let size @ [width, height] = <[u32; 2]>::from(reader.info().size()).map(|n| n as usize);
        let len = reader.output_buffer_size().unwrap_or(usize::MAX);
        let held = len.saturating_add(width * size_of::<Vec<Activation>>());
        check_size(size, held, memory_limit_bytes)?;
        let mut bytes = vec![0; len];
        let layout = reader.next_frame(&mut bytes).map_err(damaged)?;
        if layout.buffer_size() != len {
            return Err(Error::new(
                ErrorKind::Format,
                "the PNG is an animation; save it as a still image",
            ));
        }

        let channels = layout.color_type.samples();
        let dark_count = bytes.chunks(channels).filter(|pixel| darkness(pixel) > 0.0).count();
        check_size(size, held + dark_count * size_of::<Activation>(), memory_limit_bytes)?;
        let mut frames = vec![Vec::new(); width];
        for (template, row) in bytes.rchunks(width * channels).enumerate() {
            let pixels = frames.iter_mut().zip(row.chunks(channels).map(darkness));
            for (active, darkness) in pixels.filter(|(_, darkness)| *darkness > 0.0) {
                active.push(Activation::new(template, darkness * darkness));
            }
        }
        // The text may follow the pixels. The pixels are already read, so damage there is ignored.
        let _ = reader.finish();
        let text = text(reader.info()).transpose().map_err(damaged)?;
        let note = text.map(|text| serde_json::from_str(&text)).transpose();
        let note = note
            .map_err(|e| format_error(&format!("the PNG's text chunk {KEYWORD} is damaged"), e))?;
        Ok(Self { frames, template_count: height, note: note.unwrap_or_default() })
    }

    /// The rate that its corpus needs, if the text chunk was kept.
    pub fn sample_rate_hz(&self) -> Option<f64> {
        self.note.sample_rate_hz
    }

    /// The window that its corpus needs, if the text chunk was kept.
    pub fn window_samples(&self) -> Option<usize> {
        self.note.window_samples
    }

    /// The hop that its corpus needs, if the text chunk was kept.
    pub fn hop_samples(&self) -> Option<usize> {
        self.note.hop_samples
    }

    /// The activations of `corpus` that the picture shows. If it was made wider or narrower, the
    /// sound becomes longer or shorter.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidModel`] unless it has a row for each of the corpus's templates, and a
    /// length and level that [`Activations::new`] takes.
    pub fn into_activations(self, corpus: &Corpus) -> Result<Activations, Error> {
        let (found, needed) = (self.template_count, corpus.template_count());
        if found != needed {
            let message = format!(
                "the picture is {found} pixels high, but the corpus has {needed} templates; it \
                 needs the same sounds, shifts, sample rate and hop as when the picture was made"
            );
            return Err(Error::new(ErrorKind::InvalidModel, message));
        }
        let level = self.note.level.map_or(Self::DEFAULT_LEVEL, |level| level as f32);
        let silence = |len| Activations::new(corpus, len, level);
        let mut activations = match self.note.sample_count.map(silence).transpose()? {
            Some(noted) if noted.frames.len() == self.frames.len() => noted,
            _ => silence((self.frames.len() - 1) * corpus.hop_samples() + 1)?,
        };
        activations.frames = self.frames;
        Ok(activations)
    }
}

/// Our text, from any of the three kinds of chunk that an editor may save it in.
fn text(info: &Info<'_>) -> Option<Result<String, DecodingError>> {
    let plain = info.uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == KEYWORD);
    let compressed = info.compressed_latin1_text.iter().find(|chunk| chunk.keyword == KEYWORD);
    let unicode = info.utf8_text.iter().find(|chunk| chunk.keyword == KEYWORD);
    // `get_text` alone would unpack any size.
    let found = plain.map(|chunk| Ok(chunk.text.clone()));
    let found = found.or_else(|| {
        compressed.cloned().map(|mut chunk| chunk.decompress_text().and_then(|()| chunk.get_text()))
    });
    found.or_else(|| {
        unicode.cloned().map(|mut chunk| chunk.decompress_text().and_then(|()| chunk.get_text()))
    })
}

fn write_png(
    pixels: &[u8],
    [width, height]: [usize; 2],
    note: &Note,
) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, width.try_into()?, height.try_into()?);
    encoder.set_color(ColorType::Grayscale);
    encoder.set_compression(Compression::Fast);
    encoder.add_text_chunk(KEYWORD.to_owned(), serde_json::to_string(note)?)?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(bytes)
}

/// How dark a pixel is, from 0 to 1. It may be grey or coloured, with or without alpha.
fn darkness(pixel: &[u8]) -> f32 {
    let (colours, alpha) = match pixel {
        [colours @ .., alpha] if pixel.len().is_multiple_of(2) => (colours, *alpha),
        colours => (colours, WHITE),
    };
    let ink: f32 = colours.iter().map(|&value| f32::from(WHITE - value)).sum();
    ink * f32::from(alpha) / (colours.len() as f32 * f32::from(WHITE).powi(2))
}

fn check_size([width, height]: [usize; 2], bytes: usize, limit: u64) -> Result<(), Error> {
    if bytes as u64 <= limit {
        return Ok(());
    }
    let message = format!(
        "a picture of {width} by {height} pixels needs {} MB of memory; the limit is {} MB",
        bytes.div_ceil(1_000_000),
        limit / 1_000_000
    );
    Err(Error::new(ErrorKind::TooLarge, message))
}

fn format_error(problem: &str, cause: impl Display) -> Error {
    Error::new(ErrorKind::Format, format!("{problem}: {cause}"))
}

#[cfg(test)]
mod tests {
    use png::text_metadata::{EncodableTextChunk, ITXtChunk, TEXtChunk, ZTXtChunk};

    use super::*;

    fn hop_after_saving(chunk: &impl EncodableTextChunk, is_last: bool) -> Option<usize> {
        let mut bytes = Vec::new();
        let mut writer = Encoder::new(&mut bytes, 1, 1).write_header().unwrap();
        for is_text in [!is_last, is_last] {
            let written = if is_text {
                writer.write_text_chunk(chunk)
            } else {
                writer.write_image_data(&[0])
            };
            written.unwrap();
        }
        writer.finish().unwrap();
        Picture::decode(&bytes, 1 << 20).unwrap().hop_samples()
    }

    #[test]
    fn the_note_is_found_in_any_kind_of_chunk_on_either_side_of_the_pixels() {
        let note = r#"{"hop_samples": 77}"#;
        let mut packed = ITXtChunk::new(KEYWORD, note);
        packed.compressed = true;
        for is_last in [false, true] {
            let hops = [
                hop_after_saving(&TEXtChunk::new(KEYWORD, note), is_last),
                hop_after_saving(&ZTXtChunk::new(KEYWORD, note), is_last),
                hop_after_saving(&ITXtChunk::new(KEYWORD, note), is_last),
                hop_after_saving(&packed, is_last),
            ];
            assert_eq!(hops, [Some(77); 4]);
        }
    }
}
