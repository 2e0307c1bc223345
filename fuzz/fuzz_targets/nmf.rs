//! Any samples and options give a mosaic that plays, any matrix factorises, and any bytes that load
//! as activations play.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use timbre_models::io::{decode_model, encode_model};
use timbre_models::nmf::{
    self, Activations, Brush, Cell, Corpus, CorpusOptions, Cost, ErrorKind, Feature, FindOptions,
    Kernel, Matrix, Options, Restrictions, Start, SynthOptions, Synthesis,
};

/// Stored activations whose corpus or sound is longer than this are decoded but not played.
const MAX_SAMPLES: usize = 20_000;

const SYNTHESES: [Synthesis; 3] =
    [Synthesis::InverseStft, Synthesis::GriffinLim, Synthesis::TemplateAddition];

fuzz_target!(|bytes: &[u8]| {
    let _ = match bytes {
        [b'{', ..] => return stored(bytes),
        [0..64, rest @ ..] => matrices(&mut Unstructured::new(rest)),
        _ => mosaic(&mut Unstructured::new(bytes)),
    };
});

fn stored(bytes: &[u8]) {
    let Ok(activations) = decode_model::<Activations>(bytes) else { return };
    let Activations { sample_rate_hz, window_samples, hop_samples, .. } = activations;
    let templates = activations.template_count();
    if (templates + activations.frames.len()) * window_samples > 10 * MAX_SAMPLES {
        return;
    }
    let options = CorpusOptions::default().window_samples(window_samples).hop_samples(hop_samples);
    let mut corpus = Corpus::new(sample_rate_hz, &options).unwrap();
    for &count in &activations.template_counts {
        let Some(hops) = count.checked_sub(1) else { return };
        let saw: Vec<f32> = (0..=hops * hop_samples).map(|n| (n % 13) as f32).collect();
        corpus.add(&saw, sample_rate_hz).unwrap();
    }
    SYNTHESES.into_iter().for_each(|synthesis| play(&corpus, &activations, synthesis));
}

fn mosaic(input: &mut Unstructured<'_>) -> Result<()> {
    let (rate_hz, half) = (scale(input, 2e3, 384e3)?, input.int_in_range(8..=200)?);
    let shifts = [0.0, input.int_in_range(-12..=48)?.into()];
    let templates = CorpusOptions::default()
        .window_samples(2 * half)
        .hop_samples(input.int_in_range(half / 4..=half)?)
        .shifts_semitones(&shifts[..input.int_in_range(1..=2)?])
        .silence_db(input.int_in_range(-120..=0)?.into());
    let mut corpus = Corpus::new(rate_hz, &templates).unwrap();
    let (options, synthesis) = (options(input)?, *input.choose(&SYNTHESES)?);
    for _ in 0..input.int_in_range(1..=2)? {
        let own_hz = rate_hz * input.choose(&[1.0, 0.5, 1.9])?;
        corpus.add(&sound(input, 12 * half)?, own_hz).unwrap();
    }
    if input.arbitrary()? {
        corpus.remove(..=input.choose_index(corpus.template_count())?).unwrap();
    }
    let target = sound(input, 24 * half)?;
    if input.ratio(1, 4)? {
        let options = FindOptions::default().max_matches(3);
        for found in nmf::find(&corpus, &target, rate_hz, &options).unwrap() {
            assert!([found.strength, found.correlation].iter().all(|v| (0.0..=1.0).contains(v)));
        }
    }
    let mut found = nmf::analyze(&corpus, &target, rate_hz, &options).unwrap();
    assert_eq!(
        decode_model::<Activations>(encode_model(&found).unwrap().as_bytes()).unwrap(),
        found
    );
    let (frames, templates) = (found.frames.len(), found.template_count());
    let brush = Brush::default().size(input.int_in_range(1..=9)?);
    let brush = brush.strength(scale(input, 1e-44, 1.0)? as f32);
    for _ in 0..input.int_in_range(0..=2)? {
        let stroke = *input.choose(&[Activations::draw, Activations::erase])?;
        let mut cell =
            || Ok(Cell::new(input.choose_index(frames)?, input.choose_index(templates)?));
        stroke(&mut found, cell()?, cell()?, &brush).unwrap();
    }
    play(&corpus, &found, synthesis);
    Ok(())
}

fn matrices(input: &mut Unstructured<'_>) -> Result<()> {
    let (options, width) = (options(input)?, input.int_in_range(1..=6)?);
    let (templates, target) = (matrix(input, width)?, matrix(input, width)?);
    let learned = nmf::factorize(&target, templates.row_count(), &options);
    for outcome in [nmf::activate(&templates, &target, &options), learned] {
        match outcome {
            Ok(found) => {
                let mut values = found.activations.values().iter().chain(found.templates.values());
                assert!(values.all(|value| (0.0..=f32::MAX).contains(value)));
                assert!(found.costs.iter().all(|cost| cost.is_finite()));
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::TooLarge),
        }
    }
    Ok(())
}

fn play(corpus: &Corpus, activations: &Activations, synthesis: Synthesis) {
    let options = SynthOptions::default().synthesis(synthesis).phase_iterations(2).max_peak(1.0);
    let sound = nmf::synthesize(corpus, activations, &options).unwrap();
    assert!(sound.len() == activations.sample_count && sound.iter().all(|v| v.abs() <= 1.0));
}

fn options(input: &mut Unstructured<'_>) -> Result<Options> {
    let shapes =
        [Kernel::diagonal, Kernel::reverse, Kernel::vertical, Kernel::horizontal, Kernel::blur];
    let mut restrictions = Restrictions::none().last_only(input.arbitrary()?);
    if let count @ 1.. = input.int_in_range(0..=4)? {
        restrictions = restrictions.repetition_frames(count);
    }
    if let count @ 1.. = input.int_in_range(0..=6)? {
        restrictions = restrictions.polyphony(count);
    }
    if let len @ 1.. = input.int_in_range(0..=6)? {
        restrictions = restrictions.continuity(input.choose(&shapes)?(len));
    }
    Ok(Options::default()
        .feature(*input.choose(&[Feature::Stft, Feature::ConstantQ, Feature::Chroma])?)
        .exponent(*input.choose(&[0.5, 0.1, 1.0])?)
        .cost(*input.choose(&[Cost::KullbackLeibler, Cost::Euclidean])?)
        .start(*input.choose(&[Start::Nearest, Start::Random])?)
        .iterations(input.int_in_range(0..=12)?)
        .tolerance(*input.choose(&[0.0, 0.01, 1.0])?)
        .prune_below(*input.choose(&[0.0, 0.01, 1.0])?)
        .restrictions(restrictions))
}

/// A few stretches, each a repeated pattern at its own gain.
fn sound(input: &mut Unstructured<'_>, max_len: usize) -> Result<Vec<f32>> {
    let mut samples = Vec::new();
    for _ in 0..input.int_in_range(1..=3)? {
        let (gain, len) = (scale(input, 1e-44, 7e9)? as f32, input.int_in_range(1..=max_len / 3)?);
        let pattern: [i8; 12] = input.arbitrary()?;
        let repeated = pattern[..input.int_in_range(1..=12)?].iter().cycle().take(len);
        samples.extend(repeated.map(|&value| gain * f32::from(value)));
    }
    Ok(samples)
}

fn matrix(input: &mut Unstructured<'_>, width: usize) -> Result<Matrix> {
    let rows = input.int_in_range(1..=18)?;
    let values = (0..rows * width).map(|_| Ok(scale(input, 1e-47, 3e38)? as f32));
    let values = values.collect::<Result<_>>()?;
    Ok(Matrix::new(rows, width, values).unwrap())
}

/// A number from `low` to just under `high`, on a logarithmic scale.
fn scale(input: &mut Unstructured<'_>, low: f64, high: f64) -> Result<f64> {
    Ok(low * (0.999 * high / low).powf(f64::from(input.arbitrary::<u8>()?) / 255.0))
}
