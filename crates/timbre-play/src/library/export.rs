//! An instrument as samples, for any sampler to play.

use std::ops::Range;

use timbre_core::{Error, Progress, Zone, check};
use timbre_f0::{hz_to_midi, midi_to_hz};
use timbre_kernels::{energy, peak, precise_dot};

use super::excerpt::fade_out;
use super::sustain::{self, LOOP_FADE_SECS};
use crate::live::{self, Event, Source, Synth};

/// The loop of a sustained note ends after this long.
const HELD_SECS: f64 = 4.0;

/// A note that dies away is played until it is 66 dB down, but no longer than this.
const MAX_SECS: f64 = 16.0;
const SILENT: f32 = 5e-4;

/// A note that is held is followed in blocks of this length.
const BLOCK_SECS: f64 = 0.05;

/// Every sample has this peak, and its zone's gain makes up for that.
const PEAK: f32 = 0.9;

/// The keys that are sampled reach this far beyond the recorded ones.
const MARGIN_SEMITONES: f64 = 3.0;

/// A model of one note is sampled this far above and below its pitch.
const NOTE_SEMITONES: f64 = 12.0;

/// Options for [`export`].
#[derive(Debug, Clone)]
pub struct ExportOptions {
    key_step: u8,
    layers: Option<u8>,
    seed: u64,
    progress: Progress,
}

impl Default for ExportOptions {
    fn default() -> Self {
        Self { key_step: 3, layers: None, seed: 0, progress: Progress::default() }
    }
}

impl ExportOptions {
    /// The semitones from one sampled key to the next, from 1 to 12; by default 3.
    #[must_use]
    pub fn key_step(self, key_step: u8) -> Self {
        Self { key_step, ..self }
    }

    /// The number of velocity layers, from 1 to 16. The default is 3 for an IDA, 1 for a model of
    /// one note, and for kept recordings the number that they have.
    #[must_use]
    pub fn layers(self, layers: u8) -> Self {
        Self { layers: Some(layers), ..self }
    }

    /// The seed of the noise; by default 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Watches or cancels the export.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("key_step", self.key_step.into(), 1.0..=12.0)?;
        check::option("layers", self.layers.unwrap_or(1).into(), 1.0..=16.0)
    }
}

/// One sample of an exported instrument.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Exported {
    /// How a sampler is to play it.
    pub zone: Zone,
    /// The sound.
    pub samples: Vec<f32>,
}

/// The inverse of building an instrument: plays it at keys all over its range and at several
/// velocities, and gives those notes as samples whose zones cover every key.
///
/// A sustained note gets a crossfaded loop, and a note that dies away is played to its end. Each
/// zone has the pitch that its sample is measured to have, and a gain that restores the
/// instrument's own level in a sampler that scales by the square of the velocity, as most do.
/// Key-off noises are left out.
///
/// # Errors
/// Those of [`Synth::new`]; [`InvalidModel`](crate::ErrorKind::InvalidModel) if no note makes a
/// sound at this rate; [`TooLarge`](crate::ErrorKind::TooLarge) for over 2²⁸ samples in all;
/// [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn export<'a>(
    source: impl Into<Source<'a>>,
    sample_rate_hz: f64,
    options: &ExportOptions,
) -> Result<Vec<Exported>, Error> {
    options.check()?;
    let source = source.into();
    let one_voice = live::Options::default().voices(1).seed(options.seed);
    let mut synth = Synth::new(source, sample_rate_hz, &one_voice)?;
    let ([low, high], own_layers) = extent(source)?;
    let keys = (low.round() as u8..=(high.round() as u8).min(127)).step_by(options.key_step.into());
    let keys: Vec<u8> =
        keys.filter(|&key| midi_to_hz(key.into()) < 0.45 * sample_rate_hz).collect();
    let layers = usize::from(options.layers.unwrap_or(own_layers));
    let (mut all, mut total) = (Vec::new(), 0);
    for (i, layer) in (0..keys.len()).flat_map(|i| (0..layers).map(move |layer| (i, layer))) {
        options.progress.report(i * layers + layer, keys.len() * layers)?;
        let [softest, loudest] = [layer, layer + 1].map(|layer| (127 * layer / layers) as u8);
        let velocity = 0.5 * (f64::from(softest) + f64::from(loudest) + 1.0) / 127.0;
        let Some(mut sample) = play(&mut synth, keys[i].into(), velocity, sample_rate_hz)? else {
            continue;
        };
        let first = |i: usize| if i == 0 { 0 } else { (keys[i - 1] + keys[i]) / 2 + 1 };
        sample.zone.keys = first(i)..=if i + 1 < keys.len() { first(i + 1) - 1 } else { 127 };
        sample.zone.velocities = Some(softest + 1..=loudest);
        total += sample.samples.len();
        check::length(total).map_err(|error| error.at("all the samples together"))?;
        all.push(sample);
    }
    let silent =
        || Error::new(crate::ErrorKind::InvalidModel, "no note makes a sound at this sample rate");
    if all.is_empty() { Err(silent()) } else { Ok(all) }
}

/// The lowest and the highest key to sample, and the layers that the instrument has.
fn extent(source: Source<'_>) -> Result<([f64; 2], u8), Error> {
    let (mut pitches, margin, layers): (Vec<f64>, _, _) = match source {
        Source::Ida(ida) => {
            let bands = ida.layers.iter().flat_map(|layer| &layer.bands);
            (bands.map(|band| hz_to_midi(band.f0_hz)).collect(), 2.0 * MARGIN_SEMITONES, 3)
        }
        Source::Recordings(kept) => {
            let notes = || kept.recordings.iter().filter(|recording| !recording.key_off);
            let layers: std::collections::BTreeSet<u64> =
                notes().map(|note| note.loudness.to_bits()).collect();
            (notes().map(|note| note.pitch).collect(), MARGIN_SEMITONES, layers.len().min(16) as u8)
        }
        Source::Hla(hla) => {
            (vec![hla.summary()?.f0_hz.map_or(60.0, hz_to_midi)], NOTE_SEMITONES, 1)
        }
        Source::Mda(mda) => (vec![hz_to_midi(mda.f0_hz)], NOTE_SEMITONES, 1),
    };
    timbre_kernels::sort(&mut pitches);
    Ok(([(pitches[0] - margin).min(127.0), pitches[pitches.len() - 1] + margin], layers))
}

/// One note, unless it is silent.
fn play(
    synth: &mut Synth,
    key: f64,
    velocity: f64,
    rate_hz: f64,
) -> Result<Option<Exported>, Error> {
    let count = |secs: f64| (secs * rate_hz) as usize;
    synth.reset();
    synth.send(0, Event::note_on(key, velocity))?;
    let mut samples = vec![0.0; count(HELD_SECS)];
    synth.render_into(&mut samples);
    let (loudest, mut zone) = (peak(&samples), Zone::default());
    if loudest == 0.0 {
        return Ok(None);
    }
    let mut rest = ring(synth, loudest, MAX_SECS - HELD_SECS, rate_hz);
    // A sustained note is about as strong at the end as near the start. Even the slowest bell is
    // not.
    let early = &samples[count(1.0)..];
    let late = rest.len().checked_sub(early.len()).map(|start| &rest[start..]);
    if late.is_some_and(|late| energy(late) > 0.3 * energy(early)) {
        let looped = sustain::best_loop(&samples, count(1.0)..samples.len(), rate_hz);
        close_loop(&mut samples, &looped, count(2.0 * LOOP_FADE_SECS));
        // Samplers read a few samples past the end of a loop when they change its pitch.
        samples.extend_from_within(looped.start..looped.start + 16);
        zone.looped = Some(looped);
    } else {
        samples.append(&mut rest);
        samples.truncate(
            samples.iter().rposition(|s| s.abs() > SILENT * loudest).map_or(1, |last| last + 1),
        );
        let len = count(0.5).min(samples.len() / 8);
        fade_out(&mut samples, len);
    }
    let found =
        timbre_f0::analyze(&samples, rate_hz, &Default::default())?.map(|p| hz_to_midi(p.f0_hz));
    zone.pitch =
        Some(found.filter(|found| (found - key).abs() < 0.5).unwrap_or(key).clamp(0.0, 127.0));
    zone.release_secs = Some(release_secs(synth, key, velocity, rate_hz)?);
    let gain = PEAK / peak(&samples).max(f32::MIN_POSITIVE);
    zone.gain_db = (-20.0 * (f64::from(gain) * velocity * velocity).log10()).clamp(-144.0, 48.0);
    samples.iter_mut().for_each(|sample| *sample *= gain);
    Ok(Some(Exported { zone, samples }))
}

/// Renders on until the sound is negligible compared with `loudest`, or for at most `secs`.
fn ring(synth: &mut Synth, loudest: f32, secs: f64, rate_hz: f64) -> Vec<f32> {
    let (mut samples, mut block) = (Vec::new(), vec![loudest; (BLOCK_SECS * rate_hz) as usize]);
    while peak(&block) > SILENT * loudest && (samples.len() as f64) < secs * rate_hz {
        synth.render_into(&mut block);
        samples.extend(&block);
    }
    samples
}

/// How long a short note takes to die away once it is let go.
fn release_secs(synth: &mut Synth, key: f64, velocity: f64, rate_hz: f64) -> Result<f64, Error> {
    let mut held = vec![0.0; (0.3 * rate_hz) as usize];
    synth.reset();
    synth.send(0, Event::note_on(key, velocity))?;
    synth.render_into(&mut held);
    synth.send(0, Event::note_off(key))?;
    let tail = ring(synth, peak(&held[held.len() * 4 / 5..]), MAX_SECS, rate_hz);
    Ok((tail.len() as f64 / rate_hz).max(BLOCK_SECS))
}

/// Crossfades the `len` samples before the end of a loop into those before its start, at a constant
/// power whatever their correlation.
fn close_loop(samples: &mut [f32], looped: &Range<usize>, len: usize) {
    let (before, ending) = samples[..looped.end].split_at_mut(looped.end - len);
    let before = &before[looped.start - len..looped.start];
    let likeness =
        precise_dot(before, ending) / (energy(before) * energy(ending)).sqrt().max(1e-100);
    for (n, (own, other)) in ending.iter_mut().zip(before).enumerate() {
        let share = (n + 1) as f64 / len as f64;
        let later = share * share * (3.0 - 2.0 * share);
        let power = 1.0 - 2.0 * later * (1.0 - later) * (1.0 - likeness.max(0.0));
        *own =
            (((1.0 - later) * f64::from(*own) + later * f64::from(*other)) / power.sqrt()) as f32;
    }
}
