//! Telling HE-AAC from AAC-LC. Symphonia would decode HE-AAC without its top octave, at half the
//! sample rate.
//!
//! The top octave is coded by spectral band replication (SBR). A header may announce it, or it may
//! only show in the packets.

use symphonia::core::codecs::audio::AudioCodecParameters;

pub(super) const PACKET_SAMPLES: u64 = 1024;

const RATES_HZ: [u32; 12] =
    [96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000];

/// The audio object types that mean HE-AAC: SBR alone, and SBR with parametric stereo.
const HE_OBJECTS: [u8; 2] = [5, 29];

/// Above this rate, a header always announces SBR.
const MAX_CORE_HZ: u32 = 24_000;

/// Element IDs in a packet (ISO/IEC 14496-3, 4.4.2), and the payload types of a fill element.
const FILL: usize = 6;
const END: usize = 7;
const PADDING: [usize; 2] = [0, 1];
const SBR: [usize; 2] = [13, 14];
const MAX_FILL_BYTES: usize = 269;
const MAX_FILLINGS: usize = 16;

/// About one AAC-LC packet in fifty looks like SBR by chance. So at least this many different
/// packets must, and at least half of all that are looked at.
const LEAST_PACKETS: usize = 6;

pub(super) fn is_he(parameters: &AudioCodecParameters, opening: &[&[u8]]) -> bool {
    let core_hz = match parameters.extra_data.as_deref() {
        Some([first, ..]) if HE_OBJECTS.contains(&(first >> 3)) => return true,
        // The sync word of an extension, the SBR object type, and the flag that SBR is present.
        Some([_, _, 0x56, 0xe5, flags, ..]) => return flags & 0x80 != 0,
        Some([first, second, ..]) => {
            RATES_HZ.get(usize::from((first & 7) << 1 | second >> 7)).copied()
        }
        _ => parameters.sample_rate,
    };
    core_hz.is_some_and(|hz| {
        parameters.sample_rate == hz.checked_mul(2) || (hz <= MAX_CORE_HZ && hold_sbr(opening))
    })
}

fn hold_sbr(packets: &[&[u8]]) -> bool {
    let mut packets = packets.to_vec();
    // Silence is the same packet over and over.
    packets.dedup();
    let count = packets.iter().filter(|packet| ends_in_sbr(packet)).count();
    count >= LEAST_PACKETS.max(packets.len() / 2)
}

/// Searches for SBR data from the packet's end, since finding it from the front would mean decoding
/// the packet.
fn ends_in_sbr(packet: &[u8]) -> bool {
    let Some(last) = packet.iter().rposition(|&byte| byte != 0) else { return false };
    let end = (8 * (last + 1) - packet[last].trailing_zeros() as usize).saturating_sub(3);
    // At a constant bit rate, silence is followed by several fill elements of padding.
    let mut ends = Vec::from_iter((bits(packet, end, 3) == END).then_some(end));
    for _ in 0..MAX_FILLINGS {
        let Some(end) = ends.pop() else { break };
        for (start, kind) in fillings(packet, end) {
            if SBR.contains(&kind) {
                return true;
            }
            ends.extend(PADDING.contains(&kind).then_some(start));
        }
    }
    false
}

/// The first bit and the payload type of each fill element that could end at bit number `end`.
fn fillings(packet: &[u8], end: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=MAX_FILL_BYTES).filter_map(move |len| {
        let (header, width) =
            if len < 15 { (FILL << 4 | len, 7) } else { (FILL << 12 | 15 << 8 | (len - 14), 15) };
        let start = end.checked_sub(8 * len + width)?;
        // An empty fill element has no payload type, and counts as padding.
        (bits(packet, start, width) == header)
            .then(|| (start, bits(packet, start + width, 4 * len.min(1))))
    })
}

fn bits(packet: &[u8], start: usize, count: usize) -> usize {
    (start..start + count)
        .fold(0, |sum, at| sum << 1 | usize::from(packet[at / 8] >> (7 - at % 8) & 1))
}
