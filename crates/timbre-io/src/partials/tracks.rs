//! Gathering points, which files list frame by frame, into partials.

use std::collections::HashMap;

use timbre_core::{Error, Partial, check};

/// One point as a file gives it, not yet checked.
pub(super) struct Point {
    pub(super) time_secs: f64,
    pub(super) frequency_hz: f64,
    pub(super) amplitude: f32,
    pub(super) phase_rad: Option<f32>,
}

/// A partial that is being read.
#[derive(Default)]
pub(super) struct Track {
    times_secs: Vec<f64>,
    frequencies_hz: Vec<f64>,
    amplitudes: Vec<f32>,
    phases_rad: Vec<f32>,
}

impl Track {
    pub(super) fn push(&mut self, point: Point) {
        self.times_secs.push(point.time_secs);
        self.frequencies_hz.push(point.frequency_hz);
        self.amplitudes.push(point.amplitude);
        self.phases_rad.extend(point.phase_rad);
    }

    /// The partial. Unless every point had a phase, its phases follow from its frequencies.
    pub(super) fn finish(self) -> Result<Partial, Error> {
        let (times, frequencies) = (tight(self.times_secs), tight(self.frequencies_hz));
        let (amplitudes, phases) = (tight(self.amplitudes), tight(self.phases_rad));
        if phases.len() == times.len() {
            Partial::with_phases(times, frequencies, amplitudes, phases)
        } else {
            Partial::new(times, frequencies, amplitudes)
        }
    }
}

fn tight<T>(mut column: Vec<T>) -> Vec<T> {
    column.shrink_to_fit();
    column
}

/// The tracks of one series of frames, in which a point names its track by an index.
#[derive(Default)]
pub(super) struct Tracks {
    frame: usize,
    tracks: Vec<(u32, Track)>,
    latest: HashMap<u32, Latest>,
}

/// Where an index was last seen.
struct Latest {
    track: usize,
    frame: usize,
}

/// What it means for an index to be absent from a frame and then return.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gap {
    EndsTrack,
    IsBridged,
}

impl Tracks {
    pub(super) fn start_frame(&mut self) {
        self.frame += 1;
    }

    /// Adds a point of the current frame.
    pub(super) fn push(&mut self, index: u32, point: Point, gap: Gap) -> Result<(), Error> {
        let new_track = self.tracks.len();
        let frame = self.frame;
        let latest = self.latest.entry(index).or_insert(Latest { track: new_track, frame });
        if gap == Gap::EndsTrack && frame - latest.frame > 1 {
            latest.track = new_track;
        }
        latest.frame = frame;
        if latest.track == new_track {
            check::partials(new_track + 1)?;
            self.tracks.push((index, Track::default()));
        }
        self.tracks[latest.track].1.push(point);
        Ok(())
    }

    /// Whether the current frame has a point with this index.
    pub(super) fn in_frame(&self, index: u32) -> bool {
        self.latest.get(&index).is_some_and(|latest| latest.frame == self.frame)
    }

    pub(super) fn count(&self) -> usize {
        self.tracks.len()
    }

    /// Each partial with its index, in order of index and then of time.
    pub(super) fn finish(mut self) -> impl Iterator<Item = Result<(u32, Partial), Error>> {
        self.tracks.sort_by_key(|&(index, _)| index);
        self.tracks.into_iter().map(|(index, track)| {
            let partial = track.finish().map_err(|error| error.at(format!("partial {index}")))?;
            Ok((index, partial))
        })
    }
}
