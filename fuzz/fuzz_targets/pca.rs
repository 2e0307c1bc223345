//! Any matrix, hits or partials give components that reconstruct to finite values, and any bytes
//! give an error or a model that plays.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use timbre_models::io::decode_model;
use timbre_models::pca::envelopes::{Bases, Curves, Note};
use timbre_models::pca::impacts::{
    self, CompactModel, ImpactModel, Method, Player, Recording, SampleOptions, Scale, Trigger,
};
use timbre_models::pca::modal::{self, Modes};
use timbre_models::pca::{Ica, IcaOptions, Pca, PcaOptions};
use timbre_models::{ErrorKind, Matrix, Partial, Partials};

fuzz_target!(|bytes: &[u8]| {
    if let Ok(bases) = decode_model::<Bases>(bytes) {
        // Weights that are each in range may add up to an amplitude that is not.
        let _ = play_note(&bases, bases.mean_note().clone());
    } else if let Ok(model) = decode_model(bytes) {
        play_hits(&model, 2.0);
    } else if let Ok(model) = decode_model(bytes) {
        play_compact(&model);
    } else if let Ok(modes) = decode_model(bytes) {
        play_modes(modes);
    } else if let Some((choice, rest)) = bytes.split_first() {
        let _ = [matrix, notes, hits, modes][usize::from(choice % 4)](&mut Unstructured::new(rest));
    }
});

/// A power of two from `low` to `high`.
fn power(input: &mut Unstructured, low: i32, high: i32) -> Result<f64> {
    Ok(2f64.powi(input.int_in_range(low..=high)?))
}

/// A short pattern at any level, repeated up to `len` values while it fades.
fn values(input: &mut Unstructured, len: usize) -> Result<Vec<f32>> {
    let (gain, fade) = (power(input, -149, 32)?, 1.0 - power(input, -30, 0)?);
    let period = input.int_in_range(1..=40)?;
    let pattern = (0..period).map(|_| input.arbitrary()).collect::<Result<Vec<i8>>>()?;
    let value = |n: usize| (gain * fade.powi(n as i32) * f64::from(pattern[n % period])) as f32;
    Ok((0..len).map(value).collect())
}

fn sound(input: &mut Unstructured) -> Result<(Vec<f32>, f64)> {
    let len = input.int_in_range(1..=300)?;
    Ok((values(input, len)?, 1000.0 * power(input, 0, 6)?))
}

fn assert_finite(values: &[f32]) {
    assert!(values.iter().all(|value| value.is_finite()));
}

fn matrix(input: &mut Unstructured) -> Result<()> {
    let (rows, columns) = (input.int_in_range(1..=40)?, input.int_in_range(1..=40)?);
    let (count, centred, seed) =
        (input.int_in_range(1..=40)?, input.arbitrary()?, input.arbitrary()?);
    let matrix = Matrix::new(rows, columns, values(input, rows * columns)?).unwrap();
    let pca =
        Pca::learn(&matrix, &PcaOptions::default().components(count).centered(centred)).unwrap();
    assert!(pca.explained_variance().iter().all(|share| (0.0..=1.0).contains(share)));
    assert_finite(pca.reconstruct(&pca.project(&matrix).unwrap()).unwrap().values());
    assert_finite(Pca::standardize(&matrix).unwrap().values());

    let options = IcaOptions::default().components(count).centered(centred).seed(seed);
    match Ica::learn(&matrix, &options.max_iterations(10)) {
        Ok(ica) => assert_finite(ica.reconstruct(&ica.project(&matrix).unwrap()).unwrap().values()),
        Err(error) => assert_eq!(error.kind(), ErrorKind::TooLarge),
    }
    Ok(())
}

fn notes(input: &mut Unstructured) -> Result<()> {
    let mut partials = Partials::default();
    for _ in 0..input.int_in_range(1..=4)? {
        let (len, step_secs) = (input.int_in_range(1..=50)?, power(input, -30, 20)?);
        let first = f64::from(input.arbitrary::<i8>()?);
        let times = (0..len).map(|n| (first + n as f64) * step_secs).collect();
        let amplitudes = values(input, len)?.into_iter().map(f32::abs).collect();
        let hz = f64::from(input.arbitrary::<u16>()?);
        let mut partial = Partial::new(times, vec![hz; len], amplitudes).unwrap();
        partial.set_harmonic(Some(input.arbitrary::<u8>()?.into()));
        partials.push(partial);
    }
    let Ok(curves) = Curves::measure(&partials) else { return Ok(()) };
    let Ok(bases) = Bases::learn(std::slice::from_ref(&curves), &Default::default()) else {
        return Ok(());
    };
    let note = bases.analyze(&curves).unwrap();
    bases.reshape(&note, partials).unwrap();
    play_note(&bases, note).unwrap();
    Ok(())
}

fn play_note(bases: &Bases, note: Note) -> Result<Partials, timbre_models::Error> {
    let mut note = note.interpolate(bases.mean_note(), 0.3)?;
    note.shift(0, -0.5)?;
    bases.hold_to_range(&mut note)?;
    bases.synthesize(&note)
}

fn hits(input: &mut Unstructured) -> Result<()> {
    let methods = [Method::Pca, Method::Ica];
    let options = impacts::Options::default()
        .temporal_bases(input.int_in_range(1..=12)?)
        .spectral_bases(input.int_in_range(1..=4)?)
        .temporal_method(*input.choose(&methods)?)
        .spectral_method(*input.choose(&methods)?)
        .scale(*input.choose(&[Scale::Loudness, Scale::Power])?)
        .window_secs(0.01 * power(input, 0, 4)?);
    let mut recordings = Vec::new();
    for _ in 0..input.int_in_range(1..=4)? {
        let (samples, rate_hz) = sound(input)?;
        let onsets = impacts::find_onsets(&samples, rate_hz, &Default::default()).unwrap();
        recordings.extend(Recording::split(&samples, rate_hz, &onsets).unwrap());
    }
    if let Some(first) = recordings.first() {
        let model = ImpactModel::learn(&recordings, &options).unwrap();
        assert_finite(model.spectrogram(&model.analyze(first).unwrap()).unwrap().values());
        play_hits(&model, power(input, -2, 1)?);
    }
    Ok(())
}

fn play_hits(model: &ImpactModel, variation: f64) {
    let new = model.sample(1, &SampleOptions::default().variation(variation)).unwrap().remove(0);
    let options = impacts::SynthOptions::default().iterations(2);
    assert_finite(&model.synthesize(&model.hits()[0], model.sample_rate_hz(), &options).unwrap());
    // A new hit's coefficients may be out of range, if the stored ones are at the ends of it.
    if let Ok(sound) = model.synthesize(&new, 1000.0, &options) {
        assert_finite(&sound);
    }
    play_compact(&model.to_compact().unwrap());
}

fn play_compact(model: &CompactModel) {
    assert_finite(&model.synthesize(0, 1000.0, &SampleOptions::default().variation(2.0)).unwrap());
    let (mut player, mut block) =
        (Player::new(model, 1000.0, &Default::default()).unwrap(), [0.0; 99]);
    player.trigger(1, &Trigger::default().strength(4.0).semitones(-24.0).gain(1000.0)).unwrap();
    player.render_into(&mut block);
    assert_finite(&block);
}

fn modes(input: &mut Unstructured) -> Result<()> {
    let options = modal::Options::default().count(input.int_in_range(1..=8)?);
    let (samples, rate_hz) = sound(input)?;
    play_modes(modal::analyze(&samples, rate_hz, &options).unwrap());
    Ok(())
}

fn play_modes(mut modes: Modes) {
    modes.duration_secs = modes.duration_secs.min(0.1);
    assert_finite(&modal::synthesize(&modes, 8000.0, &Default::default()).unwrap());
}
