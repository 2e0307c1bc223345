//! The workspace's one error type.

use std::borrow::Cow;
use std::panic::AssertUnwindSafe;
use std::{fmt, io};

/// Why a call failed.
///
/// Programs branch on [`kind`](Self::kind). The message names the cause for a person, and its
/// wording may change. Where the operating system failed, [`source`](std::error::Error::source)
/// gives its [`io::Error`], whose words are also at the end of the message.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    // A static message lets real-time code fail without allocating.
    message: Cow<'static, str>,
    // The wrapper lets `Error` cross a `catch_unwind`. That is sound, as the source never changes.
    source: Option<AssertUnwindSafe<io::Error>>,
}

/// The kinds of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option or argument lies outside its range.
    InvalidOption,
    /// The sound holds too few samples.
    TooShort,
    /// A sample is NaN or infinite.
    NonFiniteInput,
    /// A model holds values that describe no sound.
    InvalidModel,
    /// The method needs a pitch, and the sound has none.
    NoPitch,
    /// The input or the result would exceed one of the [`Limits`](crate::Limits), or another limit
    /// that is documented.
    TooLarge,
    /// A file is damaged, or in a format that is not supported.
    Format,
    /// The operating system could not read or write a file.
    Io,
    /// A [`Progress`](crate::Progress) callback asked to stop.
    Cancelled,
}

impl Error {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        Self { kind, message: message.into(), source: None }
    }

    /// Keeps the operating system's error as the source.
    #[doc(hidden)]
    pub fn caused_by(self, source: io::Error) -> Self {
        Self { source: Some(AssertUnwindSafe(source)), ..self }
    }

    /// Puts the place where the error arose, such as a file name, before the message.
    #[doc(hidden)]
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message).into(), ..self }
    }

    /// Puts `parent` and a dot before a message that starts with a field's name, to give the
    /// field's full path.
    #[doc(hidden)]
    pub fn within(self, parent: impl fmt::Display) -> Self {
        Self { message: format!("{parent}.{}", self.message).into(), ..self }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_ref().map(|source| &source.0 as _)
    }
}
