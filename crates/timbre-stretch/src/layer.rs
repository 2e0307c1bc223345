//! The analysis and resynthesis of a frame with one of the two window lengths.

use timbre_kernels::fft::{Complex32, InverseRealFft, fast_len};
use timbre_kernels::fill_hann;

use crate::attacks::Attacks;
use crate::onsets::Between;
use crate::pair::PairFft;
use crate::peaks::{Peak, Peaks};
use crate::sizes::Sizes;
use crate::tape::Tape;

/// When the top of the spectrum is removed, the cut fades over this fraction of the remaining band.
const TOP_FADE: f32 = 0.03;

/// The spectra of a frame up to some frequency, and the change that they are to undergo.
#[derive(Debug)]
pub(crate) struct Layer {
    window: Vec<f32>,
    /// The gains that undo the window and the scaling of the transforms, as far as a frame can
    /// reach.
    unwindow: Vec<f32>,
    forward: PairFft,
    inverse: InverseRealFft,
    /// One for each channel.
    spectra: Vec<Vec<Complex32>>,
    /// One channel's spectrum at the place in the input that continues the last frame.
    wanted: Vec<Complex32>,
    /// Summed over the channels.
    pub(crate) powers: Vec<f32>,
    pub(crate) peaks: Peaks,
    attacks: Attacks,
    /// The phase rotation of each bin in the last frame.
    turns: Vec<Complex32>,
    /// The rotation that each bin asks for, weighted by its power and summed over the channels.
    votes: Vec<Complex32>,
    /// The magnitude that each vote would have if all channels agreed.
    lengths: Vec<f32>,
    /// Each bin times its entry here is the correction to add to that bin.
    changes: Vec<Complex32>,
}

impl Layer {
    pub(crate) fn new(sizes: Sizes, window_len: usize, top_hz: f32, channels: usize) -> Self {
        let size = fast_len(window_len);
        let bin_hz = sizes.sample_rate_hz as f32 / size as f32;
        let bins = ((top_hz / bin_hz) as usize).min(size / 2) + 1;
        let mut window = vec![0.0; window_len];
        fill_hann(&mut window);
        let middle = &window[window_len / 2 - sizes.longest_reach..][..2 * sizes.longest_reach];
        Self {
            unwindow: middle.iter().map(|weight| (weight * size as f32).recip()).collect(),
            window,
            forward: PairFft::new(size),
            inverse: InverseRealFft::new(size),
            spectra: vec![vec![Complex32::ZERO; bins]; channels],
            wanted: vec![Complex32::ZERO; bins],
            powers: vec![0.0; bins],
            peaks: Peaks::new(bins, bin_hz),
            attacks: Attacks::new(bins, sizes.longest_hop, window_len),
            turns: vec![Complex32::ONE; bins],
            votes: vec![Complex32::ZERO; bins],
            lengths: vec![0.0; bins],
            changes: vec![Complex32::ZERO; bins],
        }
    }

    pub(crate) fn reset(&mut self) {
        self.turns.fill(Complex32::ONE);
        self.attacks.reset();
    }

    /// Finds the peaks of the frame at `centre`, and rotates them to the phases that the last frame
    /// would have reached had it gone on to `sequel`.
    pub(crate) fn analyze(&mut self, input: &[Tape], centre: i64, sequel: i64) {
        self.powers.fill(0.0);
        self.lengths.fill(0.0);
        self.votes.fill(Complex32::ZERO);
        for (tape, spectrum) in input.iter().zip(&mut self.spectra) {
            let pieces = [centre, sequel].map(|place| tape.around(place, self.window.len()));
            self.forward.transform(pieces, &self.window, [spectrum, &mut self.wanted]);
            for (vote, (z, x)) in self.votes.iter_mut().zip(self.wanted.iter().zip(&*spectrum)) {
                *vote += z * x.conj();
            }
            for (powers, bins) in
                [(&mut self.powers, &*spectrum), (&mut self.lengths, &self.wanted)]
            {
                powers.iter_mut().zip(bins).for_each(|(power, bin)| *power += bin.norm_sqr());
            }
        }
        self.peaks.find(&self.powers);
        self.lengths.iter_mut().zip(&self.powers).for_each(|(z, x)| *z = z.sqrt() * x.sqrt());
        self.votes.iter_mut().zip(&self.turns).for_each(|(vote, turn)| *vote *= turn);
        self.peaks.turn_to(&self.votes, &self.lengths);
        // A DC offset has no phase to rotate. The window puts a third of its power in the second
        // bin.
        let lowest = &mut self.peaks.list[0];
        if lowest.hz < 0.7 * self.peaks.bin_hz {
            lowest.straighten();
        }
    }

    pub(crate) fn straighten_attacks(&mut self, place: Between) {
        self.attacks.straighten(place, &self.powers, &mut self.peaks);
    }

    /// Works out each bin's correction from its peak's turn, gain and share, and removes what lies
    /// above `top_hz`.
    pub(crate) fn settle(&mut self, top_hz: f32) {
        let top = top_hz / self.peaks.bin_hz;
        let whole_bins = (((1.0 - TOP_FADE) * top) as usize).min(self.powers.len());
        let change = |peak: &Peak, kept: f32| (peak.turn * (kept * peak.gain) - 1.0) * peak.share;
        let peaks = self.peaks.owners().map(|owner| &self.peaks.list[owner]);
        let mut bins = peaks.zip(self.turns.iter_mut().zip(&mut self.changes));
        for (peak, (turn, out)) in bins.by_ref().take(whole_bins) {
            (*turn, *out) = (peak.turn, change(peak, 1.0));
        }
        let slope = (TOP_FADE * top).recip();
        for ((peak, (turn, out)), bin) in bins.zip(whole_bins as u32..) {
            (*turn, *out) = (peak.turn, change(peak, (slope * (top - bin as f32)).clamp(0.0, 1.0)));
        }
    }

    /// Adds this layer's change to `piece`, which starts `before` samples ahead of the frame's
    /// centre in `channel`.
    pub(crate) fn add_change(&mut self, channel: usize, before: usize, piece: &mut [f32]) {
        let samples = self.inverse.transform(|bins| {
            let (changed, rest) = bins.split_at_mut(self.changes.len());
            for (bin, (x, change)) in
                changed.iter_mut().zip(self.spectra[channel].iter().zip(&self.changes))
            {
                *bin = x * change;
            }
            rest.fill(Complex32::ZERO);
        });
        let changes = &samples[self.window.len() / 2 - before..];
        let weights = &self.unwindow[self.unwindow.len() / 2 - before..];
        for (out, (sample, weight)) in piece.iter_mut().zip(changes.iter().zip(weights)) {
            *out += sample * weight;
        }
    }
}
