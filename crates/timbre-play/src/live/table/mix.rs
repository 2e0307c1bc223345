//! All the tables of a synthesiser, and the mix of them that one voice plays.

use timbre_core::Error;
use timbre_noise::residual::play::centre_hz;

use super::breath;
use super::grid::{self, Grid, Layer};
use super::layout::Layout;
use super::motion::Motion;
use super::timeline::Clock;
use super::{Shapes, Table};
use crate::live::Source;
use crate::live::bank::Bands;
use crate::live::lanes::{Lanes, Row, Traits, blend};

/// No decay takes the residual lower, which keeps products clear of slow subnormal numbers.
const MIN_DB: f64 = -200.0;

/// The notes of both ends of the morph.
#[derive(Debug, Clone)]
pub(in crate::live) struct Tables {
    tables: Vec<Table>,
    grids: [Grid; 2],
    /// For each group, the lowest ratio to the key that it or any later group has in any note.
    lowest_ratios: Vec<f64>,
    /// Each band of noise, in octaves above 1 Hz.
    pub(super) band_octaves: Bands,
}

/// The notes around one pitch and velocity, at both ends of the morph.
pub(super) type Layers = [[Layer; 4]; 2];

/// [`Layers`] at one amount of morph.
#[derive(Clone, Copy)]
pub(super) struct Mix<'a> {
    tables: &'a [Table],
    layers: &'a Layers,
    morph: f64,
}

impl Tables {
    pub(in crate::live) fn new(
        first: Source<'_>,
        second: Option<Source<'_>>,
    ) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let first = grid::sample(first, &mut notes)?;
        let second = second.map_or(Ok(first.clone()), |second| grid::sample(second, &mut notes))?;
        let layout = Layout::new(&notes);
        let (mut tables, mut lowest_ratios, mut shapes) = (Vec::new(), Vec::new(), None);
        for (index, note) in notes.iter().enumerate() {
            let slots = layout.slots(index, note);
            for slot in &slots {
                lowest_ratios.resize(lowest_ratios.len().max(slot.group + 1), f64::INFINITY);
                lowest_ratios[slot.group] =
                    lowest_ratios[slot.group].min(slot.ratio.unwrap_or(0.0));
            }
            shapes.take_if(|(like, _)| *like != note.like);
            let (_, shapes) =
                shapes.get_or_insert_with(|| (note.like, Shapes::of(&notes[note.like])));
            tables.push(Table::new(note, &slots, shapes));
        }
        for group in (1..lowest_ratios.len()).rev() {
            lowest_ratios[group - 1] = lowest_ratios[group - 1].min(lowest_ratios[group]);
        }
        let band_octaves = std::array::from_fn(|band| centre_hz(band).log2() as f32);
        Ok(Self { tables, grids: [first, second], lowest_ratios, band_octaves })
    }

    /// The most groups of partials that any note has.
    pub(in crate::live) fn groups(&self) -> usize {
        self.lowest_ratios.len()
    }

    /// The groups that can lie below the Nyquist frequency, when the key's frequency is `turns` per
    /// sample.
    pub(super) fn audible_groups(&self, turns: f64) -> usize {
        self.lowest_ratios.partition_point(|ratio| ratio * turns < 0.5)
    }

    pub(in crate::live) fn longest_release_secs(&self) -> f64 {
        self.tables.iter().map(|table| table.timeline.release_secs).fold(0.0, f64::max)
    }

    pub(super) fn layers(&self, pitch: f64, velocity: f64) -> Layers {
        self.grids.each_ref().map(|grid| grid.layers(pitch, velocity))
    }

    pub(super) fn mix<'a>(&'a self, layers: &'a Layers, morph: f64) -> Mix<'a> {
        Mix { tables: &self.tables, layers, morph }
    }
}

impl<'a> Mix<'a> {
    /// The groups that the voice needs at any amount of morph.
    pub(super) fn groups(self) -> usize {
        let tables = self.layers.as_flattened().iter().map(|layer| &self.tables[layer.index]);
        tables.map(|table| table.traits.len()).max().unwrap_or(0)
    }

    /// The phases that a group starts with, each from the note with the largest weight among those
    /// that have the partial.
    pub(super) fn phases(self, group: usize) -> Lanes {
        let (mut phases, mut heaviest) = (Lanes::default(), Lanes::default().map(|_| -1.0));
        for layer in self.weighted() {
            let table = &self.tables[layer.index];
            let Some(Traits { presence, .. }) = table.traits.get(group) else { continue };
            for (lane, &presence) in presence.iter().enumerate() {
                if presence > 0.0 && layer.weight > heaviest[lane] {
                    (phases[lane], heaviest[lane]) = (table.phases[group][lane], layer.weight);
                }
            }
        }
        phases
    }

    /// The lengths of the attack, the sustain and the release.
    pub(super) fn stage_secs(self) -> [f64; 3] {
        self.terms().fold(
            [0.0; 3],
            |[attack, sustain, release], (layer, Table { timeline, .. })| {
                [
                    attack + layer.weight * timeline.attack_secs,
                    sustain + layer.weight * timeline.sustain_secs,
                    release + layer.weight * timeline.release_secs,
                ]
            },
        )
    }

    /// Levels are mixed as their square roots, which rise evenly with velocity in General MIDI and
    /// an IDA.
    pub(super) fn gain(self, brightness: f64) -> f64 {
        let root = |(layer, table): (Layer, &Table)| {
            layer.weight * layer.velocity * table.root_gain(brightness)
        };
        self.terms().map(root).sum::<f64>().powi(2)
    }

    pub(super) fn motion(self, clock: Clock) -> Motion {
        let (mut motion, rows) = (Motion::default(), clock.held_rows(Motion::PARTS));
        for (layer, table) in self.terms() {
            for (row, share) in rows {
                motion.add(layer.weight * share, &table.motions[row]);
            }
        }
        motion
    }

    pub(super) fn read_traits(self, out: &mut [Traits]) {
        blend(out, self.terms().map(|(layer, table)| (layer.weight as f32, &table.traits[..])));
    }

    /// Reads between two `rows` of the `part` of each table.
    pub(super) fn read_rows(
        self,
        part: impl Fn(&Table) -> &[Vec<Row>],
        rows: [(usize, f64); 2],
        out: &mut [Row],
    ) {
        let terms = self.terms().flat_map(|(layer, table)| {
            rows.map(|(row, share)| ((layer.weight * share) as f32, &part(table)[row][..]))
        });
        blend(out, terms);
    }

    /// Adds the movement that lies between the rows to the `held` amplitudes.
    pub(super) fn add_flutter(self, clock: Clock, held: &mut [Row]) {
        for (layer, table) in self.terms().filter(|(_, table)| !table.flutter.is_empty()) {
            for (row, share) in clock.held_rows(Motion::PARTS) {
                let weight = (layer.weight * share) as f32;
                for (sums, lanes) in held.iter_mut().zip(&table.flutter[row]) {
                    sums.amplitude
                        .iter_mut()
                        .zip(lanes)
                        .for_each(|(sum, lane)| *sum += weight * lane);
                }
            }
        }
    }

    /// The amplitude of the residual in each band, unless none of the notes has one.
    pub(super) fn breath(self, clock: Clock) -> Option<Bands> {
        let (held_rows, release_rows, mut sums) = (clock.held_rows(1), clock.release_rows(), None);
        for (weight, own) in self.terms().filter_map(|(l, t)| Some((l.weight, t.breath.as_ref()?)))
        {
            let mut gain = [(-own.decay_db_per_sec * clock.overtime_secs).max(MIN_DB) as f32];
            timbre_kernels::to_gains(&mut gain);
            let held = breath::read(&own.held, held_rows);
            let factors = release_rows.map_or([1.0; _], |rows| breath::read(&own.released, rows));
            let sums: &mut Bands = sums.get_or_insert([0.0; _]);
            for (sum, (held, factor)) in sums.iter_mut().zip(held.iter().zip(factors)) {
                *sum += weight as f32 * gain[0] * held * factor;
            }
        }
        sums
    }

    /// The layers with the morph in their weights.
    fn weighted(self) -> impl Iterator<Item = Layer> {
        let ends = self.layers.iter().zip([1.0 - self.morph, self.morph]);
        ends.flat_map(|(layers, share)| layers.map(|l| Layer { weight: share * l.weight, ..l }))
    }

    /// The layers whose weight is not negligible, with their tables.
    fn terms(self) -> impl Iterator<Item = (Layer, &'a Table)> {
        let counting = self.weighted().filter(|layer| layer.weight > 1e-9);
        counting.map(move |layer| (layer, &self.tables[layer.index]))
    }
}
