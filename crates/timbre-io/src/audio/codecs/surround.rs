//! The order of the channels in Vorbis and Opus, which is not that of WAV.

/// The Vorbis channel (Vorbis I, 4.3.9) that is channel `index` of `count` in a WAV file.
pub(super) fn vorbis_channel(index: usize, count: usize) -> usize {
    match count {
        3 | 5 => [0, 2, 1, 3, 4][index],
        6 => [0, 2, 1, 5, 3, 4][index],
        7 => [0, 2, 1, 6, 5, 3, 4][index],
        8 => [0, 2, 1, 7, 5, 6, 3, 4][index],
        _ => index,
    }
}
