//! What a user should be told about a call that succeeded.

use std::fmt;

/// Something that was lost or changed in reading or writing audio.
///
/// It displays as a message for a person, whose wording may change.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// The file is cut short or has parts missing. What is there was read.
    #[non_exhaustive]
    Truncated {
        /// The length of what was read.
        read_secs: f64,
    },
    /// Parts of a compressed file could not be decoded, and were replaced by silence.
    #[non_exhaustive]
    Damaged {
        /// The total length of those parts.
        lost_secs: f64,
    },
    /// The channels largely cancel in their mean, so the strongest was read alone.
    #[non_exhaustive]
    ChannelsCancel {
        /// The channel that was read, from 0.
        channel_index: usize,
    },
    /// The sound exceeds full scale, which integers cannot hold, so it was divided by its peak.
    #[non_exhaustive]
    Scaled {
        /// The largest magnitude before scaling.
        peak: f32,
    },
    /// The sound exceeds full scale. Floats hold that, but a player would clip it.
    #[non_exhaustive]
    PastFullScale {
        /// The largest magnitude.
        peak: f32,
    },
    /// The file's extension is not that of a format which can be written, so the file holds WAV.
    #[non_exhaustive]
    HoldsWav {},
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Truncated { read_secs } => {
                write!(f, "the file is incomplete; {read_secs:.3} s could be read")
            }
            Self::Damaged { lost_secs } => {
                write!(f, "the file is damaged; {lost_secs:.3} s were replaced by silence")
            }
            Self::ChannelsCancel { channel_index } => {
                let channel = ordinal(channel_index);
                write!(f, "the channels cancel when mixed, so only the {channel} channel was used")
            }
            Self::Scaled { peak } => {
                let db = 20.0 * peak.log10();
                write!(f, "the sound peaks at {peak:.3}, so it was scaled down by {db:.2} dB")
            }
            Self::PastFullScale { peak } => {
                let db = 20.0 * peak.log10();
                write!(
                    f,
                    "the sound peaks {db:.2} dB past full scale, and clips unless it is turned down"
                )
            }
            Self::HoldsWav {} => {
                write!(f, "the file holds WAV, whatever its name; only .wav and .flac are written")
            }
        }
    }
}

/// "1st" for index 0, and so on: right whether the reader counts from 0 or from 1.
pub(crate) fn ordinal(index: usize) -> String {
    let number = index as u128 + 1;
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
}

#[cfg(test)]
mod tests {
    use super::ordinal;

    #[test]
    fn ordinals_count_from_one() {
        let expected = ["1st", "2nd", "3rd", "4th", "11th", "21st", "112th"];
        assert_eq!([0, 1, 2, 3, 10, 20, 111].map(ordinal), expected);
    }
}
