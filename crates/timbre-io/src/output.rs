//! Where an encoder's bytes go: a file, or memory.

use std::io::{self, BufWriter, Write};

use timbre_core::{Error, ErrorKind};

pub(crate) const BUFFER_BYTES: usize = 1 << 16;

/// What an encoder writes to.
pub(crate) type Output<'a> = BufWriter<&'a mut dyn Write>;

/// Sends all that `encode` writes to `sink`.
pub(crate) fn send(
    sink: &mut dyn Write,
    encode: impl FnOnce(&mut Output) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, sink);
    encode(&mut out)?;
    out.flush()
}

/// All that `encode` writes.
pub(crate) fn collect(
    encode: impl FnOnce(&mut Output) -> io::Result<()>,
) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    send(&mut bytes, encode).map_err(|error| io_error("encode", error))?;
    Ok(bytes)
}

/// The error for a failure to `verb`.
pub(crate) fn io_error(verb: &str, error: io::Error) -> Error {
    let too_large = error.kind() == io::ErrorKind::FileTooLarge;
    let kind = if too_large { ErrorKind::TooLarge } else { ErrorKind::Io };
    Error::new(kind, format!("cannot {verb}: {error}")).caused_by(error)
}
