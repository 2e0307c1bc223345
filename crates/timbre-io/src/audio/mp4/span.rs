//! The encoder's delay and the true length that a file declares.

use super::boxes::{Fields, children, fields, find, is_fragmented};

/// The part of a decoded stream that is the sound itself, in samples.
#[derive(Debug, PartialEq)]
pub(super) struct Span {
    pub(super) delay: u64,
    pub(super) len: Option<u64>,
}

impl Span {
    /// This span with `delay` cut from its start, unless it already has a delay.
    pub(super) fn or_delayed(self, delay: u64) -> Self {
        if self.delay > 0 {
            return self;
        }
        Self { delay, len: self.len.map(|len| len.saturating_sub(delay)) }
    }
}

/// The span of a `track`, from iTunes's gapless tag, or the edit list, or else its packets' times.
pub(super) fn of(movie: &[u8], track: &[u8], sample_rate_hz: u32) -> Span {
    let span = itunes_span(movie).or_else(|| edit_span(movie, track, sample_rate_hz));
    let span = span.unwrap_or_else(|| Span { delay: 0, len: timed_len(track, sample_rate_hz) });
    // The header of a live recording counts its first fragment at most.
    Span { len: span.len.filter(|&len| len > 0 && !is_fragmented(movie)), ..span }
}

fn timed_len(track: &[u8], sample_rate_hz: u32) -> Option<u64> {
    let (tick_secs, _) = clock(find(track, &[b"mdia", b"mdhd"])?)?;
    let mut times = fields(find(track, &[b"mdia", b"minf", b"stbl", b"stts"])?)?;
    let runs =
        (0..times.u32()?).map_while(|_| Some(f64::from(times.u32()?) * f64::from(times.u32()?)));
    Some((runs.sum::<f64>() * tick_secs * f64::from(sample_rate_hz)).round() as u64)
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
    Some(Span { delay, len: Some(len) })
}

fn edit_span(movie: &[u8], track: &[u8], sample_rate_hz: u32) -> Option<Span> {
    let (movie_tick_secs, _) = clock(find(movie, &[b"mvhd"])?)?;
    let (media_tick_secs, media_ticks) = clock(find(track, &[b"mdia", b"mdhd"])?)?;
    let (edit_ticks, delay_ticks) = only_edit(find(track, &[b"edts", b"elst"])?)?;

    let edit_secs = edit_ticks as f64 * movie_tick_secs;
    let rest_secs = media_ticks.saturating_sub(delay_ticks) as f64 * media_tick_secs;
    // The movie's clock is coarse, so the edit counts only if it is shorter by more than rounding.
    let cuts_end = edit_ticks > 0 && edit_secs + movie_tick_secs <= rest_secs;
    let samples = |secs: f64| (secs * f64::from(sample_rate_hz)).round() as u64;
    let len = samples(if cuts_end { edit_secs } else { rest_secs });
    Some(Span { delay: samples(delay_ticks as f64 * media_tick_secs), len: Some(len) })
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
    fn span_of(edits: &[(u32, u32)], user_data: &[u8]) -> Span {
        let mut list = vec![0, edits.len() as u32];
        list.extend(edits.iter().flat_map(|&(duration, start)| [duration, start, 1 << 16]));
        let header = words(b"mdhd", &[0, 0, 0, 44_100, 45_130]);
        let media = boxed(b"mdia", &[&header, &boxed(b"hdlr", &[&[0; 8], b"soun"])]);
        let track = [boxed(b"edts", &[&words(b"elst", &list)]), media].concat();
        of(&[&words(b"mvhd", &[0, 0, 0, 1000, 0]), user_data].concat(), &track, 44_100)
    }

    #[test]
    fn a_rounded_edit_keeps_the_exact_length() {
        for edits in [&[(1000, 1024)][..], &[(1001, 1024)], &[(20, u32::MAX), (1000, 1024)]] {
            assert_eq!(span_of(edits, &[]), Span { delay: 1024, len: Some(44_106) });
        }
    }

    #[test]
    fn a_shorter_edit_cuts_the_end() {
        assert_eq!(span_of(&[(500, 1024)], &[]), Span { delay: 1024, len: Some(22_050) });
    }

    #[test]
    fn several_edits_are_not_taken_for_a_delay() {
        assert_eq!(span_of(&[(100, 1024), (100, 30_000)], &[]), Span { delay: 0, len: None });
    }

    #[test]
    fn the_itunes_tag_comes_before_the_edit_list() {
        let name = boxed(b"name", &[&[0; 4], b"iTunSMPB"]);
        let data = boxed(b"data", &[&[0; 8], b" 00000000 00000840 0000000A 000000000000A800"]);
        let tags = boxed(b"ilst", &[&boxed(b"----", &[&name, &data])]);
        let user_data = boxed(b"udta", &[&boxed(b"meta", &[&[0; 4], &tags])]);
        let expected = Span { delay: 2112, len: Some(43_008) };
        assert_eq!(span_of(&[(1023, 0)], &user_data), expected);
    }
}
