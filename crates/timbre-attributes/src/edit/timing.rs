//! Changing the length of one segment of a note.

use timbre_envelope::Envelope;

use crate::Hla;

/// Makes the segment that starts at split point `first` of the `note`'s envelope last `secs`.
///
/// Shortening scales each partial's own segment in proportion. Lengthening shrinks the differences
/// between the partials' attacks or releases, as stretching would magnify chance differences within
/// a sharp attack.
pub(super) fn set(hla: &mut Hla, note: &Envelope, first: usize, secs: f64) {
    let splits = note.split_secs();
    let (from, to) = (splits[first], splits[first + 1]);
    let change = secs - (to - from);
    let warp = |time: f64| {
        let share = if time >= to { 1.0 } else { ((time - from) / (to - from)).max(0.0) };
        (time + share * change).max(0.0)
    };
    let share = (to - from) / secs;
    for partial in &mut hla.partials {
        let envelope = &mut partial.envelope;
        let mut times = envelope.split_secs();
        if change > 0.0 {
            let own_secs = times[first + 1] - times[first];
            times[first + 1..].iter_mut().for_each(|time| *time += change);
            if first != 1 {
                times[first + 1] = times[first] + secs + share * (own_secs - (to - from));
            }
        } else {
            times = times.map(warp);
        }
        let mut earliest = 0.0;
        for (point, time) in envelope.split_points_mut().into_iter().zip(times) {
            earliest = time.max(earliest);
            point.time_secs = earliest;
        }
        envelope.duration_secs = (envelope.duration_secs + change).max(earliest);
        if change > 0.0 && first != 1 {
            straighten(partial, first, share);
        }
    }
    hla.duration_secs = (hla.duration_secs + change).max(0.0);
    hla.phase_secs = warp(hla.phase_secs);
    let vibrato = hla.expression.vibrato.as_mut().map(|v| (&mut v.delay_secs, &mut v.course));
    let tremolo = hla.expression.tremolo.as_mut().map(|t| (&mut t.delay_secs, &mut t.course));
    for (delay_secs, course) in vibrato.into_iter().chain(tremolo) {
        let end_secs = warp(*delay_secs + course.span_secs);
        *delay_secs = if *delay_secs > 0.0 { warp(*delay_secs) } else { 0.0 };
        course.span_secs = (end_secs - *delay_secs).max(0.0);
    }
}

/// Keeps only `share` of how far an attack or release departs from a straight line from or to
/// silence. A step, bend or scrape that took a few milliseconds would otherwise be stretched too.
fn straighten(partial: &mut crate::HlaPartial, first: usize, share: f64) {
    let envelope = &mut partial.envelope;
    let straight = envelope.curve.straight_form();
    let rising = first == 0;
    let form = if rising { &mut envelope.forms.attack } else { &mut envelope.forms.release };
    *form = straight + share * (*form - straight);
    let foot = if rising { &mut envelope.start_of_attack } else { &mut envelope.end_of_release };
    foot.level *= share;
    for noise in [&mut partial.shimmer, &mut partial.jitter] {
        let sustain = noise.sustain.strength;
        let band = if rising { &mut noise.attack } else { &mut noise.release };
        band.strength = sustain + share * (band.strength - sustain);
    }
    let (drift_db, last) = (partial.drift_db.clone(), partial.drift_db.len().saturating_sub(1));
    let top = if rising { last / 5 } else { last - last / 5 };
    for (i, db) in partial.drift_db.iter_mut().enumerate().filter(|(i, _)| (*i < top) == rising) {
        *db = drift_db[top] + share * (drift_db[i] - drift_db[top]);
    }
}
