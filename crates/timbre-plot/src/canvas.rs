//! The few shapes that a figure is made of, on either of plotters' backends.

use anyhow::{Result, anyhow};
use plotters::prelude::{BitMapBackend, DrawingBackend, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontStyle, FontTransform, IntoFont, TextStyle, register_font};

use crate::palette::{Colour, INK};

/// Plotters takes only integer coordinates, so figures are drawn enlarged to keep curves smooth.
pub(crate) const UNITS_PER_PIXEL: i32 = 2;

/// PNG uses the first, which is built in. SVG leaves the choice to its viewer.
const FONT_FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

/// Units from the left and from the top.
pub(crate) type Place = (i32, i32);

/// Registers the built-in font with plotters. DejaVu Sans is built in so that no system font is
/// needed. Whoever distributes a built `timbre` must include that font's licence.
pub(crate) fn load_font() -> Result<()> {
    register_font(FONT_FAMILY, FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| anyhow!("the built-in font is damaged"))
}

/// Horizontal text, anchored at its vertical centre and at its `side`.
pub(crate) fn level(size: i32, side: HPos) -> TextStyle<'static> {
    (FONT_FAMILY, size).into_font().color(&INK).pos(Pos::new(side, VPos::Center))
}

/// Centred text that reads upwards.
pub(crate) fn upright(size: i32) -> TextStyle<'static> {
    level(size, HPos::Center).transform(FontTransform::Rotate270)
}

pub(crate) trait Canvas: DrawingBackend<ErrorType: 'static> {
    fn line(&mut self, places: &[Place], colour: Colour, width: u32) -> Result<()>;

    fn dot(&mut self, centre: Place, colour: Colour, radius: u32) -> Result<()> {
        Ok(self.draw_circle(centre, radius, &colour.filled(), true)?)
    }

    fn fill(&mut self, top_left: Place, bottom_right: Place, colour: Colour) -> Result<()> {
        Ok(self.draw_rect(top_left, bottom_right, &colour.filled(), true)?)
    }

    fn text(&mut self, text: &str, place: Place, style: &TextStyle<'_>) -> Result<()> {
        Ok(self.draw_text(text, style, place)?)
    }
}

impl Canvas for SVGBackend<'_> {
    fn line(&mut self, places: &[Place], colour: Colour, width: u32) -> Result<()> {
        Ok(self.draw_path(places.iter().copied(), &colour.stroke_width(width))?)
    }
}

impl Canvas for BitMapBackend<'_> {
    // Drawn as one path, a thick line grows long spikes where it turns sharply.
    fn line(&mut self, places: &[Place], colour: Colour, width: u32) -> Result<()> {
        for ends in places.windows(2) {
            self.draw_line(ends[0], ends[1], &colour.stroke_width(width))?;
        }
        Ok(())
    }

    // Plotters sets text higher in a bitmap than in SVG.
    fn text(&mut self, text: &str, (x, y): Place, style: &TextStyle<'_>) -> Result<()> {
        let drop = style.font.get_size() as i32 / 6;
        let (right, down) = style.font.get_transform().transform(0, drop);
        Ok(self.draw_text(text, style, (x + right, y + down))?)
    }
}
