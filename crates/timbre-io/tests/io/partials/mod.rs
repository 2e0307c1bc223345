//! Files of partials in and out.

mod round_trip;
mod sdif_foreign;
mod sdif_own;
mod spear;

use timbre_core::{ErrorKind, Partials};
use timbre_io::{decode_partials, write_partials};

/// The bytes of `sound` in a file called `name`.
fn written(sound: &Partials, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    write_partials(&path, sound).unwrap();
    std::fs::read(path).unwrap()
}

#[track_caller]
fn assert_refused(bytes: &[u8], kind: ErrorKind, words: &str) {
    let error = decode_partials(bytes).unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}
