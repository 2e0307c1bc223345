//! A job's file as a model, whatever it holds.

use anyhow::{Result, bail};
use timbre_models::attributes::{Attribute, Hla, Mda};
use timbre_models::io::{self, Content};
use timbre_models::{Model as _, specenv};

use super::{Chain, Model};
use crate::batch::Job;

/// A stored model, or the partials of a recording.
pub(crate) fn load_any(job: &mut Job<'_>, chain: &Chain) -> Result<Model> {
    let bytes = io::read_file(job.path)?;
    if let Some(model) = decode(job, &bytes)? {
        return Ok(model);
    }
    let audio = job.decode_audio(bytes)?;
    job.named(chain.analyze(&audio.samples, audio.sample_rate_hz))
}

/// A stored model alone.
pub(crate) fn load_stored(job: &mut Job<'_>) -> Result<Model> {
    let Some(model) = decode(job, &io::read_file(job.path)?)? else {
        let advice = "not a model in SDIF, SPEAR text or JSON; analyze makes one from a recording";
        bail!("{}: {advice}", job.path.display());
    };
    Ok(model)
}

/// `None` for whatever may be a recording.
fn decode(job: &mut Job<'_>, bytes: &[u8]) -> Result<Option<Model>> {
    Ok(Some(match job.named(io::identify(bytes))? {
        Content::Partials => Model::Partials(job.named(io::decode_partials(bytes))?),
        Content::Model { kind, .. } if kind == Hla::KIND => {
            job.named(io::decode_model::<Hla>(bytes))?.into()
        }
        Content::Model { kind, .. } if kind == Mda::KIND => {
            let mda = job.named(io::decode_model(bytes))?;
            warn_if_infeasible(job, &mda)?;
            mda.into()
        }
        Content::Model { kind, .. } => {
            bail!("{}: this version reads no model of the kind {kind:?}", job.path.display())
        }
        _ => return Ok(None),
    }))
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
