//! A job's file as a model, whatever it holds.

use anyhow::{Context, Result, bail};
use timbre_models::attributes::ida::Ida;
use timbre_models::attributes::{Attribute, Hla, Mda};
use timbre_models::io::{self, Content};
use timbre_models::{Model as _, specenv};

use super::{Chain, Model};
use crate::batch::Job;

/// What a file holds: one sound, or an instrument that plays many.
pub(crate) enum Loaded {
    Sound(Model),
    Instrument(Ida),
    /// A model of another kind, as it is stored.
    Other {
        kind: String,
        bytes: Vec<u8>,
    },
}

impl Loaded {
    /// A stored model or instrument, or the partials of a recording.
    pub(crate) fn any(job: &mut Job<'_>, chain: &Chain) -> Result<Self> {
        let bytes = io::read_file(job.path)?;
        if let Some(loaded) = decode(job, &bytes)? {
            return Ok(loaded);
        }
        let audio = job.decode_audio(bytes)?;
        job.named(chain.analyze(&audio.samples, audio.sample_rate_hz)).map(Self::Sound)
    }

    /// A stored model or instrument alone.
    pub(crate) fn stored(job: &mut Job<'_>) -> Result<Self> {
        let advice = "not a model in SDIF, SPEAR text or JSON; analyze makes one from a recording";
        decode(job, &io::read_file(job.path)?)?
            .with_context(|| format!("{}: {advice}", job.path.display()))
    }

    fn sound(self, job: &Job<'_>) -> Result<Model> {
        let Self::Sound(model) = self else {
            let advice = "plot draws it, and instrument play makes a note of it";
            bail!("{}: an instrument is not one sound; {advice}", job.path.display());
        };
        Ok(model)
    }
}

/// The stored model of one sound, or the partials of a recording.
pub(crate) fn load_any(job: &mut Job<'_>, chain: &Chain) -> Result<Model> {
    Loaded::any(job, chain)?.sound(job)
}

/// `None` for whatever may be a recording.
fn decode(job: &mut Job<'_>, bytes: &[u8]) -> Result<Option<Loaded>> {
    let model = match job.named(io::identify(bytes))? {
        Content::Partials => Model::Partials(job.named(io::decode_partials(bytes))?),
        Content::Model { kind, .. } if kind == Hla::KIND => {
            job.named(io::decode_model::<Hla>(bytes))?.into()
        }
        Content::Model { kind, .. } if kind == Mda::KIND => {
            let mda = job.named(io::decode_model(bytes))?;
            warn_if_infeasible(job, &mda)?;
            mda.into()
        }
        Content::Model { kind, .. } if kind == Ida::KIND => {
            return Ok(Some(Loaded::Instrument(job.named(io::decode_model(bytes))?)));
        }
        Content::Model { kind, .. } => {
            return Ok(Some(Loaded::Other { kind, bytes: bytes.to_vec() }));
        }
        _ => return Ok(None),
    };
    Ok(Some(Loaded::Sound(model)))
}

fn warn_if_infeasible(job: &mut Job<'_>, mda: &Mda) -> Result<()> {
    let count = mda.partial_count;
    let spectrum = job.named(specenv::synthesize(&mda.spectrum, count as usize))?;
    let warning = spectrum.adjusted.map(|near| {
        let values = [
            (Attribute::Brightness, near.brightness),
            (Attribute::Tristimulus1, near.tristimulus1),
            (Attribute::Tristimulus2, near.tristimulus2),
            (Attribute::Odd, near.odd),
            (Attribute::Irregularity, near.irregularity),
        ];
        let used = values.map(|(name, value)| format!("{name} {value:.3}")).join(", ");
        format!("the spectrum is not feasible with a partial_count of {count}; using {used}")
    });
    job.warn(job.path, warning);
    Ok(())
}
