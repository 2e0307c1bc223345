//! Greedy matching pursuit (Mallat and Zhang, 1993) that recomputes correlations only as needed.
//!
//! Each band is cut along time into cells, and each cell has a ceiling: an upper bound on the
//! correlations in it. Subtracting an atom raises the ceilings around it by the most that it can
//! have changed those correlations. A cell is searched again only when its ceiling is the highest
//! of all. If it is still highest just after that search, it holds the best atom of the whole
//! dictionary.

use std::ops::Range;

use timbre_core::{Error, Progress};
use timbre_kernels::precise_dot;

use crate::bank::{LANES, Peak};
use crate::dictionary::Dictionary;
use crate::gammatone::REACH;
use crate::subtract::subtract;
use crate::tournament::Tournament;

/// An atom that was taken out of the residual.
pub(crate) struct Choice {
    pub(crate) atom: usize,
    /// The sample of the sound at which it starts.
    pub(crate) start: isize,
    pub(crate) amplitude: f64,
}

pub(crate) struct Pursuit<'a> {
    dictionary: &'a Dictionary,
    /// The sound with silence on either side, less the atoms so far.
    residual: Vec<f32>,
    /// The length of the silence before it.
    lead: usize,
    /// Where each band's cells start in the lists below, and where the last band's end.
    first_cells: Vec<usize>,
    ceilings: Tournament,
    /// What each cell held when it was last searched.
    peaks: Vec<Peak>,
    /// Whether the residual has changed under each cell since then.
    stale: Vec<bool>,
    /// The magnitude of the last atom chosen. A cell whose ceiling is above this will have to be
    /// searched again before the next choice.
    level: f32,
}

impl<'a> Pursuit<'a> {
    /// Searches all of `sound`, whose peak is about 1.
    pub(crate) fn new(
        dictionary: &'a Dictionary,
        sound: impl ExactSizeIterator<Item = f32>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let lowest = &dictionary.bands[0];
        let (lead, starts) = (lowest.reach, lowest.reach + sound.len());
        let trail = lowest.cell_len + lowest.reach.max(dictionary.atoms[0].samples.len());
        let mut residual = vec![0.0; starts + trail];
        residual[lead..].iter_mut().zip(sound).for_each(|(slot, sample)| *slot = sample);

        let (mut first_cells, mut cells) = (vec![0], 0);
        for band in &dictionary.bands {
            cells += starts.div_ceil(band.cell_len);
            first_cells.push(cells);
        }
        let mut pursuit = Self {
            dictionary,
            residual,
            lead,
            first_cells,
            ceilings: Tournament::new(cells),
            peaks: vec![Peak::default(); cells],
            stale: vec![true; cells],
            level: f32::INFINITY,
        };
        for band in 0..dictionary.bands.len() {
            progress.report(band, dictionary.bands.len())?;
            pursuit.search(band, pursuit.cells(band));
        }
        Ok(pursuit)
    }

    /// The sum of the residual's squares.
    pub(crate) fn energy(&self) -> f64 {
        precise_dot(&self.residual, &self.residual)
    }

    /// The atom that correlates best with the residual.
    pub(crate) fn best(&mut self) -> Choice {
        loop {
            let cell = self.ceilings.winner();
            let band = self.first_cells.partition_point(|&first| first <= cell) - 1;
            if !self.stale[cell] {
                let peak = self.peaks[cell];
                self.level = peak.size;
                let start = self.start_of(band, cell) + usize::from(peak.sample);
                return self.settle(band * LANES + usize::from(peak.lane), start);
            }
            self.search(band, self.due_around(band, cell));
        }
    }

    /// Takes an atom out of the residual, and raises the ceilings within its reach.
    pub(crate) fn take(&mut self, choice: &Choice) {
        let Dictionary { atoms, bands } = self.dictionary;
        let (atom, start) = (&atoms[choice.atom], self.lead.wrapping_add_signed(choice.start));
        subtract(&atom.samples, choice.amplitude as f32, &mut self.residual[start..]);

        let (size, end) = (choice.amplitude.abs() as f32, start + (REACH / atom.decay()) as usize);
        for (index, band) in bands.iter().enumerate() {
            let (all, len) = (self.cells(index), band.cell_len);
            let first = start.saturating_sub(band.reach) / len;
            let cells =
                (all.start + first).min(all.end - 1)..all.end.min(all.start + end / len + 1);
            let (longest, overlap) = (&atoms[index * LANES], band.overlaps[choice.atom]);
            self.stale[cells.clone()].fill(true);
            self.ceilings.edit(cells, |ceilings| {
                for (ceiling, cell) in ceilings.iter_mut().zip(first..) {
                    let tail = match (cell * len).checked_sub(start) {
                        Some(delay) => atom.tail(delay),
                        None => longest.tail(start.saturating_sub((cell + 1) * len)),
                    };
                    *ceiling += size * overlap.min(tail);
                }
            });
        }
    }

    fn cells(&self, band: usize) -> Range<usize> {
        self.first_cells[band]..self.first_cells[band + 1]
    }

    fn start_of(&self, band: usize, cell: usize) -> usize {
        (cell - self.first_cells[band]) * self.dictionary.bands[band].cell_len
    }

    /// `cell` and the neighbours that will soon need a search too. Searching them together costs
    /// less than one by one, as every search first has to run through the tails of its atoms.
    fn due_around(&self, band: usize, cell: usize) -> Range<usize> {
        let (all, ceilings) = (self.cells(band), self.ceilings.values());
        let level = 0.9 * self.level.min(ceilings[cell]);
        let due = |&other: &usize| self.stale[other] && ceilings[other] > level;
        let before = (all.start..cell).rev().take_while(due).count();
        cell - before..cell + 1 + (cell + 1..all.end).take_while(due).count()
    }

    fn search(&mut self, index: usize, cells: Range<usize>) {
        let band = &self.dictionary.bands[index];
        let span = self.start_of(index, cells.start)..self.start_of(index, cells.end) + band.reach;
        let peaks = &mut self.peaks[cells.clone()];
        band.bank.scan(&self.residual[span], band.cell_len, peaks);
        self.stale[cells.clone()].fill(false);
        self.ceilings.edit(cells, |ceilings| {
            ceilings.iter_mut().zip(peaks).for_each(|(ceiling, peak)| *ceiling = peak.size);
        });
    }

    /// Climbs from `start` to the best start nearby. For a low atom at a high rate, neighbouring
    /// starts differ by less than the search's rounding.
    fn settle(&self, atom: usize, mut start: usize) -> Choice {
        let samples = &self.dictionary.atoms[atom].samples;
        let amplitude_at = |start: usize| {
            let under = self.residual.get(start..).filter(|under| under.len() >= samples.len());
            under.map_or(0.0, |under| precise_dot(samples, under))
        };
        let mut amplitude = amplitude_at(start);
        for step in [-1, 1] {
            loop {
                let next = amplitude_at(start.wrapping_add_signed(step));
                if next.abs() <= amplitude.abs() {
                    break;
                }
                (start, amplitude) = (start.wrapping_add_signed(step), next);
            }
        }
        Choice { atom, start: start.cast_signed() - self.lead.cast_signed(), amplitude }
    }
}
