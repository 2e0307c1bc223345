//! Opus in Ogg (RFC 7845).
//!
//! We parse it ourselves because symphonia's reader miscounts packets of more than 31 frames, and
//! stops at a flaw in the comment header.

use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;
use timbre_core::Error;

use super::pages::{Page, Pages};
use crate::audio::codecs::Decoding;
use crate::audio::mixdown::{Mixdown, Wanted, check_declared};
use crate::audio::refused;

/// Decodes the stream with this `serial` number.
pub(super) fn decode(bytes: &[u8], serial: u32, wanted: Wanted) -> Result<Mixdown, Error> {
    let mut all = Pages::new(bytes);
    let pages: Vec<Page<'_>> = all.by_ref().filter(|page| page.serial == serial).collect();
    let (first, rest) = pages.split_first().ok_or_else(refused::no_audio)?;
    let mut parameters = AudioCodecParameters::new();
    parameters.for_codec(CODEC_ID_OPUS).with_extra_data(first.body.into());
    let mut decoding = Decoding::new(parameters, &[], wanted)?;
    let delay = decoding.declared_delay();

    let (mut len, mut last_page_len) = (0, 0);
    each_packet(rest, |packet, page| {
        len += decoding.known_len(packet);
        last_page_len += if page.is_last { decoding.known_len(packet) } else { 0 };
        Ok(())
    })?;
    check_declared(len)?;
    each_packet(rest, |packet, _| decoding.push(packet))?;
    decoding.drop_last(
        declared_last_len(rest).map_or(0, |declared| last_page_len.saturating_sub(declared)),
    );

    let mut mixdown = decoding.finish()?;
    mixdown.trim(delay, None);
    // Some recorders never mark their last page, so ending after a whole page is not a fault.
    let is_cut_off = all.is_cut_off() && !pages.last().is_some_and(|page| page.is_last);
    if is_cut_off || pages.windows(2).any(|pair| !follows(&pair[0], &pair[1])) {
        mixdown.warn_truncated();
    }
    Ok(mixdown)
}

/// The samples of the last page that are not padding.
fn declared_last_len(pages: &[Page<'_>]) -> Option<u64> {
    let (last, others) = pages.split_last()?;
    // A stream that was recorded from its middle does not count from 0, so subtract the position of
    // the page before.
    let before = others.iter().map(|page| page.granule).rfind(|&granule| granule >= 0);
    last.granule.checked_sub(before.unwrap_or(0))?.try_into().ok()
}

fn follows(before: &Page<'_>, page: &Page<'_>) -> bool {
    page.number == before.number.wrapping_add(1)
}

/// Visits each whole packet of sound, with the page on which it ends.
fn each_packet(
    pages: &[Page<'_>],
    mut visit: impl FnMut(&[u8], &Page<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut packet, mut is_whole) = (Vec::new(), false);
    for (index, page) in pages.iter().enumerate() {
        let goes_on = index > 0 && follows(&pages[index - 1], page);
        if !(page.continues && goes_on) {
            packet.clear();
            is_whole = !page.continues;
        }
        let mut body = page.body;
        for &size in page.sizes {
            packet.extend(body.split_off(..size.into()).unwrap_or_default());
            if size < u8::MAX {
                if is_whole && !packet.is_empty() && !packet.starts_with(b"OpusTags") {
                    visit(&packet, page)?;
                }
                packet.clear();
                is_whole = true;
            }
        }
    }
    Ok(())
}
