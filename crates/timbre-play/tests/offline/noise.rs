//! The noise between the harmonics, beats and the rate of decay, through changes and morphs.

use approx::assert_abs_diff_eq;
use timbre_attributes::{Attribute, Beat, Residual, ResidualBand};
use timbre_bench::{cut, gap_db};
use timbre_play::{Amounts, morph, set, stretch};

use super::*;

at_every_level!(the_noise_can_be_raised_and_lowered, a_decay_can_be_hurried);

/// With no shimmer, and an even noise at `level_db` in each auditory band.
fn breathy(mut model: Hla, level_db: f64) -> Hla {
    model.partials.iter_mut().for_each(|partial| partial.shimmer = Noise::default());
    model.residual =
        Some(Residual::new([150.0, 12_000.0].map(|hz| ResidualBand::new(hz, level_db)).into()));
    model
}

fn noise_db(sound: &[f32], from_secs: f64) -> f64 {
    gap_db(cut(sound, from_secs, from_secs + 0.8), 4.5 * 330.0, 330.0)
}

fn the_noise_can_be_raised_and_lowered<S: Plays>() {
    let sound = S::like(&breathy(blown(330.0), -45.0));
    let (own_db, before_db) = (measured(&sound).noise_db.unwrap(), noise_db(&sound.play(), 0.3));
    for change_db in [-10.0, 10.0] {
        let changed = set(&sound, &[(Attribute::NoiseDb, own_db + change_db)]).unwrap().play();
        assert_abs_diff_eq!(noise_db(&changed, 0.3) - before_db, change_db, epsilon = 3.0);
        assert_abs_diff_eq!(level_db(&changed, 0.7), level_db(&sound.play(), 0.7), epsilon = 0.5);
    }
}

fn a_decay_can_be_hurried<S: Plays>() {
    let changed =
        set(&S::like(&struck(220.0)), &[(Attribute::DecayDbPerSec, 35.0)]).unwrap().play();
    assert_abs_diff_eq!(level_db(&changed, 0.1) - level_db(&changed, 0.9), 28.0, epsilon = 1.5);
}

#[test]
fn a_morph_meets_in_decibels_and_fades_a_beat_in() {
    let [mut a, b] = [-60.0, -40.0].map(|db| breathy(blown(330.0), db));
    a.partials[0].beat = Some(Beat::new(10.0, 0.8));
    let between = morph(&a, &b, &Amounts::all(0.25)).unwrap();
    assert_abs_diff_eq!(
        noise_db(&between.play(), 0.3) - noise_db(&a.play(), 0.3),
        5.0,
        epsilon = 1.0
    );
    let beat = between.partials[0].beat.unwrap();
    assert!(within(beat.cents, 10.0, 1e-9) && within(beat.ratio, 0.6, 1e-9));
}

#[test]
fn the_noise_of_a_struck_note_dies_away_with_it_when_it_is_made_longer() {
    let hiss = timbre_bench::noise(60_000, 1);
    let sound = timbre_bench::mix(&struck(330.0).play(), &hiss, 0.001);
    let longer = stretch(&hla::analyze(&recorded(&sound), &Default::default()).unwrap(), 6.0)
        .unwrap()
        .play();
    assert!(noise_db(&longer, 4.5) < noise_db(&sound, 0.2) - 12.0);
}
