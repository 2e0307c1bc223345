//! From SDIF frames to partials.

use std::collections::{BTreeMap, HashMap};

use timbre_core::{Error, LowBand, Partials, check};

use super::frames::{Frame, Matrix, Row, read_frames};
use super::{BREAKPOINTS, HARMONICS, Kind, LABELS, LOW_BAND, NAMES, TRACKS, names};
use crate::format_error;
use crate::partials::fade::fade_ends;
use crate::partials::tracks::{Gap, Point, Tracks};

pub(crate) fn decode(bytes: &[u8]) -> Result<Partials, Error> {
    let mut content = Content::default();
    read_frames(bytes, |frame, matrices| content.add(frame, matrices))?;
    content.finish()
}

/// What the frames so far have held.
#[derive(Default)]
struct Content {
    /// All but the partials themselves.
    sound: Partials,
    is_ours: bool,
    /// An index names a track only within its stream.
    streams: BTreeMap<(u32, Kind), Tracks>,
    track_count: usize,
    /// Harmonic numbers by index. Loris keeps them in a separate stream, so the stream is not in
    /// the key.
    labels: HashMap<u32, u32>,
}

impl Content {
    fn add(&mut self, frame: &Frame, matrices: &[Matrix]) -> Result<(), Error> {
        // Any frame may carry further matrices of other types.
        let mut matrices = matrices.iter().filter(|matrix| matrix.kind == frame.kind);
        match frame.kind {
            TRACKS | HARMONICS | BREAKPOINTS => {
                let tracks = self.streams.entry((frame.stream, frame.kind)).or_default();
                tracks.start_frame();
                let before = tracks.count();
                matrices.try_for_each(|matrix| add_points(tracks, frame, matrix))?;
                self.track_count += tracks.count() - before;
                check::partials(self.track_count)
            }
            LABELS => matrices.try_for_each(|matrix| self.add_labels(matrix)),
            NAMES => matrices.try_for_each(|matrix| self.add_names(matrix)),
            // Anyone may use a type that starts with X, and mean something else by it.
            LOW_BAND if self.is_ours => matrices.try_for_each(|matrix| self.add_low_band(matrix)),
            _ => Ok(()),
        }
    }

    fn add_names(&mut self, matrix: &Matrix) -> Result<(), Error> {
        self.is_ours |= names::decode(matrix.data, &mut self.sound)?;
        Ok(())
    }

    fn add_labels(&mut self, matrix: &Matrix) -> Result<(), Error> {
        for row in matrix.rows()? {
            let [index, label] = row.required()?;
            // Loris allows negative labels, which are not harmonic numbers.
            self.labels.insert(parse_index(index)?, whole(label).unwrap_or(0));
        }
        Ok(())
    }

    fn add_low_band(&mut self, matrix: &Matrix) -> Result<(), Error> {
        let point = |row: Row| row.required().map(|[secs, value]| (secs, value as f32));
        let (times_secs, values) = matrix.rows()?.map(point).collect::<Result<_, _>>()?;
        self.sound.set_low_band(Some(LowBand::new(times_secs, values)?));
        Ok(())
    }

    fn finish(mut self) -> Result<Partials, Error> {
        if self.streams.is_empty() && !self.is_ours {
            return Err(format_error("the SDIF file has no partials: no 1TRC, 1HRM or RBEP frame"));
        }
        for ((_, kind), tracks) in self.streams {
            for track in tracks.finish() {
                let (index, mut partial) = track?;
                let label = self.labels.get(&index).copied();
                partial.set_harmonic(if kind == HARMONICS { Some(index) } else { label });
                self.sound.push(if self.is_ours { partial } else { fade_ends(partial)? });
            }
        }
        Ok(self.sound)
    }
}

fn add_points(tracks: &mut Tracks, frame: &Frame, matrix: &Matrix) -> Result<(), Error> {
    for row in matrix.rows()? {
        let [index, frequency_hz, mut amplitude] = row.required()?;
        let (mut time_secs, mut gap) = (frame.time_secs, Gap::EndsTrack);
        if frame.kind == BREAKPOINTS {
            // The amplitude covers noise too; a partial keeps the sinusoid's share of the power.
            amplitude *= (1.0 - row.get(4).unwrap_or(0.0).clamp(0.0, 1.0)).sqrt();
            time_secs += row.get(5).unwrap_or(0.0);
            gap = Gap::IsBridged;
        }
        let phase_rad = row.get(3).map(|phase| phase as f32);
        let point = Point { time_secs, frequency_hz, amplitude: amplitude as f32, phase_rad };
        tracks.push(parse_index(index)?, point, gap)?;
    }
    Ok(())
}

fn parse_index(value: f64) -> Result<u32, Error> {
    let wrong = || format_error(format!("an index is {value:?}, not a whole number from 0 up"));
    whole(value).ok_or_else(wrong)
}

fn whole(value: f64) -> Option<u32> {
    (f64::from(value as u32) == value).then_some(value as u32)
}
