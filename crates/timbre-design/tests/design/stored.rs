//! Patches and searches as JSON.

use timbre_design::search::History;
use timbre_design::{ErrorKind, Parameter, Patch};
use timbre_io::{decode_model, encode_model};

use crate::{assert_refused, patch, play, rms};

const IMPACT_1: &str = include_str!("../data/patch-impact-1.json");
const FRICTION_1: &str = include_str!("../data/patch-friction-1.json");
const FRICTION_2: &str = include_str!("../data/patch-friction-2.json");
const SEARCH_1: &str = include_str!("../data/search-1.json");

#[test]
fn version_1_loads() {
    for (text, parameter, value) in
        [(IMPACT_1, Parameter::Stiffness, 1e9), (FRICTION_1, Parameter::Roughness, 0.1)]
    {
        let patch: Patch = decode_model(text.as_bytes()).unwrap();
        assert!(patch.get(parameter) == Some(value) && rms(&play(&patch)) > 0.01);
    }
    let history: History = decode_model(SEARCH_1.as_bytes()).unwrap();
    assert_eq!(history.best().unwrap().point, [440.0, 0.5]);
}

#[test]
fn version_2_creaks_and_survives_exactly() {
    let creak: Patch = decode_model(FRICTION_2.as_bytes()).unwrap();
    assert_eq!(creak.get(Parameter::Grip), Some(0.01));
    assert_eq!(crate::pulses_secs(&play(&creak)[2205..]).len(), 9);
    assert_eq!(decode_model::<Patch>(encode_model(&creak).unwrap().as_bytes()).unwrap(), creak);
}

#[test]
fn patches_survive_exactly() {
    for name in Patch::preset_names() {
        let patch = patch(name, &[(Parameter::DecaySecs, 1.0 / 3.0)]);
        assert_eq!(decode_model::<Patch>(encode_model(&patch).unwrap().as_bytes()).unwrap(), patch);
    }
}

#[test]
fn a_slip_in_editing_is_named() {
    let misspelt = FRICTION_1.replace("roughness", "rougness");
    assert_refused(decode_model::<Patch>(misspelt.as_bytes()), ErrorKind::Format, "rougness");
    let ragged = SEARCH_1.replace("440.0, ", "");
    assert_refused(
        decode_model::<History>(ragged.as_bytes()),
        ErrorKind::InvalidModel,
        "trials[1]",
    );
}
