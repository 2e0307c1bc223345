//! Cutting a sound into overlapping frames.

pub(super) const HOPS_PER_WINDOW: usize = 4;

/// Copies the samples around `centre` into `frame`, with silence beyond the sound's ends.
pub(super) fn read_frame(sound: &[f32], centre: usize, frame: &mut [f32]) {
    let half = frame.len() / 2;
    let inside = sound.get(centre.saturating_sub(half)..).unwrap_or_default();
    frame.fill(0.0);
    let frame = &mut frame[half.saturating_sub(centre)..];
    let len = frame.len().min(inside.len());
    frame[..len].copy_from_slice(&inside[..len]);
}
