//! New hits in real time.

mod options;
mod ring;
mod stock;
mod strike;
mod voice;

use timbre_core::Error;
use timbre_kernels::Random;

use super::CompactModel;
pub use options::{PlayerOptions, Trigger};
pub(super) use stock::Stock;
pub(super) use strike::Strike;
pub(super) use voice::Voice;

/// Plays new hits of a [`CompactModel`] on an audio thread, many at once and no two alike.
///
/// Only [`new`](Self::new) allocates, and nothing else locks or panics. The sound does not depend
/// on the sizes of the blocks. There is no limiter: hits add up, and new noise may peak a few
/// decibels above the recordings.
///
/// ```
/// use timbre_pca::impacts::{CompactModel, Player, Recording, Trigger};
///
/// // A burst of noise stands in for a recorded footstep.
/// let step: Vec<f32> = (0..4000u32).map(|n| (n.pow(2) as f32).sin() * 0.998f32.powi(n as i32)).collect();
/// let model = CompactModel::learn(&Recording::split(&step, 44_100.0, &[])?)?;
/// let mut player = Player::new(&model, 48_000.0, &Default::default())?;
///
/// // In the callback:
/// let (mut left, mut right) = ([0.0; 256], [0.0; 256]);
/// player.trigger(100, &Trigger::default().strength(0.8).semitones(-2.0).pan(-1.0))?;
/// player.render_stereo_into(&mut left, &mut right);
/// assert!(left[..100] == [0.0; 100] && left.iter().any(|&sample| sample > 0.1));
/// assert!(right.iter().all(|sample| sample.abs() < 1e-6));
/// # Ok::<(), timbre_pca::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Player {
    stock: Stock,
    options: PlayerOptions,
    /// Twice `max_hits`, so that a stolen voice can fade out while the next hit starts.
    voices: Vec<Voice>,
    triggered: u64,
    last_outline: Option<usize>,
}

impl Player {
    /// A silent player. The first player at a sample rate takes about 20 ms to precompute 2 MB of
    /// noise, which later players at that rate share.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a rate or an option out of range, and
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if the model was deserialised from bad
    /// values.
    pub fn new(
        model: &CompactModel,
        sample_rate_hz: f64,
        options: &PlayerOptions,
    ) -> Result<Self, Error> {
        options.check()?;
        let stock = Stock::new(model, sample_rate_hz)?;
        let voices = vec![Voice::new(sample_rate_hz); 2 * options.max_hits];
        Ok(Self { stock, options: options.clone(), voices, triggered: 0, last_outline: None })
    }

    /// Starts a new hit `offset_samples` into the next block, or in a later one. Its onset follows
    /// within a millisecond. If `max_hits` hits are already sounding, the faintest fades out in
    /// 5 ms.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a value of the trigger out of range.
    pub fn trigger(&mut self, offset_samples: usize, trigger: &Trigger) -> Result<(), Error> {
        trigger.check()?;
        if trigger.strength == 0.0 {
            return Ok(());
        }
        let fainter = |a: &&mut Voice, b: &&mut Voice| a.claim().total_cmp(&b.claim());
        if self.voices.iter().filter(|voice| voice.is_held()).count() >= self.options.max_hits {
            let held = self.voices.iter_mut().filter(|voice| voice.is_held());
            held.min_by(fainter).into_iter().for_each(Voice::release);
        }
        let mut random = Random::new(self.options.seed, self.triggered);
        let variation = self.options.variation as f32;
        let strike = Strike::draw(&self.stock, variation, self.last_outline, &mut random);
        if let Some(voice) = self.voices.iter_mut().filter(|voice| !voice.is_held()).min_by(fainter)
        {
            voice.start(&self.stock, &strike, trigger, &mut random);
            voice.delay(offset_samples);
        }
        (self.triggered, self.last_outline) =
            (self.triggered.wrapping_add(1), Some(strike.outline));
        Ok(())
    }

    /// Overwrites `out`, which may have any length, with the next samples. The output is mono, so
    /// pan is ignored.
    pub fn render_into(&mut self, out: &mut [f32]) {
        out.fill(0.0);
        self.voices.iter_mut().for_each(|voice| voice.add_to(&self.stock, out, None));
    }

    /// Overwrites `left` and `right` with the next samples in stereo. A centred hit is as loud in
    /// each channel as it is in mono, and a hit panned fully to one side is 3 dB louder there. If
    /// one slice is longer, the rest of it is silent.
    pub fn render_stereo_into(&mut self, left: &mut [f32], right: &mut [f32]) {
        left.fill(0.0);
        right.fill(0.0);
        let len = left.len().min(right.len());
        for voice in &mut self.voices {
            voice.add_to(&self.stock, &mut left[..len], Some(&mut right[..len]));
        }
    }

    /// The number of hits that sound or are yet to start.
    pub fn active_hits(&self) -> usize {
        self.voices.iter().filter(|voice| voice.is_active()).count()
    }

    /// Falls silent at once, and restarts the seed's sequence of hits.
    pub fn reset(&mut self) {
        self.voices.iter_mut().for_each(Voice::stop);
        (self.triggered, self.last_outline) = (0, None);
    }
}
