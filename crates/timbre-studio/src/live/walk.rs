//! Live sound for the Landscape page, where the pointer strikes or rubs the object under it.

use std::collections::VecDeque;

use anyhow::Result;
use serde::Deserialize;
use timbre_models::design::landscape::{Interpolator, Landscape, OscSender};
use timbre_models::design::{Contact, Mode, Patch, SynthOptions, Voice};

/// The most objects that ring at once.
const VOICES: usize = 16;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Step {
    /// Strikes the object at this place, or starts to rub it.
    Touch([f64; 2]),
    /// What is being rubbed turns into the object at this place.
    Move([f64; 2]),
    Lift,
}

pub(super) struct Walk {
    interpolator: Interpolator,
    /// The largest number of modes in any landmark. `None` if the landmarks have no patches.
    mode_count: Option<usize>,
    rate_hz: f64,
    /// Oldest first.
    voices: VecDeque<Voice>,
    /// The patch that the newest voice started with, while that voice is being rubbed.
    rubbed: Option<Patch>,
    touches: u64,
}

impl Walk {
    pub(super) fn new(landscape: &Landscape, rate_hz: f64) -> Result<Self> {
        let patches = landscape.landmarks.iter().filter_map(|landmark| landmark.patch.as_ref());
        Ok(Self {
            interpolator: Interpolator::new(landscape)?,
            mode_count: patches.map(|patch| patch.resonator.modes.len()).max(),
            rate_hz,
            voices: VecDeque::new(),
            rubbed: None,
            touches: 0,
        })
    }

    pub(super) fn take(&mut self, step: Step, osc: Option<&OscSender>) -> Result<()> {
        let (Step::Touch(place) | Step::Move(place)) = step else { return self.lift() };
        if let Some(mode_count) = self.mode_count {
            let mut patch = self.interpolator.patch_at(place)?;
            // Modes cannot be added to a playing voice, so the patch is padded with silent ones.
            patch.resonator.modes.resize(mode_count, Mode::new(1.0, 1.0, 0.0));
            match (step, &self.rubbed, self.voices.back_mut()) {
                (Step::Move(_), Some(old), Some(voice)) if has_same_noise(old, &patch) => {
                    for (name, value) in patch.parameters().filter_map(|p| Some((p, patch.get(p)?)))
                    {
                        voice.set(name, value)?;
                    }
                    voice.set_modes(&patch.resonator.modes)?;
                }
                (Step::Move(_), None, _) => {}
                _ => self.touch(patch)?,
            }
        }
        osc.into_iter().try_for_each(|osc| osc.send(&self.interpolator.parameters_at(place)?))?;
        Ok(())
    }

    /// Both channels get the same sound.
    pub(super) fn render_into(&mut self, left: &mut [f32], right: &mut [f32]) {
        for voice in &mut self.voices {
            voice.render_into(right);
            left.iter_mut().zip(&*right).for_each(|(sum, sample)| *sum += sample);
        }
        right.copy_from_slice(left);
        if self.rubbed.is_none() {
            self.voices.retain(|voice| !voice.is_silent());
        }
    }

    fn touch(&mut self, patch: Patch) -> Result<()> {
        self.lift()?;
        self.touches += 1;
        let options = SynthOptions::default().start_silent(true).seed(self.touches);
        let mut voice = Voice::new(&patch, self.rate_hz, &options)?;
        voice.excite(1.0)?;
        if self.voices.len() == VOICES {
            self.voices.pop_front();
        }
        self.voices.push_back(voice);
        self.rubbed = matches!(patch.contact, Contact::Friction(_)).then_some(patch);
        Ok(())
    }

    fn lift(&mut self) -> Result<()> {
        if let Some((_, voice)) = self.rubbed.take().zip(self.voices.back_mut()) {
            voice.excite(0.0)?;
        }
        Ok(())
    }
}

/// Noise is not blended: each place takes the noise of its nearest landmark. A playing voice cannot
/// change its noise, so a different noise needs a new voice.
fn has_same_noise(first: &Patch, second: &Patch) -> bool {
    let [first, second] = [first, second].map(|patch| patch.noise.as_ref());
    first.map(|noise| &noise.courses[0].levels_db)
        == second.map(|noise| &noise.courses[0].levels_db)
}
