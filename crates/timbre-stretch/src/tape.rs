//! A buffer of the latest samples of an endless signal.

/// Samples that are addressed by their place in the whole signal. Before its start, the signal is
/// silent.
#[derive(Debug, Clone)]
pub(crate) struct Tape {
    samples: Vec<f32>,
    /// At least this many samples before the end can be read.
    kept: usize,
    end: i64,
}

impl Tape {
    /// A tape that keeps `kept` samples, and takes up to `longest_piece` at a time.
    pub(crate) fn new(kept: usize, longest_piece: usize) -> Self {
        let mut tape = Self { samples: Vec::with_capacity(2 * kept + longest_piece), kept, end: 0 };
        tape.clear(0);
        tape
    }

    /// Forgets everything, and goes on at `end`.
    pub(crate) fn clear(&mut self, end: i64) {
        self.samples.clear();
        self.samples.resize(self.kept, 0.0);
        self.end = end;
    }

    /// Adds `len` samples of silence, and returns them for the caller to fill.
    pub(crate) fn extend(&mut self, len: usize) -> &mut [f32] {
        if self.samples.len() + len > self.samples.capacity() {
            self.samples.drain(..self.samples.len() - self.kept);
        }
        let old_len = self.samples.len();
        self.samples.resize(old_len + len, 0.0);
        self.end += len as i64;
        &mut self.samples[old_len..]
    }

    /// The place of the first sample that is not there yet.
    pub(crate) fn end(&self) -> i64 {
        self.end
    }

    /// Everything from `start` on.
    pub(crate) fn from(&self, start: i64) -> &[f32] {
        &self.samples[self.samples.len() - (self.end - start) as usize..]
    }

    /// The `len` samples whose middle is at `centre`.
    pub(crate) fn around(&self, centre: i64, len: usize) -> &[f32] {
        &self.from(centre - len as i64 / 2)[..len]
    }
}
