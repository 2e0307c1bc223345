//! Files that were joined end to end, each with a rate and channels of its own.

use timbre_core::{Error, ErrorKind, check};
use timbre_kernels::{resample, resampled_len};

use super::mixdown::{Mixdown, Wanted};
use super::{AudioChannels, refused};
use crate::Warning;

/// After this many unreadable pieces, the rest are not tried.
const MAX_FAILURES: usize = 16;

/// Splits `bytes` at `starts`: the ascending offsets of every piece but the first.
pub(super) fn split(
    bytes: &[u8],
    starts: impl Iterator<Item = usize>,
) -> impl Iterator<Item = &[u8]> {
    let ends = starts.chain([bytes.len()]);
    ends.scan(0, move |start, end| Some(&bytes[std::mem::replace(start, end)..end]))
}

/// Decodes the `pieces` as one sound, at the highest rate and with the most channels among them.
pub(super) fn decode<P>(
    pieces: impl IntoIterator<Item = P>,
    wanted: Wanted,
    decode_piece: impl Fn(P, Wanted) -> Result<Mixdown, Error>,
) -> Result<Mixdown, Error> {
    let mut pieces = pieces.into_iter().peekable();
    let first = pieces.next().ok_or_else(refused::no_audio)?;
    if pieces.peek().is_none() {
        return decode_piece(first, wanted);
    }
    let (mut sounds, mut failures, mut len) = (Vec::new(), Vec::new(), 0);
    for piece in [first].into_iter().chain(pieces) {
        match decode_piece(piece, Wanted::All) {
            Ok(mixdown) => {
                let sound = mixdown.into_audio();
                len += sound.channels[0].len();
                check::channel_lengths(sound.channels.len(), len)?;
                sounds.push(sound);
            }
            Err(error) if error.kind() == ErrorKind::Format => failures.push(error),
            Err(error) => return Err(error),
        }
        if failures.len() == MAX_FAILURES {
            break;
        }
    }
    if sounds.is_empty() {
        return Err(failures.swap_remove(0));
    }

    let mut is_incomplete = !failures.is_empty();
    let rate_hz = sounds.iter().map(|sound| sound.sample_rate_hz).fold(0.0, f64::max);
    let count = sounds.iter().map(|sound| sound.channels.len()).fold(0, usize::max);
    let (mut mixdown, mut damaged_secs) = (Mixdown::new(rate_hz as u32, count, wanted)?, None);
    for sound in sounds {
        for warning in &sound.warnings {
            match warning {
                Warning::Damaged { lost_secs } => *damaged_secs.get_or_insert(0.0) += lost_secs,
                _ => is_incomplete = true,
            }
        }
        append(&mut mixdown, sound, rate_hz, count)?;
    }
    if let Some(lost_secs) = damaged_secs {
        mixdown.warn(Warning::Damaged { lost_secs });
    }
    if is_incomplete {
        mixdown.warn_truncated();
    }
    Ok(mixdown)
}

/// Resamples `sound` and appends it. A mono sound is copied to all `count` channels; any other is
/// silent in the channels that it lacks.
fn append(
    mixdown: &mut Mixdown,
    sound: AudioChannels,
    rate_hz: f64,
    count: usize,
) -> Result<(), Error> {
    let ratio = rate_hz / sound.sample_rate_hz;
    let len = resampled_len(sound.channels[0].len(), ratio);
    check::channel_lengths(sound.channels.len(), len)?;
    let channels: Vec<Vec<f32>> =
        sound.channels.into_iter().map(|samples| resample(samples, ratio)).collect();
    let source = |index| channels.get(if channels.len() == 1 { 0 } else { index });
    let sources: Vec<&[f32]> =
        (0..count).map(|index| source(index).map_or(&[][..], Vec::as_slice)).collect();
    mixdown.push_channels(&sources)
}
