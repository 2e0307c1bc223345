//! Playing the noise of a patch.

use timbre_kernels::bands::{self, Bands, COUNT, STEP, Shift};
use timbre_kernels::{Random, to_gains, vectorised};

use super::comb::Comb;
use super::hammer::contact_secs;
use super::{Slips, fall};
use crate::{Course, Friction, Impact, Noise, Patch};

/// Far below hearing, and far above the subnormal numbers, which are slow.
const AT_REST: f32 = 1e-20;

#[derive(Debug, Clone)]
pub(super) struct Wash {
    step_secs: f64,
    bands: bands::Noise,
    comb: Comb,
    shift: Shift,
    /// The factor by which the resonator's decay time stretches the noise's times.
    stretch: f64,
    /// The levels for a stroke that is played live and no longer follows its gesture.
    typical_db: Bands,
    blow: Option<Blow>,
    /// The present RMS level of each band.
    gains: Bands,
    /// The decaying level of each band's earlier sound, which has ended or was cut short.
    tails: Bands,
    step: [f32; STEP],
    played: usize,
}

#[derive(Debug, Clone)]
struct Blow {
    course: usize,
    drive: Bands,
    /// The time since the blow, in the course's unstretched time.
    age_secs: f64,
}

/// What a blow at `effort` multiplies each band by.
pub(crate) fn blow_drive(patch: &Patch, impact: &Impact, effort: f64) -> Bands {
    let (mass_kg, velocity) = (patch.exciter.mass_kg, effort * impact.velocity_m_per_s);
    // The contact time is undefined at a speed of 0, and a blow at this floor is already dull
    // enough.
    let corner_hz = 0.25 / contact_secs(impact, mass_kg, velocity.max(1e-6));
    let whole = 2.0 * mass_kg * velocity / patch.resonator.mass_kg;
    std::array::from_fn(|band| {
        (whole / (bands::frequency_hz(band as f64) / corner_hz).hypot(1.0)) as f32
    })
}

/// What a stroke at full effort multiplies all bands by.
pub(crate) fn stroke_drive(patch: &Patch, friction: &Friction) -> f64 {
    (1.0 + friction.roughness) * (friction.velocity_m_per_s * friction.normal_force_n).sqrt()
        / patch.resonator.mass_kg
}

impl Wash {
    /// The result must be tuned and reset before use.
    pub(super) fn new(patch: &Patch, noise: &Noise, sample_rate_hz: f64) -> Self {
        Self {
            step_secs: STEP as f64 / sample_rate_hz,
            bands: bands::Noise::new(sample_rate_hz),
            comb: Comb::new(sample_rate_hz),
            shift: Shift::new(1.0),
            stretch: 1.0,
            typical_db: typical_db(patch, &noise.courses[0]),
            blow: None,
            gains: [0.0; COUNT],
            tails: [0.0; COUNT],
            step: [0.0; STEP],
            played: STEP,
        }
    }

    pub(super) fn tune(&mut self, patch: &Patch, noise: &Noise) {
        self.shift = Shift::new(patch.resonator.frequency_hz / noise.frequency_hz);
        self.stretch = patch.resonator.decay_secs / noise.decay_secs;
    }

    pub(super) fn reset(&mut self, seed: u64) {
        self.bands.restart(&mut Random::new(seed, 1));
        self.comb.reset();
        (self.blow, self.played) = (None, STEP);
        (self.gains, self.tails) = ([0.0; COUNT], [0.0; COUNT]);
    }

    pub(super) fn release_secs(&self, noise: &Noise) -> f64 {
        noise.release_secs * self.stretch
    }

    /// Whether a course is being played.
    pub(super) fn is_struck(&self) -> bool {
        self.blow.is_some()
    }

    /// The sum of the bands' RMS levels.
    pub(super) fn amplitude(&self) -> f64 {
        self.gains.iter().sum::<f32>().into()
    }

    /// Starts a course with the next sample.
    pub(super) fn strike(&mut self, course: usize, drive: Bands) {
        self.blow = Some(Blow { course, drive, age_secs: 0.0 });
        (self.tails, self.played) = (self.gains, STEP);
    }

    /// The next sample, or `None` if a step must first be taken.
    #[inline]
    pub(super) fn next(&mut self) -> Option<f32> {
        let sample = *self.step.get(self.played)?;
        self.played += 1;
        Some(sample)
    }

    /// Renders the next step of an impact's noise.
    pub(super) fn ring(&mut self, noise: &Noise) {
        let mut gains = [0.0; COUNT];
        if let Some(Blow { course, drive, age_secs }) = &mut self.blow {
            let course = &noise.courses[*course % noise.courses.len()];
            *age_secs += self.step_secs / self.stretch;
            gains = self.shift.apply(&levels_db(course, *age_secs));
            to_gains(&mut gains);
            gains.iter_mut().zip(drive).for_each(|(gain, drive)| *gain *= *drive);
            if course.times_secs.last().is_some_and(|last| *age_secs >= *last) {
                self.blow = None;
            }
        }
        self.play(noise, gains);
        if self.blow.is_none() {
            self.tails = self.gains;
        }
    }

    /// Renders the next step of a stroke's noise. `secs` is the time in the gesture, or `None` if
    /// the stroke is played live.
    pub(super) fn rub(&mut self, noise: &Noise, secs: Option<f64>, drive: f64, slips: &Slips) {
        let levels_db = secs.map_or(self.typical_db, |secs| levels_db(&noise.courses[0], secs));
        let mut gains = self.shift.apply(&levels_db);
        to_gains(&mut gains);
        for (gain, &share) in gains.iter_mut().zip(&noise.slip_shares) {
            *gain *= (drive * slips.power(share).sqrt()) as f32;
        }
        self.play(noise, gains);
        // Pulses have their own release.
        self.tails = if slips.rate_hz > 0.0 { [0.0; COUNT] } else { self.gains };
        self.comb.filter(&mut self.step, slips.rate_hz, noise.regularity);
    }

    fn play(&mut self, noise: &Noise, wanted: Bands) {
        let kept = fall(self.step_secs, self.release_secs(noise)) as f32;
        self.tails = self.tails.map(|tail| if tail > AT_REST { tail * kept } else { 0.0 });
        let louder = |band: usize| wanted[band].max(self.tails[band]);
        self.gains =
            std::array::from_fn(|band| if louder(band) > AT_REST { louder(band) } else { 0.0 });
        (self.step, self.played) = ([0.0; STEP], 0);
        vectorised!(bands::Noise::add_step(&mut self.bands, &self.gains, &mut self.step));
    }
}

/// Before the first time and after the last, the levels hold.
fn levels_db(course: &Course, secs: f64) -> Bands {
    let times = &course.times_secs;
    let next = times.partition_point(|&time| time <= secs);
    let [from, to] = [next.saturating_sub(1), next.min(times.len() - 1)];
    let share =
        if from < to { ((secs - times[from]) / (times[to] - times[from])) as f32 } else { 0.0 };
    let [from, to] = [from, to].map(|at| &course.levels_db[at]);
    std::array::from_fn(|band| f32::from(from[band]) + share * f32::from(to[band] - from[band]))
}

/// The mean of a stroke's levels, with more weight where it is played harder.
fn typical_db(patch: &Patch, course: &Course) -> Bands {
    let total: f64 = patch.gesture.iter().map(|point| point.effort).sum();
    if total < 1e-9 {
        return levels_db(course, 0.0);
    }
    patch.gesture.iter().fold([0.0; COUNT], |sum, point| {
        let (levels_db, weight) =
            (levels_db(course, point.time_secs), (point.effort / total) as f32);
        std::array::from_fn(|band| sum[band] + weight * levels_db[band])
    })
}
