//! A patch, a search, and a match against its recording.

mod axes;
mod patch;
mod search;
mod sounds;

use anyhow::Result;
use timbre_models::design::matching::Match;
use timbre_models::design::search::History;
use timbre_plot::{Figure, Row};

pub(crate) use patch::figure as patch;
pub(crate) use sounds::Sounds;

pub(crate) fn search(title: String, history: &History) -> Result<Figure> {
    Ok(Figure { title, rows: search::rows(history)? })
}

/// The levels and spectra of a recording and of the patch that was found, over the search.
pub(crate) fn matched(
    title: String,
    found: &Match,
    [recording, played]: [&[f32]; 2],
    rate_hz: f64,
) -> Result<Figure> {
    let sounds = Sounds { named: &[("recording", recording), ("patch", played)], rate_hz };
    let compared = Row { height: 400, panels: vec![sounds.levels(), sounds.spectra()?] };
    Ok(Figure {
        title,
        rows: [compared].into_iter().chain(search::rows(&found.history)?).collect(),
    })
}
