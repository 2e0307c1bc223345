//! From the text of an SFZ file, and of those that it includes, to headers and opcodes.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use timbre_core::Error;

use super::folder::Folder;
use crate::{format_error, size, text};

/// The limit on a library's text, with every include and variable expanded.
pub(super) const MAX_BYTES: u64 = 64 << 20;

/// Opening a file counts as this much text, which bounds the work on many empty includes.
const BYTES_PER_FILE: usize = 1024;

/// The limit on one value: the longest path that common systems open. It is needed because every
/// region below a header repeats that header's values.
const MAX_VALUE_BYTES: u64 = 4096;

const MAX_DEPTH: usize = 32;
const MAX_NAME_BYTES: usize = 128;

/// A line of a file.
#[derive(Debug, Clone)]
pub(super) struct Place {
    file: Rc<Path>,
    line: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: line {}", self.file.display(), self.line)
    }
}

/// A header, or an opcode with its value. Names are in lower case.
pub(super) enum Word {
    Header(String),
    Opcode(String, String),
}

struct Reader<'a, 'files> {
    folder: &'a mut Folder<'files>,
    variables: BTreeMap<String, String>,
    /// The real paths of the files that are being read, from the outermost on.
    open: Vec<PathBuf>,
    bytes: usize,
    words: Vec<(Word, Place)>,
}

/// The words of the file at `path`, which holds these `bytes`.
pub(super) fn read(
    bytes: &[u8],
    path: &Path,
    folder: &mut Folder,
) -> Result<Vec<(Word, Place)>, Error> {
    let (variables, open) = (BTreeMap::new(), vec![folder.identity(path)]);
    let mut reader = Reader { folder, variables, open, bytes: 0, words: Vec::new() };
    reader.file(bytes, path)?;
    Ok(reader.words)
}

impl Reader<'_, '_> {
    fn file(&mut self, bytes: &[u8], path: &Path) -> Result<(), Error> {
        self.count(BYTES_PER_FILE + bytes.len()).map_err(|error| error.at(path.display()))?;
        let (text, file) = (text::with_line_feeds(&text::decode_or_guess(bytes)), Rc::from(path));
        for (line, rest) in (1..).zip(without_comments(&text).lines()) {
            self.line(rest, &Place { file: Rc::clone(&file), line })?;
        }
        Ok(())
    }

    fn line(&mut self, mut rest: &str, place: &Place) -> Result<(), Error> {
        let at = |error: Error| error.at(place);
        loop {
            rest = rest.trim_start_matches(is_blank);
            if let Some(after) = directive(rest, "#define") {
                let (name, after) = after.split_at(after.find(is_blank).unwrap_or(after.len()));
                let value;
                (value, rest) = split_value(after.trim_start());
                let value = self.expanded(value).map_err(at)?;
                self.variables.insert(name.trim_start_matches('$').to_lowercase(), value);
            } else if let Some(after) = directive(rest, "#include") {
                let quoted = after.strip_prefix(QUOTES).and_then(|name| name.split_once(QUOTES));
                let name;
                (name, rest) = quoted.unwrap_or_else(|| split_value(after));
                let name = self.expanded(name).map_err(at)?;
                self.include(&name, place)?;
            } else if let Some(after) = rest.strip_prefix('<') {
                let unclosed = || at(format_error("a header has no closing >"));
                let name;
                (name, rest) = after.split_once('>').ok_or_else(unclosed)?;
                self.words.push((Word::Header(name.trim().to_lowercase()), place.clone()));
            } else if let Some((name, after)) = split_name(rest) {
                let value;
                (value, rest) = split_value(after);
                let name = self.expanded(name).map_err(at)?.to_lowercase();
                let value = self.expanded(value.trim_matches(QUOTES)).map_err(at)?;
                size::check_size("value", value.len() as u64, MAX_VALUE_BYTES).map_err(at)?;
                self.words.push((Word::Opcode(name, value), place.clone()));
            } else if rest.is_empty() {
                return Ok(());
            } else {
                // Players pass over stray words, and libraries have them.
                let mut after = rest.char_indices().skip(1);
                let end = after.find(|&(_, c)| c == '<' || is_blank(c));
                rest = &rest[end.map_or(rest.len(), |(i, _)| i)..];
            }
        }
    }

    fn include(&mut self, name: &str, place: &Place) -> Result<(), Error> {
        let refusal = |cause: &str| format_error(format!("the include {name:?} {cause}")).at(place);
        let path = self.folder.find(name).ok_or_else(|| refusal("is not there"))?;
        let identity = self.folder.identity(&path);
        if self.open.contains(&identity) {
            return Err(refusal("includes itself"));
        } else if self.open.len() > MAX_DEPTH {
            return Err(refusal(&format!("is nested within more than {MAX_DEPTH} others")));
        }
        let bytes = self.folder.load(&path).map_err(|error| error.at(place))?;
        self.open.push(identity);
        self.file(&bytes, &path)?;
        self.open.pop();
        Ok(())
    }

    /// Expands the variables in `text`. Each `$` takes the longest name that is defined.
    fn expanded(&mut self, text: &str) -> Result<String, Error> {
        let mut parts = text.split('$');
        let mut whole = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let ends = (1..=part.len().min(MAX_NAME_BYTES)).rev();
            let defined = |end| Some((self.variables.get(&part.get(..end)?.to_lowercase())?, end));
            let found = ends.into_iter().find_map(defined);
            let (value, end) = found.map_or(("$", 0), |(value, end)| (value, end));
            whole.extend([value, &part[end..]]);
            self.count(value.len())?;
        }
        Ok(whole)
    }

    fn count(&mut self, bytes: usize) -> Result<(), Error> {
        self.bytes += bytes;
        size::check_size("text, with its includes and variables,", self.bytes as u64, MAX_BYTES)
    }
}

/// Curly quotes are accepted because word processors insert them.
const QUOTES: [char; 3] = ['"', '\u{201c}', '\u{201d}'];

/// Files that were joined have a byte-order mark inside, and old ones end in Ctrl-Z.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}' | '\0')
}

fn directive<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(name.len())?;
    start.eq_ignore_ascii_case(name).then(|| rest.trim_start())
}

/// The name of the opcode that `text` starts with, and what follows its `=`.
fn split_name(text: &str) -> Option<(&str, &str)> {
    let end = text.find(|c: char| !(c.is_ascii_alphanumeric() || matches!(c, '_' | '$')))?;
    let rest = text[end..].trim_start_matches([' ', '\t']).strip_prefix('=')?;
    (end > 0).then(|| (&text[..end], rest))
}

/// A value may hold spaces, so it runs up to the next header, directive or opcode.
fn split_value(text: &str) -> (&str, &str) {
    let mut after_blank = false;
    let end = text.char_indices().find(|&(i, c)| {
        let (starts_word, rest) = (std::mem::replace(&mut after_blank, is_blank(c)), &text[i..]);
        let is_directive = || ["#include", "#define"].iter().any(|d| directive(rest, d).is_some());
        c == '<' || starts_word && (split_name(rest).is_some() || is_directive())
    });
    let (value, rest) = text.split_at(end.map_or(text.len(), |(i, _)| i));
    (value.trim_matches(is_blank), rest)
}

/// Strips comments but keeps their line breaks, so that line numbers stay right.
fn without_comments(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some(start) = text.as_bytes().windows(2).position(|w| w == b"//" || w == b"/*") {
        let (before, comment) = text.split_at(start);
        let end = if comment.starts_with("//") {
            comment.find('\n')
        } else {
            comment[2..].find("*/").map(|end| end + 4)
        };
        let (comment, after) = comment.split_at(end.unwrap_or(comment.len()));
        kept.extend([before, " "].into_iter().chain(comment.matches('\n')));
        text = after;
    }
    kept + text
}
