//! The HLA between two others.

use timbre_attributes::hla::MAX_PARTIALS;
use timbre_attributes::{Band, Curve, Envelope, Forms, Hla, HlaPartial, Noise, SplitPoint};
use timbre_core::Error;
use timbre_f0::Pitch;

use super::{Amounts, expression, mix, movement};
use crate::corners::{corners, corners_around};
use crate::harmonics;
use crate::recorded::Warp;

/// A harmonic that a morph raises by up to this gain keeps its own envelope and noise.
const MAX_BOOST: f64 = 16.0;

/// A partial that is shorter than this is more of a click, and counts as weaker in proportion.
const CLICK_SECS: f64 = 0.1;

/// One of the two notes.
struct Side<'a> {
    hla: &'a Hla,
    series: Option<Pitch>,
    corners: [f64; 6],
    /// The sum of the harmonics' amplitudes, and the root of the sum of their squares.
    sizes: [f64; 2],
}

pub(super) fn between(a: &Hla, b: &Hla, amounts: &Amounts) -> Result<Hla, Error> {
    let sides = [Side::new(a)?, Side::new(b)?];
    let numbers = 1..=harmonics::count(a).max(harmonics::count(b));
    let mut partials: Vec<_> =
        numbers.filter_map(|number| harmonic(&sides, number, amounts)).collect();
    set_level(&mut partials, &sides, amounts.spectrum);

    let mut between = Hla::new(partials);
    between.duration_secs = mix::linear(a.duration_secs, b.duration_secs, amounts.timing);
    between.phase_secs = mix::linear(a.phase_secs, b.phase_secs, amounts.timing);
    between.sample_rate_hz = a.sample_rate_hz.into_iter().chain(b.sample_rate_hz).reduce(f64::max);
    between.expression = expression::between(&a.expression, &b.expression, amounts.expression);

    let corners = sides.each_ref().map(|side| side.corners);
    let aligned =
        std::array::from_fn(|i| mix::linear(corners[0][i], corners[1][i], amounts.timing));
    for (side, share) in [1.0 - amounts.spectrum, amounts.spectrum].into_iter().enumerate() {
        let warp = Warp::straight(corners[side], aligned);
        for mut partial in unnumbered(sides[side].hla, &warp, share) {
            partial.movement_db =
                movement::weights_db([a, b], [&partial.movement_db; 2], side as f64);
            between.partials.push(partial);
        }
    }
    between.partials.retain(|partial| partial.envelope.amplitude > 0.0);
    between.partials.truncate(MAX_PARTIALS);
    between.movement = movement::curves([a, b], between.split_secs());
    between.residual = movement::residual([a, b], between.split_secs(), amounts.shimmer);
    Ok(between)
}

/// Leaves `hla` with `share` of its partials that have no number, aligned with `target`.
pub(super) fn keep_unnumbered(hla: &mut Hla, target: &Hla, share: f64) -> Result<(), Error> {
    let warp = Warp::straight(corners(hla)?, corners(target)?);
    hla.partials = unnumbered(hla, &warp, share).collect();
    hla.duration_secs = target.duration_secs;
    Ok(())
}

/// The partials that are not harmonics, with `share` of their power. Power is what adds up, as they
/// are uncorrelated with those of the other sound.
fn unnumbered(hla: &Hla, warp: &Warp, share: f64) -> impl Iterator<Item = HlaPartial> {
    let kept = hla.partials.iter().filter(move |partial| partial.harmonic.is_none() && share > 0.0);
    kept.cloned().map(move |mut partial| {
        let envelope = &mut partial.envelope;
        envelope.amplitude *= share.sqrt();
        let mut earliest = 0.0;
        for point in envelope.split_points_mut() {
            earliest = warp.at(point.time_secs).max(earliest);
            point.time_secs = earliest;
        }
        envelope.duration_secs = warp.at(envelope.duration_secs).max(earliest);
        partial
    })
}

impl<'a> Side<'a> {
    fn new(hla: &'a Hla) -> Result<Self, Error> {
        let summary = hla.summary()?;
        let series =
            summary.f0_hz.zip(summary.inharmonicity).map(|(hz, beta)| Pitch::new(hz, beta));
        let corners = corners_around(summary.envelope.as_ref(), hla.duration_secs);
        Ok(Self { hla, series, corners, sizes: sizes(&hla.partials) })
    }

    /// Harmonic `number`, or a silent stand-in like its nearest neighbour, if the note has a pitch.
    fn harmonic(&self, number: u32) -> Option<HlaPartial> {
        let mut partial = harmonics::nearest(self.hla, number)?.clone();
        if partial.harmonic != Some(number) {
            partial.frequency_hz = self.series.as_ref()?.series_hz(number).min(1e6);
            (partial.harmonic, partial.envelope.amplitude) = (Some(number), 0.0);
        }
        Some(partial)
    }

    /// If a harmonic is only noise or a click, and is to have a far larger `weight` in the
    /// spectrum, gives it the envelope and noise of the nearest strong harmonic below it.
    fn make_fit_for(&self, own: &mut HlaPartial, weight: f64) {
        let strong = |partial: &HlaPartial| {
            let [start, .., end] = partial.envelope.split_secs();
            let lasting = ((end - start) / CLICK_SECS.min(0.5 * self.hla.duration_secs)).min(1.0);
            MAX_BOOST * lasting * partial.envelope.amplitude >= weight * self.sizes[0]
        };
        let below =
            self.hla.partials.iter().filter(|p| p.harmonic.is_some() && p.harmonic < own.harmonic);
        if let Some(other) = below
            .filter(|p| strong(p))
            .max_by_key(|p| p.harmonic)
            .filter(|_| !strong(own) && weight * self.sizes[0] > 2.0 * own.envelope.amplitude)
        {
            harmonics::take_after(own, other);
            let on_series =
                self.series.as_ref().zip(own.harmonic).map(|(series, k)| series.series_hz(k));
            own.frequency_hz = on_series.unwrap_or(own.frequency_hz).min(1e6);
        }
    }
}

fn sizes(partials: &[HlaPartial]) -> [f64; 2] {
    let amplitudes = partials.iter().filter(|p| p.harmonic.is_some()).map(|p| p.envelope.amplitude);
    [amplitudes.clone().sum(), amplitudes.map(|a| a * a).sum::<f64>().sqrt()]
}

/// Harmonic `number` of the morph. Its amplitude is a share of the whole spectrum, so that the
/// louder recording does not dominate.
fn harmonic(sides: &[Side<'_>; 2], number: u32, amounts: &Amounts) -> Option<HlaPartial> {
    let [mut own_a, mut own_b] = sides.each_ref().map(|side| side.harmonic(number));
    let weight = |own: &Option<HlaPartial>, side: &Side<'_>| {
        own.as_ref().map_or(0.0, |partial| {
            partial.envelope.amplitude / side.sizes[0].max(f64::MIN_POSITIVE)
        })
    };
    let (a_weight, b_weight) = (weight(&own_a, &sides[0]), weight(&own_b, &sides[1]));
    let mixed_weight = mix::linear(a_weight, b_weight, amounts.spectrum);
    own_a.iter_mut().for_each(|own| sides[0].make_fit_for(own, mixed_weight));
    own_b.iter_mut().for_each(|own| sides[1].make_fit_for(own, mixed_weight));
    let (a, b) = (own_a.as_ref().or(own_b.as_ref())?, own_b.as_ref().or(own_a.as_ref())?);
    let share =
        |amount: f64| if amount == 1.0 { 1.0 } else { mix::share(a_weight, b_weight, amount) };

    let mut between = if amounts.spectrum < 0.5 { a.clone() } else { b.clone() };
    between.frequency_hz = mix::geometric(a.frequency_hz, b.frequency_hz, amounts.pitch);
    between.envelope = envelope(&a.envelope, &b.envelope, amounts, share(amounts.shape));
    between.envelope.amplitude = mixed_weight;
    between.drift_db = mix::contours(&a.drift_db, &b.drift_db, share(amounts.shape), 0.0);
    between.trim_db = mix::linear(a.trim_db, b.trim_db, share(amounts.spectrum));
    // A note with no pitch has no such harmonic, and so no weights for its movement curves.
    let weights = [&own_a, &own_b].map(|own| own.as_ref().map_or(&[][..], |own| &own.movement_db));
    between.movement_db =
        movement::weights_db(sides.each_ref().map(|side| side.hla), weights, share(amounts.shape));
    between.beat = movement::beat(a.beat, b.beat, share(amounts.expression));
    let [a_db, b_db] = sides
        .each_ref()
        .map(|side| side.hla.expression.tremolo.as_ref().map_or(0.0, |t| t.depth_db));
    between.tremolo =
        expression::shares(a.tremolo, b.tremolo, mix::share(a_db, b_db, amounts.expression));
    between.shimmer = noise(&a.shimmer, &b.shimmer, share(amounts.shimmer));
    between.jitter = noise(&a.jitter, &b.jitter, share(amounts.jitter));
    Some(between)
}

fn set_level(partials: &mut [HlaPartial], sides: &[Side<'_>; 2], amount: f64) {
    let [a, b] = sides.each_ref().map(|side| side.sizes[1]);
    // If one sound has no harmonics, the other's are faded by power.
    let level = if a > 0.0 && b > 0.0 {
        mix::geometric(a, b, amount)
    } else {
        mix::linear(a * a, b * b, amount).sqrt()
    };
    let gain = level / sizes(partials)[1].max(f64::MIN_POSITIVE);
    for partial in partials {
        let own =
            |side: usize| sides[side].hla.harmonic(partial.harmonic?).map(|p| p.envelope.amplitude);
        // At either end the amplitudes are kept to the last digit.
        partial.envelope.amplitude = match amount {
            0.0 | 1.0 => own(amount as usize).unwrap_or(0.0),
            _ if partial.envelope.amplitude > 0.0 => partial.envelope.amplitude * gain,
            _ => 0.0,
        };
    }
}

/// The envelope between two others. `shape` is this partial's own amount of morph for its levels
/// and curvature.
fn envelope(a: &Envelope, b: &Envelope, amounts: &Amounts, shape: f64) -> Envelope {
    let timing = amounts.timing;
    let (a_points, b_points, mut earliest) = (a.split_points(), b.split_points(), 0.0);
    let points = std::array::from_fn(|i| {
        earliest = mix::linear(a_points[i].time_secs, b_points[i].time_secs, timing).max(earliest);
        // A note that starts at once has no background noise before it, whatever its first level
        // is.
        let [a_secs, b_secs] = [a_points[0], b_points[0]].map(|point| point.time_secs + 0.005);
        let shape = if i == 0 { mix::share(a_secs, b_secs, amounts.shape) } else { shape };
        SplitPoint::new(earliest, mix::linear(a_points[i].level, b_points[i].level, shape))
    });
    let mut between = Envelope::new(
        1.0,
        points,
        mix::linear(a.duration_secs, b.duration_secs, timing).max(earliest),
    );
    let alike = a.curve == b.curve;
    let [a_forms, b_forms] =
        [a, b].map(|side| if alike { side.forms.to_array() } else { side.bends() });
    between.curve = if alike { a.curve } else { Curve::Exponential };
    between.forms = Forms::new(std::array::from_fn(|i| mix::linear(a_forms[i], b_forms[i], shape)));
    between
}

fn noise(a: &Noise, b: &Noise, amount: f64) -> Noise {
    let (a_bands, b_bands) = (a.bands(), b.bands());
    let band = |i: usize| {
        let between = |of: fn(Band) -> f64| mix::geometric(of(a_bands[i]), of(b_bands[i]), amount);
        Band::new(between(|band| band.strength), between(|band| band.bandwidth_hz))
    };
    let mut between =
        Noise::new(std::array::from_fn(band), mix::linear(a.correlation, b.correlation, amount));
    between.drawn = mix::linear(a.drawn, b.drawn, amount);
    between
}
