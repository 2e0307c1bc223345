//! Reading the fields of a line, with errors that say where the mistake is.

use std::fmt::{Display, LowerExp};
use std::str::{FromStr, SplitWhitespace};

use timbre_core::Error;
use timbre_core::check::MAX_SECS_OR_HZ;

use crate::format_error;

/// How much of a wrong field an error repeats.
const QUOTED_CHARS: usize = 40;

/// The fields of a line that have not been read.
pub(super) struct Line<'a> {
    pub(super) number: usize,
    fields: SplitWhitespace<'a>,
    position: usize,
}

impl<'a> Line<'a> {
    pub(super) fn new(number: usize, text: &'a str) -> Self {
        Self { number, fields: text.split_whitespace(), position: 0 }
    }

    pub(super) fn word(&mut self) -> Option<&'a str> {
        self.position += 1;
        self.fields.next()
    }

    /// Reads the field `name`: a count or an index.
    pub(super) fn whole(&mut self, name: &str) -> Result<u32, Error> {
        self.parse(name, "a whole number", |_| true)
    }

    /// Reads the field `name`: a frequency or an amplitude.
    pub(super) fn magnitude<T>(&mut self, name: &str, most: T) -> Result<T, Error>
    where
        T: FromStr + Copy + Into<f64> + LowerExp,
    {
        let valid = |value: T| (0.0..=most.into()).contains(&value.into());
        self.parse(name, format_args!("a number from 0 to {most:e}"), valid)
    }

    /// Reads a time, which must be later than the one `before` it, if there is one.
    pub(super) fn time(&mut self, before: Option<f64>) -> Result<f64, Error> {
        let valid = |secs: f64| secs.abs() <= MAX_SECS_OR_HZ;
        let secs =
            self.parse("time", format_args!("a number within ±{MAX_SECS_OR_HZ:e}"), valid)?;
        match before {
            Some(before) if secs <= before => {
                Err(self.error(format!("time {secs} follows {before}; times must rise")))
            }
            _ => Ok(secs),
        }
    }

    /// Checks that no field is left.
    pub(super) fn end(mut self) -> Result<(), Error> {
        match self.word() {
            None => Ok(()),
            found => Err(self.unexpected("the end of the line", found)),
        }
    }

    /// The error for the latest field, which was `found`.
    pub(super) fn unexpected(&self, expected: impl Display, found: Option<&str>) -> Error {
        let found = found.map_or("the end of the line".to_owned(), |field| {
            format!("{:?}", field.chars().take(QUOTED_CHARS).collect::<String>())
        });
        self.error(format!("expected {expected}, found {found}"))
    }

    /// The error for a mistake in the latest field.
    pub(super) fn error(&self, message: String) -> Error {
        format_error(message).at(format!("line {}, field {}", self.number, self.position))
    }

    fn parse<T: FromStr + Copy>(
        &mut self,
        name: &str,
        rule: impl Display,
        valid: impl Fn(T) -> bool,
    ) -> Result<T, Error> {
        let found = self.word();
        // SPEAR writes decimal commas where the system's language has them.
        let parse = |field: &str| field.parse().or_else(|_| field.replace(',', ".").parse()).ok();
        let value = found.and_then(parse).filter(|&value| valid(value));
        value.ok_or_else(|| self.unexpected(format!("the {name} ({rule})"), found))
    }
}
