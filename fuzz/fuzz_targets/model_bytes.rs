//! Any bytes give an error, or a model that survives a round trip through JSON and can be used.
//!
//! Seed it with the samples in `crates/timbre-attributes/tests/data`.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use serde::Serialize;
use serde::de::DeserializeOwned;
use timbre_fuzz::{Dice, granted, play, small_limits};
use timbre_models::Model;
use timbre_models::attributes::classify::{Classifier, Features};
use timbre_models::attributes::ida::Ida;
use timbre_models::attributes::{Hla, Mda, mda};
use timbre_models::io::{decode_model, encode_model, identify};

/// The ends of the ranges that fields have, and what lies near them.
const NUMBERS: &str = "0 1 2 -1 0.5 0.999999 1e-3 1e-6 1e-12 1e-40 1e-300 5e-324 8 30 -30 100 -100 \
    200 -200 1000 -1000 9600 20000 1e6 -1e6 1e9 -1e9 1e12 1e18 1e38 1e300 -1e300 4294967295";

static NOTE: LazyLock<Features> = LazyLock::new(|| {
    let sample = include_bytes!("../../crates/timbre-attributes/tests/data/hla-1.json");
    Features::measure(&decode_model(sample).unwrap()).unwrap()
});

fuzz_target!(|bytes: &[u8]| small_limits().apply(|| open(bytes)));

// Changing bytes seldom leaves valid JSON, so most mutations swap one number for an extreme.
fuzz_mutator!(|bytes: &mut [u8], len: usize, max_len: usize, seed: u32| {
    let (text, seed) = (&bytes[..len], seed as usize);
    let in_number = |byte: &u8| byte.is_ascii_digit() || b"-.e".contains(byte);
    let starts_number = |&at: &usize| b" [".contains(&text[at - 1]) && in_number(&text[at]);
    let starts: Vec<usize> = (1..len).filter(starts_number).collect();
    if seed.is_multiple_of(4) || starts.is_empty() {
        return fuzzer_mutate(bytes, len, max_len);
    }
    let start = starts[(seed >> 12) % starts.len()];
    let end = start + text[start..].iter().take_while(|byte| in_number(byte)).count();
    let number = NUMBERS.split(' ').cycle().nth((seed >> 2) % 1024).unwrap();
    let changed = [&text[..start], number.as_bytes(), &text[end..]].concat();
    let len = changed.len().min(max_len);
    bytes[..len].copy_from_slice(&changed[..len]);
    len
});

fn open(bytes: &[u8]) {
    let _ = identify(bytes);
    // The whole input is the model's text, so the options for playing come from a hash of it.
    let hash = bytes.iter().fold(0_u128, |hash, &byte| hash.wrapping_mul(263) ^ u128::from(byte));
    let dice = &mut Dice(&hash.to_le_bytes());
    if let Some(model) = stored::<Hla>(bytes) {
        play::hla(&model);
        play::live(&model, None, dice);
        granted(model.summary());
        granted(Features::measure(&model));
        granted(mda::analyze(&model, &Default::default()));
    } else if let Some(model) = stored::<Mda>(bytes) {
        play::mda(&model, dice);
        play::live(&model, None, dice);
    } else if let Some(model) = stored::<Ida>(bytes) {
        play::ida(&model, dice);
        // Only now and then: a synthesiser prepares eighty notes of an instrument, which would take
        // most of the time.
        if dice.byte() < 32 {
            play::live(&model, None, dice);
        }
    } else if let Some(model) = stored::<Classifier>(bytes) {
        if let Some(prediction) = granted(model.predict(&NOTE)) {
            assert!(!format!("{prediction:?}").contains(" NaN"), "{prediction:?}");
        }
        granted(model.evaluate(&Default::default()));
    }
}

fn stored<M: Model + Serialize + DeserializeOwned>(bytes: &[u8]) -> Option<M> {
    let model = decode_model(bytes).ok()?;
    let text = encode_model(&model).unwrap();
    assert_eq!(encode_model(&decode_model::<M>(text.as_bytes()).unwrap()).unwrap(), text);
    Some(model)
}
