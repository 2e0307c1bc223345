//! Any samples and options give a spike code that plays, and any bytes give an error, a code that
//! plays and compares, or a landscape with parameters everywhere.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use timbre_models::design::landscape::{Interpolator, Landmark, Landscape, Options, arrange};
use timbre_models::io::{decode_model, encode_model};
use timbre_models::spike::{self, Code, Spike};
use timbre_models::{Matrix, design};

/// Longer sounds would only slow the fuzzer.
const MAX_SAMPLES: f64 = 4000.0;

fuzz_target!(|bytes: &[u8]| {
    if let Ok(code) = decode_model(bytes) {
        use_code(code);
    } else if let Ok(landscape) = decode_model(bytes) {
        use_landscape(&landscape);
    } else if let Some((choice, rest)) = bytes.split_first() {
        let _ = [encode, place, cluster][usize::from(choice % 3)](&mut Unstructured::new(rest));
    }
});

/// A number from `low` to just under `high`, on a logarithmic scale.
fn between(input: &mut Unstructured, low: f64, high: f64) -> Result<f64> {
    Ok(low * (high / low).powf(f64::from(input.arbitrary::<u8>()?) / 255.001))
}

fn encode(input: &mut Unstructured) -> Result<()> {
    let (rate_hz, gain) = (between(input, 1e3, 768e3)?, between(input, 1e-44, 7e9)? as f32);
    let low_hz = between(input, 10.0, 0.5 * rate_hz)?;
    let options = spike::Options::default()
        .min_frequency_hz(low_hz)
        .max_frequency_hz(between(input, low_hz, 384e3)?)
        .filter_count(input.int_in_range(1..=20)?)
        .count(input.int_in_range(1..=24)?)
        .snr_db(input.int_in_range(0..=100)?.into());
    let (len, pattern): (usize, Vec<i8>) = (input.int_in_range(1..=2000)?, input.arbitrary()?);
    let sound: Vec<f32> = pattern.iter().cycle().take(len).map(|&v| gain * f32::from(v)).collect();
    if sound.is_empty() {
        return Ok(());
    }
    let code = spike::analyze(&sound, rate_hz, &options).unwrap();
    let explained: f64 = code.spikes.iter().map(|spike| spike.amplitude.powi(2)).sum();
    let whole = sound.iter().map(|&x| (f64::from(x) - code.offset).powi(2)).sum::<f64>() / rate_hz;
    assert!((explained + code.residual_energy - whole).abs() <= 1e-3 * whole + 1e-80);
    assert_eq!(spike::synthesize(&code, rate_hz, &Default::default()).unwrap().len(), len);
    use_code(code);
    Ok(())
}

fn use_code(mut code: Code) {
    assert_eq!(decode_model::<Code>(encode_model(&code).unwrap().as_bytes()).unwrap(), code);
    let other = Code::new(vec![Spike::new(0.1, 440.0, 0.5), Spike::new(0.0, 50.0, -1e-3)], 1.0);
    let distance = |a, b| spike::distance(a, b, &Default::default()).unwrap();
    assert!(distance(&code, &code) == 0.0 && distance(&code, &other).is_finite());
    assert_eq!(distance(&code, &other), distance(&other, &code));

    let rate_hz = code.sample_rate_hz.unwrap_or(8000.0);
    code.duration_secs = code.duration_secs.min(MAX_SAMPLES / rate_hz);
    let sound = spike::synthesize(&code, rate_hz, &Default::default()).unwrap();
    assert!(sound.iter().all(|sample| sample.is_finite()));
}

/// Landmarks on a grid of any size and place, so that many are almost on a line or a circle.
fn place(input: &mut Unstructured) -> Result<()> {
    let steps = [between(input, 1e-46, 1e7)?, between(input, 1e-46, 1e7)?];
    let (origin, shear) = (between(input, 1e-50, 1e9)?, between(input, 1e-20, 10.0)?);
    let landmark = |[x, y, value]: [i8; 3]| {
        let x = steps[0] * f64::from(x);
        Landmark::new("", [origin + x, steps[1] * f64::from(y) + shear * x])
            .with_parameter("p", value.into())
    };
    let cells: Vec<[i8; 3]> = input.arbitrary()?;
    let landscape = Landscape::new(cells.into_iter().map(landmark).collect());
    if encode_model(&landscape).is_ok() {
        use_landscape(&landscape);
    }
    Ok(())
}

/// Clusters arbitrary distances, which need not fit any geometry.
fn cluster(input: &mut Unstructured) -> Result<()> {
    let (count, kept) = (input.int_in_range(1..=12)?, input.int_in_range(1..=12)?);
    let mut distances = Matrix::zeros(count, count).unwrap();
    for (row, column) in (0..count).flat_map(|row| (0..row).map(move |column| (row, column))) {
        let distance = between(input, 1e-47, 1e38)? as f32;
        (distances[row][column], distances[column][row]) = (distance, distance);
    }
    let candidates = vec![Landmark::new("", [0.0; 2]); count];
    use_landscape(&arrange(&candidates, &distances, &Options::default().count(kept)).unwrap());
    Ok(())
}

fn use_landscape(landscape: &Landscape) {
    let (interpolator, landmarks) = (Interpolator::new(landscape).unwrap(), &landscape.landmarks);
    assert!(interpolator.edges().len() + 1 >= landmarks.len());
    for (landmark, next) in landmarks.iter().zip(landmarks.iter().cycle().skip(1)) {
        let found = interpolator.parameters_at(landmark.position).unwrap();
        assert!(landmark.parameters.iter().all(|(name, value)| found[name] == *value));

        let halfway = [0, 1].map(|axis| 0.5 * (landmark.position[axis] + next.position[axis]));
        for position in [halfway, [halfway[0], -1e9]] {
            assert!(interpolator.parameters_at(position).unwrap().values().all(|v| v.is_finite()));
        }
        if landmark.patch.is_some() {
            let mut patch = interpolator.patch_at(halfway).unwrap();
            patch.duration_secs = 0.01;
            let sound = design::synthesize(&patch, 8000.0, &Default::default()).unwrap();
            assert!(sound.iter().all(|sample| sample.is_finite()));
        }
    }
}
