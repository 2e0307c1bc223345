//! Partials packed as compact text: as JSON numbers they would be many times the size of the
//! recording. `docs/formats.md` has the layout.

mod bits;
mod track;

use std::f64::consts::TAU;

use timbre_core::{Error, ErrorKind, LowBand, Partial, Partials, check};

use bits::{Coder, Reader, Stream, Writer};
use track::{Form, Point};

/// Times are stored as whole ticks. Thinned partials already have their times on this grid.
const TICKS_PER_SEC: f64 = (1 << 18) as f64;

/// The longest recording, which is longer than any note.
pub(super) const MAX_SECS: f64 = 600.0;

/// A dense partial has more points than this. Fewer may be what thinning has left, however evenly
/// they are spaced.
const MIN_DENSE: i64 = 16;

/// What the text starts with.
#[derive(Default)]
struct Header {
    duration: i64,
    /// The bits of the largest amplitude, as a 32-bit float.
    peak: i64,
    /// Every time at which a partial has a point, and those of the low band.
    times: [Vec<i64>; 2],
    partials: i64,
}

/// One partial, with the index of each point in the header's times.
#[derive(Default)]
struct Track {
    harmonic: i64,
    places: Vec<i64>,
    points: Vec<Point>,
}

pub(super) fn pack(sound: &Partials) -> String {
    let peaks = sound.partials().iter().map(Partial::peak_amplitude);
    let peak = peaks.chain(sound.low_band().map(|band| timbre_kernels::peak(band.values())));
    let peak = peak.fold(f32::MIN_POSITIVE, f32::max);
    let mut tracks: Vec<Vec<Point>> = sound.partials().iter().map(|p| points(p, peak)).collect();
    let mut low_band: Vec<Point> = sound.low_band().map_or(Vec::new(), |band| {
        let point =
            |(&secs, &value)| Point { secs, value: f64::from(value / peak), ..Point::default() };
        on_ticks(
            band.times_secs().iter().zip(band.values()).map(|(t, v): (&f64, &f32)| point((t, v))),
        )
    });
    let mut times: Vec<i64> = tracks.iter().flatten().map(|point| ticks(point.secs)).collect();
    times.sort();
    times.dedup();
    let mut header = Header {
        duration: ticks(sound.duration_secs()),
        peak: peak.to_bits().into(),
        times: [times, low_band.iter().map(|point| ticks(point.secs)).collect()],
        partials: tracks.len() as i64,
    };
    let (mut writer, mut first) = (Writer::default(), 0);
    header.pass(&mut writer);
    track::pass(&mut writer, &mut low_band, Form::Wave, true);
    for (partial, points) in sound.partials().iter().zip(tracks.drain(..)) {
        let place =
            |point: &Point| header.times[0].partition_point(|&t| t < ticks(point.secs)) as i64;
        let (harmonic, places) = (partial.harmonic().unwrap_or(0).into(), points.iter().map(place));
        Track { harmonic, places: places.collect(), points }.pass(&mut writer, &header, &mut first);
    }
    writer.finish()
}

pub(super) fn unpack(text: &str) -> Result<Partials, Error> {
    let damaged = || Error::new(ErrorKind::InvalidModel, "partials is damaged or cut short");
    let (mut reader, mut header, mut first) = (Reader::new(text), Header::default(), 0);
    header.pass(&mut reader).ok_or_else(damaged)?;
    let peak = f64::from(f32::from_bits(header.peak as u32));
    let mut low_band: Vec<Point> = header.times[1].iter().map(|&time| at(time)).collect();
    track::pass(&mut reader, &mut low_band, Form::Wave, false).ok_or_else(damaged)?;
    let mut sound = Partials::default();
    sound.set_duration_secs(header.duration as f64 / TICKS_PER_SEC)?;
    if !low_band.is_empty() {
        let (times, values) = low_band.iter().map(|p| (p.secs, (peak * p.value) as f32)).unzip();
        sound.set_low_band(Some(LowBand::new(times, values).map_err(|_| damaged())?));
    }
    check::partials(header.partials as usize)?;
    for _ in 0..header.partials {
        let mut track = Track::default();
        track.pass(&mut reader, &header, &mut first).ok_or_else(damaged)?;
        let points = || track.points.iter();
        let partial = Partial::with_phases(
            points().map(|point| point.secs).collect(),
            points().map(|point| point.hz.max(0.0)).collect(),
            points().map(|point| (peak * point.value.max(0.0)) as f32).collect(),
            points().map(|p| (TAU * (p.turns - timbre_kernels::round(p.turns))) as f32).collect(),
        );
        let mut partial = partial.map_err(|_| damaged())?;
        partial.set_harmonic(track.harmonic.try_into().ok());
        sound.push(partial);
    }
    Ok(sound)
}

fn ticks(secs: f64) -> i64 {
    (secs.clamp(-MAX_SECS, MAX_SECS) * TICKS_PER_SEC).round() as i64
}

fn at(ticks: i64) -> Point {
    Point { secs: ticks as f64 / TICKS_PER_SEC, ..Point::default() }
}

fn points(partial: &Partial, peak: f32) -> Vec<Point> {
    on_ticks(partial.unwrapped_turns().enumerate().map(|(i, turns)| Point {
        secs: partial.times_secs()[i],
        value: f64::from(partial.amplitudes()[i] / peak),
        turns,
        hz: partial.frequencies_hz()[i],
    }))
}

/// Moves each point to its nearest tick, and its phase with it.
fn on_ticks(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let moved = |point: Point| {
        let secs = at(ticks(point.secs)).secs;
        Point { secs, turns: point.turns + point.hz * (secs - point.secs), ..point }
    };
    let mut points: Vec<Point> = points.map(moved).collect();
    points.dedup_by_key(|point| point.secs);
    points
}

/// Writes or reads the length of `list` and then each item, as its difference from what `predict`
/// gives for the items before it. The list grows item by item, so a damaged length cannot cause a
/// large allocation.
fn pass_list(
    coder: &mut impl Coder,
    list: &mut Vec<i64>,
    stream: Stream,
    predict: impl Fn(&[i64]) -> i64,
) -> Option<()> {
    for i in 0..usize::try_from(coder.pass(Stream::Count, list.len() as i64)?).ok()? {
        let predicted = predict(&list[..i]);
        let item =
            predicted + coder.pass(stream, list.get(i).map_or(0, |item| item - predicted))?;
        let is_rising = item.abs() <= bits::MAX && list[..i].last().is_none_or(|&last| last < item);
        list.extend((i == list.len()).then_some(is_rising.then_some(item)?));
    }
    Some(())
}

impl Header {
    fn pass(&mut self, coder: &mut impl Coder) -> Option<()> {
        for number in [&mut self.duration, &mut self.peak, &mut self.partials] {
            *number = coder.pass(Stream::Count, *number).filter(|&number| number >= 0)?;
        }
        let steady = |before: &[i64]| match before {
            [.., a, b] => 2 * b - a,
            _ => before.last().copied().unwrap_or(0),
        };
        self.times
            .iter_mut()
            .try_for_each(|times| pass_list(coder, times, Stream::Time, steady))?;
        let last = self.times.iter().flatten().map(|time| time.abs()).fold(self.duration, i64::max);
        (last <= ticks(MAX_SECS)).then_some(())
    }
}

impl Track {
    /// Writes or reads the partial. `first` is the index of the time at which the previous one
    /// began.
    fn pass(&mut self, coder: &mut impl Coder, header: &Header, first: &mut i64) -> Option<()> {
        let (writes, len) = (!self.points.is_empty(), self.places.len() as i64);
        self.harmonic = coder.pass(Stream::Count, self.harmonic)?;
        *first +=
            coder.pass(Stream::Place, self.places.first().map_or(0, |place| place - *first))?;
        header.times[0].get(usize::try_from(*first).ok()?)?;
        // The length of a dense partial, or 0 and the list of a sparse one.
        let is_even = |three: &[Point]| {
            let [a, b] = [0, 1].map(|i| three[i + 1].secs - three[i].secs);
            a.max(b) < 1.5 * a.min(b)
        };
        let is_whole = self.places.last().is_some_and(|last| last - *first + 1 == len);
        let is_dense = is_whole && len > MIN_DENSE && self.points.windows(3).all(is_even);
        let dense = coder.pass(Stream::Count, if is_dense { len } else { 0 })?;
        if dense == 0 {
            let next = |before: &[i64]| before.last().map_or(*first, |last| last + 1);
            pass_list(coder, &mut self.places, Stream::Skip, next)?;
        }
        if !writes {
            let point = |place: i64| Some(at(*header.times[0].get(usize::try_from(place).ok()?)?));
            let places = (*first..*first + dense).chain(self.places.iter().copied());
            self.points = places.map(point).collect::<Option<_>>()?;
        }
        track::pass(
            coder,
            &mut self.points,
            if dense == 0 { Form::Sparse } else { Form::Dense },
            writes,
        )
    }
}
