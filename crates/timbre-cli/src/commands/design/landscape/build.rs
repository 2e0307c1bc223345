//! `timbre design landscape build`.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use timbre_models::design::Parameter;
use timbre_models::design::landscape::{self, Interpolator, Landmark, Landscape, Options};
use timbre_models::{Matrix, io, spike};

use super::sources::{Candidate, file_with_values};
use super::spot;
use crate::args::{Common, Usage, blame_flags};
use crate::commands::spikes::distance_matrix;
use crate::inputs::Inputs;
use crate::outputs::{Protected, check_model_name};
use crate::{batch, console};

/// The most sounds that the library can lay out.
const MAX_CANDIDATES: usize = 1024;

/// Make a landscape, placing its sounds by how alike they are or by hand
///
/// A landscape is a two-dimensional map on which similar sounds lie close together. Each source
/// becomes a landmark on it, and any other place blends the parameters of the landmarks around
/// it. A source is a patch (the settings of the physical model that `timbre design render`
/// plays), a built-in preset, or a recording of an external synthesiser.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre design landscape build wood glass metal drum -o struck.json
  timbre design landscape build squeak rim mine.json --at 0,0 --at 1,0 --at 0,1 -o rubbed.json
  timbre design landscape build squeak --vary normal_force_n --vary frequency_hz=200..2000 \\
      --count 8 -o squeaks.json
  timbre design landscape build takes/ --logarithmic cutoff --count 6 -o pads.json")]
pub(super) struct Args {
    /// Presets or patch files. For an external synthesiser: recordings or folders of them, with the
    /// parameters of NAME.wav as a JSON object in NAME.json. With --at, the JSON files alone will
    /// do
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,

    /// The landscape to write, as JSON
    #[arg(short, long, value_name = "LANDSCAPE")]
    output: PathBuf,

    /// Place the landmarks by hand. Give it once for each source, in their order
    #[arg(long, value_name = "X,Y", value_parser = spot::position, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["count", "vary", "ignore_gain"])]
    at: Vec<[f64; 2]>,

    /// Group the sounds into this many clusters, and keep the most central sound of each [default:
    /// keep all]
    #[arg(long, value_name = "N")]
    count: Option<usize>,

    /// Replace each patch by random variations of this parameter. Repeat it for several parameters
    #[arg(long, value_name = "NAME[=LOW..HIGH]", value_parser = range)]
    vary: Vec<(Parameter, RangeInclusive<f64>)>,

    /// The number of variations of each patch
    #[arg(long, value_name = "N", default_value_t = 32, requires = "vary")]
    variations: usize,

    /// Ignore loudness when comparing the sounds
    #[arg(long)]
    ignore_gain: bool,

    /// Blend this parameter of an external synthesiser on a logarithmic scale, as suits a
    /// frequency. Repeat it for several
    #[arg(long, value_name = "NAME")]
    logarithmic: Vec<String>,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let inputs = Inputs::gather(&args.sources);
    let beside = inputs.files.iter().map(|source| file_with_values(source));
    Protected::new(&beside.chain(inputs.files.clone()).collect::<Vec<_>>()).check(&args.output)?;
    check_model_name(&args.output)?;
    let (places, sources) = (args.at.len(), inputs.files.len());
    if places != 0 && places != sources {
        return Err(Usage(format!(
            "give --at once for each of the {sources} sources, not {places} times"
        ))
        .into());
    }

    let (candidates, loading) = batch::collect(&inputs, common, |job| {
        let mut candidate = Candidate::load(job.path)?;
        candidate.landmark.position = args.at.get(job.index).copied().unwrap_or_default();
        Ok(candidate)
    })?;
    let (mut landscape, encoding) = match args.at[..] {
        [] => args.arrange(&args.varied(candidates, common.seed)?, common)?,
        _ => (Landscape::new(candidates.into_iter().map(|each| each.landmark).collect()), loading),
    };
    landscape.logarithmic.clone_from(&args.logarithmic);
    io::write_model(&args.output, &landscape)?;

    let line = |Landmark { name, position: [x, y], .. }: &Landmark| {
        format!("{} at {x},{y}\n", name.escape_debug())
    };
    let _ = console::print(&landscape.landmarks.iter().map(line).collect::<String>())?;
    Ok(if loading == ExitCode::SUCCESS { encoding } else { loading })
}

impl Args {
    fn varied(&self, candidates: Vec<Candidate>, seed: u64) -> Result<Vec<Candidate>> {
        if self.vary.is_empty() {
            return Ok(candidates);
        }
        let total = candidates.len().saturating_mul(self.variations);
        if total > MAX_CANDIDATES {
            let message = format!("that makes {total} variations; the limit is {MAX_CANDIDATES}");
            return Err(Usage(message).into());
        }
        let mut varied = Vec::new();
        for Candidate { source, landmark } in candidates {
            let no_patch = || Usage(format!("{}: --vary needs a patch", source.display()));
            let patch = landmark.patch.as_ref().ok_or_else(no_patch)?;
            let patches = landscape::scatter(patch, &self.vary, self.variations, seed);
            let patches = patches.map_err(blame_flags).context(source.display().to_string())?;
            varied.extend(patches.into_iter().zip(1..).map(|(patch, number): (_, usize)| {
                let name = format!("{}-{number}", landmark.name);
                let landmark = Landmark::new(name, [0.0; 2]).with_patch(patch);
                Candidate { source: source.clone(), landmark }
            }));
        }
        Ok(varied)
    }

    fn arrange(&self, candidates: &[Candidate], common: &Common) -> Result<(Landscape, ExitCode)> {
        let options = self.count.into_iter().fold(Options::default(), Options::count);
        let all: Vec<_> = candidates.iter().map(|each| each.landmark.clone()).collect();
        // A dry run with zero distances finds faults in the landmarks before the slow encoding.
        let trial = landscape::arrange(&all, &Matrix::zeros(all.len(), all.len())?, &options);
        let mut trial = trial.map_err(blame_flags)?;
        trial.logarithmic.clone_from(&self.logarithmic);
        Interpolator::new(&trial)?;

        let files = candidates.iter().map(|each| each.source.clone()).collect();
        let inputs = Inputs { files, failures: Vec::new() };
        let (encoded, exit) = batch::collect(&inputs, common, |job| {
            let candidate = &candidates[job.index];
            Ok((candidate.clone(), candidate.encode(job, common.seed)?))
        })?;
        let (candidates, codes): (Vec<_>, Vec<_>) = encoded.into_iter().unzip();
        let (files, landmarks): (_, Vec<_>) =
            candidates.into_iter().map(|each| (each.source, each.landmark)).unzip();
        let measure = spike::DistanceOptions::default().ignore_gain(self.ignore_gain);
        let distances = distance_matrix(files, &codes, &measure, common)?;
        let landscape = landscape::arrange(&landmarks, &distances, &options)?;

        let (kept, wanted) = (landscape.landmarks.len(), self.count.unwrap_or(landmarks.len()));
        if kept < wanted && !common.quiet {
            console::warning(&format!(
                "kept {kept} of {wanted} landmarks, as the other sounds are the same as these"
            ));
        }
        Ok((landscape, exit))
    }
}

fn range(text: &str) -> Result<(Parameter, RangeInclusive<f64>)> {
    let Some((name, ends)) = text.split_once('=') else {
        let parameter: Parameter = text.parse()?;
        return Ok((parameter, parameter.range()));
    };
    let ends =
        ends.split_once("..").and_then(|(low, high)| low.parse().ok().zip(high.parse().ok()));
    let (low, high) = ends.context("expected a range such as frequency_hz=200..2000")?;
    Ok((name.parse()?, low..=high))
}
