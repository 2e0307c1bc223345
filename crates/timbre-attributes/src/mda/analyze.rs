//! From an HLA to its MDA (Jensen §8.6).

use timbre_core::{Error, ErrorKind, Model, check};
use timbre_kernels::fft::Complex64;
use timbre_kernels::weighted_mean;
use timbre_noise::{Band, Beat, Noise};

use super::knock;
use super::model::SILENT_DB;
use super::refine::{Scope, refine};
use super::synthesize::with_amplitudes;
use super::trend::{Degree, Sample};

use crate::level::{MAX_AMPLITUDE, Overview, from_db, to_db};
use crate::{
    EnvelopeTrends, ErrorTerm, Hla, HlaPartial, Mda, NoiseTrends, SpectralEnvelope, Trend, series,
};

/// A partial's weight in a fit is its size to this power.
const SIZE_POWER: f64 = 0.7;

/// The same for noise. Weak partials are mostly noise and must stay so, so they count for more.
const NOISE_POWER: f64 = 0.5;

/// Points in a drift: one for each end of the attack and of the release, and two within the
/// sustain.
const DRIFT_POINTS: usize = 6;

/// The harmonics that decide whether a note beats. Higher ones beat too fast to be sure of.
const BEATING_HARMONICS: usize = 8;

const COURSE_POINTS: usize = 3;

/// Options for [`analyze`].
#[derive(Debug, Clone)]
pub struct Options {
    max_formants: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { max_formants: 4 }
    }
}

impl Options {
    /// The most formants in the spectrum, up to 32; by default 4. The thesis's MDA has none.
    #[must_use]
    pub fn max_formants(self, max_formants: usize) -> Self {
        Self { max_formants }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("max_formants", self.max_formants as f64, 0.0..=32.0)
    }
}

/// Finds the MDA of a pitched note, from its HLA.
///
/// Every attribute becomes a [`Trend`], fitted with the most weight on strong partials. Each
/// partial's amplitude is then chosen so that it keeps its energy. Spurious partials above the
/// fundamental are left out. If the HLA has a movement or a residual, the trends are then played,
/// and corrections for what they miss are stored too. With the default options the whole MDA has at
/// most 180 numbers.
///
/// # Errors
/// [`NoPitch`](crate::ErrorKind::NoPitch) if the HLA has no audible harmonic;
/// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the field, for a value out of range;
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for an option out of range.
pub fn analyze(hla: &Hla, options: &Options) -> Result<Mda, Error> {
    refined(with_formants(hla, options)?, hla)
}

/// Like [`analyze`], for an edited HLA: it keeps the amplitudes that were chosen for the harmonics,
/// and not their energies.
#[doc(hidden)]
pub fn analyze_edited(hla: &Hla, options: &Options) -> Result<Mda, Error> {
    let mut mda = trends(hla)?;
    let amplitude = |number| hla.harmonic(number).map_or(0.0, |partial| partial.envelope.amplitude);
    let amplitudes: Vec<f64> = (1..=mda.partial_count).map(amplitude).collect();
    let level = mda.spectrum.amplitude;
    let formants = timbre_specenv::Options::default().max_formants(options.max_formants);
    mda.spectrum = timbre_specenv::analyze(&amplitudes, &formants)?;
    mda.spectrum.amplitude = level;
    refined(mda, hla)
}

fn refined(mut mda: Mda, hla: &Hla) -> Result<Mda, Error> {
    if hla.residual.is_some() || !hla.movement.is_empty() {
        // The movement replaces the drift, and can describe more.
        mda.drift_db.clear();
        refine(&mut mda, hla, Scope::All)?;
        mda.tidy();
    }
    Ok(mda)
}

/// The trends and the residual, for an instrument, whose bands store their other corrections in a
/// `Detail`.
pub(crate) fn analyze_for_instrument(hla: &Hla) -> Result<Mda, Error> {
    let mut mda = trends(hla)?;
    if hla.residual.is_some() {
        refine(&mut mda, hla, Scope::Residual)?;
    }
    Ok(mda)
}

/// The trends alone, with no formants.
pub(crate) fn trends(hla: &Hla) -> Result<Mda, Error> {
    with_formants(hla, &Options::default().max_formants(0))
}

fn with_formants(hla: &Hla, options: &Options) -> Result<Mda, Error> {
    hla.check()?;
    options.check()?;
    let overview = Overview::of(hla)?;
    let harmonics = Harmonics::new(hla, &overview);
    let Some(pitch) = series::fit(hla).filter(|_| !harmonics.0.is_empty()) else {
        let message = format!("{}; use an HLA, which takes any sound", check::no_pitch("an MDA"));
        return Err(Error::new(ErrorKind::NoPitch, message));
    };
    let sizes = series::by_number(hla, |i| overview.energies[i].sqrt());
    let flat = SpectralEnvelope::new(1.0, 1.0, 1.0, 0.0, 0.0, 1.0);
    let mut mda = Mda {
        duration_secs: hla.duration_secs,
        sample_rate_hz: hla.sample_rate_hz,
        inharmonicity: pitch.inharmonicity,
        expression: hla.expression.clone(),
        shimmer: harmonics.noise(|partial| &partial.shimmer),
        jitter: harmonics.noise(|partial| &partial.jitter),
        beat: harmonics.beat(),
        ..Mda::new(pitch.f0_hz, sizes.len() as u32, flat, harmonics.envelope(hla.duration_secs))
    };
    mda.expression.simplify(COURSE_POINTS);
    harmonics.fit_tremolo(&mut mda);
    let ones = vec![1.0; sizes.len()];
    let plain = with_amplitudes(&mda, &ones);
    harmonics.fit_drift(&mut mda, &plain, &overview)?;

    let unit = Overview::of(&with_amplitudes(&mda, &ones))?;
    let amplitude = |(size, unit): (&f64, &f64)| {
        if *unit > 0.0 { (size / unit.sqrt()).min(10.0 * MAX_AMPLITUDE) } else { 0.0 }
    };
    let amplitudes: Vec<f64> = sizes.iter().zip(&unit.energies).map(amplitude).collect();
    let formants = timbre_specenv::Options::default().max_formants(options.max_formants);
    mda.spectrum = timbre_specenv::analyze(&amplitudes, &formants)?;
    let rebuilt = timbre_specenv::synthesize(&mda.spectrum, amplitudes.len())?.amplitudes;
    mda.knock = knock::analyze(hla, &overview, &mda, &plain.partials[0].envelope);
    mda.error = harmonics.error(&mda, &amplitudes, &rebuilt);
    mda.tidy();
    Ok(mda)
}

struct Harmonic<'a> {
    index: usize,
    number: u32,
    partial: &'a HlaPartial,
    /// The square root of its energy relative to that of the strongest partial.
    size: f64,
}

/// The harmonics that make any sound.
struct Harmonics<'a>(Vec<Harmonic<'a>>);

impl<'a> Harmonics<'a> {
    fn new(hla: &'a Hla, overview: &Overview) -> Self {
        let strongest = overview.energies.iter().copied().fold(0.0, f64::max);
        let harmonic = |(index, partial): (usize, &'a HlaPartial)| {
            let size = (overview.energies[index] / strongest).sqrt();
            Some(Harmonic {
                index,
                number: partial.harmonic.filter(|_| size > 0.0)?,
                partial,
                size,
            })
        };
        Self(hla.partials.iter().enumerate().filter_map(harmonic).collect())
    }

    /// A sample of `value` for each harmonic, weighted by its size to the `power`. High partials
    /// count for less, since many of them share one auditory band.
    fn samples(
        &self,
        power: f64,
        value: impl Fn(&Harmonic<'_>) -> f64,
    ) -> impl Iterator<Item = Sample> {
        self.0.iter().map(move |harmonic| {
            let number = f64::from(harmonic.number);
            Sample {
                number,
                value: value(harmonic),
                weight: harmonic.size.powf(power) / number.sqrt(),
            }
        })
    }

    fn fit(&self, degree: Degree, value: impl Fn(&HlaPartial) -> f64) -> Trend {
        Trend::fit(degree, self.samples(SIZE_POWER, |harmonic| value(harmonic.partial)))
    }

    fn envelope(&self, duration_secs: f64) -> EnvelopeTrends {
        let mut earlier = Trend::default();
        let [start_secs, attack_secs, sustain_secs, release_secs] = [0, 1, 2, 3].map(|i| {
            let mut time = self.fit(Degree::Line, |partial| partial.envelope.split_secs()[i]);
            // Just short of the end, so that rounding in their sum cannot lengthen the note.
            time.first = time.first.min(duration_secs * (1.0 - 1e-3)).max(earlier.first);
            let earlier = std::mem::replace(&mut earlier, time);
            Trend::new(time.first - earlier.first, time.per_octave - earlier.per_octave, 0.0)
        });
        let level = |degree, i: usize| self.fit(degree, |partial| level_db(partial, i));
        let form = |degree, i: usize| self.fit(degree, |partial| partial.envelope.bends()[i]);
        EnvelopeTrends {
            start_secs,
            attack_secs,
            sustain_secs,
            release_secs,
            start_of_attack_db: level(Degree::Line, 0),
            end_of_attack_db: level(Degree::Line, 1),
            start_of_release_db: level(Degree::Parabola, 2),
            end_of_release_db: level(Degree::Line, 3),
            start_form: form(Degree::Constant, 0),
            attack_form: form(Degree::Line, 1),
            sustain_form: form(Degree::Line, 2),
            release_form: form(Degree::Constant, 3),
            end_form: form(Degree::Constant, 4),
        }
    }

    /// Fitting in decibels keeps the noise of weak partials off the strong ones, where it caused
    /// the rumble that the thesis reports (§8.4.3).
    fn noise(&self, of: fn(&HlaPartial) -> &Noise) -> NoiseTrends {
        let fit = |degree, value: &dyn Fn(&Noise) -> f64| {
            Trend::fit(degree, self.samples(NOISE_POWER, |harmonic| value(of(harmonic.partial))))
        };
        let drawn = fit(Degree::Constant, &|noise| noise.drawn).first.clamp(0.0, 1.0);
        // Noise that is not played needs only a rough description.
        let line = if drawn > 0.0 { Degree::Line } else { Degree::Constant };
        let bandwidth_hz = fit(line, &|noise| noise.sustain.bandwidth_hz);
        let upper = self.samples(1.0, |harmonic| of(harmonic.partial).correlation);
        NoiseTrends {
            background_db: fit(line, &|noise| {
                0.5 * (strength_db(noise.start) + strength_db(noise.end))
            }),
            attack_db: fit(line, &|noise| strength_db(noise.attack)),
            sustain_db: fit(Degree::Parabola, &|noise| strength_db(noise.sustain)),
            release_db: fit(line, &|noise| strength_db(noise.release)),
            bandwidth_hz: Trend { first: bandwidth_hz.first.max(0.0), ..bandwidth_hz },
            correlation: Trend::fit(line, upper.filter(|sample| sample.number > 1.0)),
            drawn,
        }
    }

    /// The beat of two reeds, if most of the first harmonics have the same.
    fn beat(&self) -> Option<Beat> {
        let first = &self.0[..self.0.len().min(BEATING_HARMONICS)];
        let beats = first.iter().filter_map(|h| Some((h, h.partial.beat?)));
        let (leader, beat) = beats.clone().next()?;
        let alike = beats.filter(|(_, other)| ((other.cents / beat.cents).abs() - 1.0).abs() < 0.1);
        let ratio = weighted_mean(alike.clone().map(|(h, other)| (other.ratio, h.size)))?;
        let mut common = Beat::new(beat.cents, ratio.min(1.0));
        common.phase_rad = beat.phase_rad / f64::from(leader.number);
        let size = |harmonic: &Harmonic<'_>| harmonic.size;
        let beating: f64 = alike.map(|(harmonic, _)| size(harmonic)).sum();
        (2.0 * beating > first.iter().map(size).sum()).then_some(common)
    }

    /// Keeps the part of the partials' tremolo that shares one phase, or its opposite, and shifts
    /// the note's tremolo to that phase.
    fn fit_tremolo(&self, mda: &mut Mda) {
        let Some(tremolo) = &mut mda.expression.tremolo else { return };
        let swing = |partial: &HlaPartial| {
            Complex64::from_polar(partial.tremolo.depth, partial.tremolo.phase_rad)
        };
        // Squaring the phasors makes those in antiphase add up, and not cancel.
        let line: Complex64 = self.0.iter().map(|h| swing(h.partial).powi(2) * h.size).sum();
        let turn = Complex64::cis(-0.5 * line.arg());
        mda.tremolo_share = self.fit(Degree::Parabola, |partial| (swing(partial) * turn).re);
        let phases_rad = &mut tremolo.course.phases_rad;
        phases_rad.resize(phases_rad.len().max(1), 0.0);
        phases_rad.iter_mut().for_each(|phase_rad| *phase_rad -= turn.arg());
    }

    /// Measures the drift again around the `plain` envelopes of the trends, so that it also
    /// corrects their errors.
    fn fit_drift(&self, mda: &mut Mda, plain: &Hla, overview: &Overview) -> Result<(), Error> {
        let points = DRIFT_POINTS;
        let tracks: Vec<_> =
            self.0.iter().map(|harmonic| overview.tracks[harmonic.index].clone()).collect();
        let outline = |harmonic: &Harmonic<'_>| {
            let mut envelope = plain.partials[harmonic.number as usize - 1].envelope.clone();
            envelope.amplitude = harmonic.partial.envelope.amplitude;
            overview.grid.outline(&envelope)
        };
        let outlines: Vec<_> = self.0.iter().map(outline).collect();
        let options = timbre_noise::Options::default().drift_points(points);
        let found =
            timbre_noise::analyze_drift(&tracks, &outlines, overview.grid.rate_hz, &options)?;
        // A partial's mean level belongs to the spectrum.
        let centred = |drift_db: &[f64], point: usize| {
            let middle = &drift_db[points / 5..points - points / 5];
            drift_db[point] - middle.iter().sum::<f64>() / middle.len() as f64
        };
        let trend = |point: usize| {
            let samples = self.samples(SIZE_POWER, |_| 0.0).zip(&found.partials);
            Trend::fit(
                Degree::Line,
                samples.map(|(sample, partial)| Sample {
                    value: centred(&partial.drift_db, point),
                    ..sample
                }),
            )
        };
        mda.drift_db = (0..points).map(trend).collect();
        mda.expression.drift_cents = found.expression.drift_cents;
        Ok(())
    }

    fn error(&self, mda: &Mda, amplitudes: &[f64], rebuilt: &[f64]) -> ErrorTerm {
        let spread = |trend: Trend, value: &dyn Fn(&Harmonic<'_>) -> f64| {
            trend.spread(self.samples(1.0, value)).min(1e9)
        };
        let miss_db = |harmonic: &Harmonic<'_>| {
            let k = harmonic.number as usize - 1;
            to_db((amplitudes[k] + f64::MIN_POSITIVE) / (rebuilt[k] + f64::MIN_POSITIVE))
                .clamp(-40.0, 40.0)
        };
        let trends = &mda.envelope;
        ErrorTerm {
            amplitude_db: spread(Trend::default(), &miss_db),
            attack_secs: spread(trends.attack_secs, &|h| h.partial.envelope.attack_secs()),
            release_secs: spread(trends.release_secs, &|h| h.partial.envelope.release_secs()),
            level_db: spread(trends.start_of_release_db, &|h| level_db(h.partial, 2)),
            form: spread(trends.attack_form, &|h| h.partial.envelope.bends()[1]),
            noise_db: spread(mda.shimmer.sustain_db, &|h| strength_db(h.partial.shimmer.sustain)),
        }
    }
}

/// A level of 0 is a fit that hit its bound, and would drag the trend down without a floor.
fn level_db(partial: &HlaPartial, point: usize) -> f64 {
    to_db(partial.envelope.split_points()[point].level + 3e-4)
}

fn strength_db(band: Band) -> f64 {
    to_db(band.strength.max(from_db(SILENT_DB)))
}
