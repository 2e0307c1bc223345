//! Whole numbers as bits, and bits as Base64 text.
//!
//! The numbers 0, −1, 1, … are folded (zigzag coded) to 0, 1, 2, …, and written in an exponential
//! Golomb code. The order of the code adapts to the earlier numbers in the same stream.

const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// No number lies further from 0.
pub(super) const MAX: i64 = 1 << 44;

/// A kind of number. Each kind adapts the order of its code separately.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Count,
    Time,
    Place,
    Skip,
    Step,
    Value,
    Phase,
    Frequency,
}

/// A writer or a reader, so that one function describes the format for both.
pub(super) trait Coder {
    /// A writer stores `number`. A reader gives the one that was stored, if there is any.
    fn pass(&mut self, stream: Stream, number: i64) -> Option<i64>;
}

/// Eight times the recent mean of each stream.
#[derive(Default)]
struct Orders([u64; 8]);

impl Orders {
    fn of(&self, stream: Stream) -> u32 {
        (self.0[stream as usize] / 10).max(1).ilog2()
    }

    fn learn(&mut self, stream: Stream, folded: u64) {
        let sum = &mut self.0[stream as usize];
        // One outlier must not lengthen all the codes that follow.
        *sum = *sum - sum.div_ceil(8) + folded.min(*sum + 16);
    }
}

#[derive(Default)]
pub(super) struct Writer {
    orders: Orders,
    text: String,
    pending: u128,
    count: u32,
}

impl Writer {
    pub(super) fn finish(mut self) -> String {
        self.push(0, 5);
        self.text
    }

    fn push(&mut self, bits: u64, count: u32) {
        (self.pending, self.count) = (self.pending << count | u128::from(bits), self.count + count);
        while self.count >= 6 {
            self.count -= 6;
            self.text.push(ALPHABET[(self.pending >> self.count) as usize % 64].into());
        }
    }
}

impl Coder for Writer {
    fn pass(&mut self, stream: Stream, number: i64) -> Option<i64> {
        let (number, order) = (number.clamp(-MAX, MAX), self.orders.of(stream));
        let folded = (number << 1 ^ number >> 63) as u64;
        let code = folded + (1 << order);
        self.push(code, 2 * code.ilog2() + 1 - order);
        self.orders.learn(stream, folded);
        Some(number)
    }
}

pub(super) struct Reader<'a> {
    orders: Orders,
    text: std::str::Bytes<'a>,
    /// The next bits, from the top down.
    pending: u128,
    count: u32,
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { orders: Orders::default(), text: text.bytes(), pending: 0, count: 0 }
    }
}

impl Coder for Reader<'_> {
    #[inline]
    fn pass(&mut self, stream: Stream, _: i64) -> Option<i64> {
        while self.count <= 122
            && let Some(letter) = self.text.next()
        {
            self.pending |= u128::from(digit(letter)?) << (122 - self.count);
            self.count += 6;
        }
        let (zeros, order) = (self.pending.leading_zeros(), self.orders.of(stream));
        let len = 2 * zeros + 1 + order;
        if zeros + order > MAX.ilog2() + 2 || len > self.count {
            return None;
        }
        let folded = (self.pending >> (128 - len)) as u64 - (1 << order);
        (self.pending, self.count) = (self.pending << len, self.count - len);
        self.orders.learn(stream, folded);
        Some((folded >> 1) as i64 ^ -((folded & 1) as i64))
    }
}

fn digit(letter: u8) -> Option<u8> {
    const DIGITS: [u8; 256] = {
        let (mut digits, mut i) = ([u8::MAX; 256], 0);
        while i < ALPHABET.len() {
            digits[ALPHABET[i] as usize] = i as u8;
            i += 1;
        }
        digits
    };
    Some(DIGITS[usize::from(letter)]).filter(|&digit| digit < 64)
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;

    #[test]
    fn small_numbers_have_their_known_codes() {
        let mut writer = Writer::default();
        [0, -1, 1, 0].iter().for_each(|&number| _ = writer.pass(Stream::Value, number));
        // 1, 010, 011, 1, and zeros to fill the last character.
        assert_eq!(writer.finish(), "pw");
    }

    proptest! {
        #![proptest_config(timbre_bench::seeded(256))]

        #[test]
        fn numbers_come_back(numbers in vec((-MAX..=MAX, 0..45), 0..200)) {
            let (mut writer, numbers) = (Writer::default(), numbers.iter().map(|(n, shift)| n >> shift));
            numbers.clone().for_each(|number| _ = writer.pass(Stream::Value, number));
            let text = writer.finish();
            let mut reader = Reader::new(&text);
            numbers.for_each(|number| assert_eq!(reader.pass(Stream::Value, 0), Some(number)));
            assert_eq!(reader.pass(Stream::Value, 0), None);
        }
    }
}
