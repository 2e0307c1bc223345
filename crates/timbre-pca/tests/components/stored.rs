//! The models as JSON.

use approx::assert_abs_diff_eq;
use timbre_io::{decode_model, encode_model};
use timbre_pca::envelopes::{Bases, Curves};
use timbre_pca::impacts::ImpactModel;
use timbre_pca::modal::{self, Modes};

use crate::measures::{learn, peak};
use crate::{ErrorKind, assert_refused};

const ENVELOPES_1: &str = include_str!("../data/envelopes-1.json");
const IMPACTS_1: &str = include_str!("../data/impacts-1.json");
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
