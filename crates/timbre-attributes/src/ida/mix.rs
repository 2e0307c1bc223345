//! Averaging several conformed notes into one, partial by partial.

use std::collections::BTreeMap;

use timbre_envelope::{Envelope, Forms, SplitPoint};
use timbre_f0::Pitch;
use timbre_noise::{
    Band, Beat, Expression, Noise, Residual, Tremolo, TremoloShare, Vibrato, resample_drift,
};

use super::average::{Average, median};
use super::modes;
use crate::hla::low_band;
use crate::series::{self, MAX_INHARMONICITY};
use crate::{Hla, HlaPartial};

/// Harmonics stop here.
const HIGHEST_HZ: f64 = 20_000.0;

/// An amplitude (relative to the note's), a level, a length and a noise strength that are
/// negligible.
const SMALL_AMPLITUDE: f64 = 1e-5;
const SMALL_LEVEL: f64 = 1e-3;
const SMALL_SECS: f64 = 1e-3;
const SMALL_NOISE: f64 = 1e-5;
const NO_RESIDUAL_DB: f64 = -40.0;

/// Three segments together must not exceed the longest time that an envelope may have.
const MAX_SECS: f64 = 1e8;

/// A note's partials by harmonic number or low band, and the gain that brings its harmonics to a
/// level of 1.
struct Source<'a> {
    harmonics: BTreeMap<u32, &'a HlaPartial>,
    knock: BTreeMap<usize, &'a HlaPartial>,
    gain: f64,
}

/// One note's partial, and the amplitude with which it counts.
type Part<'a> = (&'a HlaPartial, f64);

/// The average of checked `notes`, as a note in tune at `f0_hz` that starts
/// at once. Its level is about 1. Inharmonic notes must be at that pitch already.
pub(super) fn mix(notes: &[&Hla], average: Average<'_>, f0_hz: f64) -> Hla {
    if notes.iter().any(|note| modes::is_inharmonic(note)) {
        return modes::mix(notes, average);
    }
    let sources: Vec<Source<'_>> = notes.iter().map(|hla| Source::new(hla)).collect();
    let stretches = notes.iter().map(|hla| series::fit(hla).map_or(0.0, |p| p.inharmonicity));
    let pitch = Pitch::new(f0_hz, average.geometric(1e-5, stretches).min(MAX_INHARMONICITY));
    let count = sources.iter().filter_map(|source| source.harmonics.keys().last()).max();

    let mut partials = Vec::new();
    for number in 1..=count.copied().unwrap_or(0) {
        let frequency_hz = pitch.series_hz(number);
        if number > 1 && frequency_hz > HIGHEST_HZ {
            break;
        }
        let parts: Vec<_> = sources.iter().filter_map(|source| source.harmonic(number)).collect();
        let harmonic = Some(number);
        partials.push(HlaPartial { harmonic, ..partial(frequency_hz, &parts, average) });
    }
    for hz in low_band::centres_hz(f0_hz) {
        let band = knock(&sources, low_band::place(hz)).map(|parts| partial(hz, &parts, average));
        partials.extend(band.filter(|band| band.envelope.amplitude > 10.0 * SMALL_AMPLITUDE));
    }
    let mut hla = Hla { expression: expression(notes, average), ..Hla::new(partials) };
    hla.residual = residual(notes, average, hla.split_secs());
    hla
}

/// The average residual. A note with none borrows that of another, turned down until it is
/// inaudible.
fn residual(notes: &[&Hla], average: Average<'_>, split_secs: [f64; 4]) -> Option<Residual> {
    fn own<'a>(note: &&'a Hla) -> Option<&'a Residual> {
        note.residual.as_ref().filter(|residual| !residual.bands.is_empty())
    }
    let any = notes.iter().find_map(own)?;
    let source = |note: &&Hla| {
        let mut residual = own(note).unwrap_or(any).onto(split_secs);
        residual.filter(|_| if own(note).is_some() { 0.0 } else { NO_RESIDUAL_DB });
        residual
    };
    let sources: Vec<Residual> = notes.iter().map(source).collect();
    Residual::mix(&sources, split_secs, &|values| average.linear(values.iter().copied()))
}

/// The average beat. It makes no audible difference which of the two sinusoids is the higher, so
/// the second always is.
fn beat(beats: &[Option<Beat>], average: Average<'_>) -> Option<Beat> {
    let swings: Vec<_> =
        beats.iter().map(|own| own.map(|b| [b.cents.abs(), b.ratio, 0.0])).collect();
    swing(&swings, average).map(|[cents, ratio, _]| Beat::new(cents, ratio))
}

impl<'a> Source<'a> {
    fn new(hla: &'a Hla) -> Self {
        let (mut harmonics, mut knock, mut level) = (BTreeMap::new(), BTreeMap::new(), 1e-100_f64);
        for partial in &hla.partials {
            if let Some(number) = partial.harmonic {
                harmonics.insert(number, partial);
                level = level.hypot(partial.envelope.amplitude);
            } else {
                knock.insert(low_band::place(partial.frequency_hz), partial);
            }
        }
        Self { harmonics, knock, gain: level.recip() }
    }

    /// A gap in the series is silent. Past its end, which a high note reaches sooner than a low
    /// one, the last harmonic goes on at 12 dB less for each octave.
    fn harmonic(&self, number: u32) -> Option<Part<'a>> {
        let above = self.harmonics.range(number..).next();
        let (&nearest, &partial) = above.or(self.harmonics.last_key_value())?;
        let share = if nearest > number { 0.0 } else { f64::from(nearest) / f64::from(number) };
        Some((partial, partial.envelope.amplitude * self.gain * share * share))
    }
}

/// One band of every note's knock, if any has it. Notes without it borrow its shape, at an
/// amplitude of 0.
fn knock<'a>(sources: &[Source<'a>], place: usize) -> Option<Vec<Part<'a>>> {
    let any = *sources.iter().find_map(|source| source.knock.get(&place))?;
    let part = |source: &Source<'a>| match source.knock.get(&place) {
        Some(&band) => (band, (band.envelope.amplitude * source.gain).min(100.0)),
        None => (any, 0.0),
    };
    Some(sources.iter().map(part).collect())
}

fn partial(frequency_hz: f64, parts: &[Part<'_>], average: Average<'_>) -> HlaPartial {
    let all = || parts.iter().map(|(partial, _)| *partial);
    let (leader, _) = parts[average.leader()];
    let swing = average.linear(all().map(|partial| partial.tremolo.depth));
    HlaPartial {
        phase_rad: leader.phase_rad,
        drift_db: contour(all().map(|partial| &partial.drift_db[..]), average),
        tremolo: TremoloShare::new(swing, leader.tremolo.phase_rad),
        shimmer: noise(all().map(|partial| &partial.shimmer), average),
        jitter: noise(all().map(|partial| &partial.jitter), average),
        beat: beat(&Vec::from_iter(all().map(|partial| partial.beat)), average),
        ..HlaPartial::new(frequency_hz, envelope(parts, average))
    }
}

/// Lengths and levels are both averaged as logarithms, so a decay's rate lies among the notes' own.
fn envelope(parts: &[Part<'_>], average: Average<'_>) -> Envelope {
    let all = || parts.iter().map(|(partial, _)| &partial.envelope);
    let [attack, sustain, release] =
        [Envelope::attack_secs, Envelope::sustain_secs, Envelope::release_secs]
            .map(|secs| average.geometric(SMALL_SECS, all().map(secs)).clamp(SMALL_SECS, MAX_SECS));
    let [top, held] = [1, 2].map(|i| {
        average.geometric(SMALL_LEVEL, all().map(|envelope| envelope.split_points()[i].level))
    });
    let highest = top.max(held).max(f64::MIN_POSITIVE);
    let amplitude = average.geometric(SMALL_AMPLITUDE, parts.iter().map(|part| part.1));
    let end_secs = attack + sustain + release;
    let points =
        [(0.0, 0.0), (attack, top / highest), (attack + sustain, held / highest), (end_secs, 0.0)];
    let points = points.map(|(secs, level)| SplitPoint::new(secs, level));
    let mut envelope = Envelope::new(amplitude * highest, points, end_secs);
    let [attack, sustain, release] =
        [1, 2, 3].map(|i| average.linear(all().map(|e| e.bends()[i])).clamp(-100.0, 100.0));
    envelope.forms = Forms::new([0.0, attack, sustain, release, 0.0]);
    envelope
}

fn noise<'a>(all: impl Iterator<Item = &'a Noise> + Clone, average: Average<'_>) -> Noise {
    let [attack, sustain, release] = [1, 2, 3].map(|i| {
        let bands = || all.clone().map(|noise| noise.bands()[i]);
        let strength = average.geometric(SMALL_NOISE, bands().map(|band| band.strength));
        Band::new(strength.min(1.0), average.linear(bands().map(|band| band.bandwidth_hz)))
    });
    let correlation = average.linear(all.clone().map(|noise| noise.correlation));
    // Before the attack and after the release a recording has only background noise, so those
    // segments copy their neighbours.
    let mut noise = Noise::new([attack, attack, sustain, release, release], correlation);
    noise.drawn = average.linear(all.map(|noise| noise.drawn));
    noise
}

/// The average of lists of evenly spread points, each resampled to the length of the longest.
fn contour<'a>(all: impl Iterator<Item = &'a [f64]> + Clone, average: Average<'_>) -> Vec<f64> {
    let len = all.clone().map(<[f64]>::len).max().unwrap_or(0);
    let lists: Vec<Vec<f64>> = all.map(|points| resample_drift(points, len).collect()).collect();

    (0..len).map(|i| average.linear(lists.iter().map(|list| list[i]))).collect()
}

fn expression(notes: &[&Hla], average: Average<'_>) -> Expression {
    let all = || notes.iter().map(|hla| &hla.expression);
    let vibratos =
        all().map(|e| e.vibrato.as_ref().map(|v| [v.rate_hz, v.depth_cents, v.delay_secs]));
    let tremolos = all().map(|e| e.tremolo.as_ref().map(|t| [t.rate_hz, t.depth_db, t.delay_secs]));
    let [vibrato, tremolo] =
        [vibratos.collect(), tremolos.collect()].map(|swings: Vec<_>| swing(&swings, average));
    let mut expression = Expression::default();
    expression.vibrato = vibrato.map(|[rate, depth, delay]| Vibrato::new(rate, depth, delay));
    expression.tremolo = tremolo.map(|[rate, depth, delay]| {
        // The tremolo that a vibrato causes must keep in step with it.
        let [rate, _, delay] = vibrato.unwrap_or([rate, depth, delay]);
        Tremolo::new(rate, depth, delay)
    });
    expression.drift_cents = contour(all().map(|e| &e.drift_cents[..]), average);
    expression
}

/// The average rate, depth and delay of a vibrato, tremolo or beat. A median has one only if most
/// notes do; a weighted mix fades it out towards the notes with none.
fn swing(swings: &[Option<[f64; 3]>], average: Average<'_>) -> Option<[f64; 3]> {
    let found = || swings.iter().flatten();
    let usual = [0, 1, 2].map(|i| median(found().map(|swing| swing[i])));
    if matches!(average, Average::Median) {
        return (2 * found().count() > swings.len()).then_some(usual);
    }
    let none = [usual[0], 0.0, usual[2]];
    let mixed = [0, 1, 2].map(|i| average.linear(swings.iter().map(|s| s.unwrap_or(none)[i])));
    (mixed[1] > 0.0).then_some(mixed)
}
