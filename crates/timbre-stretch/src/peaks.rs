//! Splitting a spectrum into peaks, each of which is treated as one sound.

use timbre_kernels::fft::Complex32;

/// The largest make-up gain. Agreement is measured over the whole window, so a low one overstates
/// what is lost in the middle of the frame.
const MAX_MAKE_UP: f32 = 1.2;

/// The bins between two valleys of a spectrum, and what is done to them.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Peak {
    pub(crate) power: f32,
    /// Its mean frequency, weighted by power.
    pub(crate) hz: f32,
    /// The phase rotation, as a complex number of magnitude 1.
    pub(crate) turn: Complex32,
    /// How well the peak matches the last frame once it is rotated, from 0 to 1.
    pub(crate) agreement: f32,
    pub(crate) gain: f32,
    /// How much of the change at its frequency is made through this window, and not the other.
    pub(crate) share: f32,
}

impl Peak {
    /// Leaves the peak as it is in the input.
    pub(crate) fn straighten(&mut self) {
        (self.turn, self.agreement) = (Complex32::ONE, 1.0);
    }
}

/// The peaks of one frame, from low to high.
#[derive(Debug, Clone)]
pub(crate) struct Peaks {
    pub(crate) bin_hz: f32,
    pub(crate) list: Vec<Peak>,
    /// The index in `list` for each bin.
    owners: Vec<u32>,
}

impl Peaks {
    pub(crate) fn new(bins: usize, bin_hz: f32) -> Self {
        Self { bin_hz, list: Vec::with_capacity(bins), owners: vec![0; bins] }
    }

    /// Finds the peaks of `powers`, with nothing done to them yet.
    pub(crate) fn find(&mut self, powers: &[f32]) {
        // A valley belongs to its stronger neighbour. There are no branches here, as in noise the
        // processor could not predict them.
        self.owners.fill(0);
        for (starts, p) in self.owners[2..].iter_mut().zip(powers.windows(4)) {
            let after_valley = (p[1] < p[0]) & (p[1] <= p[2]) & (p[2] < p[0]);
            let at_valley = (p[2] < p[1]) & (p[2] <= p[3]) & (p[1] <= p[3]);
            *starts = u32::from(after_valley | at_valley);
        }
        let mut last = 0;
        for owner in &mut self.owners {
            last += *owner;
            *owner = last;
        }

        self.list.clear();
        self.list.resize(last as usize + 1, Peak::default());
        for (bin, (&owner, &power)) in (0..).zip(self.owners.iter().zip(powers)) {
            let peak = &mut self.list[owner as usize];
            peak.power += power;
            peak.hz += power * bin as f32;
        }
        for peak in &mut self.list {
            peak.hz = self.bin_hz * (peak.hz / peak.power.max(f32::MIN_POSITIVE));
        }
    }

    /// Sets each peak's turn to the direction of the sum of its bins' `votes`, whose magnitudes are
    /// at most `lengths`.
    pub(crate) fn turn_to(&mut self, votes: &[Complex32], lengths: &[f32]) {
        for (&owner, (vote, length)) in self.owners.iter().zip(votes.iter().zip(lengths)) {
            let peak = &mut self.list[owner as usize];
            peak.turn += vote;
            peak.agreement += length;
        }
        for peak in &mut self.list {
            // A vote is a power, and its own square may not fit single precision.
            let mean = peak.turn / peak.agreement;
            let length = mean.norm_sqr().sqrt();
            if length.is_normal() {
                (peak.turn, peak.agreement) = (mean / length, length.min(1.0));
            } else {
                peak.straighten();
            }
        }
    }

    /// Raises each peak by what it loses when frames that reach over `hops` each way are averaged.
    pub(crate) fn make_up_for_averaging(&mut self, hops: f32) {
        // Frames that have nothing in common keep this share of their power.
        let least_kept = 0.75 / hops;
        for Peak { agreement, gain, .. } in &mut self.list {
            // Frames that lie further apart agree less.
            let alike = *agreement / (*agreement + hops * (1.0 - *agreement));
            *gain = (least_kept + (1.0 - least_kept) * alike).sqrt().recip().min(MAX_MAKE_UP);
        }
    }

    /// The index in `list` of each bin's peak.
    pub(crate) fn owners(&self) -> impl Iterator<Item = usize> {
        self.owners.iter().map(|&owner| owner as usize)
    }

    /// The peak that `hz` belongs to.
    pub(crate) fn at(&self, hz: f32) -> &Peak {
        let bin = ((hz / self.bin_hz + 0.5) as usize).min(self.owners.len() - 1);
        &self.list[self.owners[bin] as usize]
    }
}
