//! Partials that remember their HLA, compared with those that find it for each edit.

use proptest::prelude::*;
use timbre_bench::seeded;
use timbre_play::{Amounts, Attribute, Editable, Partials, morph, set, stretch};

use crate::{Plays, blown, measured, struck, within};

#[test]
fn a_first_edit_is_that_of_plain_partials_however_often_it_is_made() {
    let plain = [blown(220.0), struck(330.0)].map(|model| Partials::like(&model));
    let editable = plain.clone().map(Editable::from);
    let (settings, half) =
        ([(Attribute::Brightness, 3.0), (Attribute::LevelDb, -30.0)], Amounts::all(0.5));
    for _ in 0..2 {
        assert!(*set(&editable[0], &settings).unwrap() == set(&plain[0], &settings).unwrap());
        assert!(*stretch(&editable[0], 2.0).unwrap() == stretch(&plain[0], 2.0).unwrap());
        let between = morph(&editable[0], &editable[1], &half).unwrap();
        assert!(*between == morph(&plain[0], &plain[1], &half).unwrap());
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn a_chain_of_edits_ends_at_the_values_that_it_asks_for(
        amount in 0.0..0.6,
        secs in 1.5..3.0,
        attack_secs in 0.1..0.4,
        brightness in 2.5..5.0,
    ) {
        let [first, second] = [blown(220.0), struck(440.0)].map(|model| Editable::like(&model));
        let between = morph(&first, &second, &Amounts::all(amount)).unwrap();
        let quiet = set(&stretch(&between, secs).unwrap(), &[(Attribute::LevelDb, -30.0)]).unwrap();
        let settings = [(Attribute::AttackSecs, attack_secs), (Attribute::Brightness, brightness)];
        let found = measured(&set(&quiet, &settings).unwrap());
        let value = |attribute| found.get(attribute).unwrap();
        prop_assert!(within(value(Attribute::F0Hz), 220.0 * amount.exp2(), 0.002));
        prop_assert!(within(value(Attribute::LevelDb), -30.0, 0.05), "{found:?}");
        prop_assert!(settings.iter().all(|&(name, asked)| within(value(name), asked, 0.15)), "{found:?}");
    }
}
