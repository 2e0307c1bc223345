//! Reading binary fields without running past the end.

/// The order of the bytes in a number.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Endian {
    Little,
    Big,
}

/// A cursor over bytes. Every read gives `None` if too few are left.
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    rest: &'a [u8],
    endian: Endian,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(bytes: &'a [u8], endian: Endian) -> Self {
        Self { rest: bytes, endian }
    }

    /// The bytes that have not been read.
    pub(crate) fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub(crate) fn take(&mut self, len: u64) -> Option<&'a [u8]> {
        self.rest.split_off(..usize::try_from(len).ok()?)
    }

    /// Takes `len` bytes, or all that are left if those are fewer.
    pub(crate) fn take_up_to(&mut self, len: u64) -> &'a [u8] {
        self.take(len).unwrap_or_else(|| std::mem::take(&mut self.rest))
    }

    /// A four-character code.
    pub(crate) fn tag(&mut self) -> Option<[u8; 4]> {
        self.take(4)?.try_into().ok()
    }

    pub(crate) fn u8(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    pub(crate) fn u16(&mut self) -> Option<u16> {
        self.big_endian().map(u16::from_be_bytes)
    }

    pub(crate) fn u32(&mut self) -> Option<u32> {
        self.big_endian().map(u32::from_be_bytes)
    }

    pub(crate) fn u64(&mut self) -> Option<u64> {
        self.big_endian().map(u64::from_be_bytes)
    }

    fn big_endian<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes: [u8; N] = self.take(N as u64)?.try_into().ok()?;
        if self.endian == Endian::Little {
            bytes.reverse();
        }
        Some(bytes)
    }
}
