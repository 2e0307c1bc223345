//! Preserving the noise floor between a note's harmonics. Conforming notes and averaging them both
//! change it: a thump is weakened, and the harmonics of a mix add noise of their own.
//!
//! So the floor is measured in each original note, and again in the band's note, whose residual
//! then makes up the difference.

use std::array::from_fn;

use timbre_core::Error;
use timbre_core::render::Player;
use timbre_kernels::fft::{RealFft, fast_len};
use timbre_kernels::{energy, fill_hann};
use timbre_noise::residual::LEVELS_DB;
use timbre_noise::{Line, MAX_CURVES, Movement};

use crate::{Hla, hla};

/// The floor is measured in octaves from this frequency up, in two stages that end at `ENDS_SECS`:
/// the attack, and what follows it.
const LOWEST_HZ: f64 = 125.0;
pub(super) const OCTAVES: usize = 7;
const ENDS_SECS: [f64; 2] = [0.15, 1.2];

const RATE_HZ: f64 = 32_000.0;

/// A window of this many periods, and at least this many seconds, resolves the gaps between the
/// harmonics. The weakest `GAP_SHARE` of the bins are taken to be gaps.
const WINDOW: [f64; 2] = [8.0, 0.04];
const GAP_SHARE: f64 = 0.2;
const MAX_WINDOW_SECS: f64 = 0.3;

/// Noise 80 dB below the note counts as none.
const FAINT: f64 = 1e-8;

/// The correction of the attack holds for this long after it, and is gone after this long.
const HELD_SECS: [f64; 2] = [0.05, 0.2];

const MAX_LIFT_DB: f64 = 15.0;

/// For each octave, a level in decibels in the attack, and one after it.
pub(super) type Floors = [[f64; 2]; OCTAVES];

/// The floors of a checked HLA.
pub(super) fn of_model(note: &Hla, onset_secs: f64, f0_hz: f64) -> Result<Floors, Error> {
    let duration_secs = note.duration_secs.min(onset_secs + ENDS_SECS[1] + MAX_WINDOW_SECS);
    let partials = hla::synthesize(&Hla { duration_secs, ..note.clone() }, &Default::default())?;
    let lead_secs = onset_secs.min(MAX_WINDOW_SECS);
    let mut samples =
        vec![0.0; ((duration_secs - onset_secs + lead_secs).max(0.0) * RATE_HZ) as usize];
    Player::new(partials.partials(), RATE_HZ)
        .play(((onset_secs - lead_secs) * RATE_HZ) as usize, &mut samples);
    Ok(measure(&samples, RATE_HZ, lead_secs, f0_hz))
}

/// The floors of a sound, each relative to the sound's whole energy in the same stage.
pub(super) fn measure(samples: &[f32], rate_hz: f64, onset_secs: f64, f0_hz: f64) -> Floors {
    let size = fast_len((rate_hz * (WINDOW[0] / f0_hz).clamp(WINDOW[1], MAX_WINDOW_SECS)) as usize);
    let [first, attack, len] =
        [onset_secs, ENDS_SECS[0], ENDS_SECS[1]].map(|s| (s * rate_hz) as usize);
    let sample =
        |n: usize| *(first + n).checked_sub(size / 2).and_then(|n| samples.get(n)).unwrap_or(&0.0);
    let (sound, mut window): (Vec<f32>, _) =
        ((0..size + len).map(sample).collect(), vec![0.0; size]);
    let scale = size as f32 / timbre_kernels::peak(&sound).max(1e-30);
    fill_hann(&mut window);
    // A squared Hann window has far lower side lobes.
    window.iter_mut().for_each(|weight| *weight = scale * weight.powi(2));

    let (mut fft, mut floors, mut totals) = (RealFft::new(size), [[0.0; 2]; OCTAVES], [1e-12; 2]);
    let bin = |hz: f64| ((hz * size as f64 / rate_hz) as usize).min(size / 2);
    for (centre, frame) in sound.windows(size).enumerate().step_by(size / 3) {
        let (spectrum, stage) =
            (fft.transform_windowed(frame, &window), usize::from(centre > attack));
        let amplitudes: Vec<f32> = spectrum.iter().map(|bin| bin.norm_sqr().sqrt()).collect();
        totals[stage] += energy(&amplitudes);
        for (octave, floor) in floors.iter_mut().enumerate() {
            // An octave is widened until it holds the gaps on both sides of a harmonic.
            let hz = LOWEST_HZ * f64::from(1 << octave);
            let [low, high] =
                [(1.5 * hz - f0_hz).clamp(0.5 * hz, hz), (1.5 * hz + f0_hz).max(2.0 * hz)];
            let mut inside = amplitudes[bin(low)..=bin(high)].to_vec();
            let place = (GAP_SHARE * inside.len() as f64) as usize;
            let gap = *inside.select_nth_unstable_by(place, f32::total_cmp).1;
            floor[stage] += f64::from(gap).powi(2) * bin(hz) as f64;
        }
    }
    floors.map(|floor| from_fn(|i| 10.0 * (floor[i] / totals[i] + FAINT).log10()))
}

/// Raises the residual of a checked HLA by these levels, if it has one.
pub(super) fn lift(note: &mut Hla, lifts_db: &[[f64; 2]]) {
    let split_secs = note.split_secs();
    let Some(residual) = note.residual.as_mut().filter(|_| !lifts_db.is_empty()) else { return };
    let octaves: Vec<f64> = (0..lifts_db.len()).map(|octave| octave as f64 + 0.5).collect();
    let lines = [0, 1].map(|i| Line::new(&octaves, lifts_db.iter().map(|both| both[i]).collect()));
    let times_secs = HELD_SECS.map(|secs| split_secs[1].min(ENDS_SECS[0]) + secs).to_vec();
    *residual = residual.onto(split_secs);
    residual.movement =
        Movement::new(split_secs, times_secs, vec![vec![1.0, 0.0]]).join(&residual.movement);
    for band in &mut residual.bands {
        let octave = (band.frequency_hz.max(1.0) / LOWEST_HZ).log2();
        let [attack_db, later_db] = lines.each_ref().map(|line| line.at(octave));
        band.level_db = (band.level_db + later_db).clamp(LEVELS_DB[0], LEVELS_DB[1]);
        band.movement_db.insert(0, attack_db - later_db);
        band.movement_db.truncate(MAX_CURVES);
    }
}

/// The lifts that bring `note` to the `wanted` floors, or none if it has no residual.
pub(super) fn lifts_db(note: &Hla, wanted: Floors, f0_hz: f64) -> Result<Vec<[f64; 2]>, Error> {
    let mut lifts_db = vec![[0.0; 2]; if note.residual.is_some() { OCTAVES } else { 0 }];
    // The harmonics make some of the noise themselves, so one step falls short.
    for _ in 0..if lifts_db.is_empty() { 0 } else { 2 } {
        let mut lifted = note.clone();
        lift(&mut lifted, &lifts_db);
        let found = of_model(&lifted, 0.0, f0_hz)?;
        let misses = wanted.as_flattened().iter().zip(found.as_flattened());
        for (db, (wanted, found)) in lifts_db.as_flattened_mut().iter_mut().zip(misses) {
            *db = (*db + wanted - found).clamp(-MAX_LIFT_DB, MAX_LIFT_DB);
        }
    }
    Ok(lifts_db)
}
