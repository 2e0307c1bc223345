//! The models as JSON.

use approx::assert_abs_diff_eq;
use timbre_attributes::{Hla, Ida, Mda, Vibrato, ida, mda};
use timbre_bench::{RATE, amplitude_at, cut, gap_db, mix, noise};
use timbre_io::{decode_model, encode_model};

use crate::{analyzed, level_db, note, play, within};

fn count_numbers(json: &str) -> usize {
    json.split([' ', '\n', ',', '[', ']', '}']).filter(|word| word.parse::<f64>().is_ok()).count()
}

#[test]
fn both_come_back_exactly_and_are_small() {
    let mut given = note(880.0, 12, 1.0);
    given.expression.vibrato = Some(Vibrato::new(5.5, 30.0, 0.0));
    let sound = play(&given);
    let hla = analyzed(&mix(&sound, &noise(sound.len(), 1), 0.01));
    let mda = mda::analyze(&hla, &Default::default()).unwrap();
    let (hla_json, mda_json) = (encode_model(&hla).unwrap(), encode_model(&mda).unwrap());
    assert_eq!(decode_model::<Hla>(hla_json.as_bytes()).unwrap(), hla);
    assert_eq!(decode_model::<Mda>(mda_json.as_bytes()).unwrap(), mda);
    assert!(count_numbers(&hla_json) <= 90 * hla.partials.len());
    assert!((90..=180).contains(&count_numbers(&mda_json)), "{mda_json}");
}

#[test]
fn version_1_of_each_still_plays() {
    let hla: Hla = decode_model(include_bytes!("../data/hla-1.json")).unwrap();
    let mda: Mda = decode_model(include_bytes!("../data/mda-1.json")).unwrap();
    for (model, db) in [(hla, -18.7), (mda::synthesize(&mda, &Default::default()).unwrap(), -17.7)]
    {
        let sound = play(&model);
        let summary = analyzed(&sound).summary().unwrap();
        assert!(sound.len() == 63_945);
        assert_abs_diff_eq!(level_db(&sound), db, epsilon = 0.1);
        assert!(within(summary.f0_hz.unwrap(), 880.0, 1e-3));
        assert!(within(summary.expression.vibrato.unwrap().depth_cents, 30.0, 0.05));
    }
}

#[test]
fn version_2_of_each_still_plays() {
    let hla: Hla = decode_model(include_bytes!("../data/hla-2.json")).unwrap();
    let mda: Mda = decode_model(include_bytes!("../data/mda-2.json")).unwrap();
    let ida: Ida = decode_model(include_bytes!("../data/ida-2.json")).unwrap();
    let played =
        ida::synthesize(&ida, 2002.0, &ida::SynthOptions::default().loudness(1.0)).unwrap();
    // Two reeds at 2000 and 2008 Hz, the second at 0.6 of the first, in white noise.
    for model in [hla, mda::synthesize(&mda, &Default::default()).unwrap(), played] {
        let sound = play(&model);
        let sound = cut(&sound, 0.1, 0.85);
        let [first, second] = [2000.0, 2008.0].map(|hz| amplitude_at(sound, RATE, hz));
        assert_abs_diff_eq!(second / first, 0.6, epsilon = 0.08);
        assert_abs_diff_eq!(gap_db(sound, 5000.0, 2000.0) - level_db(sound), -40.0, epsilon = 2.0);
    }
}
