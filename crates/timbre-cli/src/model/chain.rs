//! The steps of sound ⇄ partials ⇄ HLA ⇄ MDA, of which a conversion takes only those it needs.

use std::sync::Arc;

use timbre_models::attributes::{Attribute, Hla, hla, mda};
use timbre_models::{Error, ErrorKind, Partials, Progress, ltf, play};

use super::{Level, Model};
use crate::batch::Job;

const NOT_ONE_NOTE: &str = "this is a phrase (a melody, speech or a loop), but an HLA or MDA model \
    describes a single note, so its notes or words will run together. Partials keep them apart, \
    and timbre edit changes any recording";

type Warner = Arc<dyn Fn(&str) + Send + Sync>;

/// The options of each step.
#[derive(Clone, Default)]
pub(crate) struct Chain {
    pub(crate) to_partials: ltf::Options,
    pub(crate) to_hla: hla::Options,
    pub(crate) to_mda: mda::Options,
    pub(crate) from_mda: mda::SynthOptions,
    pub(crate) from_hla: hla::SynthOptions,
    pub(crate) to_sound: play::SynthOptions,
    /// Reports the progress of the analysis into partials.
    pub(crate) progress: Progress,
    pub(crate) warner: Option<Warner>,
}

impl Chain {
    pub(crate) fn seeded(seed: u64) -> Self {
        Self {
            from_mda: mda::SynthOptions::default().seed(seed),
            from_hla: hla::SynthOptions::default().seed(seed),
            to_sound: play::SynthOptions::default().seed(seed),
            ..Self::default()
        }
    }

    pub(crate) fn varied(self, amount: f64) -> Self {
        let (from_mda, to_sound) =
            (self.from_mda.variation(amount), self.to_sound.variation(amount));
        Self { from_mda, to_sound, ..self }
    }

    pub(crate) fn phased(self, phase: ltf::Phase) -> Self {
        Self { to_sound: self.to_sound.phase(phase), ..self }
    }

    /// A copy that moves the progress bar of `job`, and warns about its file.
    pub(crate) fn watched(&self, job: &Job<'_>) -> Self {
        let chain = self.clone();
        Self {
            progress: job.progress(0.0, 0.4),
            warner: Some(job.warner()),
            to_hla: chain.to_hla.progress(job.progress(0.4, 0.6)),
            from_hla: chain.from_hla.progress(job.progress(0.6, 0.7)),
            to_sound: chain.to_sound.progress(job.progress(0.6, 1.0)),
            ..chain
        }
    }

    pub(crate) fn analyze(&self, sound: &[f32], rate_hz: f64) -> Result<Model, Error> {
        let options = play::Options::default().partials(self.to_partials.clone());
        play::analyze(sound, rate_hz, &options.progress(self.progress.clone())).map(Model::Partials)
    }

    pub(crate) fn partials(&self, model: Model) -> Result<Partials, Error> {
        match model {
            Model::Partials(partials) => Ok(partials),
            other => hla::synthesize(&self.hla(other)?, &self.from_hla),
        }
    }

    pub(crate) fn hla(&self, model: Model) -> Result<Hla, Error> {
        match model {
            Model::Partials(partials) => {
                let hla = hla::analyze(&partials, &self.to_hla)?;
                if let Some(warn) = &self.warner
                    && play::is_phrase(&partials)?
                {
                    warn(NOT_ONE_NOTE);
                }
                Ok(hla)
            }
            Model::Hla(hla) => Ok(*hla),
            Model::Mda(mda) => mda::synthesize(&mda, &self.from_mda),
        }
    }

    pub(crate) fn convert(&self, model: Model, level: Level) -> Result<Model, Error> {
        Ok(match (level, model) {
            (Level::Partials, model) => Model::Partials(self.partials(model)?),
            (Level::Hla, model) => self.hla(model)?.into(),
            (Level::Mda, same @ Model::Mda(_)) => same,
            (Level::Mda, model) => mda::analyze(&self.hla(model)?, &self.to_mda)?.into(),
        })
    }

    /// Applies `settings` in order. Partials become an HLA only if a setting cannot be made on
    /// them.
    pub(crate) fn edit(&self, model: Model, settings: &[(Attribute, f64)]) -> Result<Model, Error> {
        if settings.is_empty() {
            return Ok(model);
        }
        if let Model::Partials(partials) = &model {
            match play::set(partials, settings) {
                Err(error) if error.kind() == ErrorKind::InvalidOption => {}
                edited => return edited.map(Model::Partials),
            }
        }
        let mut hla = self.hla(model)?;
        settings.iter().try_for_each(|&(attribute, value)| hla.set(attribute, value))?;
        Ok(hla.into())
    }

    pub(crate) fn play(&self, model: Model, rate_hz: f64) -> Result<Vec<f32>, Error> {
        match model {
            Model::Partials(partials) => play::synthesize(&partials, rate_hz, &self.to_sound),
            Model::Hla(hla) => play::synthesize(&*hla, rate_hz, &self.to_sound),
            Model::Mda(mda) => play::synthesize(&*mda, rate_hz, &self.to_sound),
        }
    }

    /// A sound as it comes back from its HLA or its MDA.
    pub(crate) fn round_trip(
        &self,
        sound: &[f32],
        rate_hz: f64,
        level: Level,
    ) -> Result<Vec<f32>, Error> {
        let hla = self.hla(self.analyze(sound, rate_hz)?)?;
        // Silence has no pitch and so no MDA. Its HLA is played instead, which gives zeros.
        let level = if hla.partials.is_empty() { Level::Hla } else { level };
        self.play(self.convert(hla.into(), level)?, rate_hz)
    }
}
