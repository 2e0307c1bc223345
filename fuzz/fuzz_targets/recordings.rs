//! Any packed partials give an error, or an instrument that plays a finite sound.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_models::play::library::Recordings;
use timbre_models::play::live::{Options, Song, Synth};
use timbre_models::{Limits, io};

fuzz_target!(|bytes: &[u8]| {
    let [pitch, start, len, packed @ ..] = bytes else { return };
    let ends = [f64::from(*start), f64::from(*start) + f64::from(*len)].map(|n| n / 500.0);
    let (looped, packed) =
        (if *len > 5 { format!("{ends:?}") } else { "null".into() }, packed.escape_ascii());
    let text = format!(
        r#"{{"format": "timbre/recordings", "version": 1, "recordings": [{{"pitch": {}, "loudness": 1,
        "key_off": false, "loop_secs": {looped}, "release_secs": 0.01, "partials": "{packed}"}}]}}"#,
        pitch % 128
    );
    let Ok(instrument) = io::decode_model::<Recordings>(text.as_bytes()) else { return };
    let make = || Synth::new(&instrument, 8000.0, &Options::default().voices(1));
    let Ok(mut synth) = Limits::default().max_matrix_values(1 << 22).apply(make) else { return };
    let sound = synth.render_song(&Song::note(61.0, 1.0, 0.5)).unwrap();
    assert!(sound.iter().all(|sample| sample.is_finite()));
});
