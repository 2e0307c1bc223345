//! The patch of a sound that was struck.

use std::f64::consts::TAU;

use timbre_core::{Error, Progress};
use timbre_kernels::poles::Pole;

use super::blows::{self, Blow};
use super::hammer::{self, HAMMER_KG, Voiced, energy};
use super::ringing::{self, Ringing};
use super::{Heard, burst};
use crate::matching::rounded;
use crate::voice::{blow_drive, contact_secs};
use crate::{Noise, Patch};

/// At most this much of a blow is searched for modes.
const LONGEST_SECS: f64 = 3.0;
/// A blow that rings for this long before the next shows its modes fully.
const AMPLE_SECS: f64 = 0.5;

/// The effort of a blow that is all noise.
const LEAST_EFFORT: f64 = 0.002;

/// The longest release, so that one blow's noise does not cover the next.
const LONGEST_RELEASE_SECS: f64 = 0.3;

pub(super) fn patch(heard: &Heard<'_>, progress: &Progress) -> Result<Patch, Error> {
    let (mut blows, rate_hz) = (blows::find(heard), heard.reference.sample_rate_hz);
    let worth = |blow: &Blow| blow.effort * (blow.samples.len() as f64 / rate_hz).min(AMPLE_SECS);
    let model =
        blows.iter().max_by(|a, b| worth(a).total_cmp(&worth(b))).expect("there is a blow").clone();
    let mut rest = heard.reference.samples.clone();
    let piece = &mut rest[model.samples.clone()];
    let (searched, later) = piece.split_at_mut(piece.len().min((LONGEST_SECS * rate_hz) as usize));
    let Ringing { mut poles, mut lines_hz } = ringing::take(searched, rate_hz, progress)?;
    let whole = &heard.reference.samples[model.samples.clone()];
    let Voiced { mut patch, impact, count } = hammer::choose(&poles, whole, model.effort, rate_hz)?;
    if let Some(lost) = poles.get(count) {
        lines_hz.retain(|hz| TAU * hz < 0.99 * lost.exponent.im * rate_hz);
    }
    poles.drain(count..).for_each(|pole| pole.add_to(searched, 1.0));
    for pole in &poles {
        let weight = pole.weight * (pole.exponent * searched.len() as f64).exp();
        Pole { weight, ..*pole }.add_to(later, -1.0);
    }

    // The other blows ring in the same modes, with other weights. A blow that barely rings, such as
    // the click of a latch, becomes a soft blow with much noise.
    let heard_for = model.samples.len();
    let ringing: f64 = poles.iter().map(|pole| energy(pole, heard_for)).sum();
    for blow in blows.iter_mut().filter(|blow| blow.samples != model.samples) {
        progress.report(1, 1)?;
        let (piece, mut own) = (&mut rest[blow.samples.clone()], 0.0);
        for pole in &poles {
            let fitted = Pole::fit(piece, pole.exponent, 0);
            fitted.add_to(piece, -1.0);
            own += energy(&fitted, heard_for);
        }
        if !poles.is_empty() && blow.effort < 1.0 {
            blow.effort =
                blow.effort.min(rounded(model.effort * (own / ringing).sqrt())).max(LEAST_EFFORT);
        }
    }
    let courses = blows.iter().map(|blow| {
        let (whole, rest) =
            (&heard.reference.samples[blow.samples.clone()], &mut rest[blow.samples.clone()]);
        // Modes rise while the hammer touches, and so lack the sharpest part of the click.
        let touching =
            contact_secs(&impact, HAMMER_KG, blow.effort * impact.velocity_m_per_s) * rate_hz;
        for (n, (rest, whole)) in rest.iter_mut().zip(whole).enumerate().take(touching as usize) {
            *rest += (whole - *rest) * (1.0 - n as f64 / touching) as f32;
        }
        let drive = blow_drive(&patch, &impact, blow.effort).map(|drive| drive * patch.gain as f32);
        burst::course(&burst::powers(whole, rest, &lines_hz, rate_hz), &drive)
    });
    let mut noise = Noise::new(&patch.resonator, courses.collect());
    noise.release_secs = patch.resonator.decay_secs.min(LONGEST_RELEASE_SECS);
    patch.noise = Some(noise);
    patch.gesture = blows::gesture(&blows, rate_hz);
    Ok(patch)
}
