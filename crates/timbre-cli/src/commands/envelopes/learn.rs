//! `timbre envelopes learn`.

use std::process::ExitCode;

use anyhow::Result;
use timbre_models::pca::envelopes::{Bases, Curves, Options};
use timbre_models::{ErrorKind, Partials, io};

use super::{Lesson, Summary};
use crate::args::Usage;
use crate::args::{AnalysisArgs, Common};
use crate::batch::Job;
use crate::model::{self, Chain};

/// Learn envelope shapes from the harmonics of many notes, of any lengths
///
/// Principal component analysis finds a few shapes, called bases or components, such that the
/// amplitude of each harmonic over time is close to a weighted sum of them. The summary says
/// how much of the variation the first one, two and more of them explain.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Example:\n  timbre envelopes learn notes/ -o bases.json --json")]
pub(super) struct Args {
    #[command(flatten)]
    lesson: Lesson,

    /// The most components to keep, from 1 to 64
    #[arg(long, value_name = "N", default_value_t = 16)]
    components: usize,

    /// The highest harmonic to learn from, from 1 to 1000 [default: 20]
    #[arg(long, value_name = "N")]
    harmonics: Option<u32>,

    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let options = Options::default().components(args.components);
    let options = args.harmonics.into_iter().fold(options, Options::harmonics);
    options.check().map_err(Usage::from)?;
    let chain = Chain { to_partials: args.analysis.options()?, ..Chain::seeded(common.seed) };
    let (notes, code) =
        args.lesson.gather(common, "the sound has no pitch", |job| Ok(measure(job, &chain)?.1))?;
    let bases = Bases::learn(&notes, &options)?;
    io::write_model(&args.lesson.output, &bases)?;

    let explained_variance = bases.explained_variance();
    let rank = explained_variance.len();
    let cut = (rank < args.components).then(|| {
        format!("the notes are few or alike, so the number of components is cut to {rank}")
    });
    let warnings = cut.into_iter().collect();
    let summary = Summary {
        count: notes.len(),
        noun: "note",
        more: Default::default(),
        explained_variance,
        warnings,
    };
    args.lesson.report(&summary, common)?;
    Ok(code)
}

/// The partials of a job's recording or stored model, and their curves if they have a pitch.
pub(super) fn measure(job: &mut Job<'_>, chain: &Chain) -> Result<(Partials, Option<Curves>)> {
    let chain = chain.watched(job);
    let model = model::load_any(job, &chain)?;
    let partials = job.named(chain.partials(model))?;
    match Curves::measure(&partials) {
        Err(error) if error.kind() == ErrorKind::NoPitch => Ok((partials, None)),
        measured => Ok((partials, Some(job.named(measured)?))),
    }
}
