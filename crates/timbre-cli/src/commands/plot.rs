//! `timbre plot`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::ValueEnum;
use timbre_models::{Error, io};

use super::classify;
use crate::args::{AnalysisArgs, Common, Usage};
use crate::batch;
use crate::inputs::Inputs;
use crate::model::{Chain, Loaded, Model};
use crate::outputs::Protected;
use crate::outputs::plot_format;
use crate::plot::{self, Figure, Format};

/// Draw a recording, a model, an instrument, or a map of a folder of notes
///
/// A recording is first analysed into partials, the sine waves that it is made of. --view
/// chooses the picture of a recording or of a model from `timbre analyze`: partials, an HLA
/// (High Level Attributes) or an MDA (Minimum Description Attributes). Other kinds of model
/// have one picture each. A folder becomes a timbre map, on which similar notes lie close
/// together.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre plot flute.mp3 -o flute.png
  timbre plot flute.mp3 --view hla -o sheet.svg
  timbre plot notes/ -o map.png")]
pub(crate) struct Args {
    /// A recording, a stored model, a folder of notes, or - for standard input
    #[arg(value_name = "FILE_OR_MODEL")]
    file: PathBuf,

    /// The picture to write. Its extension chooses SVG or PNG
    #[arg(short, long, value_name = "OUT.svg|OUT.png")]
    output: PathBuf,

    /// What to draw [default: hla for an HLA or MDA, and otherwise partials]
    #[arg(long, value_enum)]
    view: Option<View>,

    #[command(flatten)]
    analysis: AnalysisArgs,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum View {
    /// The frequencies and levels of the partials over time
    Partials,
    /// The amplitudes of the first six partials, each with the envelope fitted to it
    Envelopes,
    /// Ten panels of the High Level Attributes, partial by partial
    Hla,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let chain = Chain { to_partials: args.analysis.options()?, ..Chain::seeded(common.seed) };
    let format = plot_format(&args.output)?;
    if args.file.is_dir() {
        return map(args, common, &chain, format);
    }
    let inputs = Inputs::single(&args.file);
    Protected::new(&inputs.files).check(&args.output)?;
    batch::run(&inputs, common, |job| {
        let chain = chain.watched(job);
        let title = job.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let loaded = Loaded::any(job, &chain)?;
        if args.view.is_some() && !matches!(loaded, Loaded::Sound(_)) {
            return Err(loaded.refusal(job, "has only one kind of plot, so leave out --view"));
        }
        let figure: Result<Figure> = match loaded {
            Loaded::Sound(model) => {
                let view = args.view.unwrap_or(match model {
                    Model::Partials(_) => View::Partials,
                    Model::Hla(_) | Model::Mda(_) => View::Hla,
                });
                view.figure(title, model, &chain).map_err(Into::into)
            }
            Loaded::Instrument(ida) => plot::instrument::figure(title, &ida).map_err(Into::into),
            Loaded::Envelopes(bases) => Ok(plot::components::envelopes::figure(title, &bases)),
            Loaded::Impacts(model) => Ok(plot::components::impacts::figure(title, &model)),
            Loaded::CompactImpacts(model) => plot::components::impacts::compact(title, &model),
            Loaded::Modes(modes) => Ok(plot::components::modes::figure(title, &modes)),
            Loaded::Activations(activations) => Ok(plot::mosaic::figure(title, &activations)),
            Loaded::Spikes(code) => plot::spikes::figure(title, &code),
            Loaded::Patch(patch) => plot::design::patch(title, &patch),
            Loaded::Landscape(landscape) => plot::landscape::figure(title, &landscape),
            Loaded::Search(history) => plot::design::search(title, &history),
            Loaded::Classifier | Loaded::Recordings(_) => {
                return Err(loaded.refusal(job, "has no picture"));
            }
        };
        let figure = figure.with_context(|| job.path.display().to_string())?;
        io::write_file(&args.output, &format.encode(&figure)?)?;
        Ok(String::new())
    })
}

fn map(args: &Args, common: &Common, chain: &Chain, format: Format) -> Result<ExitCode> {
    if args.view.is_some() {
        return Err(Usage("a folder is drawn as a map; --view is for one sound".into()).into());
    }
    let inputs = Inputs::gather(std::slice::from_ref(&args.file));
    Protected::new(&inputs.files).check(&args.output)?;
    let (notes, code) = classify::measure_all(&inputs, common, chain)?;
    let name = args.file.file_name().unwrap_or(args.file.as_os_str()).to_string_lossy();
    let figure = plot::components::map::figure(format!("Timbre map of {name}"), &notes)
        .map_err(|error| error.context(args.file.display().to_string()))?;
    io::write_file(&args.output, &format.encode(&figure)?)?;
    Ok(code)
}

impl View {
    pub(crate) fn figure(
        self,
        title: String,
        model: Model,
        chain: &Chain,
    ) -> Result<Figure, Error> {
        Ok(match self {
            Self::Partials => plot::partials::figure(title, &chain.partials(model)?),
            Self::Envelopes => {
                let hla = chain.hla(model.clone())?;
                plot::envelopes::figure(title, &chain.partials(model)?, &hla)?
            }
            Self::Hla => plot::sheet::figure(title, &chain.hla(model)?),
        })
    }
}
