//! Partials in real time.

use std::sync::Arc;

use timbre_core::render::{add_low_band, track};
use timbre_core::{Error, LowBand, Partial, Partials, check};
use timbre_kernels::oscillator::{BANK_BLOCK, play_block};
use timbre_kernels::sort_by_key;

use crate::SynthOptions;

/// Partials go to the oscillator bank in groups of this many, which fit on the stack.
const GROUP: usize = 32;

/// Plays [`Partials`] block by block, for real-time use. The sound is the same as from
/// [`synthesize`](crate::synthesize), except for rounding errors, which lie 74 dB down.
///
/// Only [`new`](Self::new) and `clone` allocate, and nothing locks or panics. Clones share the
/// partials, so a pool of players takes little memory.
///
/// ```
/// use timbre_ltf::{Partial, Partials, Player};
///
/// let tone = Partials::new(vec![Partial::new(vec![0.0, 1.0], vec![440.0; 2], vec![0.5; 2])?]);
/// let (mut player, mut block) = (Player::new(&tone, 48_000.0, &Default::default())?, [0.0; 128]);
/// player.render_into(&mut block);
/// assert!(block.iter().any(|&sample| sample > 0.49));
/// assert_eq!(player.remaining_samples(), 48_000 - 128);
/// # Ok::<(), timbre_ltf::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Player {
    /// In the order in which they start.
    partials: Arc<[Partial]>,
    low_band: Option<Arc<LowBand>>,
    sample_rate_hz: f64,
    len: usize,
    played: usize,
    /// How many partials have started.
    started: usize,
    /// For each partial that sounds, its index and how many of its points have been played. There
    /// is a place for every partial, and the first `sounding` are in use.
    places: Vec<(usize, usize)>,
    sounding: usize,
}

impl Player {
    /// A player at the start of the sound. It takes the phase from the options, and reports no
    /// progress.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) if the rate lies outside 1 kHz to
    /// 768 kHz.
    pub fn new(
        partials: &Partials,
        sample_rate_hz: f64,
        options: &SynthOptions,
    ) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        let mut voices = options.phased(partials.partials()).into_owned();
        sort_by_key(&mut voices, |partial| partial.times_secs()[0]);
        Ok(Self {
            places: vec![(0, 0); voices.len()],
            partials: voices.into(),
            low_band: partials.low_band().cloned().map(Arc::new),
            sample_rate_hz,
            len: (partials.duration_secs() * sample_rate_hz).round() as usize,
            played: 0,
            started: 0,
            sounding: 0,
        })
    }

    /// Overwrites `out` with the next samples. Past the end of the sound they are 0.
    pub fn render_into(&mut self, out: &mut [f32]) {
        out.fill(0.0);
        let count = out.len().min(self.remaining_samples());
        out[..count].chunks_mut(BANK_BLOCK).for_each(|block| self.add_block(block));
    }

    /// How much of the sound is still to come.
    pub fn remaining_samples(&self) -> usize {
        self.len - self.played
    }

    /// Goes back to the start.
    pub fn reset(&mut self) {
        (self.played, self.started, self.sounding) = (0, 0, 0);
    }

    fn add_block(&mut self, out: &mut [f32]) {
        let end_secs = (self.played + out.len()) as f64 / self.sample_rate_hz;
        while self.partials.get(self.started).is_some_and(|next| next.times_secs()[0] <= end_secs) {
            self.places[self.sounding] = (self.started, 0);
            (self.started, self.sounding) = (self.started + 1, self.sounding + 1);
        }
        let (mut block, mut kept) = ([0.0; BANK_BLOCK], 0);
        for first in (0..self.sounding).step_by(GROUP) {
            let count = GROUP.min(self.sounding - first);
            let mut tracks: [_; GROUP] = std::array::from_fn(|n| {
                let (partial, passed) = self.places[first + n.min(count - 1)];
                track(&self.partials[partial], passed)
            });
            play_block(
                &mut tracks[..count],
                self.played,
                self.sample_rate_hz,
                &mut block[..out.len()],
            );
            out.iter_mut().zip(&block).for_each(|(sum, sample)| *sum += sample);
            for (n, left) in tracks[..count].iter().map(|track| track.times_secs.len()).enumerate()
            {
                let partial = self.places[first + n].0;
                self.places[kept] = (partial, self.partials[partial].times_secs().len() - left);
                kept += usize::from(left > 1);
            }
        }
        if let Some(low_band) = &self.low_band {
            add_low_band(out, self.played, low_band, self.sample_rate_hz, 1.0);
        }
        (self.played, self.sounding) = (self.played + out.len(), kept);
    }
}
