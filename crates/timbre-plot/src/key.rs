//! Drawing a panel's key, in room of its own outside the data.

use std::iter;
use std::ops::RangeInclusive;

use anyhow::Result;
use plotters::style::text_anchor::HPos;

use crate::canvas::{Canvas, Place, level, upright};
use crate::figure::{Key, Scale};
use crate::frame::{Frame, GAP, LABEL_SIZE, TICK_SIZE};
use crate::palette;
use crate::pen::Pen;
use crate::ruler::Ruler;

const SWATCH_WIDTH: i32 = 44;
const LINE_HEIGHT: i32 = 52;
const COLUMN_WIDTH: i32 = 340;
const RAMP_BANDS: u32 = 64;

/// The mean width of a letter in a key. An SVG's font is not known, so text cannot be measured.
const LETTER_WIDTH: i32 = 17;

/// What is left of `room` for the data.
pub(crate) fn leave_room(key: &Key, room: Frame) -> Frame {
    match key {
        Key::Strip(_) => Frame { top: room.top + LINE_HEIGHT, ..room },
        Key::Legend(_) | Key::Ramp { .. } => Frame { right: room.right - COLUMN_WIDTH, ..room },
    }
}

pub(crate) fn draw(canvas: &mut impl Canvas, key: &Key, data: Frame) -> Result<()> {
    let left = data.right + 2 * GAP;
    match key {
        Key::Legend(entries) => (0..).zip(entries).try_for_each(|(row, (pen, name))| {
            draw_entry(canvas, *pen, name, (left, data.top + GAP + row * LINE_HEIGHT))
        }),
        Key::Strip(entries) => {
            let mut left = data.left;
            for (pen, name) in entries {
                draw_entry(canvas, *pen, name, (left, data.top - 2 * GAP))?;
                left += SWATCH_WIDTH + 5 * GAP / 2 + LETTER_WIDTH * name.len() as i32;
            }
            Ok(())
        }
        Key::Ramp { label, values } => {
            draw_ramp(canvas, label, values, Frame { left, right: left + SWATCH_WIDTH, ..data })
        }
    }
}

fn draw_entry(canvas: &mut impl Canvas, pen: Pen, name: &str, (left, y): Place) -> Result<()> {
    pen.draw_swatch(canvas, left, left + SWATCH_WIDTH, y)?;
    canvas.text(name, (left + SWATCH_WIDTH + GAP, y), &level(TICK_SIZE, HPos::Left))
}

fn draw_ramp(
    canvas: &mut impl Canvas,
    label: &str,
    values: &RangeInclusive<f64>,
    frame: Frame,
) -> Result<()> {
    for band in 0..RAMP_BANDS {
        let [foot, middle] = [0.0, 0.5].map(|up| (f64::from(band) + up) / f64::from(RAMP_BANDS));
        // Each band runs to the top, under those that follow, so that no seam shows between them.
        canvas.fill(
            (frame.left, frame.top),
            (frame.right, frame.y(foot)),
            palette::ramp(middle),
        )?;
    }
    let ruler = Ruler::new(Scale::Linear, &[*values.start(), *values.end()], iter::empty());
    for tick in frame.y_ticks(&ruler) {
        let place = (frame.right + GAP, frame.y(tick.fraction));
        canvas.text(&tick.label, place, &level(TICK_SIZE, HPos::Left))?;
    }
    canvas.text(label, (frame.right + 4 * TICK_SIZE, frame.y(0.5)), &upright(LABEL_SIZE))
}
