//! Where in a recording a hit lies.

use timbre_core::{Error, ErrorKind, check};

/// A hit starts where it first reaches this share of its peak.
const ONSET_SHARE: f32 = 0.1;

/// It ends where it last reaches this share, which is −80 dB.
const END_SHARE: f32 = 1e-4;

/// The longest hit, from its onset to its end.
pub(crate) const MAX_HIT_SECS: f64 = 20.0;

/// A recording of one hit, with its DC offset removed and scaled to a peak of 1.
pub(crate) struct Located {
    /// From the start of the recording to the end of the hit.
    pub(crate) samples: Vec<f32>,
    pub(crate) onset: usize,
    pub(crate) peak: f32,
}

impl Located {
    /// Checks the sound. `None` for silence or a constant.
    pub(crate) fn find(sound: &[f32], sample_rate_hz: f64) -> Result<Option<Self>, Error> {
        check::sound(sound, sample_rate_hz)?;
        let Some(Normalized { mut samples, peak }) = normalized(sound) else { return Ok(None) };
        let onset = samples.iter().take_while(|sample| sample.abs() < ONSET_SHARE).count();
        let tail = samples.iter().rev().take_while(|sample| sample.abs() < END_SHARE).count();
        samples.truncate(sound.len() - tail);

        let secs = (samples.len() - onset) as f64 / sample_rate_hz;
        if secs > MAX_HIT_SECS {
            let message = format!("the hit lasts {secs:.1} s; the limit is {MAX_HIT_SECS} s");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        Ok(Some(Self { samples, onset, peak }))
    }
}

/// A sound with its DC offset removed, and scaled to a peak of 1.
pub(crate) struct Normalized {
    pub(crate) samples: Vec<f32>,
    /// What the peak was.
    pub(crate) peak: f32,
}

/// `None` for silence or a constant. The sound is not empty.
pub(crate) fn normalized(sound: &[f32]) -> Option<Normalized> {
    let mut samples = sound.to_vec();
    // The median serves as the offset. Subtracting the mean would leave an offset in the silence
    // around an asymmetric hit.
    let median = *samples.select_nth_unstable_by(sound.len() / 2, f32::total_cmp).1;
    samples.iter_mut().zip(sound).for_each(|(out, sample)| *out = sample - median);
    let peak = timbre_kernels::peak(&samples);
    (peak > 0.0).then(|| {
        samples.iter_mut().for_each(|sample| *sample /= peak);
        Normalized { samples, peak }
    })
}
