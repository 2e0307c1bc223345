//! Changing a note's vibrato and tremolo.

use timbre_noise::{Expression, Tremolo, TremoloShare, Vibrato};

use crate::{Attribute, Hla};

const USUAL_RATE_HZ: f64 = 5.5;

/// The note's vibrato, after adding a default one if it has none.
pub(super) fn vibrato(hla: &mut Hla) -> &mut Vibrato {
    hla.expression.vibrato.get_or_insert_with(|| Vibrato::new(USUAL_RATE_HZ, 20.0, 0.0))
}

/// The note's tremolo, after adding a default one if it has none.
pub(super) fn tremolo(hla: &mut Hla) -> &mut Tremolo {
    hla.expression.tremolo.get_or_insert_with(|| {
        hla.partials.iter_mut().for_each(|partial| partial.tremolo = TremoloShare::default());
        Tremolo::new(USUAL_RATE_HZ, 2.0, 0.0)
    })
}

/// A tremolo with the vibrato's rate and delay is taken to be caused by it, and follows its edits.
/// Removing the vibrato then leaves a steady note.
pub(super) fn keep_in_step(before: &Expression, after: &mut Expression, changed: Attribute) {
    let (Some(old), Some(new), Some(tremolo)) =
        (&before.vibrato, &after.vibrato, &mut after.tremolo)
    else {
        return;
    };
    if (tremolo.rate_hz, tremolo.delay_secs) != (old.rate_hz, old.delay_secs) {
        return;
    }
    match changed {
        Attribute::VibratoRateHz => tremolo.rate_hz = new.rate_hz,
        Attribute::VibratoDelaySecs => tremolo.delay_secs = new.delay_secs,
        Attribute::VibratoDepthCents if new.depth_cents < old.depth_cents => {
            tremolo.depth_db *= new.depth_cents / old.depth_cents;
        }
        _ => {}
    }
}
