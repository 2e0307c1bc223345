//! JSON as a run of tokens, for what serde_json does not tell: which field lies where.

use std::fmt::Write;
use std::ops::ControlFlow;

/// serde_json refuses deeper nesting, so no path need go further.
const MAX_DEPTH: usize = 128;

/// Each string, punctuation mark and other word of `json`, with its offset.
fn tokens(json: &str) -> impl Iterator<Item = (usize, &str)> {
    let ends_word = |byte: &u8| b"{}[],:\" \t\n".contains(byte);
    let (bytes, mut end) = (json.as_bytes(), 0);
    std::iter::from_fn(move || {
        let start = end + bytes[end..].iter().position(|byte| !b" \t\n".contains(byte))?;
        let (rest, mut escaped) = (&bytes[start + 1..], false);
        let ends_string = |&byte: &u8| {
            let is_end = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            is_end
        };
        let len = match bytes[start] {
            b'"' => rest.iter().position(ends_string).map(|quote| quote + 1),
            first if ends_word(&first) => Some(0),
            _ => rest.iter().position(ends_word),
        };
        end = start + 1 + len.unwrap_or(rest.len());
        Some((start, &json[start..end]))
    })
}

/// Rewrites `3.0` as `3`. Some programs export every number with a point, which serde refuses in an
/// integer field.
pub(super) fn without_zero_fractions(json: &str) -> String {
    let (mut plain, mut copied) = (String::with_capacity(json.len()), 0);
    for (start, token) in tokens(json) {
        let Some(whole) = token.strip_suffix(".0") else { continue };
        if !whole.is_empty() && whole.bytes().all(|byte| byte.is_ascii_digit()) {
            plain.push_str(&json[copied..start + whole.len()]);
            copied = start + token.len();
        }
    }
    plain + &json[copied..]
}

/// The line, from 1, on which `offset` lies.
pub(super) fn line_at(json: &str, offset: usize) -> usize {
    1 + json.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count()
}

/// The line of the field whose path starts `message`, or else of the nearest one around it.
pub(super) fn line_of_field(json: &str, message: &str) -> Option<usize> {
    let (mut longest, mut found) = (0, None);
    walk(json, |offset, path| {
        let is_named = |rest: &str| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_');
        if path.len() > longest && message.strip_prefix(path).is_some_and(is_named) {
            (longest, found) = (path.len(), Some(offset));
        }
        ControlFlow::Continue(())
    });
    found.map(|offset| line_at(json, offset))
}

/// The path of the last value that starts before `end`, such as `partials[3].envelope`.
pub(super) fn path_before(json: &str, end: usize) -> String {
    let mut last = String::new();
    walk(json, |offset, path| {
        if offset >= end {
            return ControlFlow::Break(());
        }
        path.clone_into(&mut last);
        ControlFlow::Continue(())
    });
    last
}

/// Calls `visit` with the offset and the path of each value.
fn walk(json: &str, mut visit: impl FnMut(usize, &str) -> ControlFlow<()>) {
    /// An array or object that has not been closed.
    struct Open {
        path_len: usize,
        next_index: Option<usize>,
    }
    /// Keys are cut to this length. A message needs no more, and the path of each value below a key
    /// repeats it.
    const KEY_CHARS: usize = 64;

    let (mut path, mut open, mut before) = (String::new(), Vec::<Open>::new(), "");
    for (offset, token) in tokens(json) {
        let follows_colon = std::mem::replace(&mut before, token) == ":";
        match (token, open.last_mut()) {
            ("," | ":", _) => continue,
            ("}" | "]", _) => {
                open.pop();
                continue;
            }
            (_, Some(Open { path_len, next_index: Some(index) })) => {
                path.truncate(*path_len);
                let _ = write!(path, "[{index}]");
                *index += 1;
            }
            (key, Some(Open { path_len, .. })) if !follows_colon => {
                if let Some(name) = key.strip_prefix('"') {
                    path.truncate(*path_len);
                    path.extend((*path_len > 0).then_some('.'));
                    path.extend(name.trim_end_matches('"').chars().take(KEY_CHARS));
                }
                continue;
            }
            _ => {}
        }
        if visit(offset, &path).is_break() || open.len() > MAX_DEPTH {
            return;
        }
        if matches!(token, "{" | "[") {
            open.push(Open { path_len: path.len(), next_index: (token == "[").then_some(0) });
        }
    }
}
