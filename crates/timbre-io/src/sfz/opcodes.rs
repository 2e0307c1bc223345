//! The opcodes that hold for one region, and their values.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use timbre_core::Error;

use super::words::Place;
use crate::format_error;

/// The headers that a region inherits from, and its own, from the outermost on.
pub(super) const HEADERS: [&str; 5] = ["control", "global", "master", "group", "region"];

/// Older and newer names for one opcode.
const ALIASES: [(&str, &str); 5] = [
    ("loopmode", "loop_mode"),
    ("loopstart", "loop_start"),
    ("loopend", "loop_end"),
    ("pitch", "tune"),
    ("sw_lolast", "sw_last"),
];

/// A header keeps no more opcodes than this, which bounds the work on each region below it.
const MAX_OPCODES: usize = 2048;

#[derive(Default)]
pub(super) struct Opcodes([BTreeMap<String, (String, Place)>; HEADERS.len()]);

impl Opcodes {
    /// Starts a header, clearing the opcodes of its level and those inside it. What `<control>`
    /// sets holds until it is set again.
    pub(super) fn open(&mut self, level: usize) {
        if level > 0 {
            self.0[level..].iter_mut().for_each(BTreeMap::clear);
        }
    }

    pub(super) fn set(&mut self, level: usize, name: &str, value: &str, place: &Place) {
        let name = ALIASES.iter().find(|alias| alias.0 == name).map_or(name, |alias| alias.1);
        let names =
            if name == "key" { &["lokey", "hikey", "pitch_keycenter"][..] } else { &[name] };
        for name in names {
            if self.0[level].len() < MAX_OPCODES && !value.is_empty() {
                self.0[level].insert((*name).to_owned(), (value.to_owned(), place.clone()));
            } else {
                self.0[level].remove(*name);
            }
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<&(String, Place)> {
        self.0.iter().rev().find_map(|level| level.get(name))
    }

    pub(super) fn text(&self, name: &str) -> Option<&str> {
        self.get(name).map(|(value, _)| value.as_str())
    }

    /// Whether the opcode has one of these `values`, in any case.
    pub(super) fn is(&self, name: &str, values: &[&str]) -> bool {
        self.text(name).is_some_and(|text| values.iter().any(|v| v.eq_ignore_ascii_case(text)))
    }

    /// What follows `prefix` in the names that start with it, such as a controller's number.
    pub(super) fn suffixes<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = &'a str> {
        self.0.iter().flat_map(move |level| {
            level.range(prefix.to_owned()..).map_while(move |(name, _)| name.strip_prefix(prefix))
        })
    }

    /// A number, clamped to `range` as SFZ players do.
    pub(super) fn number(
        &self,
        name: &str,
        range: RangeInclusive<f64>,
    ) -> Result<Option<f64>, Error> {
        let number = self.parsed(name, "a number", decimal)?;
        Ok(number.map(|number| number.clamp(*range.start(), *range.end())))
    }

    /// A MIDI note number, which may be written as a name.
    pub(super) fn key(&self, name: &str) -> Result<Option<f64>, Error> {
        let Some(key) = self.parsed(name, "a key, such as 60 or c4", key)? else { return Ok(None) };
        let notes = self.number("note_offset", -127.0..=127.0)?.unwrap_or(0.0);
        let octaves = self.number("octave_offset", -10.0..=10.0)?.unwrap_or(0.0);
        Ok(Some(if key < 0.0 { -1.0 } else { (key + notes + 12.0 * octaves).clamp(0.0, 127.0) }))
    }

    fn parsed(
        &self,
        name: &str,
        expected: &str,
        parse: fn(&str) -> Option<f64>,
    ) -> Result<Option<f64>, Error> {
        let Some((value, place)) = self.get(name) else { return Ok(None) };
        // Players read no further than the first word.
        let number = value.split_whitespace().next().and_then(parse);
        let wrong = || format_error(format!("{name} is {value:?}; expected {expected}")).at(place);
        number.map(Some).ok_or_else(wrong)
    }
}

fn decimal(text: &str) -> Option<f64> {
    text.replace(',', ".").replace('\u{2212}', "-").parse().ok().filter(|n: &f64| n.is_finite())
}

/// Middle C is `c4`.
fn key(text: &str) -> Option<f64> {
    let text = text.to_lowercase();
    let Some(step) = text.chars().next().and_then(|letter| "c d ef g a b".find(letter)) else {
        return decimal(&text);
    };
    let rest = &text[1..];
    let sharp = rest.strip_prefix(['#', '♯']).map(|rest| (1.0, rest));
    let flat = rest.strip_prefix(['b', '♭']).map(|rest| (-1.0, rest));
    let (shift, octave) = sharp.or(flat).unwrap_or((0.0, rest));
    Some(12.0 * (f64::from(octave.parse::<i8>().ok()?) + 1.0) + step as f64 + shift)
}
