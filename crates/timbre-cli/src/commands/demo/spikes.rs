//! The demo: a few blows as spike codes of growing size.

use anyhow::Result;
use timbre_models::design::{self, GesturePoint, Patch, SynthOptions};
use timbre_models::io;
use timbre_models::spike::{self, Options};

use super::note::RATE_HZ;
use super::page::Section;
use super::tour::{Tour, item};
use crate::commands::spikes::play;
use crate::plot;

/// The time and the effort of each bounce.
const BOUNCES: [(f64, f64); 5] = [(0.02, 1.0), (0.3, 0.7), (0.5, 0.5), (0.64, 0.35), (0.74, 0.25)];

pub(super) fn sections(tour: &Tour<'_>, seed: u64) -> Result<Vec<Section>> {
    let mut ball = Patch::preset("wood")?;
    ball.duration_secs = 0.9;
    ball.gesture = BOUNCES.map(|(secs, effort)| GesturePoint::new(secs, effort)).into();
    let sound = design::synthesize(&ball, RATE_HZ, &SynthOptions::default().seed(seed))?;
    let mut items = vec![tour.sound("bounces.wav", &sound, "a ball that bounces on wood.")?];

    let encode = |count| spike::analyze(&sound, RATE_HZ, &Options::default().count(count));
    let [sketch, outline, full] = [encode(16)?, encode(64)?, encode(256)?];
    for code in [&sketch, &outline, &full] {
        let (count, snr_db) = (code.spikes.len(), code.snr_db().unwrap_or_default());
        let distance = spike::distance(code, &full, &Default::default())?;
        let caption = format!(
            "{count} spikes. The error is {snr_db:.0} dB below the sound, and the distance from \
             the largest code is {distance:.3}."
        );
        let (played, _) = play(code, None, Default::default())?;
        items.push(tour.sound(&format!("spikes-{count}.wav"), &played, &caption)?);
    }
    io::write_model(tour.folder.join("spikes.json"), &full)?;
    items.push(item(
        "spikes.json",
        "the largest code: a time, a frequency and an amplitude for each spike.",
    ));
    let figure = plot::spikes::over_recording("A bouncing ball".to_owned(), &full, &sound)?;
    items.push(tour.draw("spikes.png", &figure, "the spikes over the waveform.")?);
    Ok(vec![Section {
        title: "Spikes",
        lead: "A sound is encoded as a sum of spikes: short tone bursts (gammatones), found \
               strongest first. More spikes give a closer copy (Adiloğlu et al., 2010).",
        items,
    }])
}
