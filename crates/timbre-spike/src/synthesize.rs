//! From spikes back to sound.

use timbre_core::{Error, Model, Progress, check};

use crate::Code;
use crate::gammatone::Gammatone;
use crate::subtract::subtract;

/// Options for [`synthesize`].
#[derive(Debug, Clone, Default)]
pub struct SynthOptions {
    progress: Progress,
}

impl SynthOptions {
    /// Watches or cancels the synthesis.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress }
    }
}

/// Plays a code: the sum of its offset and its spikes, for the code's duration.
///
/// A spike may have any frequency, and may start between two samples. Those from half the sample
/// rate up are left out.
///
/// # Errors
/// [`InvalidModel`](crate::ErrorKind::InvalidModel) if a value is out of range,
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) if the sample rate is out of range,
/// [`TooLarge`](crate::ErrorKind::TooLarge) past 2²⁸ samples, and
/// [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn synthesize(
    code: &Code,
    sample_rate_hz: f64,
    options: &SynthOptions,
) -> Result<Vec<f32>, Error> {
    check::sample_rate(sample_rate_hz)?;
    code.check()?;
    let len = (code.duration_secs * sample_rate_hz).round() as usize;
    check::length(len)?;

    let mut sound = vec![code.offset as f32; len];
    for (done, spike) in code.spikes.iter().enumerate() {
        options.progress.report(done, code.spikes.len())?;
        let start = spike.time_secs * sample_rate_hz;
        if spike.frequency_hz >= 0.5 * sample_rate_hz || start.ceil() >= len as f64 {
            continue;
        }
        let atom = Gammatone::new(spike.frequency_hz, sample_rate_hz, start.ceil() - start);
        // A negative value casts to 0. So this skips into the sound if the spike starts after 0,
        // and into the atom if it starts before.
        let under = &mut sound[start.ceil() as usize..];
        let heard = atom.samples.get(-start.ceil() as usize..).unwrap_or_default();
        let amplitude = (spike.amplitude * sample_rate_hz.sqrt()) as f32;
        subtract(&heard[..heard.len().min(under.len())], -amplitude, under);
    }
    options.progress.report(1, 1)?;
    Ok(sound)
}
