//! Gathering a track's packets from the places that an index gives.

/// The index lists uncompressed sound one sample frame at a time. They are gathered into packets of
/// this many.
const BLOCK_INSTANTS: u64 = 4096;

pub(super) struct Packets<'a> {
    pub(super) found: Vec<&'a [u8]>,
    file: &'a [u8],
    /// The size of one sample of all channels, if the sound is not compressed.
    pub(super) instant_bytes: Option<u64>,
    /// How many of the file's bytes are not yet in a packet. An index that listed the same bytes
    /// again and again could otherwise describe days of sound.
    unused: usize,
}

impl<'a> Packets<'a> {
    pub(super) fn new(file: &'a [u8], instant_bytes: Option<u64>) -> Self {
        Self { found: Vec::new(), file, instant_bytes, unused: file.len() }
    }

    /// Adds `count` packets of one `size` from `offset` on. `None` if not all are in the file.
    pub(super) fn add(&mut self, offset: u64, count: u32, size: u64) -> Option<()> {
        let bytes = u64::from(count).checked_mul(size)?;
        let rest = self.file.get(usize::try_from(offset).ok()?..)?;
        let present = bytes.min(rest.len() as u64);
        let run = &rest[..(present - present.checked_rem(size).unwrap_or(0)) as usize];
        self.unused = self.unused.checked_sub(run.len())?;
        let block = self.instant_bytes.map_or(size, |bytes| bytes * BLOCK_INSTANTS);
        self.found.extend(run.chunks(block.max(1) as usize));
        (present == bytes).then_some(())
    }
}
