//! From a filter's complex output to amplitude, phase and frequency (Jensen §4.3.4).

use std::f32::consts::TAU;

use timbre_core::{Error, Partial};
use timbre_kernels::fft::Complex32;
use timbre_kernels::{peak, round};

use super::polar::to_polar;
use super::warp::Warp;
use crate::job::{Job, stored_hz};

/// This many frames in a row under the floor are set to zero.
const SILENT_RUN: usize = 32;

/// Gathers one harmonic's frames for as long as it stays within the frequency range.
pub(super) struct Channel {
    pub(super) ratio: f64,
    number: u32,
    first_frame: usize,
    values: Vec<Complex32>,
    closed: Vec<Partial>,
}

impl Channel {
    pub(super) fn new(ratio: f64, number: u32) -> Self {
        Self { ratio, number, first_frame: 0, values: Vec::new(), closed: Vec::new() }
    }

    pub(super) fn extend(&mut self, first_frame: usize, values: &[Complex32]) {
        if self.values.is_empty() {
            self.first_frame = first_frame;
        }
        self.values.extend_from_slice(values);
    }

    /// Makes a partial of the frames so far.
    pub(super) fn close(&mut self, warp: &Warp, job: &Job<'_>) -> Result<(), Error> {
        let values = std::mem::take(&mut self.values);
        let centre_hz = |frame: usize| self.ratio * warp.f0_hz[frame];
        if let Some(mut partial) = to_partial(&values, self.first_frame, centre_hz, warp, job)? {
            partial.set_harmonic(Some(self.number));
            self.closed.push(partial);
        }
        Ok(())
    }

    pub(super) fn finish(mut self, warp: &Warp, job: &Job<'_>) -> Result<Vec<Partial>, Error> {
        self.close(warp, job)?;
        Ok(self.closed)
    }
}

/// The partial with these values from `first_frame` on, less its silent ends, if any is left.
pub(super) fn to_partial(
    values: &[Complex32],
    first_frame: usize,
    centre_hz: impl Fn(usize) -> f64,
    warp: &Warp,
    job: &Job<'_>,
) -> Result<Option<Partial>, Error> {
    let audible = |value: &Complex32| value.re.abs().max(value.im.abs()) > job.floor;
    let (Some(first), Some(last)) =
        (values.iter().position(audible), values.iter().rposition(audible))
    else {
        return Ok(None);
    };
    let kept = first.saturating_sub(1)..values.len().min(last + 2);
    let frames = first_frame + kept.start..first_frame + kept.end;
    if kept.len() < 2 {
        return Ok(None);
    }

    let (mut amplitudes, mut phases) = (vec![0.0; kept.len()], vec![0.0; kept.len()]);
    to_polar(&values[kept], &mut amplitudes, &mut phases);
    let frequencies_hz = frequencies_hz(
        &phases,
        &warp.f0_hz[frames.clone()],
        warp.frames_per_period as f64,
        frames.clone().map(centre_hz),
    );
    phases.iter_mut().for_each(|turns| *turns *= TAU);
    mute(&mut amplitudes, &frequencies_hz, job);
    // Only at the sound's own ends may a partial start or stop abruptly.
    if frames.start > 0 {
        amplitudes[0] = 0.0;
    }
    if frames.end < warp.len() {
        amplitudes[frames.len() - 1] = 0.0;
    }
    if amplitudes.iter().all(|&amplitude| amplitude == 0.0) {
        return Ok(None);
    }
    Partial::with_phases(warp.times_secs[frames].to_vec(), frequencies_hz, amplitudes, phases)
        .map(Some)
}

/// Zeroes what lies above the ceiling or under the floor.
fn mute(amplitudes: &mut [f32], frequencies_hz: &[f64], job: &Job<'_>) {
    for (amplitude, &hz) in amplitudes.iter_mut().zip(frequencies_hz) {
        *amplitude = if hz > job.ceiling_hz { 0.0 } else { *amplitude };
    }
    // Silence costs nothing to play. Whole runs are gated, as gating single points would make faint
    // noise twitter.
    for run in amplitudes.chunks_mut(SILENT_RUN).filter(|run| peak(run) <= job.floor) {
        run.fill(0.0);
    }
}

/// The channel's own frequency, plus the mean rate at which the phase runs ahead of it on either
/// side of each frame.
fn frequencies_hz(
    phases_turns: &[f32],
    f0_hz: &[f64],
    per_period: f64,
    centres_hz: impl Iterator<Item = f64>,
) -> Vec<f64> {
    let mut hz: Vec<f64> = centres_hz.collect();
    let lead = |(phases, (hz, f0_hz)): (&[f32], (&[f64], &[f64]))| {
        let expected = (hz[0] / f0_hz[0] + hz[1] / f0_hz[1]) * 0.5 / per_period;
        let lead = f64::from(phases[1] - phases[0]) - expected;
        lead - round(lead)
    };
    let mut leads = vec![0.0];
    leads.extend(phases_turns.windows(2).zip(hz.windows(2).zip(f0_hz.windows(2))).map(lead));
    leads[0] = leads[1];
    leads.push(leads[leads.len() - 1]);
    for ((hz, f0_hz), leads) in hz.iter_mut().zip(f0_hz).zip(leads.windows(2)) {
        *hz = stored_hz((*hz + 0.5 * (leads[0] + leads[1]) * per_period * f0_hz).max(0.0));
    }
    hz
}
