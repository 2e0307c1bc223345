//! Choosing the hammer, and each mode's gain and phase, so that a patch reproduces the fitted
//! modes.

use std::f64::consts::{LN_10, TAU};

use timbre_core::Error;
use timbre_kernels::fft::Complex64;
use timbre_kernels::poles::Pole;

use super::{Ring, resonator};
use crate::matching::rounded;
use crate::voice::contact_secs;
use crate::{Contact, GesturePoint, Impact, Parameter, Patch, Resonator, Voice};

/// A light hammer on a heavy object leaves it at once, and does not chatter.
pub(super) const HAMMER_KG: f64 = 0.002;
const OBJECT_KG: f64 = 0.5;

/// This exponent brightens a hard blow more than the 1.5 of spheres does.
const EXPONENT: f64 = 2.0;

/// The contact lasts this many periods of the highest mode, or of `LOWEST_TOP_HZ` if that is
/// higher. It is then the softest contact that still drives every mode, so a harder blow has room
/// to be brighter.
const CONTACT_PERIODS: f64 = 1.4;
const LOWEST_TOP_HZ: f64 = 1500.0;

/// The modes push back on the hammer, so the blow is simulated and their gains are corrected this
/// many times.
const ROUNDS: usize = 4;

/// The first contact tried is this many times shorter than `CONTACT_PERIODS` gives, if the
/// frequency that it then reaches is below `HEARD_HZ`. Each later contact is `SOFTER` times longer.
const HARDEST: f64 = 1.96;
const HEARD_HZ: f64 = 20_000.0;
const SOFTER: f64 = 1.4;

/// A blow's click is the energy of the waveform's second difference over this first stretch of
/// time. The patch's click may be at most `MOST_CLICK` times the recording's. A contact that is
/// harder than the modes need must also give at least `WHOLE_CLICK` times the recording's.
const CLICK_SECS: f64 = 0.002;
const MOST_CLICK: f64 = 1.5;
const WHOLE_CLICK: f64 = 0.4;

/// A patch, its hammer, and how many of the fitted modes it keeps, counted from the lowest.
pub(super) struct Voiced {
    pub(super) patch: Patch,
    pub(super) impact: Impact,
    pub(super) count: usize,
}

/// The patch whose one blow at `effort` rings as the `poles` of `sound` do, without a much louder
/// click than `sound` has.
///
/// Modes start abruptly, whereas a recording may swell. A softer hammer then removes the click, but
/// also loses the modes that are too high for it to excite.
pub(super) fn choose(
    poles: &[Pole],
    sound: &[f32],
    effort: f64,
    rate_hz: f64,
) -> Result<Voiced, Error> {
    let len = ((CLICK_SECS * rate_hz) as usize).min(sound.len());
    let click = |sound: &[f32]| -> f64 {
        let from_rest = [&[0.0; 2], sound].concat();
        from_rest.windows(3).map(|x| f64::from(x[0] - 2.0 * x[1] + x[2]).powi(2)).sum()
    };
    let needed_hz = poles.last().map_or(0.0, |pole| ring(pole, rate_hz).0).max(LOWEST_TOP_HZ);
    let hardest_hz = Some(HARDEST * needed_hz).filter(|&hz| hz < HEARD_HZ);
    let (recorded, mut top_hz) = (click(&sound[..len]), hardest_hz.unwrap_or(needed_hz));
    loop {
        let count = poles.partition_point(|pole| ring(pole, rate_hz).0 <= 1.1 * top_hz);
        let impact = impact(top_hz, effort);
        let patch = voiced(&poles[..count], sound.len(), &impact, effort, rate_hz)?;
        let mut played = vec![0.0; len];
        let mut at_unit_gain =
            Voice::new(&Patch { gain: 1.0, ..patch.clone() }, rate_hz, &Default::default())?;
        at_unit_gain.render_into(&mut played);
        let least = if top_hz > 1.1 * needed_hz { WHOLE_CLICK } else { 0.0 };
        let fits = (least * recorded..=MOST_CLICK * recorded)
            .contains(&(patch.gain.powi(2) * click(&played)));
        if fits || top_hz < SOFTER * LOWEST_TOP_HZ {
            return Ok(Voiced { patch, impact, count });
        }
        top_hz /= SOFTER;
    }
}

fn ring(pole: &Pole, rate_hz: f64) -> Ring {
    (pole.exponent.im * rate_hz / TAU, 3.0 * LN_10 / (-pole.exponent.re * rate_hz).max(0.05))
}

/// The contact that drives modes up to `top_hz` at this `effort`.
fn impact(top_hz: f64, effort: f64) -> Impact {
    let mut impact = Impact { exponent: EXPONENT, ..Impact::default() };
    let too_long = contact_secs(&impact, HAMMER_KG, effort * impact.velocity_m_per_s) * top_hz
        / CONTACT_PERIODS;
    impact.stiffness =
        Parameter::Stiffness.held(rounded(impact.stiffness * too_long.powf(EXPONENT + 1.0)));
    impact
}

/// A patch whose one blow at `effort` rings as the `poles` do, which were heard for `len` samples.
fn voiced(
    poles: &[Pole],
    len: usize,
    impact: &Impact,
    effort: f64,
    rate_hz: f64,
) -> Result<Patch, Error> {
    let ring = |pole: &Pole| ring(pole, rate_hz);
    let main = poles.iter().max_by(|a, b| energy(a, len).total_cmp(&energy(b, len))).map(ring);
    let touching = 2
        + (1.5 * contact_secs(impact, HAMMER_KG, effort * impact.velocity_m_per_s) * rate_hz)
            as usize;

    let mut patch = Patch::new(
        resonator(poles.iter().map(ring), main, OBJECT_KG),
        Contact::Impact(impact.clone()),
    );
    patch.exciter = Resonator::rigid(HAMMER_KG);
    patch.gesture = vec![GesturePoint::new(0.0, effort)];
    // The output gain that brings the simulated blow to the level of the sound.
    let mut level = OBJECT_KG / HAMMER_KG;
    for _ in 0..ROUNDS {
        let mut voice = Voice::new(&patch, rate_hz, &Default::default())?;
        voice.render_into(&mut vec![0.0; touching]);
        let modes = patch.resonator.modes.iter_mut().zip(voice.states()).zip(poles);
        let wanted = |((mode, state), pole): ((&mut crate::Mode, [f64; 2]), &Pole)| {
            let (gain, phase_rad) = pickup(pole, state, touching - 1, voice.steps_per_sample());
            mode.phase_rad = (1e3 * phase_rad).round() / 1e3;
            mode.gain * gain
        };
        let gains: Vec<f64> = modes.map(wanted).collect();
        level = gains.iter().copied().fold(OBJECT_KG / HAMMER_KG, f64::max);
        patch
            .resonator
            .modes
            .iter_mut()
            .zip(gains)
            .for_each(|(mode, gain)| mode.gain = rounded(gain / level).max(1e-9));
    }
    patch.gain = level;
    Ok(patch)
}

/// Twice the energy of `pole` in `len` samples, roughly.
pub(super) fn energy(pole: &Pole, len: usize) -> f64 {
    pole.weight.norm_sqr() * (0.5 / pole.exponent.re).abs().min(len as f64)
}

/// The gain and the phase at which a mode must be heard to sound as `pole` does, if it has this
/// `state` at sample number `at`.
fn pickup(pole: &Pole, state: [f64; 2], at: usize, steps_per_sample: u32) -> (f64, f64) {
    let (s, steps) = (pole.exponent, f64::from(steps_per_sample));
    // The mode's velocity is the real part of `velocity`, and `state[0]` is the real part of
    // `velocity · bend`.
    let velocity = Complex64::new(state[1], (s.norm() * state[0] - s.re * state[1]) / s.im);
    let bend = s.norm() / s;
    let mean: Complex64 =
        (0..steps_per_sample).map(|back| (-s * f64::from(back) / steps).exp() / steps).sum();
    let wanted = pole.weight * (s * at as f64).exp() / (velocity * mean);
    // `wanted` is gain · (cos φ − bend · sin φ).
    let sine = -wanted.im / bend.im;
    let (gain, phase_rad) = Complex64::new(wanted.re + sine * bend.re, sine).to_polar();
    if gain.is_finite() { (gain, phase_rad) } else { (0.0, 0.0) }
}
