//! Choosing and swapping instruments.

use std::process::Command;
use std::time::Duration;
use std::{env, fs, thread};

use timbre_models::attributes::{Attribute, ida};
use timbre_models::{io, play};

use super::*;

/// The slot of the built-in flute. Its tenth harmonic is almost absent, while the brass's is
/// strong.
const FLUTE: f64 = 3.0;

fn is_flute(sound: &[f32]) -> bool {
    level(sound, 440.0) > 0.01 && sheen(sound) < 0.02
}

#[test]
fn offline_the_next_note_has_the_new_instrument_and_a_morph_leads_there() {
    let mut host = Host::offline();
    assert!(!is_flute(&host.note(&[])) && is_flute(&host.note(&[("Instrument", FLUTE)])));
    assert!(!is_flute(&host.note(&[("Instrument", 1.0), ("Morph to", FLUTE)])));
    assert!(is_flute(&host.note(&[("Morph", 1.0)])));
}

#[test]
fn a_note_rings_on_through_many_swaps_and_the_last_choice_wins() {
    let mut host = Host::new();
    host.play(0.3, &[&on(0, 57)]);
    for slot in (0..40).map(|turn| f64::from(turn % 5 + 1)).chain([FLUTE]) {
        let setting = host.setting("Instrument", slot);
        let [sound, _] = host.play(0.05, &[&setting, &on(0, 90)]);
        assert!(level(&sound, 220.0) > 0.01);
        thread::sleep(Duration::from_millis(3));
    }
    assert!((0..3000).any(|_| {
        thread::sleep(Duration::from_millis(10));
        is_flute(&host.note(&[]))
    }));
}

/// An environment variable names the folder, so the test runs itself again with that variable set.
#[test]
fn the_users_models_follow_the_built_in_ones_and_travel_with_the_state() {
    let Some(folder) = env::var_os("TIMBRE_TEST_FOLDER") else {
        let folder = format!("{}/instruments", env!("CARGO_TARGET_TMPDIR"));
        let mut again = Command::new(env::current_exe().unwrap());
        again.env("TIMBRE_INSTRUMENTS", &folder).env("TIMBRE_TEST_FOLDER", &folder);
        let output = again.arg("the_users_models").output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        return assert!(printed.contains("1 passed"), "{printed}");
    };
    let folder = std::path::PathBuf::from(folder);
    let hollow = play::set(&play::preset("brass").unwrap(), &[(Attribute::Odd, 0.85)]).unwrap();
    let instrument =
        ida::analyze(&[ida::Note::new(&hollow).unwrap()], &Default::default()).unwrap();
    fs::create_dir_all(folder.join("winds")).unwrap();
    io::write_model(folder.join("winds/hollow.json"), &instrument).unwrap();
    fs::write(folder.join("broken.json"), "{").unwrap();
    fs::write(folder.join("notes.txt"), "").unwrap();

    let mut host = Host::offline();
    assert_eq!(
        [5, 6, 7, 8].map(|slot| host.slot_name(slot)),
        ["5: bowed string", "6: broken", "7: hollow", "8: (empty)"]
    );
    let sound = host.note(&[("Instrument", 7.0)]);
    assert!(level(&sound, 1320.0) > 4.0 * level(&sound, 880.0));
    let state = host.save();
    for lacking in [6.0, 8.0] {
        assert!(host.note(&[("Instrument", lacking)]) == sound);
    }
    assert!(
        host.log().contains("broken.json") && host.slot_name(6) == "6: broken (cannot be read)"
    );

    fs::remove_dir_all(&folder).unwrap();
    let mut elsewhere = Host::offline();
    assert!(elsewhere.load(&state) && elsewhere.note(&[]) == sound);
    assert_eq!(elsewhere.slot_name(7), "7: hollow");
    assert!(is_flute(&elsewhere.note(&[("Instrument", FLUTE)])));
    assert!(elsewhere.note(&[("Instrument", 7.0)]) == sound);
}
