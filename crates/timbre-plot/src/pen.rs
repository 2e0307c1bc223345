//! How a series is drawn: as a line, as markers, as both, or as the cells of a matrix.

use anyhow::Result;

use crate::canvas::{Canvas, Place, UNITS_PER_PIXEL};
use crate::palette::Colour;

const LINE_WIDTH: u32 = 4;

/// Thinner, so that the markers on it stand out.
const JOIN_WIDTH: u32 = 2;

const DOT_RADIUS: u32 = 3;
const MARKER_RADIUS: i32 = 10;

/// One pixel, so that no box is too thin to show.
const MIN_BOX_SIDE: i32 = UNITS_PER_PIXEL;

#[derive(Debug, Clone, Copy)]
pub struct Pen {
    colour: Colour,
    style: Style,
}

#[derive(Debug, Clone, Copy)]
enum Style {
    Line,
    Markers { marker: Marker, joined: bool },
    Boxes,
}

/// Shapes tell series apart in greyscale, and open shapes stay visible where they overlap.
#[derive(Debug, Clone, Copy)]
pub enum Marker {
    Disc,
    Square,
    Diamond,
    Cross,
    Plus,
}

impl Pen {
    /// Draws a line, or a dot if all its points fall in one place.
    pub fn line(colour: Colour) -> Self {
        Self { colour, style: Style::Line }
    }

    pub fn markers(colour: Colour, marker: Marker) -> Self {
        Self { colour, style: Style::Markers { marker, joined: false } }
    }

    pub fn joined_markers(colour: Colour, marker: Marker) -> Self {
        Self { colour, style: Style::Markers { marker, joined: true } }
    }

    /// Fills a box for each two points: its lower left corner, and its upper right.
    pub fn boxes(colour: Colour) -> Self {
        Self { colour, style: Style::Boxes }
    }

    pub(crate) fn draw(self, canvas: &mut impl Canvas, mut places: Vec<Place>) -> Result<()> {
        if !matches!(self.style, Style::Boxes) {
            places.dedup();
        }
        match (self.style, &places[..]) {
            (_, []) => Ok(()),
            (Style::Line, &[only]) => canvas.dot(only, self.colour, DOT_RADIUS),
            (Style::Line, _) => canvas.line(&places, self.colour, LINE_WIDTH),
            (Style::Boxes, _) => places.as_chunks().0.iter().try_for_each(|&[low, high]| {
                let (right, top) =
                    (high.0.max(low.0 + MIN_BOX_SIDE), high.1.min(low.1 - MIN_BOX_SIDE));
                canvas.fill((low.0, top), (right, low.1), self.colour)
            }),
            (Style::Markers { marker, joined }, _) => {
                if joined {
                    canvas.line(&places, self.colour, JOIN_WIDTH)?;
                }
                places.into_iter().try_for_each(|place| marker.draw(canvas, place, self.colour))
            }
        }
    }

    /// The sample of this pen in a key.
    pub(crate) fn draw_swatch(
        self,
        canvas: &mut impl Canvas,
        left: i32,
        right: i32,
        y: i32,
    ) -> Result<()> {
        match self.style {
            Style::Markers { marker, .. } => {
                marker.draw(canvas, (right - MARKER_RADIUS, y), self.colour)
            }
            Style::Line | Style::Boxes => {
                canvas.line(&[(left, y), (right, y)], self.colour, 2 * LINE_WIDTH)
            }
        }
    }
}

impl Marker {
    fn draw(self, canvas: &mut impl Canvas, (x, y): Place, colour: Colour) -> Result<()> {
        // Points on the diagonals are drawn further in, so that all markers look the same size.
        const FAR: i32 = MARKER_RADIUS + 3;
        const NEAR: i32 = MARKER_RADIUS;
        let strokes: &[&[Place]] = match self {
            Self::Disc => return canvas.dot((x, y), colour, MARKER_RADIUS.unsigned_abs()),
            Self::Square => {
                &[&[(-NEAR, -NEAR), (NEAR, -NEAR), (NEAR, NEAR), (-NEAR, NEAR), (-NEAR, -NEAR)]]
            }
            Self::Diamond => &[&[(-FAR, 0), (0, -FAR), (FAR, 0), (0, FAR), (-FAR, 0)]],
            Self::Cross => &[&[(-NEAR, -NEAR), (NEAR, NEAR)], &[(-NEAR, NEAR), (NEAR, -NEAR)]],
            Self::Plus => &[&[(-FAR, 0), (FAR, 0)], &[(0, -FAR), (0, FAR)]],
        };
        strokes.iter().try_for_each(|stroke| {
            let places: Vec<Place> =
                stroke.iter().map(|(right, down)| (x + right, y + down)).collect();
            canvas.line(&places, colour, LINE_WIDTH)
        })
    }
}
