//! A job's file as a model, whatever it holds.

use anyhow::{Context, Result, anyhow};
use timbre_models::attributes::classify::Classifier;
use timbre_models::attributes::ida::Ida;
use timbre_models::attributes::{Attribute, Hla, Mda};
use timbre_models::design::{Patch, landscape::Landscape, search::History};
use timbre_models::io::{self, Content};
use timbre_models::nmf::Activations;
use timbre_models::pca::impacts::{CompactModel, ImpactModel};
use timbre_models::pca::{envelopes::Bases, modal::Modes};
use timbre_models::play::library::Recordings;
use timbre_models::spike::Code;
use timbre_models::{Error, Model as _, specenv};

use super::{Chain, Model};
use crate::batch::Job;

/// What a file holds: the partials, HLA or MDA of one sound, or any other kind of model.
pub(crate) enum Loaded {
    Sound(Model),
    Instrument(Ida),
    Recordings(Recordings),
    Classifier,
    Envelopes(Bases),
    Impacts(ImpactModel),
    CompactImpacts(CompactModel),
    Modes(Modes),
    Activations(Activations),
    Spikes(Code),
    Patch(Patch),
    Landscape(Landscape),
    Search(History),
}

impl Loaded {
    /// A stored model, or the partials of a recording.
    pub(crate) fn any(job: &mut Job<'_>, chain: &Chain) -> Result<Self> {
        Self::of_bytes(job, io::read_file(job.path)?, chain)
    }

    fn of_bytes(job: &mut Job<'_>, bytes: Vec<u8>, chain: &Chain) -> Result<Self> {
        if let Some(loaded) = decode(job, &bytes)? {
            return Ok(loaded);
        }
        let audio = job.decode_audio(bytes)?;
        job.named(chain.analyze(&audio.samples, audio.sample_rate_hz)).map(Self::Sound)
    }

    /// A stored model. A recording is an error.
    pub(crate) fn stored(job: &mut Job<'_>) -> Result<Self> {
        let advice = "not a model in SDIF, SPEAR text or JSON; analyze makes one from a recording";
        decode(job, &io::read_file(job.path)?)?
            .with_context(|| format!("{}: {advice}", job.path.display()))
    }

    /// The error for a model of the wrong kind. It names the command that does take this kind.
    pub(crate) fn refusal(&self, job: &Job<'_>, complaint: &str) -> anyhow::Error {
        let (noun, advice) = match self {
            Self::Sound(Model::Partials(_)) => {
                ("a set of partials", "analyze --level hla turns it into a model of a note")
            }
            Self::Sound(_) => ("a timbre model", "synth plays it"),
            Self::Instrument(_) | Self::Recordings(_) => {
                ("an instrument", "use timbre instrument play")
            }
            Self::Classifier => ("a classifier", "use timbre classify predict"),
            Self::Envelopes(_) => ("a set of envelope bases", "use timbre envelopes apply"),
            Self::Impacts(_) | Self::CompactImpacts(_) => {
                ("an impact model", "use timbre impacts sample")
            }
            Self::Modes(_) => ("a set of modes", "synth plays it as it is"),
            Self::Activations(_) => ("a set of activations", "mosaic plays it, with its corpus"),
            Self::Spikes(_) => ("a spike code", "synth plays it as it is"),
            Self::Patch(_) => ("a patch", "design render changes and plays it"),
            Self::Landscape(_) => ("a landscape", "design landscape render plays a place in it"),
            Self::Search(_) => ("a search", "plot draws it"),
        };
        anyhow!("{}: {noun} {complaint}; {advice}", job.path.display())
    }

    fn sound(self, job: &Job<'_>) -> Result<Model> {
        match self {
            Self::Sound(model) => Ok(model),
            other => Err(other.refusal(job, "is not one sound as partials, an HLA or an MDA")),
        }
    }

    /// `None` for a kind that this version does not know.
    fn of_kind(kind: &str, bytes: &[u8]) -> Result<Option<Self>, Error> {
        Ok(Some(match kind {
            Hla::KIND => Self::Sound(io::decode_model::<Hla>(bytes)?.into()),
            Mda::KIND => Self::Sound(io::decode_model::<Mda>(bytes)?.into()),
            Ida::KIND => Self::Instrument(io::decode_model(bytes)?),
            Recordings::KIND => Self::Recordings(io::decode_model(bytes)?),
            Classifier::KIND => Self::Classifier,
            Bases::KIND => Self::Envelopes(io::decode_model(bytes)?),
            ImpactModel::KIND => Self::Impacts(io::decode_model(bytes)?),
            CompactModel::KIND => Self::CompactImpacts(io::decode_model(bytes)?),
            Modes::KIND => Self::Modes(io::decode_model(bytes)?),
            Activations::KIND => Self::Activations(io::decode_model(bytes)?),
            Code::KIND => Self::Spikes(io::decode_model(bytes)?),
            Patch::KIND => Self::Patch(io::decode_model(bytes)?),
            Landscape::KIND => Self::Landscape(io::decode_model(bytes)?),
            History::KIND => Self::Search(io::decode_model(bytes)?),
            _ => return Ok(None),
        }))
    }
}

/// The stored model of one sound, or the partials of a recording.
pub(crate) fn load_any(job: &mut Job<'_>, chain: &Chain) -> Result<Model> {
    Loaded::any(job, chain)?.sound(job)
}

/// Like `load_any`, for a file whose bytes are already read.
pub(crate) fn load_bytes(job: &mut Job<'_>, bytes: Vec<u8>, chain: &Chain) -> Result<Model> {
    Loaded::of_bytes(job, bytes, chain)?.sound(job)
}

/// Like `load_any`, with a model for each channel of a recording if `keep` is set.
pub(crate) fn load_channels(job: &mut Job<'_>, chain: &Chain, keep: bool) -> Result<Vec<Model>> {
    let bytes = io::read_file(job.path)?;
    if let Some(loaded) = decode(job, &bytes)? {
        return Ok(vec![loaded.sound(job)?]);
    }
    let (channels, rate_hz) = job.decode_channels(bytes, keep)?;
    channels.into_iter().map(|samples| job.named(chain.analyze(&samples, rate_hz))).collect()
}

/// `None` if the bytes are not a stored model, and so may be a recording.
fn decode(job: &mut Job<'_>, bytes: &[u8]) -> Result<Option<Loaded>> {
    let loaded = match job.named(io::identify(bytes))? {
        Content::Partials => Loaded::Sound(Model::Partials(job.named(io::decode_partials(bytes))?)),
        Content::Model { kind, .. } => {
            job.named(Loaded::of_kind(&kind, bytes))?.with_context(|| {
                format!("{}: this version reads no model of the kind {kind:?}", job.path.display())
            })?
        }
        _ => return Ok(None),
    };
    if let Loaded::Sound(Model::Mda(mda)) = &loaded {
        warn_if_infeasible(job, mda)?;
    }
    Ok(Some(loaded))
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
        format!(
            "the spectrum is not feasible: no {count} harmonics (partial_count) can have all its \
             attributes at once; using the nearest, with {used}"
        )
    });
    job.warn(job.path, warning);
    Ok(())
}
