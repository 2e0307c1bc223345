//! Joining each frame's peaks to the tracks so far (Jensen §4.2.3).

use std::f64::consts::TAU;

use timbre_core::{Error, Partial};
use timbre_f0::Peak;

use crate::job::stored_hz;

pub(super) struct Tracks {
    hop_secs: f64,
    reach_hz: f64,
    frame: usize,
    all: Vec<Track>,
    /// The tracks that had a peak in the last frame, by rising frequency.
    alive: Vec<Alive>,
}

#[derive(Clone, Copy)]
struct Alive {
    frequency_hz: f64,
    track: usize,
    taken: bool,
}

struct Track {
    first_frame: usize,
    peaks: Vec<Peak>,
}

impl Tracks {
    /// A track may move by `reach_hz` from one frame to the next.
    pub(super) fn new(hop_secs: f64, reach_hz: f64) -> Self {
        Self { hop_secs, reach_hz, frame: 0, all: Vec::new(), alive: Vec::new() }
    }

    /// Each peak, strongest first, continues the nearest free track or starts a new one.
    pub(super) fn add_frame(&mut self, peaks: &[Peak]) {
        let mut next = Vec::with_capacity(peaks.len());
        for peak in peaks {
            let track = self.take_nearest(peak.frequency_hz).unwrap_or_else(|| {
                self.all.push(Track { first_frame: self.frame, peaks: Vec::new() });
                self.all.len() - 1
            });
            self.all[track].peaks.push(peak.clone());
            next.push(Alive { frequency_hz: peak.frequency_hz, track, taken: false });
        }
        next.sort_unstable_by(|a, b| a.frequency_hz.total_cmp(&b.frequency_hz));
        self.alive = next;
        self.frame += 1;
    }

    pub(super) fn finish(mut self) -> Result<Vec<Partial>, Error> {
        std::mem::take(&mut self.all).into_iter().map(|track| self.to_partial(&track)).collect()
    }

    fn take_nearest(&mut self, hz: f64) -> Option<usize> {
        let distance_hz = |alive: &Alive| (alive.frequency_hz - hz).abs();
        let from = self.alive.partition_point(|alive| alive.frequency_hz < hz - self.reach_hz);
        let near =
            self.alive[from..].iter_mut().take_while(|alive| distance_hz(alive) <= self.reach_hz);
        let nearest = near
            .filter(|alive| !alive.taken)
            .min_by(|a, b| distance_hz(a).total_cmp(&distance_hz(b)))?;
        nearest.taken = true;
        Some(nearest.track)
    }

    /// A track fades in over the frame before its first peak, and out over the one after its last.
    fn to_partial(&self, track: &Track) -> Result<Partial, Error> {
        let end = track.first_frame + track.peaks.len();
        let frames = track.first_frame.saturating_sub(1)..self.frame.min(end + 1);
        let points = frames.map(|frame| {
            let nearest = frame.clamp(track.first_frame, end - 1);
            let peak = &track.peaks[nearest - track.first_frame];
            let lead_turns = peak.frequency_hz * self.hop_secs * (frame as f64 - nearest as f64);
            let amplitude = if frame == nearest { peak.amplitude } else { 0.0 };
            let hz = stored_hz(peak.frequency_hz);
            (
                frame as f64 * self.hop_secs,
                hz,
                amplitude,
                peak.phase_rad + (TAU * lead_turns.fract()) as f32,
            )
        });
        let (times_secs, frequencies_hz, amplitudes, phases_rad) = points.collect();
        Partial::with_phases(times_secs, frequencies_hz, amplitudes, phases_rad)
    }
}
