//! Laying a figure out and drawing it. Lengths are in the canvas's units.

use anyhow::Result;
use plotters::style::text_anchor::HPos;

use crate::canvas::{Canvas, UNITS_PER_PIXEL, level, upright};
use crate::figure::{Figure, Panel, Row, printable};
use crate::frame::{Frame, GAP, LABEL_SIZE, TICK_SIZE};
use crate::key;
use crate::palette::{FRAME, GRID, PAPER};
use crate::ruler::Ruler;

const WIDTH: i32 = 2800;
const TITLE_HEIGHT: i32 = 110;

/// What a panel keeps around its data and key, for the caption and the axes.
const MARGINS: Frame = Frame { left: 220, top: 70, right: 60, bottom: 150 };

const TITLE_SIZE: i32 = 56;
const RULE_WIDTH: u32 = 2;

/// As many as fit across the figure, in wide letters.
const MAX_TITLE_CHARS: usize = 54;

/// The width and height of the canvas that `figure` needs.
pub(crate) fn size(figure: &Figure) -> [u32; 2] {
    [WIDTH, TITLE_HEIGHT + figure.rows.iter().map(height).sum::<i32>()].map(i32::unsigned_abs)
}

pub(crate) fn draw(canvas: &mut impl Canvas, figure: &Figure) -> Result<()> {
    canvas.fill((0, 0), size(figure).map(u32::cast_signed).into(), PAPER)?;
    let title_place = (MARGINS.left, TITLE_HEIGHT / 2 + GAP);
    canvas.text(
        &printable(&figure.title, MAX_TITLE_CHARS),
        title_place,
        &level(TITLE_SIZE, HPos::Left),
    )?;
    let mut top = TITLE_HEIGHT;
    for row in &figure.rows {
        let edge = |column| WIDTH * column / row.panels.len() as i32;
        for (column, panel) in (0..).zip(&row.panels) {
            let room = Frame {
                left: edge(column) + MARGINS.left,
                top: top + MARGINS.top,
                right: edge(column + 1) - MARGINS.right,
                bottom: top + height(row) - MARGINS.bottom,
            };
            draw_panel(canvas, panel, room)?;
        }
        top += height(row);
    }
    Ok(canvas.present()?)
}

fn height(row: &Row) -> i32 {
    UNITS_PER_PIXEL * i32::from(row.height)
}

fn draw_panel(canvas: &mut impl Canvas, panel: &Panel, room: Frame) -> Result<()> {
    let above = (room.left, room.top - 2 * GAP);
    canvas.text(&panel.caption, above, &level(LABEL_SIZE, HPos::Left))?;
    let frame = key::leave_room(&panel.key, room);
    let points = || panel.series.iter().flat_map(|series| &series.points);
    let x = Ruler::new(panel.x.scale, &panel.x.covers, points().map(|point| point.0));
    let y = Ruler::new(panel.y.scale, &panel.y.covers, points().map(|point| point.1));
    draw_grid(canvas, frame, &x, &y)?;
    draw_labels(canvas, panel, frame)?;
    let place = |&(across, up): &_| Some((frame.x(x.fraction(across)?), frame.y(y.fraction(up)?)));
    for series in &panel.series {
        series.pen.draw(canvas, series.points.iter().filter_map(place).collect())?;
    }
    key::draw(canvas, &panel.key, frame)
}

fn draw_grid(canvas: &mut impl Canvas, frame: Frame, x: &Ruler, y: &Ruler) -> Result<()> {
    let Frame { left, top, right, bottom } = frame;
    for tick in frame.x_ticks(x) {
        let x = frame.x(tick.fraction);
        canvas.line(&[(x, top), (x, bottom)], GRID, RULE_WIDTH)?;
        canvas.text(&tick.label, (x, bottom + 2 * GAP), &level(TICK_SIZE, HPos::Center))?;
    }
    for tick in frame.y_ticks(y) {
        let y = frame.y(tick.fraction);
        canvas.line(&[(left, y), (right, y)], GRID, RULE_WIDTH)?;
        canvas.text(&tick.label, (left - GAP, y), &level(TICK_SIZE, HPos::Right))?;
    }
    let outline = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)];
    canvas.line(&outline, FRAME, RULE_WIDTH)
}

fn draw_labels(canvas: &mut impl Canvas, panel: &Panel, frame: Frame) -> Result<()> {
    let below = (frame.x(0.5), frame.bottom + 3 * GAP + LABEL_SIZE);
    let beside = (frame.left - MARGINS.left + GAP + LABEL_SIZE / 2, frame.y(0.5));
    canvas.text(panel.x.label, below, &level(LABEL_SIZE, HPos::Center))?;
    canvas.text(panel.y.label, beside, &upright(LABEL_SIZE))
}
