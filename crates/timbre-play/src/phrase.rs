//! Chords and melodies from single notes (Jensen §10.4).

use std::collections::BTreeSet;

use timbre_core::{Error, LowBand, Partial, Partials, check};

use crate::corners::corners;
use crate::morph::mix;
use crate::recorded::{Line, scale_low_band, sum_low_bands};
use crate::sound::Level;
use crate::whole::{Kind, Outline};

/// The points of a portamento, however long it is.
const GLIDE_POINTS: u32 = 128;

/// Whether partials hold several notes, syllables or strokes: their pitch steps to other notes, or
/// their level falls away and comes back.
///
/// An [`Hla`](crate::Hla) or [`Mda`](crate::Mda) describes one note, and would smear a phrase. Call
/// this before you reduce a user's recording to one.
///
/// # Errors
/// [`TooLarge`](crate::ErrorKind::TooLarge) if the partials together last over 60 days.
pub fn is_phrase(partials: &Partials) -> Result<bool, Error> {
    Ok(Outline::of(partials)?.kind() == Kind::Phrase)
}

/// Plays the note `second` on top of `first`, with the start of its attack at `at_secs`.
///
/// Both keep their waveforms. The result has no single pitch, so its partials have no harmonic
/// numbers.
///
/// # Errors
/// Those of [`f0_hz`](crate::f0_hz) for `second`, and
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) unless `at_secs` lies between 0 and 86,400.
pub fn superpose(first: &Partials, second: &Partials, at_secs: f64) -> Result<Partials, Error> {
    check::option("at_secs", at_secs, 0.0..=86_400.0)?;
    let second = shifted(second, at_secs - corners(&*second.hla()?)?[1])?;
    together(first, &second)
}

/// Both sounds at once.
pub(crate) fn together(first: &Partials, second: &Partials) -> Result<Partials, Error> {
    let mut partials = [first.partials(), second.partials()].concat();
    partials.iter_mut().for_each(|partial| partial.set_harmonic(None));
    let low_band = sum_low_bands(first.low_band(), second.low_band())?;
    joined(partials, low_band, first.duration_secs().max(second.duration_secs()), [first, second])
}

/// Lets `first`, a note or a melody so far, run into the note `second` with no new attack.
///
/// From `at_secs` each harmonic glides, evenly in cents, for `portamento_secs` (0.001 to 60) to the
/// frequency and amplitude that the same harmonic of `second` has at the end of its attack. The
/// rest of `first` is left out.
///
/// # Errors
/// Those of [`f0_hz`](crate::f0_hz) for `second`;
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) unless `at_secs` lies within `first` and the
/// portamento is in range; [`NoPitch`](crate::ErrorKind::NoPitch) unless both have harmonics.
pub fn legato(
    first: &Partials,
    second: &Partials,
    at_secs: f64,
    portamento_secs: f64,
) -> Result<Partials, Error> {
    check::option("at_secs", at_secs, 0.0..=first.duration_secs())?;
    check::option("portamento_secs", portamento_secs, 1e-3..=60.0)?;
    let end_secs = at_secs + portamento_secs;
    let second = shifted(second, end_secs - corners(&*second.hla()?)?[2])?;
    let ratio = f0_at(&second, end_secs)? / f0_at(first, at_secs)?;
    let progress = |secs: f64| ((secs - at_secs) / portamento_secs).clamp(0.0, 1.0);

    let both = first.partials().iter().chain(second.partials());
    let mut partials = Vec::new();
    for number in both.filter_map(Partial::harmonic).collect::<BTreeSet<u32>>() {
        let (a, b) = (Line::harmonic(first, number), Line::harmonic(&second, number));
        let (from, to) = (a.as_ref().map(|a| a.at(at_secs)), b.as_ref().map(|b| b.at(end_secs)));
        // A harmonic that only one note has glides with the rest as it fades.
        let to = to.or(from.map(|[_, hz]| [0.0, hz * ratio])).unwrap_or_default();
        let from = from.unwrap_or([0.0, to[1] / ratio]);
        let glide = (0..=GLIDE_POINTS).map(|i| {
            let x = f64::from(i) / f64::from(GLIDE_POINTS);
            let eased = x * x * (3.0 - 2.0 * x);
            (
                at_secs + x * portamento_secs,
                [mix::linear(from[0], to[0], eased), mix::geometric(from[1], to[1], eased)],
            )
        });
        let points = |line: Option<Line>| {
            line.into_iter().flat_map(|line| line.times_secs.into_iter().zip(line.points))
        };
        let before = points(a).take_while(|(secs, _)| *secs < at_secs);
        let after = points(b).skip_while(|(secs, _)| *secs <= end_secs);
        let (times_secs, points) = before.chain(glide).chain(after).unzip();
        partials.push(Line { times_secs, points }.into_partial(Some(number))?);
    }
    let mut low_bands = Vec::new();
    for (sound, rises) in [(first, false), (&second, true)] {
        let gain = |secs: f64| if rises { progress(secs) } else { 1.0 - progress(secs) };
        for mut partial in
            sound.partials().iter().filter(|partial| partial.harmonic().is_none()).cloned()
        {
            partial.edit(|point| point.amplitude *= gain(point.time_secs) as f32)?;
            partials.extend((partial.peak_amplitude() > 0.0).then_some(partial));
        }
        low_bands.push(sound.low_band().map(|band| scale_low_band(band, gain)).transpose()?);
    }
    let low_band = sum_low_bands(low_bands[0].as_ref(), low_bands[1].as_ref())?;
    joined(partials, low_band, second.duration_secs(), [first, &second])
}

/// The fundamental that the strongest harmonic at `secs` implies.
fn f0_at(sound: &Partials, secs: f64) -> Result<f64, Error> {
    let implied = |partial: &Partial| {
        let [amplitude, hz] = Line::of([partial]).at(secs);
        Some([amplitude, hz / f64::from(partial.harmonic()?)]).filter(|_| hz > 0.0)
    };
    let strongest =
        sound.partials().iter().filter_map(implied).max_by(|a, b| a[0].total_cmp(&b[0]));
    strongest.map(|[_, hz]| hz).ok_or_else(|| check::no_pitch("legato"))
}

/// The same sound, later by `secs`.
fn shifted(sound: &Partials, secs: f64) -> Result<Partials, Error> {
    // Rounding could make two close times equal, and times must rise.
    let later = |times: &[f64]| -> Vec<f64> {
        let next = |last: &mut f64, time: &f64| {
            *last = (time + secs).max(last.next_up());
            Some(*last)
        };
        times.iter().scan(f64::MIN, next).collect()
    };
    let shift = |partial: &Partial| {
        let (hz, amplitudes) = (partial.frequencies_hz().to_vec(), partial.amplitudes().to_vec());
        let mut moved = Partial::with_phases(
            later(partial.times_secs()),
            hz,
            amplitudes,
            partial.phases_rad().to_vec(),
        )?;
        moved.set_harmonic(partial.harmonic());
        Ok(moved)
    };
    let partials = sound.partials().iter().map(shift).collect::<Result<_, Error>>()?;
    let low_band = sound
        .low_band()
        .map(|band| LowBand::new(later(band.times_secs()), band.values().to_vec()))
        .transpose()?;
    joined(partials, low_band, (sound.duration_secs() + secs).max(0.0), [sound; 2])
}

/// A sound with the higher sample rate of its `sources`.
fn joined(
    partials: Vec<Partial>,
    low_band: Option<LowBand>,
    duration_secs: f64,
    sources: [&Partials; 2],
) -> Result<Partials, Error> {
    let mut sound = Partials::new(partials);
    sound.set_low_band(low_band);
    sound.set_duration_secs(duration_secs)?;
    let rate_hz = sources.into_iter().filter_map(Partials::sample_rate_hz).reduce(f64::max);
    rate_hz.into_iter().try_for_each(|hz| sound.set_sample_rate_hz(hz))?;
    Ok(sound)
}
