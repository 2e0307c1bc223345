//! Any bytes give an error, or regions whose zones are in range.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_models::io::decode_sfz;

fuzz_target!(|bytes: &[u8]| {
    // Includes are looked for in an empty folder.
    let folder = tempfile::tempdir().unwrap();
    for region in decode_sfz(bytes, folder.path().join("a.sfz")).unwrap_or_default() {
        let zone = region.zone;
        assert!(zone.pitch.is_none_or(|pitch| (0.0..=127.0).contains(&pitch)));
        assert!(*zone.keys.end() <= 127 && zone.gain_db.is_finite());
        assert!(zone.velocities.is_some_and(|range| !range.is_empty() && *range.end() <= 127));
    }
});
