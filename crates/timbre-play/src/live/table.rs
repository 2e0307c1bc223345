//! A note as rows of numbers, from which a voice reads with a weighted sum and nothing else.

use std::array::from_fn;
use std::f64::consts::TAU;

use timbre_attributes::hla::point_rate_hz;

use super::breath::Breath;
use super::column::{Column, decay_db_per_sec};
use super::lanes::{Fields, GROUP, Lanes, Row, Traits};
use super::layout::Slot;
use super::motion::{Motion, wrapped};
use super::source::{Note, around};
use super::timeline::{LAST_RECORDED, Timeline};

/// The tilt of the spectrum at full brightness, in dB an octave.
pub(super) const TILT_DB: f64 = 6.0;

/// The brightnesses, from −1 to 1, at which the level is measured.
const BRIGHTNESSES: usize = 17;

/// In a decay, every partial falls at no less than this share of the whole note's rate.
const SLOWEST_DECAY: f64 = 0.5;

/// Smaller values are stored as 0, since subnormal products are slow.
const NEGLIGIBLE: f64 = 1e-12;

/// One note, scaled to a peak level of 1 so that a mix can take its level and its timbre apart.
#[derive(Debug, Clone)]
pub(super) struct Table {
    pub(super) timeline: Timeline,
    pub(super) traits: Vec<Traits>,
    /// The phases at the start of the note, in turns.
    pub(super) phases: Vec<Lanes>,
    pub(super) motions: Vec<Motion>,
    pub(super) held: Vec<Vec<Row>>,
    pub(super) released: Vec<Vec<Row>>,
    /// What movement adds to the held amplitudes, with as many rows as `motions`, or with none.
    pub(super) flutter: Vec<Vec<Lanes>>,
    pub(super) breath: Option<Breath>,
    /// See [`root_gain`](Self::root_gain).
    root_gains: [f64; BRIGHTNESSES],
}

impl Table {
    pub(super) fn new(note: &Note<'_>, slots: &[Slot<'_>]) -> Self {
        let (timeline, rate_hz) = (Timeline::of(note), point_rate_hz(note.key_hz));
        let movement = note.hla.movement.onto(note.hla.split_secs());
        let columns: Vec<_> = slots
            .iter()
            .map(|slot| Column::new(slot.partial, &movement, timeline, rate_hz))
            .collect();
        let level =
            |row: usize| columns.iter().map(|c| c.held[row].amplitude.powi(2)).sum::<f64>().sqrt();
        let peak = (0..=LAST_RECORDED).map(level).fold(0.0, f64::max);
        let peak = if peak > 0.0 { peak } else { 1.0 };
        let sustain = from_fn(|end| columns.iter().map(|column| column.sustain()[end]).sum());
        let note_decay = decay_db_per_sec(sustain, timeline);
        let flutter_rows = if movement.is_empty() { 0 } else { LAST_RECORDED * Motion::PARTS + 2 };

        let groups = slots.iter().map(|slot| slot.group + 1).max().unwrap_or(0);
        let mut table = Self {
            timeline,
            traits: vec![Traits::default(); groups],
            phases: vec![[0.0; GROUP]; groups],
            held: vec![vec![Row::default(); groups]; LAST_RECORDED + 2],
            released: vec![vec![Row::default(); groups]; Timeline::release_shares().len()],
            flutter: vec![vec![[0.0; GROUP]; groups]; flutter_rows],
            breath: Breath::new(
                &note.hla,
                timeline,
                peak,
                if timeline.decays { note_decay } else { 0.0 },
            ),
            motions: Motion::rows(&note.hla, timeline),
            root_gains: tilt_gains(slots, &columns).map(|gain| (peak / gain).sqrt()),
        };
        for (slot, column) in slots.iter().zip(&columns) {
            let decay =
                decay_db_per_sec(column.sustain(), timeline).max(SLOWEST_DECAY * note_decay);
            store(&mut table.traits, slot, traits(slot, if timeline.decays { decay } else { 0.0 }));
            let turns = slot.partial.frequency_hz * (timeline.start_secs - note.hla.phase_secs);
            table.phases[slot.group][slot.lane] =
                wrapped(slot.partial.phase_rad / TAU + turns) as f32;
            for (row, mut cell) in table.held.iter_mut().zip(column.held.iter().copied()) {
                cell.amplitude /= peak;
                store(row, slot, cell);
            }
            for (row, amplitude) in table.flutter.iter_mut().zip(&column.flutter) {
                row[slot.group][slot.lane] = stored(amplitude / peak);
            }
            table
                .released
                .iter_mut()
                .zip(&column.released)
                .for_each(|(row, &c)| store(row, slot, c));
        }
        table
    }

    /// The root of the gain that gives the note its own level at any `brightness` from −1 to 1.
    pub(super) fn root_gain(&self, brightness: f64) -> f64 {
        let place = 0.5 * (brightness + 1.0) * (BRIGHTNESSES - 1) as f64;
        around(place, BRIGHTNESSES).iter().map(|&(i, weight)| weight * self.root_gains[i]).sum()
    }
}

fn store<F: Fields<Lanes>>(groups: &mut [F], slot: &Slot<'_>, values: F::Of<f64>) {
    groups[slot.group].zip(&values, |lanes, &value: &f64| lanes[slot.lane] = stored(value));
}

pub(super) fn stored(value: f64) -> f32 {
    if value.abs() < NEGLIGIBLE { 0.0 } else { value as f32 }
}

fn traits(slot: &Slot<'_>, decay_db_per_sec: f64) -> Traits<f64> {
    let (partial, share) = (slot.partial, slot.partial.tremolo);
    Traits {
        presence: 1.0,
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

/// How much louder the tilt of each brightness would make the note.
fn tilt_gains(slots: &[Slot<'_>], columns: &[Column]) -> [f64; BRIGHTNESSES] {
    let energy = |column: &Column| column.held.iter().map(|cell| cell.amplitude.powi(2)).sum();
    let energies: Vec<f64> = columns.iter().map(energy).collect();
    let level = |tilt_db: f64| {
        let gains = slots.iter().map(|slot| 10f64.powf(0.1 * tilt_db * octaves(slot)));
        let total: f64 = gains.zip(&energies).map(|(gain, energy)| gain * energy).sum();
        total.max(f64::MIN_POSITIVE).sqrt()
    };
    let brightness = |i: usize| 2.0 * i as f64 / (BRIGHTNESSES - 1) as f64 - 1.0;
    from_fn(|i| level(TILT_DB * brightness(i)) / level(0.0))
}
