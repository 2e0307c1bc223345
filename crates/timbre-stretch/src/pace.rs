//! Varying the speed at which the input is read, so that attacks are not stretched.

use crate::onsets::Between;

/// How many samples a frame should lie past the place that a uniform stretch would give it, when
/// the sound is stretched by `factor` with frames `hop` apart. It is 0 at each attack, which
/// therefore sounds at its exact time.
pub(crate) fn displacement(place: Between, factor: f64, hop: usize) -> f64 {
    // Every frame that holds the attack must agree on its time, so at least a hop stays
    // unstretched.
    let unstretched = hop as f64 * (factor / 2.0).clamp(1.0, 2.0);
    let reach = 2.0 * unstretched * factor.recip().max(1.0);
    // Attacks that are close together share the room between them.
    let shrunk = ((place.behind + place.ahead) / 2.0 / reach).min(1.0);
    let (reach, corner) = (shrunk * reach, shrunk * unstretched / factor);

    let distance = place.behind.min(place.ahead);
    let bent = distance.min(corner * (reach - distance) / (reach - corner)).max(0.0);
    let away = (factor - 1.0) * bent;
    if place.behind < place.ahead { away } else { -away }
}
