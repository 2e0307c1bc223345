//! Whatever is accepted as a partial or a low band plays as finite samples.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_ltf::{LowBand, Partial, Partials};

fuzz_target!(|points: Vec<(f64, f64, f32, f32)>| {
    let (times, frequencies, amplitudes, phases): (Vec<_>, _, _, Vec<_>) =
        points.into_iter().collect();
    let low_band = LowBand::new(times.clone(), phases.clone());
    let partial = Partial::with_phases(times, frequencies, amplitudes, phases);
    let mut partials = Partials::new(partial.into_iter().collect());
    partials.set_low_band(low_band.ok());
    partials.set_duration_secs(3.0).unwrap();
    let sound = timbre_ltf::synthesize(&partials, 1000.0, &Default::default()).unwrap();
    assert!(sound.len() == 3000 && sound.iter().all(|sample| sample.is_finite()));
});
