//! The flags that play a model at another pitch, or for another length of time.

use anyhow::{Result, bail};
use clap::ValueEnum;
use timbre_models::play::{self, Sound};

use crate::args::check_range;
use crate::args::{Usage, pitch_hz};
use crate::model::{Chain, Model};

const PITCHES_HZ: std::ops::RangeInclusive<f64> = 8.0..=13_000.0;

#[derive(Clone, clap::Args)]
pub(crate) struct Playing {
    /// Play at this pitch, such as A4 or 440. A melody is moved so that its strongest note has it
    #[arg(long, value_name = "PITCH", value_parser = pitch_hz)]
    pub(crate) pitch: Option<f64>,

    /// What happens to the spectrum when --pitch changes the pitch
    #[arg(long, value_enum, default_value_t = Spectrum::Moves, requires = "pitch")]
    spectrum: Spectrum,

    /// Make the whole sound this long, from 0.001 to 3600. A note changes its sustain, and a melody
    /// or speech its tempo
    #[arg(long, value_name = "SECS", allow_negative_numbers = true)]
    pub(crate) duration: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Spectrum {
    /// It moves with the pitch
    Moves,
    /// Its resonance peaks (formants) stay at their frequencies
    KeepsFormants,
    /// It gets duller as the pitch rises, as most instruments do
    BrightnessRule,
}

impl Playing {
    pub(crate) fn check(&self) -> Result<(), Usage> {
        self.pitch.map_or(Ok(()), |hz| check_range("--pitch", hz, PITCHES_HZ))?;
        self.duration.map_or(Ok(()), |secs| check_range("--duration", secs, play::STRETCH_SECS))
    }

    pub(crate) fn is_asked(&self) -> bool {
        self.pitch.is_some() || self.duration.is_some()
    }

    pub(crate) fn apply(&self, model: Model, chain: &Chain) -> Result<Model> {
        Ok(match model {
            Model::Partials(partials) => Model::Partials(self.change(partials)?),
            other => self.change(chain.hla(other)?)?.into(),
        })
    }

    fn change<S: Sound>(&self, mut sound: S) -> Result<S> {
        if let Some(secs) = self.duration {
            sound = play::stretch(&sound, secs)?;
        }
        let Some(pitch_hz) = self.pitch else { return Ok(sound) };
        let Some(f0_hz) = play::f0_hz(&sound)? else {
            bail!(
                "--pitch needs a pitch, and the sound has none; timbre edit --semitones shifts any recording"
            )
        };
        let spectrum = match self.spectrum {
            Spectrum::Moves => play::Spectrum::Moves,
            Spectrum::KeepsFormants => play::Spectrum::KeepsFormants,
            Spectrum::BrightnessRule => play::Spectrum::BrightnessRule,
        };
        Ok(play::transpose(&sound, pitch_hz / f0_hz, spectrum)?)
    }
}
