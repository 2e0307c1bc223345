//! The plot of partials: all their frequencies, and the levels of the strongest.

mod frequencies;
mod levels;
mod strokes;
mod view;

use timbre_models::Partials;
use timbre_plot::{Figure, Row};

use self::view::View;

pub(crate) fn figure(title: String, sound: &Partials) -> Figure {
    let view = View::new(sound);
    let rows = vec![
        Row { height: 630, panels: vec![frequencies::panel(&view, sound.partials().len())] },
        Row { height: 365, panels: vec![levels::panel(&view)] },
    ];
    Figure { title, rows }
}
