//! How a series is drawn: as a line, as markers, or as both.

use anyhow::Result;

use super::canvas::{Canvas, Place};
use super::palette::Colour;

const LINE_WIDTH: u32 = 4;

/// Thinner, so that the markers on it stand out.
const JOIN_WIDTH: u32 = 2;

const DOT_RADIUS: u32 = 3;
const MARKER_RADIUS: i32 = 10;

#[derive(Clone, Copy)]
pub(super) struct Pen {
    colour: Colour,
    joined: bool,
    marker: Option<Marker>,
}

/// Shapes tell series apart in grey, and open ones show through each other where values are equal.
#[derive(Clone, Copy)]
pub(super) enum Marker {
    Disc,
    Square,
    Diamond,
    Cross,
    Plus,
}

impl Pen {
    /// Draws a line, or a dot if all its points fall in one place.
    pub(super) fn line(colour: Colour) -> Self {
        Self { colour, joined: true, marker: None }
    }

    pub(super) fn markers(colour: Colour, marker: Marker) -> Self {
        Self { colour, joined: false, marker: Some(marker) }
    }

    pub(super) fn joined_markers(colour: Colour, marker: Marker) -> Self {
        Self { colour, joined: true, marker: Some(marker) }
    }

    pub(super) fn draw(self, canvas: &mut impl Canvas, mut places: Vec<Place>) -> Result<()> {
        places.dedup();
        match (self.marker, &places[..]) {
            (_, []) => Ok(()),
            (None, &[only]) => canvas.dot(only, self.colour, DOT_RADIUS),
            (None, _) => canvas.line(&places, self.colour, LINE_WIDTH),
            (Some(marker), _) => {
                if self.joined {
                    canvas.line(&places, self.colour, JOIN_WIDTH)?;
                }
                places.into_iter().try_for_each(|place| marker.draw(canvas, place, self.colour))
            }
        }
    }

    /// The sample of this pen in a key.
    pub(super) fn draw_swatch(
        self,
        canvas: &mut impl Canvas,
        left: i32,
        right: i32,
        y: i32,
    ) -> Result<()> {
        match self.marker {
            Some(marker) => marker.draw(canvas, (right - MARKER_RADIUS, y), self.colour),
            None => canvas.line(&[(left, y), (right, y)], self.colour, 2 * LINE_WIDTH),
        }
    }
}

impl Marker {
    fn draw(self, canvas: &mut impl Canvas, (x, y): Place, colour: Colour) -> Result<()> {
        // Diagonals are longer, so what lies on them is drawn further in.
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
