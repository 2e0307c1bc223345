//! What a plot shows, apart from how it is drawn.

use std::ops::RangeInclusive;

use crate::pen::Pen;

/// A grid of panels under a title.
#[derive(Debug)]
pub struct Figure {
    /// Any text, such as a file's name. It is cleaned and shortened when drawn.
    pub title: String,
    pub rows: Vec<Row>,
}

/// Panels side by side, which share the figure's width equally.
#[derive(Debug)]
pub struct Row {
    /// In pixels, with the captions and axes.
    pub height: u16,
    pub panels: Vec<Panel>,
}

#[derive(Debug)]
pub struct Panel {
    pub caption: String,
    pub x: Axis,
    pub y: Axis,
    /// Later ones are drawn on top.
    pub series: Vec<Series>,
    pub key: Key,
}

/// An axis, which grows to show all its panel's data.
#[derive(Debug, Clone)]
pub struct Axis {
    /// The quantity and its unit, such as `Time (s)`.
    pub label: &'static str,
    pub scale: Scale,
    /// Values that are shown whatever the data.
    pub covers: Vec<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Scale {
    Linear,
    Logarithmic,
}

#[derive(Debug)]
pub struct Series {
    /// A point that has no place on the axes, such as NaN, is left out.
    pub points: Vec<(f64, f64)>,
    pub pen: Pen,
}

/// The legend of a panel. It is drawn outside the data.
#[derive(Debug)]
pub enum Key {
    /// A name for each pen, in a column on the right.
    Legend(Vec<(Pen, String)>),
    /// A name for each pen, in one line above the data, so that a narrow panel loses no width.
    Strip(Vec<(Pen, &'static str)>),
    /// The values that [`ramp`](crate::palette::ramp) spans, on the right.
    Ramp { label: &'static str, values: RangeInclusive<f64> },
}

/// Makes a user's text safe for a figure. Characters that XML cannot hold are replaced, as plotters
/// escapes only markup. Text longer than `max_chars` loses its middle.
pub fn printable(text: &str, max_chars: usize) -> String {
    let banned = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let mut chars: Vec<char> =
        text.chars().map(|c| if banned(c) { char::REPLACEMENT_CHARACTER } else { c }).collect();
    if chars.len() > max_chars {
        let kept = max_chars / 2;
        chars.splice(kept - 1..chars.len() - kept, ['…']);
    }
    chars.into_iter().collect()
}
