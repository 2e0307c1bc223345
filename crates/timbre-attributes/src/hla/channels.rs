//! Sorting a sound's partials into a bounded number of channels, each of which becomes one
//! partial of its HLA.
//!
//! Each harmonic number has one channel. The other partials may be thousands of short tracks: the
//! strongest frequencies among them become modes, and all that lies between falls into bands of
//! noise.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use timbre_core::{Partial, Partials};
use timbre_kernels::fft::Complex64;
use timbre_kernels::sort_by_key;
use timbre_noise::Track;

use super::model::MAX_HARMONICS;
use crate::grid::{self, Grid};

const MAX_MODES: usize = 64;

/// Tracks this near to a mode belong to it: a width in hertz, plus a share of its frequency.
const MODE_WIDTH: [f64; 2] = [4.0, 0.004];

pub(super) struct Channel<'a> {
    pub(super) harmonic: Option<u32>,
    pub(super) centre_hz: f64,
    energy: f64,
    /// The strongest comes first.
    members: Vec<&'a Partial>,
}

/// The partials that make any sound, each with its energy, the strongest first.
pub(super) fn ranked(partials: &Partials) -> Vec<(f64, &Partial)> {
    let energy = |partial: &Partial| -> f64 {
        let steps = partial.times_secs().windows(2).zip(partial.amplitudes().windows(2));
        steps
            .map(|(secs, a)| (secs[1] - secs[0]) * (f64::from(a[0]) + f64::from(a[1])).powi(2))
            .sum()
    };
    let mut ranked: Vec<_> = partials.partials().iter().map(|p| (energy(p), p)).collect();
    ranked.retain(|(energy, _)| *energy > 0.0);
    sort_by_key(&mut ranked, |(energy, _)| -energy);
    ranked
}

/// The harmonics in order, and then the other channels by frequency.
pub(super) fn gather<'a>(ranked: &[(f64, &'a Partial)], band_hz: f64) -> Vec<Channel<'a>> {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Place {
        Harmonic(u32),
        Mode(usize),
        Band(u64),
    }
    let (mut channels, mut modes_hz) = (BTreeMap::new(), Vec::new());
    for &(energy, partial) in ranked {
        let hz = partial.mean_frequency_hz();
        let harmonic = partial.harmonic().filter(|&number| number <= MAX_HARMONICS);
        let near = |mode_hz: &f64| (hz - mode_hz).abs() <= MODE_WIDTH[0] + MODE_WIDTH[1] * mode_hz;
        let (place, centre_hz) = match (harmonic, modes_hz.iter().position(near)) {
            (Some(number), _) => (Place::Harmonic(number), hz),
            (None, Some(mode)) => (Place::Mode(mode), hz),
            (None, None) if modes_hz.len() < MAX_MODES => {
                modes_hz.push(hz);
                (Place::Mode(modes_hz.len() - 1), hz)
            }
            (None, None) => {
                (Place::Band((hz / band_hz) as u64), ((hz / band_hz).floor() + 0.5) * band_hz)
            }
        };
        let empty = Channel { harmonic, centre_hz, energy: 0.0, members: Vec::new() };
        let channel = channels.entry(place).or_insert(empty);
        channel.energy += energy;
        channel.members.push(partial);
    }
    let mut channels: Vec<_> = channels.into_values().collect();
    sort_by_key(&mut channels, |channel| -channel.energy);
    channels.truncate(MAX_HARMONICS as usize);
    sort_by_key(&mut channels, |channel| channel.centre_hz);
    sort_by_key(&mut channels, |channel| channel.harmonic.unwrap_or(u32::MAX).into());
    channels
}

impl Channel<'_> {
    pub(super) fn phase_rad(&self, secs: f64) -> f64 {
        let turns = grid::moment(self.members[0], secs).phase_rad / TAU;
        TAU * (turns - turns.round())
    }

    pub(super) fn track(&self, grid: Grid) -> Track {
        let beats = self.members.len() > 1 && (self.harmonic.is_none() || self.is_two_at_once());
        let mut track = if beats { self.sum(grid) } else { self.pieces(grid) };
        // At the ends of a sound half the analysis window is empty, which reads as a click.
        if let [first, second, .., before, last] = &mut track.amplitudes[..] {
            (*first, *last) = (first.min(*second), last.min(*before));
        }
        track
    }

    /// Whether the second strongest member mostly overlaps the strongest in time.
    fn is_two_at_once(&self) -> bool {
        let span =
            |member: &Partial| [0, member.times_secs().len() - 1].map(|i| member.times_secs()[i]);
        let ([a, b], [c, d]) = (span(self.members[0]), span(self.members[1]));
        b.min(d) - a.max(c) > 0.5 * (d - c)
    }

    /// The pieces of one harmonic follow each other. Should they overlap, the strongest counts.
    fn pieces(&self, grid: Grid) -> Track {
        let mut track = grid.silence(self.centre_hz);
        for (n, moment) in self.members.iter().rev().flat_map(|member| grid.sample(member)) {
            track.amplitudes[n] = moment.amplitude as f32;
            track.frequencies_hz[n] = moment.frequency_hz as f32;
        }
        track
    }

    /// The members as one sinusoid, which beats as they do together.
    fn sum(&self, grid: Grid) -> Track {
        let fine = grid.doubled();
        let mut sums = vec![Complex64::ZERO; fine.frames];
        for (n, moment) in self.members.iter().flat_map(|member| fine.sample(member)) {
            let turns = moment.phase_rad / TAU - self.centre_hz * n as f64 / fine.rate_hz;
            sums[n] += Complex64::from_polar(
                moment.amplitude,
                TAU * (turns - timbre_kernels::round(turns)),
            );
        }
        let frame = |n: usize| {
            let [before, after] =
                [n.saturating_sub(1), (n + 1).min(fine.frames - 1)].map(|n| sums[n]);
            let turn = sums[n] * before.conj() + after * sums[n].conj();
            let lead_rad = if turn == Complex64::ZERO { 0.0 } else { turn.arg() };
            let hz = self.centre_hz + lead_rad / TAU * fine.rate_hz;
            (sums[n].norm() as f32, hz.clamp(0.0, 1e9) as f32)
        };
        let (amplitudes, frequencies_hz) = (0..fine.frames).step_by(2).map(frame).unzip();
        Track::new(amplitudes, frequencies_hz)
    }
}
