//! Laying a figure out and drawing it. Lengths are in the canvas's units.

use std::iter;
use std::ops::RangeInclusive;

use anyhow::Result;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Place, UNITS_PER_PIXEL, level, upright};
use super::figure::{Figure, Key, Panel, Row, Scale, Series};
use super::palette::{self, Colour, FRAME, GRID, PAPER};
use super::ruler::{Ruler, Tick};

const WIDTH: i32 = 2800;
const TITLE_HEIGHT: i32 = 110;

/// What a panel keeps around its data, for the caption, the axes and the key.
const MARGINS: Frame = Frame { left: 220, top: 70, right: 400, bottom: 150 };

const TITLE_SIZE: i32 = 56;
const LABEL_SIZE: i32 = 44;
const TICK_SIZE: i32 = 38;

const RULE_WIDTH: u32 = 2;
const LINE_WIDTH: u32 = 4;
const DOT_RADIUS: u32 = 3;

/// Between a thing and its label.
const GAP: i32 = 16;

/// The least distances between ticks, across and up.
const TICK_SPACING: (i32, i32) = (160, 75);

const SWATCH_WIDTH: i32 = 44;
const LEGEND_SPACING: i32 = 52;
const RAMP_BANDS: u32 = 64;

/// As many as fit across the figure, in wide letters.
const MAX_TITLE_CHARS: usize = 54;

#[derive(Clone, Copy)]
struct Frame {
    left: i32,
    top: i32,
    right: i32,
    bottom: i32,
}

impl Frame {
    fn x(self, fraction: f64) -> i32 {
        self.left + (fraction * f64::from(self.right - self.left)).round() as i32
    }

    fn y(self, fraction: f64) -> i32 {
        self.bottom - (fraction * f64::from(self.bottom - self.top)).round() as i32
    }

    fn x_ticks(self, ruler: &Ruler) -> Vec<Tick> {
        ruler.ticks(self.right.abs_diff(self.left) / TICK_SPACING.0 as u32)
    }

    fn y_ticks(self, ruler: &Ruler) -> Vec<Tick> {
        ruler.ticks(self.bottom.abs_diff(self.top) / TICK_SPACING.1 as u32)
    }
}

/// The width and height of the canvas that `figure` needs.
pub(super) fn size(figure: &Figure) -> [u32; 2] {
    [WIDTH, TITLE_HEIGHT + figure.rows.iter().map(height).sum::<i32>()].map(i32::unsigned_abs)
}

pub(super) fn draw(canvas: &mut impl Canvas, figure: &Figure) -> Result<()> {
    canvas.fill((0, 0), size(figure).map(u32::cast_signed).into(), PAPER)?;
    let title_place = (MARGINS.left, TITLE_HEIGHT / 2 + GAP);
    canvas.text(&printable(&figure.title), title_place, &level(TITLE_SIZE, HPos::Left))?;
    let mut top = TITLE_HEIGHT;
    for row in &figure.rows {
        let edge = |column| WIDTH * column / row.panels.len() as i32;
        for (column, panel) in (0..).zip(&row.panels) {
            let frame = Frame {
                left: edge(column) + MARGINS.left,
                top: top + MARGINS.top,
                right: edge(column + 1) - MARGINS.right,
                bottom: top + height(row) - MARGINS.bottom,
            };
            draw_panel(canvas, panel, frame)?;
        }
        top += height(row);
    }
    Ok(canvas.present()?)
}

fn height(row: &Row) -> i32 {
    UNITS_PER_PIXEL * i32::from(row.height)
}

/// Replaces what XML cannot hold, as plotters escapes only markup, and cuts the middle out of a
/// long title.
fn printable(title: &str) -> String {
    let banned = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let mut chars: Vec<char> =
        title.chars().map(|c| if banned(c) { char::REPLACEMENT_CHARACTER } else { c }).collect();
    if chars.len() > MAX_TITLE_CHARS {
        let kept = MAX_TITLE_CHARS / 2;
        chars.splice(kept - 1..chars.len() - kept, iter::once('…'));
    }
    chars.into_iter().collect()
}

fn draw_panel(canvas: &mut impl Canvas, panel: &Panel, frame: Frame) -> Result<()> {
    let points = || panel.series.iter().flat_map(|series| &series.points);
    let x = Ruler::new(panel.x.scale, &panel.x.covers, points().map(|point| point.0));
    let y = Ruler::new(panel.y.scale, &panel.y.covers, points().map(|point| point.1));
    draw_grid(canvas, frame, &x, &y)?;
    draw_labels(canvas, panel, frame)?;
    for series in &panel.series {
        draw_series(canvas, series, |(across, up)| {
            Some((frame.x(x.fraction(across)?), frame.y(y.fraction(up)?)))
        })?;
    }
    let left = frame.right + 2 * GAP;
    let swatches = Frame { left, right: left + SWATCH_WIDTH, ..frame };
    match &panel.key {
        Key::Legend(entries) => draw_legend(canvas, entries, swatches),
        Key::Ramp { label, values } => draw_ramp(canvas, label, values, swatches),
    }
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
    let above = (frame.left, frame.top - 2 * GAP);
    let below = (frame.x(0.5), frame.bottom + 3 * GAP + LABEL_SIZE);
    let beside = (frame.left - MARGINS.left + GAP + LABEL_SIZE / 2, frame.y(0.5));
    canvas.text(&panel.caption, above, &level(LABEL_SIZE, HPos::Left))?;
    canvas.text(panel.x.label, below, &level(LABEL_SIZE, HPos::Center))?;
    canvas.text(panel.y.label, beside, &upright(LABEL_SIZE))
}

fn draw_series(
    canvas: &mut impl Canvas,
    series: &Series,
    place: impl Fn((f64, f64)) -> Option<Place>,
) -> Result<()> {
    let mut places: Vec<Place> = series.points.iter().copied().filter_map(place).collect();
    places.dedup();
    match places[..] {
        [] => Ok(()),
        [only] => canvas.dot(only, series.colour, DOT_RADIUS),
        _ => canvas.line(&places, series.colour, LINE_WIDTH),
    }
}

fn draw_legend(canvas: &mut impl Canvas, entries: &[(Colour, String)], frame: Frame) -> Result<()> {
    for (row, (colour, name)) in (0..).zip(entries) {
        let y = frame.top + GAP + row * LEGEND_SPACING;
        canvas.line(&[(frame.left, y), (frame.right, y)], *colour, 2 * LINE_WIDTH)?;
        canvas.text(name, (frame.right + GAP, y), &level(TICK_SIZE, HPos::Left))?;
    }
    Ok(())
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
