//! Modes in real time.

use std::f64::consts::{FRAC_PI_2, TAU};

use timbre_core::{Error, Model, check};
use timbre_kernels::fft::Complex64;
use timbre_kernels::poles::Pole;

use super::{Mode, Modes};

/// Plays [`Modes`] block by block, with the samples that [`synthesize`](super::synthesize) gives.
/// Only [`new`](Self::new) allocates, and nothing locks or panics.
///
/// ```
/// use timbre_pca::modal::{Mode, Modes, Player};
///
/// let bell = Modes::new(vec![Mode::new(440.0, 0.5, 8.0)], 1.0);
/// let (mut player, mut block) = (Player::new(&bell, 48_000.0)?, [0.0; 128]);
/// player.render_into(&mut block);
/// assert!(block.iter().any(|&sample| sample > 0.45));
/// assert_eq!(player.remaining_samples(), 48_000 - 128);
/// # Ok::<(), timbre_pca::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Player {
    modes: Vec<Ringing>,
    onset: usize,
    len: usize,
    played: usize,
}

#[derive(Debug, Clone)]
struct Ringing {
    pole: Pole,
    /// What `value` is multiplied by from one sample to the next.
    ratio: Complex64,
    value: Complex64,
}

impl Player {
    /// A player at the start of the sound.
    ///
    /// # Errors
    ///
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if a value is out of range, and
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) if the rate is.
    pub fn new(hit: &Modes, sample_rate_hz: f64) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        hit.check()?;
        let [len, onset] = [hit.duration_secs, hit.onset_secs]
            .map(|secs| (secs * sample_rate_hz).round() as usize);
        let ringing = |mode: &Mode| {
            let exponent =
                Complex64::new(-mode.decay_per_sec, TAU * mode.frequency_hz) / sample_rate_hz;
            let weight = mode.amplitude * Complex64::cis(mode.phase_rad - FRAC_PI_2);
            Ringing { pole: Pole { exponent, weight }, ratio: exponent.exp(), value: weight }
        };
        let heard = hit.modes.iter().filter(|mode| mode.frequency_hz < 0.5 * sample_rate_hz);
        Ok(Self { modes: heard.map(ringing).collect(), onset, len, played: 0 })
    }

    /// Overwrites `out` with the next samples. Past the end of the sound they are 0.
    pub fn render_into(&mut self, out: &mut [f32]) {
        out.fill(0.0);
        let count = out.len().min(self.remaining_samples());
        let sounding = &mut out[self.onset.saturating_sub(self.played).min(count)..count];
        let age = self.played.saturating_sub(self.onset);
        for Ringing { pole, ratio, value } in &mut self.modes {
            for sample in sounding.iter_mut().take(pole.life().saturating_sub(age)) {
                *sample += value.re as f32;
                *value *= *ratio;
            }
        }
        self.played += count;
    }

    /// How much of the sound is still to come.
    pub fn remaining_samples(&self) -> usize {
        self.len - self.played
    }

    /// Goes back to the start.
    pub fn reset(&mut self) {
        self.modes.iter_mut().for_each(|mode| mode.value = mode.pole.weight);
        self.played = 0;
    }
}
