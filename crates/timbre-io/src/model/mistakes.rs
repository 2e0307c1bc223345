//! serde_json's errors, in words for a person who edits the file.

use timbre_core::Error;

use super::tokens;
use crate::format_error;

/// Rust's type names in serde's messages, and the plain words that replace them.
const TYPE_NAMES: [(&str, &str); 7] = [
    ("f32", "a number"),
    ("f64", "a number"),
    ("u8", "a whole number up to 255"),
    ("u16", "a whole number up to 65535"),
    ("u32", "a whole number, 0 or more"),
    ("u64", "a whole number, 0 or more"),
    ("usize", "a whole number, 0 or more"),
];

/// The error for a document that is not JSON or has no header.
pub(super) fn malformed(json: &str, error: &serde_json::Error) -> Error {
    let lines_before = json.split_inclusive('\n').take(error.line().saturating_sub(1));
    let end = lines_before.map(str::len).sum::<usize>() + error.column();
    let in_field = !error.is_data() && end < json.trim_end().len();
    let path = if in_field { tokens::path_before(json, end) } else { String::new() };
    let cause = match cause(error).as_str() {
        "expected value" => "expected a value, such as a finite number or quoted text".into(),
        other => other.to_owned(),
    };
    mistake(error.line(), Some(path.as_str()).filter(|path| !path.is_empty()), cause)
}

/// The error for a mistake on `line`, in the field at `path` if it lies in one.
pub(super) fn mistake(line: usize, path: Option<&str>, message: String) -> Error {
    format_error(message).at(match path {
        Some(path) => format!("line {line}, {path}"),
        None => format!("line {line}"),
    })
}

/// The message of `error` without the position that serde_json appends.
pub(super) fn cause(error: &serde_json::Error) -> String {
    let position = format!(" at line {} column {}", error.line(), error.column());
    let message = error.to_string();
    let message = message.trim_end_matches(&position);
    let plain = TYPE_NAMES.iter().find_map(|(name, plain)| {
        Some(format!("{}expected {plain}", message.strip_suffix(name)?.strip_suffix("expected ")?))
    });
    plain.unwrap_or_else(|| message.to_owned())
}
