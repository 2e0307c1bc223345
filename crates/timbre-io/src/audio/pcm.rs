//! Uncompressed samples as floats.

use crate::bytes::Endian;

/// How one sample is stored. Integers are left-justified in their bytes, so 12 bits read as 16.
#[derive(Clone, Copy)]
pub(super) enum Pcm {
    U8,
    I16,
    I24,
    I32,
    F32,
    F64,
    ALaw,
    MuLaw,
}

const I16_SCALE: f32 = 1.0 / (1 << 15) as f32;
const I32_SCALE: f32 = 1.0 / (1_u32 << 31) as f32;

impl Pcm {
    /// Appends the samples in `bytes` to `out`, with ±1 for full scale.
    pub(super) fn decode(self, bytes: &[u8], endian: Endian, out: &mut Vec<f32>) {
        let from_i16 = |value: i16| f32::from(value) * I16_SCALE;
        let from_i32 = |bytes| i32::from_le_bytes(bytes) as f32 * I32_SCALE;
        match self {
            Self::U8 => convert(bytes, endian, out, |[byte]| f32::from(byte) / 128.0 - 1.0),
            Self::I16 => convert(bytes, endian, out, |le| from_i16(i16::from_le_bytes(le))),
            Self::I24 => convert(bytes, endian, out, |[a, b, c]| from_i32([0, a, b, c])),
            Self::I32 => convert(bytes, endian, out, from_i32),
            Self::F32 => convert(bytes, endian, out, f32::from_le_bytes),
            Self::F64 => convert(bytes, endian, out, |le| f64::from_le_bytes(le) as f32),
            Self::ALaw => convert(bytes, endian, out, |[byte]| from_i16(a_law(byte))),
            Self::MuLaw => convert(bytes, endian, out, |[byte]| from_i16(mu_law(byte))),
        }
    }
}

/// Each width and byte order gets a loop of its own, which the compiler can vectorise.
fn convert<const N: usize>(
    bytes: &[u8],
    endian: Endian,
    out: &mut Vec<f32>,
    from_le: impl Fn([u8; N]) -> f32,
) {
    let samples = bytes.as_chunks().0.iter().copied();
    match endian {
        Endian::Little => out.extend(samples.map(from_le)),
        Endian::Big => out.extend(samples.map(|mut sample| {
            sample.reverse();
            from_le(sample)
        })),
    }
}

/// The sign bit, exponent and mantissa of a G.711 code.
fn g711_fields(code: u8) -> (bool, u8, i16) {
    (code >= 0x80, (code >> 4) & 7, i16::from(code & 0xf))
}

fn a_law(byte: u8) -> i16 {
    let (positive, exponent, mantissa) = g711_fields(byte ^ 0x55);
    let magnitude = match exponent {
        0 => (2 * mantissa + 1) << 3,
        _ => (2 * mantissa + 33) << (exponent + 2),
    };
    if positive { magnitude } else { -magnitude }
}

fn mu_law(byte: u8) -> i16 {
    let (negative, exponent, mantissa) = g711_fields(!byte);
    let magnitude = (((2 * mantissa + 33) << exponent) - 33) << 2;
    if negative { -magnitude } else { magnitude }
}
