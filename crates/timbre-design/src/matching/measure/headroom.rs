//! Keeping a match from peaking above its recording.

use timbre_core::Error;
use timbre_kernels::peak;

use crate::{Contact, Parameter, Patch, SynthOptions, synthesize};

/// The most by which a match peaks above the recording, which is 1.5 dB.
const HEADROOM: f32 = 1.19;

/// The most rounds that each take a decibel from the noise around the peaks.
const ROUNDS: usize = 6;

/// Lowers the noise wherever the patch peaks too high, and then the gain if that was not enough.
/// Returns the patch's sound from before the gain was lowered.
///
/// A recording has often been through a limiter, so noise of the same power peaks higher than it
/// does.
pub(in crate::matching) fn hold_peak(
    patch: &mut Patch,
    recorded: f32,
    rate_hz: f64,
    options: &SynthOptions,
) -> Result<Vec<f32>, Error> {
    let highest = HEADROOM * recorded;
    let mut sound = synthesize(patch, rate_hz, options)?;
    for _ in 0..ROUNDS {
        let over = (0..sound.len()).filter(|&n| sound[n].abs() > highest);
        if !lower_noise(patch, over.map(|n| n as f64 / rate_hz)) {
            break;
        }
        sound = synthesize(patch, rate_hz, options)?;
    }
    patch.gain = Parameter::Gain.held(patch.gain * f64::from((highest / peak(&sound)).min(1.0)));
    Ok(sound)
}

/// Lowers the noise by 1 dB at the breakpoints on both sides of each of `times_secs`. Returns
/// whether it lowered any.
fn lower_noise(patch: &mut Patch, times_secs: impl Iterator<Item = f64>) -> bool {
    let Some(noise) = &mut patch.noise else { return false };
    let mut rows = std::collections::BTreeSet::new();
    for secs in times_secs {
        let (course, secs) = match patch.contact {
            Contact::Impact(_) => {
                let blow =
                    patch.gesture.partition_point(|blow| blow.time_secs <= secs).saturating_sub(1);
                let stretch = patch.resonator.decay_secs / noise.decay_secs;
                (blow, (secs - patch.gesture[blow].time_secs) / stretch)
            }
            Contact::Friction(_) => (0, secs),
        };
        let times = &noise.courses[course].times_secs;
        let next = times.partition_point(|&time| time <= secs);
        rows.extend([next.saturating_sub(1), next.min(times.len() - 1)].map(|row| (course, row)));
    }
    for &(course, row) in &rows {
        noise.courses[course].levels_db[row].iter_mut().for_each(|db| *db = (*db - 1).max(-200));
    }
    !rows.is_empty()
}
