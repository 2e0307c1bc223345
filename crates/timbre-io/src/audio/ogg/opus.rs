//! Opus in Ogg (RFC 7845).
//!
//! Symphonia's reader miscounts packets of more than 31 frames, and stops at a flaw in the comments.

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

    let mut len = 0;
    each_packet(rest, |packet, _| {
        len += samples(packet);
        Ok(())
    })?;
    check_declared(len.saturating_sub(delay + padding(rest)))?;
    each_packet(rest, |packet, _| decoding.push(packet))?;
    decoding.drop_last(padding(rest));

    let mut mixdown = decoding.finish()?;
    mixdown.trim(delay, None);
    // Some recorders never mark their last page, so a file may well end after any whole one.
    let is_cut_off = all.is_cut_off() && !pages.last().is_some_and(|page| page.is_last);
    if is_cut_off || pages.windows(2).any(|pair| !follows(&pair[0], &pair[1])) {
        mixdown.warn_truncated();
    }
    Ok(mixdown)
}

/// The samples that the last page holds beyond the end that it declares.
fn padding(pages: &[Page<'_>]) -> u64 {
    let Some((last, others)) = pages.split_last().filter(|(last, _)| last.is_last) else {
        return 0;
    };
    // A stream that was recorded from its middle does not count from 0, so the page before tells.
    let from = others.iter().rposition(|page| page.granule >= 0).unwrap_or(0);
    let mut len = 0;
    let _ = each_packet(&pages[from..], |packet, page| {
        len += if page.start == last.start { samples(packet) } else { 0 };
        Ok(())
    });
    let before = others.get(from).map_or(0, |page| page.granule.max(0));
    let declared = u64::try_from(last.granule.saturating_sub(before)).unwrap_or(len);
    len.saturating_sub(declared)
}

fn samples(packet: &[u8]) -> u64 {
    opus_pure::packet::samples_48k(packet).unwrap_or(0) as u64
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
