//! The encoder delay and true length that an MP4 file declares, which symphonia does not apply.

use crate::bytes::{Endian, Reader};

/// The part of a decoded stream that is the sound itself, in samples.
#[derive(Debug, PartialEq)]
pub(super) struct Span {
    pub(super) delay: u64,
    pub(super) len: Option<u64>,
}

/// The span of the first sound track, from iTunes's gapless tag or else from the edit list.
pub(super) fn span(bytes: &[u8], sample_rate_hz: u32) -> Option<Span> {
    let movie = find(bytes, &[b"moov"])?;
    itunes_span(movie).or_else(|| edit_span(movie, sample_rate_hz))
}

fn itunes_span(movie: &[u8]) -> Option<Span> {
    // `meta` has a version before its children, and `data` a type and a locale before its value.
    let tags = find(find(movie, &[b"udta", b"meta"])?.get(4..)?, &[b"ilst"])?;
    let is_gapless = |tag: &&[u8]| find(tag, &[b"name"]).is_some_and(|n| n.ends_with(b"iTunSMPB"));
    let value = find(children(tags, b"----").find(is_gapless)?, &[b"data"])?.get(8..)?;
    // The fields are 0, delay, padding and length.
    let fields = str::from_utf8(value).ok()?.split_whitespace();
    let mut numbers = fields.map(|field| u64::from_str_radix(field, 16).ok());
    let (delay, len) = (numbers.nth(1)??, numbers.nth(1)??);
    Some(Span { delay, len: (len > 0).then_some(len) })
}

fn edit_span(movie: &[u8], sample_rate_hz: u32) -> Option<Span> {
    let handler = |track| find(track, &[b"mdia", b"hdlr"])?.get(8..12);
    let track = children(movie, b"trak").find(|&track| handler(track) == Some(b"soun"))?;
    let (movie_tick_secs, _) = clock(find(movie, &[b"mvhd"])?)?;
    let (media_tick_secs, media_ticks) = clock(find(track, &[b"mdia", b"mdhd"])?)?;
    let (edit_ticks, delay_ticks) = only_edit(find(track, &[b"edts", b"elst"])?)?;

    let edit_secs = edit_ticks as f64 * movie_tick_secs;
    let rest_secs = media_ticks.saturating_sub(delay_ticks) as f64 * media_tick_secs;
    // The movie's clock is coarse, so the edit counts only if it is shorter by more than rounding.
    let cuts_end = edit_ticks > 0 && edit_secs + movie_tick_secs <= rest_secs;
    let samples = |secs: f64| (secs * f64::from(sample_rate_hz)).round() as u64;
    let len = samples(if cuts_end { edit_secs } else { rest_secs });
    // A fragmented file leaves its lengths at 0.
    Some(Span {
        delay: samples(delay_ticks as f64 * media_tick_secs),
        len: (len > 0).then_some(len),
    })
}

/// The tick in seconds and the duration in ticks of a movie or media header.
fn clock(header: &[u8]) -> Option<(f64, u64)> {
    let mut fields = Fields::new(header)?;
    let (_created, _modified) = (fields.time()?, fields.time()?);
    let ticks_per_sec = fields.reader.u32().filter(|&ticks| ticks > 0)?;
    Some((f64::from(ticks_per_sec).recip(), fields.time()?.try_into().unwrap_or(0)))
}

/// The duration and the start in the media of an edit list that plays a single stretch.
fn only_edit(list: &[u8]) -> Option<(u64, u64)> {
    let mut fields = Fields::new(list)?;
    let mut only = None;
    for _ in 0..fields.reader.u32()? {
        let (duration, start, _speed) = (fields.time()?, fields.time()?, fields.reader.u32()?);
        // A start of −1 marks a pause.
        let Ok(start) = u64::try_from(start) else { continue };
        if only.replace((duration.try_into().unwrap_or(0), start)).is_some() {
            return None;
        }
    }
    only
}

/// The content of a box whose version decides how wide its times are.
struct Fields<'a> {
    reader: Reader<'a>,
    wide: bool,
}

impl<'a> Fields<'a> {
    fn new(content: &'a [u8]) -> Option<Self> {
        let mut reader = Reader::new(content, Endian::Big);
        let [version, ..] = reader.tag()?;
        Some(Self { reader, wide: version == 1 })
    }

    /// Signed, so that all ones, which stands for "none", is −1 at either width.
    fn time(&mut self) -> Option<i64> {
        if self.wide {
            return self.reader.u64().map(u64::cast_signed);
        }
        self.reader.u32().map(|time| if time == u32::MAX { -1 } else { time.into() })
    }
}

/// The content of the first box at `path` below `parent`.
fn find<'a>(parent: &'a [u8], path: &[&'static [u8; 4]]) -> Option<&'a [u8]> {
    path.iter().try_fold(parent, |parent, name| children(parent, name).next())
}

/// The content of each box called `name` in `parent`.
fn children<'a>(parent: &'a [u8], name: &'static [u8; 4]) -> impl Iterator<Item = &'a [u8]> {
    let mut reader = Reader::new(parent, Endian::Big);
    let boxes = std::iter::from_fn(move || {
        let (size, id) = (reader.u32()?, reader.tag()?);
        let len = match size {
            0 => u64::MAX,
            1 => reader.u64()?.checked_sub(16)?,
            _ => u64::from(size).checked_sub(8)?,
        };
        Some((id, reader.take_up_to(len)))
    });
    boxes.filter_map(move |(id, content)| (&id == name).then_some(content))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn boxed(name: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
        let content = parts.concat();
        [&(content.len() as u32 + 8).to_be_bytes()[..], name, &content].concat()
    }

    fn words(name: &[u8; 4], words: &[u32]) -> Vec<u8> {
        boxed(name, &[&words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>()])
    }

    /// The span of 45,130 samples at 44.1 kHz, under `edits` of (milliseconds, first sample).
    fn span_of(edits: &[(u32, u32)], user_data: &[u8]) -> Option<Span> {
        let mut list = vec![0, edits.len() as u32];
        list.extend(edits.iter().flat_map(|&(duration, start)| [duration, start, 1 << 16]));
        let header = words(b"mdhd", &[0, 0, 0, 44_100, 45_130]);
        let media = boxed(b"mdia", &[&header, &boxed(b"hdlr", &[&[0; 8], b"soun"])]);
        let track = boxed(b"trak", &[&boxed(b"edts", &[&words(b"elst", &list)]), &media]);
        span(&boxed(b"moov", &[&words(b"mvhd", &[0, 0, 0, 1000, 0]), &track, user_data]), 44_100)
    }

    #[test]
    fn a_rounded_edit_keeps_the_exact_length() {
        for edits in [&[(1000, 1024)][..], &[(1001, 1024)], &[(20, u32::MAX), (1000, 1024)]] {
            assert_eq!(span_of(edits, &[]), Some(Span { delay: 1024, len: Some(44_106) }));
        }
    }

    #[test]
    fn a_shorter_edit_cuts_the_end() {
        assert_eq!(span_of(&[(500, 1024)], &[]), Some(Span { delay: 1024, len: Some(22_050) }));
    }

    #[test]
    fn several_edits_are_not_taken_for_a_delay() {
        assert_eq!(span_of(&[(100, 1024), (100, 30_000)], &[]), None);
    }

    #[test]
    fn the_itunes_tag_comes_before_the_edit_list() {
        let name = boxed(b"name", &[&[0; 4], b"iTunSMPB"]);
        let data = boxed(b"data", &[&[0; 8], b" 00000000 00000840 0000000A 000000000000A800"]);
        let tags = boxed(b"ilst", &[&boxed(b"----", &[&name, &data])]);
        let user_data = boxed(b"udta", &[&boxed(b"meta", &[&[0; 4], &tags])]);
        let expected = Span { delay: 2112, len: Some(43_008) };
        assert_eq!(span_of(&[(1023, 0)], &user_data), Some(expected));
    }
}
