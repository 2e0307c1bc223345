//! `timbre synth --set` and `--variation`, measured back with `describe`.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use timbre_bench::{cents, noise};
use timbre_models::attributes::Attribute;

use crate::{Desk, LEVELS, f0_hz, number, rms_db, stderr, stdout};

#[test]
fn what_is_set_is_measured_back_at_every_level() {
    let desk = Desk::with_models();
    for level in LEVELS {
        for (name, value, tolerance) in [
            ("f0_hz", 330.0, 0.2),
            ("level_db", -30.0, 0.5),
            ("brightness", 2.0, 0.1),
            ("brightness", 5.0, 0.25),
            ("odd", 0.4, 0.02),
            ("attack_secs", 0.2, 0.02),
            ("release_secs", 0.4, 0.04),
            ("vibrato_depth_cents", 40.0, 4.0),
        ] {
            desk.run(&format!("synth {level} --set {name}={value} -o out.wav")).success();
            let found = number(&desk.describe("out.wav"), name);
            assert!(
                abs_diff_eq!(found, value, epsilon = tolerance),
                "{level}: {name}={value} gave {found}"
            );
        }
    }
}

#[test]
fn settings_are_made_in_order() {
    let desk = Desk::with_models();
    desk.run("synth mda --set f0_hz=500 --set attack_secs=0.2 --set f0_hz=300 -o out.wav")
        .success();
    let found = desk.describe("out.wav");
    assert!(cents(f0_hz(&found), 300.0) < 1.0);
    assert_abs_diff_eq!(number(&found, "attack_secs"), 0.2, epsilon = 0.02);
}

#[test]
fn a_variation_is_another_note_at_the_same_pitch_and_level() {
    let desk = Desk::with_models();
    let [plain, none, varied, again, other] = [
        "--seed 1",
        "--seed 1 --variation 0",
        "--seed 1 --variation 1",
        "--seed 1 --variation 1",
        "--seed 2 --variation 1",
    ]
    .map(|flags| {
        desk.run(&format!("synth mda {flags} -o out.wav")).success();
        assert!(cents(f0_hz(&desk.describe("out.wav")), 220.0) < 1.0);
        desk.audio("out.wav").samples
    });
    assert!(plain == none && varied == again && varied != plain && varied != other);
    assert_abs_diff_eq!(rms_db(&varied), rms_db(&plain), epsilon = 0.5);
}

#[test]
fn an_edit_that_the_model_cannot_take_is_explained() {
    let desk = Desk::with_models();
    desk.put_sound("noise.wav", &noise(5000, 1)).run("analyze noise.wav -o noise").success();
    let before = desk.names("");
    for (line, cause) in [
        ("hla --variation 1", "needs an MDA"),
        ("partials --variation 1", "needs an MDA"),
        ("noise --set brightness=3", "needs a pitch"),
        ("note.wav", "not a model"),
    ] {
        let message = stderr(&desk.run(&format!("synth {line} -o out.wav")).code(1));
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(desk.names(""), before);
}

#[test]
fn the_help_lists_every_name() {
    let help = stdout(&Desk::new().run("synth --help").success());
    assert!(Attribute::ALL.iter().all(|name| help.contains(&format!("\n  {name} "))));
}
