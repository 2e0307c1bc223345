//! Any bytes give an error, or partials that play and survive a round trip through SDIF.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_fuzz::{play, small_limits};
use timbre_models::io::{decode_partials, read_partials, write_partials};

fuzz_target!(|bytes: &[u8]| {
    let Ok(partials) = decode_partials(bytes) else { return };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("partials.sdif");
    write_partials(&path, &partials).unwrap();
    assert_eq!(read_partials(&path).unwrap(), partials);
    small_limits().apply(|| play::partials(&partials));
});
