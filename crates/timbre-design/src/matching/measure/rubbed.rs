//! The patch of a sound that was rubbed.

use timbre_core::{Error, Progress};
use timbre_kernels::bands::{self, COUNT, Powers, cell_samples, curve};
use timbre_kernels::fft::Complex32;
use timbre_kernels::lines::{self, Line};
use timbre_kernels::{energy, sort_by_key};

use super::fed::Fed;
use super::slips::{self, Slip};
use super::{Heard, MAX_MODES, course, pulses, resonator, stroke};
use crate::matching::rounded;
use crate::voice::{GRIP_PULSED, Slips, comb_gain, stroke_drive};
use crate::{Contact, Course, Friction, GesturePoint, Noise, Patch, Resonator, Voice};

const OBJECT_KG: f64 = 0.02;

/// The least gain for a sound scaled to a power of 1. It is high enough that the gain stays in
/// range when it is scaled down for a quiet recording.
const LEAST_GAIN: f64 = 30.0;

/// A contact whose bristles barely touch the modes. The grip drives them.
const FRICTION: Friction = Friction {
    velocity_m_per_s: stroke::VELOCITY_M_PER_S,
    normal_force_n: 2.0,
    bristle_stiffness_n_per_m: 1e3,
    bristle_dissipation_ns_per_m: 0.0,
    viscosity_ns_per_m: 0.0,
    roughness: 0.0,
    dynamic_friction: 0.1,
    static_friction: 0.1,
    stribeck_velocity_m_per_s: 0.1,
    breakaway: 0.7,
    grip: 0.1,
};

/// If the spectral lines hold more than this share of the energy, the effort follows the whole
/// sound. Otherwise it follows the sound without them, and the lines are free to ring on after the
/// stroke.
const SINGING: f64 = 0.7;

/// If lines that fit no mode hold this share of the energy, they are pieces of a gliding tone. The
/// sound is then measured again without lines, as slips can follow a glide.
const GLIDING: f64 = 0.3;

/// A line with less than three times this power, or −35 dB, never counts as dominating its band.
const FAINT: f64 = 1e-4;

/// Below this rate, the harmonics of steady slips are a creak, and not modes that sing.
const FASTEST_CREAK_HZ: f64 = 250.0;

pub(super) fn patch(heard: &Heard<'_>, progress: &Progress) -> Result<Patch, Error> {
    with_lines(heard, MAX_MODES, progress)
}

fn with_lines(heard: &Heard<'_>, most: usize, progress: &Progress) -> Result<Patch, Error> {
    let (rate_hz, cell_secs) = (heard.reference.sample_rate_hz, heard.powers.cell_secs);
    let Parts { lines, mut rest, beside, slips, gesture } = Parts::of(heard, most);
    progress.report(2, 3)?;
    let mut patch =
        Patch { gesture, ..Patch::new(Resonator::rigid(OBJECT_KG), Contact::Friction(FRICTION)) };
    let mut noise =
        Noise::new(&patch.resonator, vec![Course::new(vec![0.0], vec![vec![0; COUNT]])]);
    pulses::measure(&mut noise, &heard.powers, &slips);
    patch.noise = Some(noise.clone());
    let drives = drives(&patch, heard.powers.cell_count(), rate_hz)?;

    let grips: Vec<f32> =
        drives.iter().map(|slips| slips.power(GRIP_PULSED).sqrt() as f32).collect();
    let (mut modes, between) = (Vec::new(), energy(&rest));
    for (hz, line) in lines {
        // The sound has a power of 1.
        let noise =
            beside.rows[bands::nearest(hz)].iter().map(|&power| f64::from(power) + FAINT).sum();
        match Fed::fit(hz, &line.powers(), noise, &grips, cell_secs) {
            Some(mode) => modes.push(mode),
            None => line.add_to(&mut rest, Complex32::ONE),
        }
    }
    if energy(&rest) - between > GLIDING * energy(&heard.reference.samples) {
        return with_lines(heard, 0, progress);
    }
    voice(&mut patch, &modes);

    let (powers, knots) =
        (Powers::focused(&rest, rate_hz), stroke::knots(heard, &patch.gesture, &slips));
    let frames = curve::frames_db(knots.len(), |band| {
        let mut drive: Vec<f32> = Vec::new();
        for alike in drives.chunk_by(|a, b| a.rate_hz == b.rate_hz) {
            let gain = comb_gain(band, alike[0].rate_hz, noise.regularity, rate_hz);
            drive.extend(
                alike.iter().map(|slips| (gain * slips.power(noise.slip_shares[band])) as f32),
            );
        }
        curve::fit_db(&powers.rows[band], Some(&drive), &knots)
    });
    let drive = [(patch.gain * stroke_drive(&patch, &FRICTION)) as f32; COUNT];
    let Resonator { frequency_hz, decay_secs, .. } = patch.resonator;
    let courses = vec![course(&knots, cell_secs, &frames, &drive)];
    patch.noise = Some(Noise { frequency_hz, decay_secs, courses, ..noise });
    Ok(patch)
}

/// A stroke taken apart.
struct Parts {
    /// In order of frequency.
    lines: Vec<(f64, Line)>,
    /// The sound without the lines, and its band powers.
    rest: Vec<f32>,
    beside: Powers,
    slips: Vec<Slip>,
    gesture: Vec<GesturePoint>,
}

impl Parts {
    fn of(heard: &Heard<'_>, most_lines: usize) -> Self {
        let (samples, rate_hz) = (&heard.reference.samples, heard.reference.sample_rate_hz);
        let mut slips = slips::find(heard, samples);
        let steady_hz = slips::steady_rate_hz(&slips, heard.reference.duration_secs());
        let lines_hz = lines::find(&[samples], rate_hz, most_lines);
        let creak_hz =
            steady_hz.filter(|&hz| hz < FASTEST_CREAK_HZ && !is_tone(samples, &lines_hz, rate_hz));
        let is_harmonic =
            |hz: f64| creak_hz.is_some_and(|rate| (hz / rate - (hz / rate).round()).abs() < 0.15);
        let mut rest = samples.clone();
        let lines_hz = lines_hz.into_iter().filter(|&hz| !is_harmonic(hz));
        let mut lines: Vec<(f64, Line)> =
            lines_hz.map(|hz| (hz, Line::take(&mut rest, hz, rate_hz))).collect();
        sort_by_key(&mut lines, |line| line.0);

        let singing = sings(samples, &rest);
        if creak_hz.is_none() && !lines.is_empty() {
            // Lines are periodic too and would pass for slips, so look again without them. The grip
            // already models the slips that lock to them.
            slips = slips::find(heard, if singing { &[] } else { &rest });
        }
        let beside = Powers::measure(&rest, rate_hz);
        let gesture = stroke::gesture(if singing { &heard.powers } else { &beside }, &slips);
        Self { lines, rest, beside, slips, gesture }
    }
}

/// Whether the first few lines hold most of the sound. Such a tone also repeats at a half, a third
/// and so on of its frequency, which could pass for slow slips.
fn is_tone(samples: &[f32], lines_hz: &[f64], rate_hz: f64) -> bool {
    let mut rest = samples.to_vec();
    lines_hz.iter().take(3).for_each(|&hz| _ = Line::take(&mut rest, hz, rate_hz));
    sings(samples, &rest)
}

fn sings(samples: &[f32], rest: &[f32]) -> bool {
    energy(rest) < (1.0 - SINGING) * energy(samples)
}

/// Gives the patch its modes, and the gain that they need.
fn voice(patch: &mut Patch, modes: &[Fed]) {
    let main = modes.iter().max_by(|a, b| a.energy.total_cmp(&b.energy)).map(|mode| mode.ring);
    patch.resonator = resonator(modes.iter().map(|mode| mode.ring), main, OBJECT_KG);
    // The amplitude that the grip adds in a second, at full effort and a gain of 1.
    let feed = 0.5 * FRICTION.grip * (FRICTION.velocity_m_per_s * FRICTION.normal_force_n).sqrt()
        / OBJECT_KG;
    patch.gain = modes.iter().map(|mode| mode.feed / feed).fold(LEAST_GAIN, f64::max);
    for (mode, fed) in patch.resonator.modes.iter_mut().zip(modes) {
        mode.gain = rounded(fed.feed / (feed * patch.gain));
    }
}

/// How the patch spreads the power of its stroke over each of `count` cells.
fn drives(patch: &Patch, count: usize, rate_hz: f64) -> Result<Vec<Slips>, Error> {
    let mut voice = Voice::new(patch, rate_hz, &Default::default())?;
    let mut cell = vec![0.0; cell_samples(rate_hz)];
    let drive = |_| {
        voice.render_into(&mut cell);
        voice.slips().clone()
    };
    Ok((0..count).map(drive).collect())
}
