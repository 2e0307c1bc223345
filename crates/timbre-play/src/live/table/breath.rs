//! A note's residual, sampled at the rows of its table.

use std::array::from_fn;

use timbre_attributes::Hla;
use timbre_noise::residual::play::BANDS;

use super::column::{Column, from_db};
use super::stored;
use super::timeline::{LAST_RECORDED, Timeline};
use crate::live::bank::Bands;
use crate::live::lanes::Row;

#[derive(Debug, Clone)]
pub(super) struct Breath {
    /// The amplitude in each band, relative to the note's peak.
    pub(super) held: Vec<Bands>,
    /// The release, as factors on `held` that fall from 1 to 0.
    pub(super) released: Vec<Bands>,
    /// How fast it falls once the recording has run out.
    pub(super) decay_db_per_sec: f64,
}

impl Breath {
    /// The residual of a note, if it has one, divided by the note's `peak` as its table is.
    pub(super) fn new(hla: &Hla, timeline: Timeline, peak: f64) -> Option<Self> {
        let sheet = hla.residual_db()?;
        let mut held = vec![[0.0; BANDS]; LAST_RECORDED + 2];
        let mut released = vec![[0.0; BANDS]; Timeline::release_shares().len()];
        for (band, line) in sheet.sounding() {
            let cell = |secs: f64| Row { amplitude: from_db(line.at(secs)), ..Row::default() };
            let column = Column::of(&cell, timeline, timeline.let_go_secs, 0.0);
            held.iter_mut()
                .zip(column.held)
                .for_each(|(row, c)| row[band] = stored(c.amplitude / peak));
            released
                .iter_mut()
                .zip(column.released)
                .for_each(|(row, c)| row[band] = stored(c.amplitude));
        }
        Some(Self { held, released, decay_db_per_sec: 0.0 })
    }
}

/// Interpolates between two `rows` of `part`, which is the held or the released residual.
pub(super) fn read(part: &[Bands], rows: [(usize, f64); 2]) -> Bands {
    let [(a, a_share), (b, b_share)] = rows.map(|(row, share)| (&part[row], share as f32));
    from_fn(|band| a_share * a[band] + b_share * b[band])
}
