//! Saving and loading the state.

use super::*;

/// An MDA of four harmonics in slot 9, set to morph to an MDA of two. The tuning is a fifth up, and
/// the volume −6 dB.
const VERSION_1: &str = include_str!("../data/state-1.json");

#[test]
fn a_state_gives_the_same_sound_at_once() {
    let mut host = Host::offline();
    let sound =
        host.note(&[("Instrument", 5.0), ("Morph to", 2.0), ("Morph", 0.3), ("Brightness", 0.1)]);
    let (state, mut other) = (host.save(), Host::new());
    assert!(other.note(&[]) != sound);
    assert!(other.load(&state) && other.value("Morph") == 0.3);
    assert!(other.note(&[]) == sound && other.save() == state);
}

#[test]
fn version_1_opens() {
    let mut host = Host::new();
    assert!(host.load(VERSION_1.as_bytes()), "{}", host.log());
    assert_eq!((host.slot_name(9), host.value("Volume")), ("9: four".to_owned(), -6.0));
    let sound = host.note(&[]);
    assert!(
        has_tone(&sound, 659.26)
            && has_tone(&sound, 4.0 * 659.26)
            && level(&sound, 5.0 * 659.26) < 1e-4
    );
    assert!(level(&host.note(&[("Morph", 1.0)]), 4.0 * 659.26) < 1e-4);
}

#[test]
fn a_damaged_state_is_refused_with_its_cause_and_changes_nothing() {
    let mut host = Host::offline();
    let (sound, state) = (host.note(&[("Instrument", 4.0)]), host.save());
    let cut =
        (0..VERSION_1.trim().len()).step_by(97).map(|len| (VERSION_1[..len].to_owned(), "damaged"));
    let changed = [
        ("\"version\": 1", "\"version\": 2", "version 2"),
        ("plugin-state", "hla", "its format"),
        ("\"pan\"", "\"pam\"", "pam"),
        ("\"instrument\": 9.0", "\"instrument\": 900", "cannot be 900"),
        ("\"name\"", "\"title\"", "title"),
        ("timbre/mda", "timbre/modes", "cannot be played"),
        ("f0_hz\\\": ", "f0_hz\\\": -", "f0_hz"),
    ];
    let changed = changed.map(|(from, to, cause)| (VERSION_1.replacen(from, to, 1), cause));
    for (damaged, cause) in cut.chain(changed) {
        assert!(!host.load(damaged.as_bytes()), "{cause}");
        let log = host.log();
        assert!(log.contains(cause), "{cause}: {log}");
    }
    assert!(host.note(&[]) == sound && host.save() == state);
}
