//! From a figure to the bytes of a file.

use anyhow::Result;
use plotters::prelude::{BitMapBackend, SVGBackend};

use crate::canvas::{self, UNITS_PER_PIXEL};
use crate::figure::Figure;
use crate::render;

/// Red, green and blue.
const CHANNELS: usize = 3;

#[derive(Debug, Clone, Copy)]
pub enum Format {
    Svg,
    Png,
}

impl Format {
    /// The bytes of a file that shows `figure`.
    ///
    /// # Errors
    /// Only if the drawing or the PNG library fails.
    pub fn encode(self, figure: &Figure) -> Result<Vec<u8>> {
        let units = render::size(figure);
        let pixels = units.map(|length| length / UNITS_PER_PIXEL as u32);
        match self {
            Self::Svg => svg(figure, units, pixels),
            Self::Png => png(figure, units, pixels),
        }
    }
}

fn svg(figure: &Figure, units: [u32; 2], pixels: [u32; 2]) -> Result<Vec<u8>> {
    let mut text = String::new();
    render::draw(&mut SVGBackend::with_string(&mut text, units.into()), figure)?;
    // Plotters has no settings for the root element. Its viewBox stays in units.
    let size = |[width, height]: [u32; 2]| format!(r#"width="{width}" height="{height}""#);
    let root = format!(r#"{} stroke-linejoin="round""#, size(pixels));
    Ok(text.replacen(&size(units), &root, 1).into_bytes())
}

fn png(figure: &Figure, units: [u32; 2], [width, height]: [u32; 2]) -> Result<Vec<u8>> {
    canvas::load_font()?;
    let row_len = CHANNELS * units[0] as usize;
    let mut large = vec![0; row_len * units[1] as usize];
    render::draw(&mut BitMapBackend::with_buffer(&mut large, units.into()), figure)?;

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&shrink(&large, row_len))?;
    writer.finish()?;
    Ok(bytes)
}

/// Makes each pixel the mean of its square of units, which smooths the edges of lines.
fn shrink(large: &[u8], row_len: usize) -> Vec<u8> {
    const SIDE: usize = UNITS_PER_PIXEL as usize;
    let mut small = Vec::with_capacity(large.len() / (SIDE * SIDE));
    for rows in large.chunks_exact(SIDE * row_len) {
        for left in (0..row_len).step_by(SIDE * CHANNELS) {
            small.extend((left..left + CHANNELS).map(|first| {
                let at = |i| rows[first + i / SIDE * row_len + i % SIDE * CHANNELS];
                let sum: usize = (0..SIDE * SIDE).map(|i| usize::from(at(i))).sum();
                (sum / (SIDE * SIDE)) as u8
            }));
        }
    }
    small
}
