//! Measuring how partials depart from their outlines: first the slow part, then the noise.

use timbre_core::Error;
use timbre_kernels::LinearFit;
use timbre_kernels::fft::Complex64;

use crate::expression::{MAX_CENTS, pitch_factors};
use crate::fast::{MAX_DRIFT_DB, SlowPart};
use crate::frames::{check_outlines, times_secs};
use crate::segments::Splits;
use crate::slow::{Blocks, Curve};
use crate::wave::{self, Wave};
use crate::wave_fit::{self, Found};
use crate::{
    Expression, Fluctuation, Irregularity, Options, Outline, Track, Tremolo, TremoloShare, Vibrato,
    contour,
};

/// A shallower vibrato or tremolo is taken to be inaudible.
const MIN_VIBRATO_CENTS: f64 = 3.0;
const MIN_TREMOLO_DB: f64 = 0.25;

/// Measures how each of a note's `tracks` departs from its outline. The fundamental comes first.
///
/// Use one frame for each period of the fundamental if you can. A vibrato or tremolo needs about
/// four cycles to be found. The bandwidths of shimmer and jitter come out between 30 Hz and half
/// the frame rate. Each partial keeps its energy when the result is played.
///
/// # Errors
/// [`InvalidModel`](crate::ErrorKind::InvalidModel) unless there is an outline for each track, all
/// have one length, split points are in order and frequencies lie between 0 and 1 GHz;
/// [`TooShort`](crate::ErrorKind::TooShort) for no frames;
/// [`NonFiniteInput`](crate::ErrorKind::NonFiniteInput) for an amplitude that is not finite;
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a negative one, an option out of range,
/// or a rate outside 0.001 Hz to 1 MHz; [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn analyze(
    tracks: &[Track],
    outlines: &[Outline],
    frame_rate_hz: f64,
    options: &Options,
) -> Result<Irregularity, Error> {
    let Some(blocks) = checked_blocks(tracks, outlines, frame_rate_hz, options)? else {
        return Ok(Irregularity::default());
    };
    let (pitch, centres_hz) = blocks.pitch();
    let vibrato = wave_fit::find(&pitch, MIN_VIBRATO_CENTS);
    let cycle = tremolo_cycle(&blocks.note_level_db(), vibrato.as_ref());
    let swings = [&vibrato, &cycle].map(|found| found.as_ref().map(|found| &found.followed));
    let mut found =
        fit_drifts(&blocks, (pitch, centres_hz), outlines, swings, options.drift_points);

    let energies: Vec<f64> = (0..tracks.len()).map(|k| blocks.energy(k)).collect();
    let times_secs = times_secs(tracks[0].amplitudes.len(), frame_rate_hz);
    let (drift_cents, splits) = (&found.expression.drift_cents, Splits(outlines[0].split_secs));
    let slow = SlowPart {
        rate_hz: frame_rate_hz,
        pitch: pitch_factors(swings[0], drift_cents, splits, times_secs.clone()),
        tremolo: wave::sampled(swings[1], times_secs),
    };
    slow.measure_noise(&mut found.partials, tracks, outlines, &energies, options)?;

    found.expression.tremolo = share_out(cycle, &mut found.partials, &energies);
    found.expression.vibrato = vibrato.map(|Found { stored: wave, .. }| Vibrato {
        course: wave.course,
        ..Vibrato::new(wave.rate_hz, wave.depth.min(1200.0), wave.delay_secs)
    });
    Ok(found)
}

/// Like [`analyze`], but measures only the drift.
#[doc(hidden)]
pub fn analyze_drift(
    tracks: &[Track],
    outlines: &[Outline],
    frame_rate_hz: f64,
    options: &Options,
) -> Result<Irregularity, Error> {
    let blocks = checked_blocks(tracks, outlines, frame_rate_hz, options)?;
    let fit = |blocks: Blocks| {
        fit_drifts(&blocks, blocks.pitch(), outlines, [None; 2], options.drift_points)
    };
    Ok(blocks.map(fit).unwrap_or_default())
}

/// Checks the input and averages the tracks over short blocks. `None` if there are no tracks.
fn checked_blocks(
    tracks: &[Track],
    outlines: &[Outline],
    frame_rate_hz: f64,
    options: &Options,
) -> Result<Option<Blocks>, Error> {
    options.check()?;
    let frames = check_outlines(outlines, tracks.len(), frame_rate_hz)?;
    for (k, track) in tracks.iter().enumerate() {
        track.check(frames, frame_rate_hz).map_err(|error| error.at(format!("tracks[{k}]")))?;
    }
    Ok((!tracks.is_empty()).then(|| Blocks::new(tracks, outlines, frame_rate_hz)))
}

/// Fits the drift of the pitch and of each level, allowing for the `vibrato` and the tremolo's
/// `cycle`.
fn fit_drifts(
    blocks: &Blocks,
    (pitch, centres_hz): (Curve, Vec<f64>),
    outlines: &[Outline],
    [vibrato, cycle]: [Option<&Wave>; 2],
    points: usize,
) -> Irregularity {
    let drift_cents = pitch_drift(&pitch, vibrato, Splits(outlines[0].split_secs), points);
    let swings = wave::sampled(cycle, pitch.samples().map(|(secs, ..)| secs));
    let partial = |(k, (outline, centre_hz)): (usize, (&Outline, f64))| {
        let (level, splits) = (blocks.partial_level_db(k), Splits(outline.split_secs));
        let (drift_db, tremolo) = level_drift(&level, cycle.map(|_| &swings[..]), splits, points);
        Fluctuation { drift_db, tremolo, ..Fluctuation::new(centre_hz.min(1e6)) }
    };
    let partials = outlines.iter().zip(centres_hz).enumerate().map(partial).collect();
    Irregularity::new(Expression { drift_cents, ..Expression::default() }, partials)
}

fn pitch_drift(pitch: &Curve, vibrato: Option<&Wave>, splits: Splits, points: usize) -> Vec<f64> {
    let samples = pitch.samples().map(|(secs, cents, weight)| {
        [splits.position(secs), cents - vibrato.map_or(0.0, |wave| wave.at(secs).im), weight]
    });
    contour::fit(points, samples).iter().map(|cents| cents.clamp(-MAX_CENTS, MAX_CENTS)).collect()
}

/// The tremolo's waveform, scaled to depth 1. Partials may swing against each other and leave the
/// note's level steady, so the vibrato's waveform is used unless the level has a rate of its own.
fn tremolo_cycle(level: &Curve, vibrato: Option<&Found>) -> Option<Found> {
    let from_vibrato = |own: &Found| {
        let ratio = vibrato.map(|found| own.stored.rate_hz / found.stored.rate_hz);
        ratio.is_some_and(|ratio| (ratio / ratio.round() - 1.0).abs() < 0.08)
    };
    let own = wave_fit::find(level, MIN_TREMOLO_DB).filter(|own| !from_vibrato(own));
    let mut cycle = own.or_else(|| vibrato.cloned())?;
    (cycle.stored.depth, cycle.followed.depth) = (1.0, 1.0);
    Some(cycle)
}

/// One partial's drift, and how many decibels it follows the tremolo's `swings` by, if any.
fn level_drift(
    level: &Curve,
    swings: Option<&[[f64; 4]]>,
    splits: Splits,
    points: usize,
) -> (Vec<f64>, TremoloShare) {
    let share = swings.map_or(TremoloShare::default(), |swings| swing_db(level, swings, splits));
    let mix = share.mixer();
    let samples = level.samples().enumerate().map(|(j, (secs, db, weight))| {
        [splits.position(secs), db - swings.map_or(0.0, |swings| mix(&swings[j])), weight]
    });
    let drift_db =
        contour::fit(points, samples).into_iter().map(|db| db.clamp(-MAX_DRIFT_DB, MAX_DRIFT_DB));
    (drift_db.collect(), share)
}

/// Fits a partial's tremolo together with a coarse drift. A drift of many points could oscillate
/// too, and the two would cancel.
fn swing_db(level: &Curve, swings: &[[f64; 4]], splits: Splits) -> TremoloShare {
    const POINTS: usize = 6;
    let (mut fit, mut total) = (LinearFit::new(POINTS + 4), 0.0);
    for ((secs, db, weight), swing) in level.samples().zip(swings) {
        let [before, after] = contour::row(POINTS, splits.position(secs));
        let [a, b, c, d] = std::array::from_fn(|i| (POINTS + i, swing[i]));
        fit.add([before, after, a, b, c, d], db, weight);
        total += weight;
    }
    contour::stiffen(&mut fit, POINTS, total);
    // A partial that is over before the tremolo starts takes no part in it.
    (POINTS..POINTS + 4).for_each(|column| fit.add([(column, 1.0)], 0.0, 2e-3 * total));
    let found = fit.solve(0.0);
    let [(depth, phase_rad), (double_depth, double_phase_rad)] = [POINTS, POINTS + 2].map(|i| {
        let (depth_db, phase_rad) = Complex64::new(found[i], found[i + 1]).to_polar();
        (depth_db.min(0.5 * MAX_DRIFT_DB), phase_rad)
    });
    TremoloShare { depth, phase_rad, double_depth, double_phase_rad }
}

/// Turns each partial's swing in decibels into a share of the note's tremolo.
fn share_out(
    cycle: Option<Found>,
    partials: &mut [Fluctuation],
    energies: &[f64],
) -> Option<Tremolo> {
    let sizes = energies.iter().map(|energy| energy.sqrt());
    let depths =
        partials.iter().zip(sizes.clone()).map(|(partial, size)| size * partial.tremolo.depth);
    let depth_db = depths.sum::<f64>() / sizes.sum::<f64>();
    let wave = cycle.filter(|_| depth_db >= MIN_TREMOLO_DB).map(|found| found.stored);
    for Fluctuation { tremolo: share, .. } in partials {
        *share = match wave {
            Some(_) => TremoloShare {
                depth: share.depth / depth_db,
                double_depth: share.double_depth / depth_db,
                ..*share
            },
            None => TremoloShare::default(),
        };
    }
    wave.map(|wave| Tremolo {
        course: wave.course,
        ..Tremolo::new(wave.rate_hz, depth_db, wave.delay_secs)
    })
}
