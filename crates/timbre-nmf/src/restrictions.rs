//! The settings that shape activations.

use timbre_core::{Error, check};

use crate::Kernel;

/// Rules that keep the corpus recognisable in a mosaic (Buch, equations 4 to 6). They limit how
/// soon a template repeats and how many sound at once, and favour playing templates in their order.
///
/// Before update `k` of `K`, counted from 0, and with `ramp = 1 − (k + 1) / K`:
///
/// ```text
/// repetition   H[t][l] ← ramp · H[t][l]   unless it is the largest of H[t − r ..= t + r][l]
/// polyphony    H[t][l] ← ramp · H[t][l]   unless it is among the p largest of H[t]
/// continuity   H ← H ∗ kernel
/// ```
///
/// Two things differ from the paper. The kernel never carries an activation from one sound of a
/// corpus into another, and a frame that would be left with nothing keeps its largest activation.
///
/// The default has `r = 3`, `p = 4` and a diagonal of 7.
#[derive(Debug, Clone, PartialEq)]
pub struct Restrictions {
    pub(crate) repetition_frames: Option<usize>,
    pub(crate) polyphony: Option<usize>,
    pub(crate) continuity: Option<Kernel>,
    pub(crate) last_only: bool,
}

impl Default for Restrictions {
    fn default() -> Self {
        Self::none().repetition_frames(3).polyphony(4).continuity(Kernel::diagonal(7))
    }
}

impl Restrictions {
    /// No restrictions, to which the setters add.
    pub fn none() -> Self {
        Self { repetition_frames: None, polyphony: None, continuity: None, last_only: false }
    }

    /// Keeps a template from sounding again within this many frames, from 1 to 1024.
    #[must_use]
    pub fn repetition_frames(mut self, frames: usize) -> Self {
        self.repetition_frames = Some(frames);
        self
    }

    /// Keeps at most this many templates in a frame, before the kernel spreads them. It is at least
    /// 1, and more than there are templates restricts nothing.
    #[must_use]
    pub fn polyphony(mut self, templates: usize) -> Self {
        self.polyphony = Some(templates);
        self
    }

    /// Spreads each activation into this shape.
    #[must_use]
    pub fn continuity(mut self, kernel: Kernel) -> Self {
        self.continuity = Some(kernel);
        self
    }

    /// Restricts only the last iteration, as Buch's "fast" variants do. Diagonals then have just
    /// the kernel's length. It is off by default.
    #[must_use]
    pub fn last_only(mut self, last_only: bool) -> Self {
        self.last_only = last_only;
        self
    }

    pub(crate) fn any(&self) -> bool {
        self.repetition_frames.is_some() || self.polyphony.is_some() || self.continuity.is_some()
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        let [frames, templates] = [self.repetition_frames, self.polyphony].map(|n| n.unwrap_or(1));
        check::option("repetition_frames", frames as f64, 1.0..=1024.0)?;
        check::option("polyphony", templates as f64, 1.0..=f64::INFINITY)?;
        self.continuity.iter().try_for_each(|kernel| kernel.taps().map(drop))
    }
}
