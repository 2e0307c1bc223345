//! `timbre envelopes apply`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use serde_json::json;
use timbre_models::io;
use timbre_models::pca::envelopes::{Bases, Curves, Note};

use super::learn::measure;
use crate::args::check_range;
use crate::args::{AnalysisArgs, Common, WavArgs};
use crate::batch::{self, Job};
use crate::inputs::Inputs;
use crate::model::{Chain, Model};
use crate::outputs::Protected;

/// Rebuild a note from learnt envelope shapes, to simplify it or change its attack
///
/// The amplitude of each harmonic over time is replaced by a weighted sum of the shapes from
/// `timbre envelopes learn`, which are called bases or components. Fewer components give a
/// simpler note. --shift and --toward change the weights.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre envelopes apply bases.json flute.wav --components 2 -o simple.wav
  timbre envelopes apply bases.json flute.wav --shift 2=0.3 --hold -o harder.wav
  timbre envelopes apply bases.json flute.wav --toward piano.wav --amount 0.25 -o between.wav")]
pub(super) struct Args {
    /// The bases, from envelopes learn
    model: PathBuf,

    /// A recording of one note, or its stored model
    file: PathBuf,

    /// The WAV or FLAC file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,

    /// The number of components to use [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    components: Option<u32>,

    /// Add AMOUNT times each harmonic's first weight to its Nth weight. The second weight shapes
    /// the attack, so 2=0.3 strengthens it
    #[arg(long = "shift", value_name = "N=AMOUNT", value_parser = shift)]
    shifts: Vec<(usize, f64)>,

    /// Clamp the weights to the range found in the notes that the bases were learnt from
    #[arg(long)]
    hold: bool,

    /// Blend the weights, timing and pitch with those of this other note. The result has only
    /// harmonics, at steady frequencies
    #[arg(long, value_name = "FILE")]
    toward: Option<PathBuf>,

    /// How far to blend, from 0 to 1
    #[arg(long, default_value_t = 0.5, requires = "toward", allow_negative_numbers = true)]
    amount: f64,

    /// Print the weights as one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    wav: WavArgs,

    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let chain = Chain { to_partials: args.analysis.options()?, ..Chain::seeded(common.seed) };
    check_range("--amount", args.amount, 0.0..=1.0)?;
    for &(_, amount) in &args.shifts {
        check_range("the amount of --shift", amount, Note::SHIFT_AMOUNTS)?;
    }
    let read: Vec<_> = [&args.model, &args.file].into_iter().chain(&args.toward).cloned().collect();
    Protected::new(&read).check(&args.output)?;
    let bases: Bases = io::read_model(&args.model)?;
    let (count, name) = (bases.components().row_count(), args.model.display());
    for (index, _) in &args.shifts {
        ensure!(
            *index < count,
            "{name}: --shift names component {}, but the last is {count}",
            index + 1
        );
    }

    batch::run(&Inputs::single(&args.file), common, |job| {
        let too_many = args.components.filter(|&asked| asked as usize > count);
        job.warn(
            &args.model,
            too_many.map(|n| format!("--components is {n}, but the bases have only {count}")),
        );
        let (partials, curves) = measure(job, &chain)?;
        let (partials, note) = match (curves, &args.toward) {
            (curves, Some(other)) => {
                let from = weigh(&bases, curves, job.path)?;
                let curves = job.for_file(other, |job| measure(job, &chain))?.1;
                let blend = from.interpolate(&weigh(&bases, curves, other)?, args.amount)?;
                let note = args.edit(&bases, blend)?;
                (bases.synthesize(&note)?, Some(note))
            }
            (Some(curves), None) => {
                let note = args.edit(&bases, bases.analyze(&curves)?)?;
                (job.named(bases.reshape(&note, partials))?, Some(note))
            }
            (None, None) => {
                job.warn(job.path, ["the sound has no pitch, and keeps its envelopes"]);
                (partials, None)
            }
        };
        let rate_hz = io::output_rate_hz(None, partials.sample_rate_hz())?;
        let sound = job.named(chain.watched(job).play(Model::Partials(partials), rate_hz))?;
        job.write_sound(&args.output, &sound, rate_hz, &args.wav.options())?;
        Ok(if args.json { json_line(job, note) } else { String::new() })
    })
}

impl Args {
    fn edit(&self, bases: &Bases, mut note: Note) -> Result<Note> {
        note.truncate(self.components.map_or(usize::MAX, |count| count as usize));
        self.shifts.iter().try_for_each(|&(index, amount)| note.shift(index, amount))?;
        if self.hold {
            bases.hold_to_range(&mut note)?;
        }
        Ok(note)
    }
}

fn weigh(bases: &Bases, curves: Option<Curves>, path: &Path) -> Result<Note> {
    let no_pitch =
        || format!("{}: the sound has no pitch, so it cannot be blended", path.display());
    Ok(bases.analyze(&curves.with_context(no_pitch)?)?)
}

fn json_line(job: &Job<'_>, note: Option<Note>) -> String {
    format!("{}\n", json!({"file": job.path.to_string_lossy(), "note": note}))
}

/// The component, counting from 0, and the amount.
fn shift(text: &str) -> Result<(usize, f64), &'static str> {
    let parse = || {
        let (number, amount) = text.split_once('=')?;
        let number = number.parse::<usize>().ok().filter(|number| (1..=64).contains(number))?;
        Some((number - 1, amount.parse().ok()?))
    };
    parse().ok_or("expected a component from 1 to 64 and an amount, such as 2=0.3")
}
