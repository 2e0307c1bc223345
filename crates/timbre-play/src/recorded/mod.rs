//! Changing recorded partials, so that they keep their own noise and detail.

mod carry;
mod detail;
mod line;
mod noise;
mod warp;

pub(crate) use carry::{Keep, carry};
pub(crate) use line::Line;
pub(crate) use noise::with_noise;
use timbre_attributes::{Envelope, Expression, Hla, HlaPartial, SplitPoint, hla};
use timbre_core::{Error, LowBand, Partial, Partials, Point};
pub(crate) use warp::Warp;

const CARRIER_HZ: f64 = 100.0;

/// Multiplies everything by the `gain` of each time.
pub(crate) fn amplify(partials: &mut Partials, gain: impl Fn(f64) -> f64) -> Result<(), Error> {
    edit(
        partials,
        |_| true,
        |point| point.amplitude = (f64::from(point.amplitude) * gain(point.time_secs)) as f32,
    )?;
    let louder = partials.low_band().map(|band| scale_low_band(band, &gain)).transpose()?;
    partials.set_low_band(louder);
    Ok(())
}

pub(crate) fn transpose(partials: &mut Partials, ratio: f64) -> Result<(), Error> {
    let pitched = partials.partials().iter().any(|partial| partial.harmonic().is_some());
    edit(
        partials,
        |partial| partial.harmonic().is_some() == pitched,
        |point| point.frequency_hz *= ratio,
    )
}

/// A steady sine, on which a vibrato and a tremolo can be synthesised in isolation.
pub(crate) fn carrier(duration_secs: f64) -> Hla {
    let level = [0.0, 0.0, duration_secs, duration_secs].map(|secs| SplitPoint::new(secs, 1.0));
    Hla::new(vec![HlaPartial::new(CARRIER_HZ, Envelope::new(1.0, level, duration_secs))])
}

pub(crate) fn modulate(partials: &mut Partials, expression: Expression) -> Result<(), Error> {
    let mut carrier = carrier(partials.duration_secs());
    carrier.expression = expression;
    let mut swings = Line::of(&played(&carrier)?);
    // The carrier fades in and out at its very ends, and the partials must not.
    let last = swings.points.len() - 1;
    (swings.points[0][0], swings.points[last][0]) =
        (swings.points[1][0], swings.points[last - 1][0]);
    for partial in partials.partials_mut() {
        // A partial with widely spaced points needs more of them to follow the vibrato or tremolo.
        if partial.times_secs().windows(2).any(|secs| secs[1] - secs[0] > 0.02) {
            *partial = Line::of(std::slice::from_ref(partial))
                .filled(&swings.times_secs)
                .into_partial(partial.harmonic())?;
        }
        partial.edit(|point| {
            let [gain, hz] = swings.held_at(point.time_secs);
            (point.amplitude, point.frequency_hz) =
                (point.amplitude * gain as f32, point.frequency_hz * (hz / CARRIER_HZ));
        })?;
    }
    Ok(())
}

/// Synthesises the [plain](Hla::plain) form of an HLA: one partial for each of its own, in order.
pub(crate) fn played(hla: &Hla) -> Result<Vec<Partial>, Error> {
    Ok(hla::synthesize(&hla.plain(), &Default::default())?.partials().to_vec())
}

/// The same as lines, with no shimmer or jitter.
pub(crate) fn smooth_lines(hla: &Hla) -> Result<Vec<Line>, Error> {
    let mut quiet = hla.clone();
    quiet.partials.iter_mut().for_each(|p| (p.shimmer, p.jitter) = Default::default());
    Ok(played(&quiet)?.iter().map(|partial| Line::of([partial])).collect())
}

/// The band with the `gain` of each time.
pub(crate) fn scale_low_band(band: &LowBand, gain: impl Fn(f64) -> f64) -> Result<LowBand, Error> {
    let values = band
        .times_secs()
        .iter()
        .zip(band.values())
        .map(|(&secs, &v)| (f64::from(v) * gain(secs)) as f32);
    LowBand::new(band.times_secs().to_vec(), values.collect())
}

pub(crate) fn sum_low_bands(
    a: Option<&LowBand>,
    b: Option<&LowBand>,
) -> Result<Option<LowBand>, Error> {
    let (Some(a), Some(b)) = (a, b) else { return Ok(a.or(b).cloned()) };
    let (a, b) = (Line::low_band(a), Line::low_band(b));
    let times_secs = line::merged_times(&a.times_secs, &b.times_secs);
    let values = times_secs.iter().map(|&secs| (a.at(secs)[0] + b.at(secs)[0]) as f32).collect();
    LowBand::new(times_secs, values).map(Some)
}

pub(crate) fn edit(
    partials: &mut Partials,
    chosen: impl Fn(&Partial) -> bool,
    change: impl Fn(&mut Point),
) -> Result<(), Error> {
    partials
        .partials_mut()
        .iter_mut()
        .filter(|partial| chosen(partial))
        .try_for_each(|partial| partial.edit(&change))
}
