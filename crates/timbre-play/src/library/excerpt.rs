//! The part of a sample that is played, as a sampler would play it.

use std::ops::Range;

use timbre_core::{Error, ErrorKind, Zone, check};

/// The note starts this long before the first sample that has this share of its peak.
const LEAD_SECS: f64 = 0.005;
const ONSET: f32 = 0.02;

/// A shorter loop is repeated until it is this long, so that its partials can be measured.
const MIN_LOOP_SECS: f64 = 0.3;

pub(super) struct Excerpt {
    pub(super) samples: Vec<f32>,
    pub(super) rate_hz: f64,
    /// The loop, which ends where `samples` does.
    pub(super) looped: Option<Range<usize>>,
}

impl Excerpt {
    /// A loop that lies outside the file is ignored, as samplers do.
    pub(super) fn of(samples: &[f32], rate_hz: f64, zone: &Zone) -> Result<Self, Error> {
        check::sound(samples, rate_hz)?;
        check::option("gain_db", zone.gain_db, -1000.0..=240.0)?;
        zone.release_secs
            .iter()
            .try_for_each(|&secs| check::option("release_secs", secs, 0.0..=100.0))?;
        let (start, mut end) = (zone.span.start, zone.span.end.min(samples.len()));
        if start >= end {
            let message = format!("its zone starts at sample {start}, but the sound ends at {end}");
            return Err(Error::new(ErrorKind::TooShort, message));
        }
        let looped = zone.looped.as_ref().map(|looped| looped.start..looped.end.min(end));
        let looped =
            looped.filter(|looped| !looped.is_empty() && looped.end > start && !zone.key_off);
        end = looped.as_ref().map_or(end, |looped| looped.end);
        let mut played = samples[start..end].to_vec();
        let looped = looped.map(|looped| {
            let len = looped.len() * ((MIN_LOOP_SECS * rate_hz) as usize).div_ceil(looped.len());
            // A loop from the very start needs something before it to fade from.
            let is_ready = len == looped.len() && looped.start > start + len / 4;
            played.extend(samples[looped].iter().cycle().take(if is_ready { 0 } else { len }));
            played.len() - len..played.len()
        });
        let gain = 10f64.powf(zone.gain_db / 20.0) as f32;
        played.iter_mut().for_each(|sample| *sample *= gain);
        Ok(Self { samples: played, rate_hz, looped })
    }

    pub(super) fn count(&self, secs: f64) -> usize {
        (secs * self.rate_hz) as usize
    }

    /// Cuts off the silence before the note.
    pub(super) fn trim(&mut self) {
        let level = timbre_kernels::Level::of(&self.samples);
        let is_heard = |sample: &f32| (sample - level.mean).abs() >= ONSET * level.swing;
        let onset = self.samples.iter().position(is_heard).unwrap_or(0);
        let cut = onset.min(self.looped.as_ref().map_or(onset, |looped| looped.start));
        let cut = cut.saturating_sub(self.count(LEAD_SECS));
        self.samples.drain(..cut);
        self.looped.iter_mut().for_each(|looped| *looped = looped.start - cut..looped.end - cut);
    }

    /// Ends a looped note as a sampler does: it goes on for `secs` while it falls by 60 dB.
    pub(super) fn release(&mut self, secs: f64) {
        let (Some(looped), len) = (self.looped.take(), self.count(secs)) else { return };
        let fall = |(n, sample): (usize, &f32)| sample * 1e-3f32.powf(n as f32 / len as f32);
        let tail: Vec<f32> =
            self.samples[looped].iter().cycle().take(len).enumerate().map(fall).collect();
        self.samples.extend(tail);
    }

    /// Keeps a recording that was cut off from ending in a click.
    pub(super) fn fade_out(&mut self, secs: f64) {
        let len = self.count(secs).min(self.samples.len() / 4);
        fade_out(&mut self.samples, len);
    }
}

/// Takes the last `len` samples down to silence in a straight line.
pub(super) fn fade_out(samples: &mut [f32], len: usize) {
    let ending = samples.iter_mut().rev().take(len).enumerate();
    ending.for_each(|(n, sample)| *sample *= n as f32 / len as f32);
}
