//! Synthetic models, for a run with no files.

use timbre_models::Error;
use timbre_models::design::{self, Course, GesturePoint, Noise, Parameter, Patch};
use timbre_models::pca::impacts::{CompactModel, Recording, find_onsets};

use crate::effects::RATE_HZ;

/// Learns footsteps from one take of several, as `timbre impacts learn --no-recordings` does.
pub(crate) fn steps() -> Result<CompactModel, Error> {
    let take = knocks()?;
    let onsets = find_onsets(&take, RATE_HZ, &Default::default())?;
    CompactModel::learn(&Recording::split(&take, RATE_HZ, &onsets)?)
}

/// Four knocks on a board stand in for recorded footsteps.
fn knocks() -> Result<Vec<f32>, Error> {
    let mut board = Patch::preset("wood")?;
    (board.gain, board.duration_secs) = (0.4, 1.6);
    board.set(Parameter::FrequencyHz, 150.0)?;
    board.gesture = [(0.0, 0.8), (0.4, 1.0), (0.8, 0.6), (1.2, 0.9)]
        .map(|(secs, effort)| GesturePoint::new(secs, effort))
        .into();
    design::synthesize(&board, RATE_HZ, &Default::default())
}

/// A hinge that slips 150 times a second at full speed.
pub(crate) fn hinge() -> Result<Patch, Error> {
    let mut hinge = Patch::preset("creak")?;
    hinge.set(Parameter::Gain, 1.0)?;
    let mut turning = GesturePoint::new(0.0, 1.0);
    turning.slips_per_m = 150.0 / hinge.get(Parameter::VelocityMPerS).unwrap_or(1.0);
    hinge.gesture = vec![turning];
    let level_db = |hz: f64| (-50.0 - 6.0 * (hz / 1200.0).log2().abs()) as i16;
    let course = Course::new(vec![0.0], vec![Noise::band_hz().map(level_db).collect()]);
    hinge.noise = Some(Noise::new(&hinge.resonator, vec![course]));
    Ok(hinge)
}
