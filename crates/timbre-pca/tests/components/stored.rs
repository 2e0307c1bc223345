//! The models as JSON.

use approx::assert_abs_diff_eq;
use timbre_io::{decode_model, encode_model};
use timbre_pca::envelopes::{Bases, Curves};
use timbre_pca::impacts::{CompactModel, ImpactModel};
use timbre_pca::modal::{self, Modes};

use crate::measures::{compact, learn, new_compact_hits, new_hits, peak};
use crate::{ErrorKind, assert_refused};

const ENVELOPES_1: &str = include_str!("../data/envelopes-1.json");
const IMPACTS_1: &str = include_str!("../data/impacts-1.json");
const IMPACTS_2: &str = include_str!("../data/impacts-2.json");
const COMPACT_1: &str = include_str!("../data/compact-impacts-1.json");
const MODES_1: &str = include_str!("../data/modes-1.json");

#[test]
fn version_1_of_each_loads_and_plays() {
    let bases: Bases = decode_model(ENVELOPES_1.as_bytes()).unwrap();
    let partials = bases.synthesize(bases.mean_note()).unwrap();
    assert_abs_diff_eq!(partials.harmonic(2).unwrap().peak_amplitude(), 0.15, epsilon = 1e-3);

    let model: ImpactModel = decode_model(IMPACTS_1.as_bytes()).unwrap();
    let sound = model.synthesize(&model.hits()[1], 1000.0, &Default::default()).unwrap();
    assert_eq!((sound.len(), peak(&sound)), (20, 0.25));

    let modes: Modes = decode_model(MODES_1.as_bytes()).unwrap();
    let sound = modal::synthesize(&modes, 8000.0, &Default::default()).unwrap();
    assert!(sound.len() == 800);
    assert!(sound[79] == 0.0);
    assert_abs_diff_eq!(sound[80], 0.1, epsilon = 1e-4);
}

#[test]
fn only_version_2_of_an_impact_model_draws_new_noise_and_either_becomes_compact() {
    for (text, renews) in [(IMPACTS_1, false), (IMPACTS_2, true)] {
        let model: ImpactModel = decode_model(text.as_bytes()).unwrap();
        assert_eq!(model.sample(1, &Default::default()).unwrap()[0].seed.is_some(), renews);
        assert_eq!(
            decode_model::<ImpactModel>(encode_model(&model).unwrap().as_bytes()).unwrap(),
            model
        );
        let new = [new_hits(&model, 1), new_compact_hits(&model.to_compact().unwrap(), 1)].concat();
        assert!(new.iter().all(|hit| (0.24..0.51).contains(&peak(hit))));
    }
}

#[test]
fn a_compact_model_plays_and_names_a_slip_in_editing() {
    let hit = &new_compact_hits(&decode_model(COMPACT_1.as_bytes()).unwrap(), 1)[0];
    assert_abs_diff_eq!(peak(hit), 0.5, epsilon = 1e-4);
    assert!(timbre_bench::amplitude_at(hit, 8000.0, 440.0) > 0.01);
    for (old, new, cause) in [
        ("[440.0]", "[440.0, 900.0]", "hits[0].ring_below_db has 1 rows"),
        ("[6, 10, 60]", "[6, 10, 60, 70]", "ring_below_db[0]"),
        ("[0.0005, 0.01, 0.2]", "[0.0005, 0.3, 0.2]", "times_secs[2]"),
    ] {
        let slip = COMPACT_1.replace(old, new);
        assert_refused(
            decode_model::<CompactModel>(slip.as_bytes()),
            ErrorKind::InvalidModel,
            cause,
        );
    }
}

#[test]
fn a_compact_model_of_many_long_and_rich_hits_is_under_50_kb() {
    let rich = |seed: u64| {
        let rings = timbre_bench::sample(2.0, 44_100.0, |t| {
            (1..40).map(|k| (1700.0 * f64::from(k) * t).sin()).sum()
        });
        let bounce = |(n, x): (usize, f32)| 0.003 * rings[n] + x * 0.9995f32.powi(n as i32 % 9000);
        timbre_bench::noise(rings.len(), seed).into_iter().enumerate().map(bounce).collect()
    };
    let model = compact(&(0..8).map(rich).collect::<Vec<_>>(), 44_100.0);
    let text = encode_model(&model).unwrap();
    assert!((35_000..50_000).contains(&text.len()) && model.hit_count() >= 3, "{}", text.len());
    assert_eq!(decode_model::<CompactModel>(text.as_bytes()).unwrap(), model);
}

#[test]
fn models_survive_exactly() {
    let curves = Curves::measure(&crate::envelopes::note(220.0, 3, 1.0, 0.1, 1.0)).unwrap();
    let bases = Bases::learn(&[curves], &Default::default()).unwrap();
    assert_eq!(decode_model::<Bases>(encode_model(&bases).unwrap().as_bytes()).unwrap(), bases);

    let sounds = [1, 2].map(|seed| timbre_bench::noise(300, seed));
    let model = learn(&sounds, 4000.0, &Default::default());
    assert_eq!(
        decode_model::<ImpactModel>(encode_model(&model).unwrap().as_bytes()).unwrap(),
        model
    );

    let modes = modal::analyze(&sounds[0], 4000.0, &Default::default()).unwrap();
    assert_eq!(decode_model::<Modes>(encode_model(&modes).unwrap().as_bytes()).unwrap(), modes);
}

#[test]
fn mistakes_are_named() {
    for (old, new, kind, cause) in [
        ("converged", "converge", ErrorKind::Format, "converge"),
        ("\"sample_count\": 20", "\"sample_count\": 90", ErrorKind::InvalidModel, "temporal_bases"),
        ("\"window_samples\": 16", "\"window_samples\": 17", ErrorKind::InvalidModel, "even"),
        ("\"hit\": 0", "\"hit\": 2", ErrorKind::InvalidModel, "exemplars[0].hit"),
    ] {
        assert_refused(
            decode_model::<ImpactModel>(IMPACTS_1.replace(old, new).as_bytes()),
            kind,
            cause,
        );
    }
    let crossed = decode_model::<Bases>(ENVELOPES_1.replace("-0.25", "0.75").as_bytes());
    assert_refused(crossed, ErrorKind::InvalidModel, "lowest_weights[0][1]");
}
