//! Editing a whole recording.

use timbre_core::{Error, check};
use timbre_kernels::peak;

use crate::course::Course;
use crate::options::Options;
use crate::stretcher::Stretcher;

/// The curves are followed in steps of this length.
const BLOCK_SECS: f64 = 0.0015;
const BLOCKS_PER_REPORT: usize = 256;

/// Shifts and stretches a mono sound.
///
/// The result is as long as the input times the stretch, to the nearest sample, and has no delay.
/// An edit that changes nothing gives the input back. Apart from the result, it needs under 1 MB
/// for each channel at 48 kHz, whatever the length.
///
/// # Errors
/// If an option or the sample rate is out of range, the sound is empty or not finite, the sound or
/// the result exceeds the [`Limits`](timbre_core::Limits), or the edit is cancelled.
pub fn edit(samples: &[f32], sample_rate_hz: f64, options: &Options) -> Result<Vec<f32>, Error> {
    Ok(edit_slices(&[samples], sample_rate_hz, options)?.swap_remove(0))
}

/// Like [`edit`], for several channels of equal length. One analysis guides them all, so each
/// source stays where it is between the loudspeakers.
///
/// # Errors
/// Those of [`edit`], and if there are no channels or their lengths differ.
pub fn edit_channels(
    channels: &[impl AsRef<[f32]>],
    sample_rate_hz: f64,
    options: &Options,
) -> Result<Vec<Vec<f32>>, Error> {
    edit_slices(&channels.iter().map(AsRef::as_ref).collect::<Vec<_>>(), sample_rate_hz, options)
}

fn edit_slices(
    input: &[&[f32]],
    sample_rate_hz: f64,
    options: &Options,
) -> Result<Vec<Vec<f32>>, Error> {
    options.check()?;
    check::sound_channels(input, sample_rate_hz)?;
    let course = Course::new(options, input[0].len(), sample_rate_hz);
    let len = course.output_len();
    check::channel_lengths(input.len(), len)?;
    if course.changes_nothing() {
        options.progress.report(len, len)?;
        return Ok(input.iter().map(|channel| channel.to_vec()).collect());
    }

    let mut stretcher = Stretcher::without_curves(sample_rate_hz, input.len(), options)?;
    // Scaling by a power of two brings any sound near full scale with no rounding, so the edit
    // works alike at every level.
    let top = input.iter().map(|channel| peak(channel)).fold(f32::MIN_POSITIVE, f32::max);
    let gain = (-top.log2().round()).exp2();
    let mut taken = stretcher.look_ahead(input, gain);
    let mut output: Vec<_> = input.iter().map(|_| vec![0.0; len]).collect();
    let block_len = (BLOCK_SECS * sample_rate_hz).ceil() as usize;
    for (block, start) in (0..len).step_by(block_len).enumerate() {
        if block % BLOCKS_PER_REPORT == 0 {
            options.progress.report(start, len)?;
        }
        let end = (start + block_len).min(len);
        let [from, to] = [start, end].map(|place| course.input_place(place));
        stretcher.head_for(to, end - start, course.semitones((from + to) / 2.0));
        taken = stretcher.run(input, taken, &mut output, start..end);
    }
    output.iter_mut().for_each(|channel| channel.iter_mut().for_each(|sample| *sample /= gain));
    options.progress.report(len, len)?;
    Ok(output)
}
