//! Refusing a file by its size.

use timbre_core::{Error, ErrorKind};

use crate::format_error;

/// Checks the size of the `thing` that a file holds.
pub(crate) fn check_size(thing: &str, bytes: u64, limit: u64) -> Result<(), Error> {
    if bytes <= limit {
        return Ok(());
    }
    let limit = if limit.is_multiple_of(1 << 20) {
        format!("{} MiB", limit >> 20)
    } else {
        format!("{limit} bytes")
    };
    Err(Error::new(ErrorKind::TooLarge, format!("the {thing} passes the limit of {limit}")))
}

pub(crate) fn check_not_empty(bytes: &[u8]) -> Result<(), Error> {
    if bytes.is_empty() { Err(format_error("the file is empty")) } else { Ok(()) }
}
