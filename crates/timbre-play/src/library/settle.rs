//! Deciding the pitch and the layer of each sample, from its sound, its name and all the others.

use timbre_f0::{hz_to_midi, midi_to_hz};
use timbre_kernels::sort;

use super::sample::{Sample, Settled};

/// A sound within this many semitones of the pitch that its name or zone claims is still the note
/// that was meant.
const AGREEING: f64 = 0.7;

/// The octaves by which the names of a library may be off, and the factor that favours their being
/// right.
const OCTAVES: [f64; 5] = [0.0, -1.0, 1.0, -2.0, 2.0];
const TRUST: f64 = 1.3;

/// If a smaller share of its strongest peaks lies on a harmonic series, a note is a bell or a bar.
const HARMONIC_SHARE: f64 = 0.75;

/// With less [support](super::peaks::Peaks::support), the pitch in a file's name is not believed.
const SUPPORTED: f64 = 0.4;

/// If there are more layers than this, they are merged into this many.
const MAX_LAYERS: usize = 8;

/// Gives each of a library's `samples` its pitch and its velocity layer. Call it once, on all of
/// them.
///
/// A pitch that is clearly detected in the sound comes first. Where there is none, as with bells
/// and some ensembles, the zone or the file name gives one. Libraries number their octaves
/// differently, so all those pitches are moved by the number of octaves that agrees best with the
/// sounds. A file name counts only if the sound has partials that support it.
///
/// If most notes are not harmonic, all of them are analysed as inharmonic sounds, like bells.
pub fn settle(samples: &mut [Sample]) {
    // If every name has a word such as `rel`, it cannot be marking key-off noises.
    if samples.iter().all(|sample| sample.zone.key_off && sample.zone.pitch.is_none()) {
        samples.iter_mut().for_each(|sample| sample.zone.key_off = false);
    }
    let notes = || samples.iter().filter(|sample| !sample.zone.key_off);
    let agreement = |octaves: &&f64| {
        let sum: f64 = notes().filter_map(|note| Some(note.claim(**octaves)?.1)).sum();
        if **octaves == 0.0 { TRUST * sum + 1e-9 } else { sum }
    };
    let mut octaves =
        *OCTAVES.iter().max_by(|a, b| agreement(a).total_cmp(&agreement(b))).unwrap_or(&0.0);
    let votes: Vec<bool> = notes().filter_map(|note| note.is_harmonic(octaves)).collect();
    let harmonic = 2 * votes.iter().filter(|&&vote| vote).count() >= votes.len();
    // The pitch of a bell is a matter of taste, on which the library's maker has the last word.
    if !harmonic && notes().any(|note| note.zone.pitch.is_some()) {
        octaves = 0.0;
    }
    let mut layers: Vec<f64> = notes().filter_map(Sample::velocity).collect();
    sort(&mut layers);
    layers.dedup();
    for sample in samples {
        let loudness = sample.velocity().map(|velocity| loudness(velocity, layers.len()));
        sample.settled = Settled { pitch: sample.choose(octaves, harmonic), harmonic, loudness };
    }
}

/// The loudness of a layer, from 0 to 1. A library's only layer gets that of a typical note.
fn loudness(velocity: f64, layers: usize) -> f64 {
    let count = MAX_LAYERS as f64;
    let loudness = match layers {
        ..=1 => 0.7,
        2..=MAX_LAYERS => velocity / 127.0,
        _ => ((velocity / 128.0 * count).floor() + 0.5) / count,
    };
    (1000.0 * loudness).round() / 1000.0
}

impl Sample {
    fn velocity(&self) -> Option<f64> {
        let velocities = self.zone.velocities.as_ref()?;
        Some(0.5 * (f64::from(*velocities.start()) + f64::from(*velocities.end())))
    }

    fn heard(&self) -> Option<f64> {
        self.found.as_ref().map(|pitch| hz_to_midi(pitch.f0_hz))
    }

    /// Of its claims, moved by so many `octaves`, the one that agrees best with the sound, and how
    /// well.
    fn claim(&self, octaves: f64) -> Option<(f64, f64)> {
        let judged = |claim: &f64| {
            let pitch = claim + 12.0 * octaves;
            let agrees = self.heard().is_some_and(|heard| (heard - pitch).abs() < AGREEING);
            (pitch, self.peaks.support(midi_to_hz(pitch)) + if agrees { 3.0 } else { 0.0 })
        };
        self.claims.iter().map(judged).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The claim, if it can be believed.
    fn believed(&self, octaves: f64) -> Option<f64> {
        let is_beyond_doubt = self.zone.pitch.is_some() || self.zone.key_off;
        let claim =
            self.claim(octaves).filter(|&(_, support)| is_beyond_doubt || support >= SUPPORTED);
        claim.map(|(pitch, _)| pitch).filter(|pitch| (0.0..=127.0).contains(pitch))
    }

    fn is_harmonic(&self, octaves: f64) -> Option<bool> {
        let claimed = || Some(self.peaks.best_near(midi_to_hz(self.believed(octaves)?)));
        Some(self.peaks.harmonic_share(&self.found.clone().or_else(claimed)?) >= HARMONIC_SHARE)
    }

    /// A zone's own tuning is kept, as it may be stretched, or not equal-tempered.
    fn choose(&self, octaves: f64, harmonic: bool) -> Option<f64> {
        let (claim, is_exact) = (self.believed(octaves), self.zone.pitch.is_some());
        if self.zone.key_off {
            let keys = [self.zone.keys.start(), self.zone.keys.end()].map(|&key| f64::from(key));
            return claim.or(Some(0.5 * (keys[0] + keys[1])));
        }
        match (claim, self.heard()) {
            (Some(claim), Some(heard)) if (claim - heard).abs() < AGREEING => {
                Some(if is_exact { claim } else { heard })
            }
            (Some(claim), None) if harmonic && !is_exact => {
                Some(hz_to_midi(self.peaks.best_near(midi_to_hz(claim)).f0_hz))
            }
            _ if harmonic => self.heard().or(claim),
            _ => claim.or(self.heard()),
        }
    }
}
