//! Whatever is accepted as a partial or a low band plays as finite samples.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_fuzz::assert_finite;
use timbre_models::ltf::{self, Phase, SynthOptions};
use timbre_models::{LowBand, Partial, Partials};

const LEN: usize = 3000;

fuzz_target!(|input: (u8, Vec<(f64, f64, f32, f32)>)| {
    let (choice, points) = (usize::from(input.0), input.1);
    let rate_hz = [1e3, 44.1e3, 768e3][choice % 3];
    let phase = [Phase::Auto, Phase::Exact, Phase::Free][choice / 3 % 3];
    let (times, frequencies, amplitudes, phases): (Vec<_>, _, _, Vec<_>) =
        points.into_iter().collect();
    let low_band = LowBand::new(times.clone(), phases.clone());
    let partial = Partial::with_phases(times, frequencies, amplitudes, phases);
    let mut partials = Partials::new(partial.into_iter().collect());
    partials.set_low_band(low_band.ok());
    partials.set_duration_secs(LEN as f64 / rate_hz).unwrap();
    let sound = ltf::synthesize(&partials, rate_hz, &SynthOptions::default().phase(phase)).unwrap();
    assert_eq!(sound.len(), LEN);
    assert_finite(&sound);
});
