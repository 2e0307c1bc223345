//! Any bytes give an error, or a song whose cues are in order and within its finite length.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_models::io::decode_midi;

fuzz_target!(|bytes: &[u8]| {
    let Ok(song) = decode_midi(bytes) else { return };
    let times = song.cues.iter().map(|cue| cue.time_secs);
    assert!([0.0].into_iter().chain(times).chain([song.duration_secs, f64::MAX]).is_sorted());
});
