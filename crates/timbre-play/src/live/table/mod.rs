//! A note as rows of numbers, from which a voice reads with a weighted sum and nothing else.

mod breath;
mod column;
mod grid;
mod layout;
mod mix;
mod motion;
mod reader;
mod timeline;

use std::array::from_fn;
use std::f64::consts::TAU;

use timbre_attributes::hla::point_rate_hz;

use self::breath::Breath;
use self::column::{Column, decay_db_per_sec};
pub(super) use self::grid::MIDDLE_C;
use self::grid::Note;
use self::layout::Slot;
pub(super) use self::mix::Tables;
use self::motion::{Motion, wrapped};
pub(super) use self::reader::Reader;
use self::timeline::{LAST_RECORDED, Timeline};
use crate::live::lanes::{Fields, GROUP, Lanes, Row, Traits};
use crate::live::tilt::Tilt;

/// In a decay, every partial falls at no less than this share of the whole note's rate.
const SLOWEST_DECAY: f64 = 0.5;

/// Smaller values are stored as 0, since subnormal products are slow.
const NEGLIGIBLE: f64 = 1e-12;

/// One note, scaled to a peak level of 1 so that a mix can treat level and timbre separately.
#[derive(Debug, Clone)]
struct Table {
    timeline: Timeline,
    traits: Vec<Traits>,
    /// The phases at the start of the note, in turns.
    phases: Vec<Lanes>,
    motions: Vec<Motion>,
    held: Vec<Vec<Row>>,
    released: Vec<Vec<Row>>,
    /// What movement adds to the held amplitudes, with as many rows as `motions`, or with none.
    flutter: Vec<Vec<Lanes>>,
    breath: Option<Breath>,
    root_peak: f64,
    tilt: Tilt,
}

/// The course of each partial of a note, which is the slow part of making a table.
struct Shapes {
    timeline: Timeline,
    columns: Vec<Column>,
    amplitudes: Vec<f64>,
    /// The residual, relative to the note's peak. It follows the level, so it is the same in all
    /// notes that share these shapes.
    breath: Option<Breath>,
}

impl Shapes {
    fn of(note: &Note<'_>) -> Self {
        let (timeline, rate_hz) = (Timeline::of(note), point_rate_hz(note.key_hz));
        let (movement, partials) =
            (note.hla.movement.onto(note.hla.split_secs()), &note.hla.partials);
        let columns: Vec<_> =
            partials.iter().map(|p| Column::new(p, &movement, timeline, rate_hz)).collect();
        Self {
            timeline,
            breath: Breath::new(
                &note.hla,
                timeline,
                peak(columns.iter().map(|column| (column, 1.0))),
            ),
            columns,
            amplitudes: partials.iter().map(|partial| partial.envelope.amplitude).collect(),
        }
    }
}

impl Table {
    /// The `shapes` are those of the note at `note.like`, which differs only in its amplitudes.
    fn new(note: &Note<'_>, slots: &[Slot<'_>], shapes: &Shapes) -> Self {
        let Shapes { timeline, ref columns, .. } = *shapes;
        let gain =
            |(slot, old): (&Slot<'_>, &f64)| slot.partial.envelope.amplitude / old.max(1e-100);
        let gains: Vec<f64> = slots.iter().zip(&shapes.amplitudes).map(gain).collect();
        let scaled = || columns.iter().zip(&gains);
        let peak = peak(scaled().map(|(column, gain)| (column, *gain)));
        let sustain =
            from_fn(|end| scaled().map(|(column, gain)| gain * column.sustain()[end]).sum());
        let note_decay = decay_db_per_sec(sustain, timeline);
        let flutter_rows =
            if note.hla.movement.is_empty() { 0 } else { LAST_RECORDED * Motion::PARTS + 2 };

        let groups = slots.iter().map(|slot| slot.group + 1).max().unwrap_or(0);
        let mut table = Self {
            timeline,
            traits: vec![Traits::default(); groups],
            phases: vec![[0.0; GROUP]; groups],
            held: vec![vec![Row::default(); groups]; LAST_RECORDED + 2],
            released: vec![vec![Row::default(); groups]; Timeline::release_shares().len()],
            flutter: vec![vec![[0.0; GROUP]; groups]; flutter_rows],
            breath: shapes.breath.as_ref().map(|own| Breath {
                decay_db_per_sec: if timeline.decays { note_decay } else { 0.0 },
                ..own.clone()
            }),
            motions: Motion::rows(&note.hla, timeline),
            root_peak: peak.sqrt(),
            tilt: Tilt::of(
                slots
                    .iter()
                    .zip(scaled())
                    .map(|(slot, (c, gain))| [octaves(slot), gain * gain * c.energy()]),
            ),
        };
        for (slot, (column, gain)) in slots.iter().zip(scaled()) {
            let decay =
                decay_db_per_sec(column.sustain(), timeline).max(SLOWEST_DECAY * note_decay);
            store(&mut table.traits, slot, traits(slot, if timeline.decays { decay } else { 0.0 }));
            let turns = slot.partial.frequency_hz * (timeline.start_secs - note.hla.phase_secs);
            table.phases[slot.group][slot.lane] =
                wrapped(slot.partial.phase_rad / TAU + turns) as f32;
            for (row, mut cell) in table.held.iter_mut().zip(column.held.iter().copied()) {
                cell.amplitude *= gain / peak;
                store(row, slot, cell);
            }
            for (row, amplitude) in table.flutter.iter_mut().zip(&column.flutter) {
                row[slot.group][slot.lane] = stored(amplitude * gain / peak);
            }
            table
                .released
                .iter_mut()
                .zip(&column.released)
                .for_each(|(row, &c)| store(row, slot, c));
        }
        table
    }

    /// The square root of the gain that gives the note its own level at any `brightness` from −1
    /// to 1.
    fn root_gain(&self, brightness: f64) -> f64 {
        self.root_peak * self.tilt.root_gain(brightness)
    }
}

/// The highest level of some columns, each with a gain, or 1 if they are silent.
fn peak<'a>(columns: impl Iterator<Item = (&'a Column, f64)>) -> f64 {
    let mut powers = [0.0; LAST_RECORDED + 1];
    for (column, gain) in columns {
        powers
            .iter_mut()
            .zip(&column.held)
            .for_each(|(sum, cell)| *sum += (gain * cell.amplitude).powi(2));
    }
    Some(powers.into_iter().fold(0.0, f64::max).sqrt()).filter(|&peak| peak > 0.0).unwrap_or(1.0)
}

fn store<F: Fields<Lanes>>(groups: &mut [F], slot: &Slot<'_>, values: F::Of<f64>) {
    groups[slot.group].zip(&values, |lanes, &value: &f64| lanes[slot.lane] = stored(value));
}

fn stored(value: f64) -> f32 {
    if value.abs() < NEGLIGIBLE { 0.0 } else { value as f32 }
}

fn traits(slot: &Slot<'_>, decay_db_per_sec: f64) -> Traits<f64> {
    let (partial, share) = (slot.partial, slot.partial.tremolo);
    Traits {
        presence: 1.0,
        noisy: partial.is_noise().into(),
        ratio: slot.ratio.unwrap_or(0.0),
        fixed_hz: if slot.ratio.is_some() { 0.0 } else { partial.frequency_hz },
        octaves: octaves(slot),
        decay_db_per_sec,
        tremolo: [
            share.depth * share.phase_rad.cos(),
            share.depth * share.phase_rad.sin(),
            share.double_depth * share.double_phase_rad.cos(),
            share.double_depth * share.double_phase_rad.sin(),
        ],
        correlations: [partial.shimmer.correlation, partial.jitter.correlation],
    }
}

/// How far a partial lies above its key, as far as a tilt is concerned.
fn octaves(slot: &Slot<'_>) -> f64 {
    slot.ratio.map_or(0.0, |ratio| ratio.log2().clamp(-10.0, 10.0))
}
