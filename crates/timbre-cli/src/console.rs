//! Writing to standard output and standard error, either of which may be closed.

use std::io::{self, ErrorKind, Write};
use std::ops::ControlFlow;

use anyhow::{Context, Result};

/// Prints a result. Returns `Break` if the pipe is closed, which is not an error.
pub(crate) fn print(text: &str) -> Result<ControlFlow<()>> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(ControlFlow::Break(())),
        written => written.map(ControlFlow::Continue).context("cannot write to standard output"),
    }
}

pub(crate) fn warning(text: &str) {
    complain("warning", text);
}

pub(crate) fn error(error: &anyhow::Error) {
    // The library's message already includes its own cause, so the chain stops there.
    let last = error.chain().position(|cause| cause.is::<timbre_models::Error>());
    let causes = error.chain().take(last.map_or(usize::MAX, |last| last + 1));
    complain("error", &causes.map(ToString::to_string).collect::<Vec<_>>().join(": "));
}

fn complain(kind: &str, text: &str) {
    // There is nowhere left to report that this failed.
    let _ = writeln!(io::stderr(), "{kind}: {text}");
}

/// `name` with its control characters replaced, as they would garble a terminal.
pub(crate) fn printable(name: &str) -> String {
    name.replace(char::is_control, "\u{fffd}")
}
