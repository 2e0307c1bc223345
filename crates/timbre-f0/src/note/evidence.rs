//! The spectral peaks of a note, weighed as evidence of its pitch.

use timbre_core::Error;

use crate::{Peak, PeakFinder, PeakOptions};

/// Noise alone seldom rises 15 dB above its floor; at 24 dB a peak is beyond doubt.
const DOUBTFUL_DB: f64 = 15.0;
const CLEAR_DB: f64 = 24.0;

/// A peak counts fully as a harmonic down to 20 dB below the strongest, and not at all from 50 dB.
const FULLY_PRESENT_DB: f64 = -20.0;
const ABSENT_DB: f64 = -50.0;

/// Below this, peaks count for less: in a quiet recording, rumble and hum may outweigh the note.
const BASS_HZ: f64 = 80.0;

/// The distance within which a peak hides weaker ones. It is less than the spacing of the harmonics
/// of the lowest piano note.
const MASKING_HZ: f64 = 16.0;

/// The skirt of side peaks around an unsteady partial is taken to fall from that partial's level to
/// nothing at this relative distance in frequency.
const SKIRT_WIDTH: f64 = 0.02;

/// The noise is measured in bands of this width, and of at least this many bins.
const BAND_HZ: f64 = 150.0;
const BAND_BINS: f64 = 40.0;

#[derive(Debug, Clone)]
pub(super) struct Evidence {
    pub(super) peak: Peak,
    /// How clear of the noise it stands, from 0 to 1.
    pub(super) clarity: f64,
    /// Its amplitude as a share of the loudest peak's, with the deep bass turned down.
    pub(super) loudness: f64,
    /// How much it matters that a series explains it. Compressing the loudness lets several weak
    /// partials outvote one strong stray peak.
    pub(super) salience: f64,
    /// How well it fills a place in a series, from 0 to 1.
    pub(super) presence: f64,
}

/// The peaks that rise out of the noise, by rising frequency.
pub(super) fn gather(
    samples: &[f32],
    rate_hz: f64,
    min_f0_hz: f64,
) -> Result<Vec<Evidence>, Error> {
    let options =
        PeakOptions::default().masking_hz(MASKING_HZ.min(0.6 * min_f0_hz)).floor_db(-75.0);
    let mut finder = PeakFinder::new(rate_hz, samples.len(), &options)?;
    let mut peaks = finder.find_unchecked(samples).to_vec();
    peaks.retain(|peak| peak.frequency_hz >= min_f0_hz);
    let heard =
        |peak: &Peak| f64::from(peak.amplitude) / (1.0 + (BASS_HZ / peak.frequency_hz).powi(2));
    let loudest = peaks.iter().map(heard).fold(0.0, f64::max);

    let band_hz = BAND_HZ.max(BAND_BINS * rate_hz / samples.len() as f64);
    let bands = (0.5 * rate_hz / band_hz).ceil() as u32;
    let band = |i: u32| finder.noise_in(f64::from(i) * band_hz..f64::from(i + 1) * band_hz);
    let floors: Vec<f32> = (0..bands).map(band).collect();
    let floor_at = |hz: f64| {
        let position = hz / band_hz - 0.5;
        if position < 0.0 {
            // Rumble climbs steeply towards 0 Hz, so the band must be centred on the peak.
            return finder.noise_in(0.0..2.0 * hz);
        }
        let [below, above] = [0, 1].map(|i| floors[(position as usize + i).min(floors.len() - 1)]);
        below + (above - below) * position.fract() as f32
    };
    let weigh = |peak: Peak| {
        let floor = floor_at(peak.frequency_hz);
        let clarity = ramp(f64::from(peak.amplitude / floor), DOUBTFUL_DB, CLEAR_DB);
        let loudness = heard(&peak) / loudest;
        (clarity > 0.0).then(|| Evidence {
            clarity,
            loudness,
            salience: clarity * loudness.powf(0.6),
            presence: clarity
                * ramp(f64::from(peak.amplitude) / loudest, ABSENT_DB, FULLY_PRESENT_DB),
            peak,
        })
    };
    let clear: Vec<Evidence> = peaks.into_iter().filter_map(weigh).collect();
    Ok((0..clear.len()).filter(|&i| !in_a_skirt(&clear, i)).map(|i| clear[i].clone()).collect())
}

/// Whether peak `i` is part of the skirt that an unsteady partial spreads around itself.
fn in_a_skirt(all: &[Evidence], i: usize) -> bool {
    let peak = &all[i].peak;
    let skirt = |other: &Evidence| {
        1.0 - (other.peak.frequency_hz / peak.frequency_hz - 1.0).abs() / SKIRT_WIDTH
    };
    let near = |other: &&Evidence| skirt(other) > 0.0;
    let below = all[..i].iter().rev().take_while(near);
    let mut around = below.chain(all[i + 1..].iter().take_while(near));
    around.any(|other| peak.amplitude < skirt(other) as f32 * other.peak.amplitude)
}

/// 0 for an amplitude ratio below `from_db`, and 1 above `to_db`.
fn ramp(ratio: f64, from_db: f64, to_db: f64) -> f64 {
    ((20.0 * ratio.log10() - from_db) / (to_db - from_db)).clamp(0.0, 1.0)
}
