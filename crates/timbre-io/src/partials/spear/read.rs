//! Reading SPEAR text, by partial or by frame.

use timbre_core::check::{MAX_AMPLITUDE, MAX_SECS_OR_HZ};
use timbre_core::{Error, Partial, Partials, check};

use super::line::Line;
use super::{BY_FRAME, BY_PARTIAL, Layout};
use crate::partials::fade::fade_ends;
use crate::partials::tracks::{Gap, Point, Track, Tracks};
use crate::{format_error, text};

pub(crate) fn decode(bytes: &[u8]) -> Result<Partials, Error> {
    let text = text::decode(bytes);
    let mut lines = text::lines(&text).map(|(number, text)| Line::new(number, text));
    let partials = match lines.next().and_then(|mut line| line.word()) {
        Some(name) if name == BY_PARTIAL.name => by_partial(lines)?,
        Some(name) if name == BY_FRAME.name => by_frame(lines)?,
        Some(_) => {
            let (one, other) = (BY_PARTIAL.name, BY_FRAME.name);
            let message =
                format!("neither SDIF nor SPEAR text, which starts with {one} or {other}");
            return Err(format_error(message));
        }
        None => return Err(format_error("the file is empty")),
    };
    partials.into_iter().map(fade_ends).collect::<Result<_, _>>().map(Partials::new)
}

fn by_partial<'a>(mut lines: impl Iterator<Item = Line<'a>>) -> Result<Vec<Partial>, Error> {
    let header = Header::read(&mut lines, &BY_PARTIAL)?;
    let (mut partials, mut found) = (Vec::new(), 0);
    while let Some(mut summary) = lines.next() {
        found += 1;
        let (_index, len) = (summary.whole("index")?, summary.whole("point count")?);
        let (_start, _end) = (summary.time(None)?, summary.time(None)?);
        let number = summary.number;
        summary.end()?;
        if len > 0 {
            let missing = || format_error(format!("line {number}: no line of points follows"));
            check::partials(partials.len() + 1)?;
            partials.push(read_partial(lines.next().ok_or_else(missing)?, len)?);
        }
    }
    header.check_count(found)?;
    Ok(partials)
}

fn read_partial(mut line: Line, len: u32) -> Result<Partial, Error> {
    let (mut track, mut before) = (Track::default(), None);
    for _ in 0..len {
        let secs = line.time(before)?;
        track.push(read_point(&mut line, secs)?);
        before = Some(secs);
    }
    line.end()?;
    track.finish()
}

fn by_frame<'a>(mut lines: impl Iterator<Item = Line<'a>>) -> Result<Vec<Partial>, Error> {
    let header = Header::read(&mut lines, &BY_FRAME)?;
    let (mut tracks, mut before, mut found) = (Tracks::default(), None, 0);
    for mut line in lines {
        found += 1;
        tracks.start_frame();
        let secs = line.time(before)?;
        for _ in 0..line.whole("point count")? {
            let index = line.whole("index")?;
            if tracks.in_frame(index) {
                return Err(line.error(format!("index {index} comes twice in one frame")));
            }
            tracks.push(index, read_point(&mut line, secs)?, Gap::EndsTrack)?;
        }
        line.end()?;
        before = Some(secs);
    }
    header.check_count(found)?;
    tracks.finish().map(|track| track.map(|(_, partial)| partial)).collect()
}

fn read_point(line: &mut Line, time_secs: f64) -> Result<Point, Error> {
    let frequency_hz = line.magnitude("frequency", MAX_SECS_OR_HZ)?;
    let amplitude = line.magnitude("amplitude", MAX_AMPLITUDE)?;
    Ok(Point { time_secs, frequency_hz, amplitude, phase_rad: None })
}

struct Header {
    layout: &'static Layout,
    /// The number of partials or frames, and the line that gives it.
    count: Option<(u32, usize)>,
}

impl Header {
    /// Reads from the second line up to the data.
    fn read<'a>(
        lines: impl Iterator<Item = Line<'a>>,
        layout: &'static Layout,
    ) -> Result<Self, Error> {
        let mut count = None;
        for mut line in lines {
            match line.word() {
                Some(word) if word == layout.data => {
                    return line.end().map(|()| Self { layout, count });
                }
                Some(word) if word == layout.count => {
                    count = Some((line.whole("count")?, line.number));
                }
                // The layout by frame has a partials-count line too, but its data does not depend
                // on it.
                Some(word) if word == BY_PARTIAL.count => continue,
                Some("point-type") => {
                    for column in layout.point_type.split(' ') {
                        let found = line.word();
                        if found != Some(column) {
                            return Err(line.unexpected(column, found));
                        }
                    }
                }
                found => return Err(line.unexpected(layout.data, found)),
            }
            line.end()?;
        }
        Err(format_error(format!("the file ends before the line {}", layout.data)))
    }

    /// Catches a file that has lost whole lines.
    fn check_count(&self, found: u64) -> Result<(), Error> {
        match self.count {
            Some((count, line)) if u64::from(count) != found => {
                let name = self.layout.count;
                let message = format!("{name} is {count}, but the file holds {found}");
                Err(format_error(message).at(format!("line {line}, field 2")))
            }
            _ => Ok(()),
        }
    }
}
