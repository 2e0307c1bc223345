//! `timbre morph`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use timbre_models::io;
use timbre_models::ltf;
use timbre_models::play::{self, Amounts};

use crate::args::Usage;
use crate::args::{ChannelArgs, Common, PitchArgs, SynthesisArgs};
use crate::batch::{self, Job};
use crate::inputs::Inputs;
use crate::model::{self, Chain, Level, Model};
use crate::outputs::Protected;

const EXAMPLES: &str = "Examples:
  timbre morph piano.flac trumpet.mp3 --amount 0.5 -o between.wav
  timbre morph piano.flac trumpet.json --amount 0 --amount spectrum=1 -o brassy.wav";

type Setter = fn(Amounts, f64) -> Amounts;

const GROUPS: [(&str, Setter); 7] = [
    ("pitch", Amounts::pitch),
    ("spectrum", Amounts::spectrum),
    ("timing", Amounts::timing),
    ("shape", Amounts::shape),
    ("expression", Amounts::expression),
    ("shimmer", Amounts::shimmer),
    ("jitter", Amounts::jitter),
];

/// Make a sound that lies between two others
///
/// Each sound is a recording, or a model from `timbre analyze`. --amount moves all attributes
/// together, or one group of them by name: pitch, spectrum, timing, shape (of the envelopes),
/// expression (vibrato, tremolo, beats and glides), shimmer (fast flutter of amplitude, and the
/// noise between the partials) or jitter (fast flutter of frequency).
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The sound at amount 0: a recording or a model
    #[arg(value_name = "A")]
    first: PathBuf,

    /// The sound at amount 1
    #[arg(value_name = "B")]
    second: PathBuf,

    /// The WAV or FLAC file to write, at the higher of the two sample rates
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,

    /// How far to go from A to B, from 0 to 1 [default: 0.5]. Repeat it with a name to set one
    /// group apart: pitch, spectrum, timing, shape, expression, shimmer or jitter
    #[arg(long, value_name = "[NAME=]AMOUNT", value_parser = amount, allow_negative_numbers = true)]
    amount: Vec<(Option<usize>, f64)>,

    /// The kind of model that is morphed [default: partials, or hla if either sound is an HLA or MDA]
    #[arg(long, value_enum)]
    level: Option<Level>,

    #[command(flatten)]
    channels: ChannelArgs,

    #[command(flatten)]
    pitch: PitchArgs,

    #[command(flatten)]
    synthesis: SynthesisArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let overall = args.amount.iter().rfind(|(group, _)| group.is_none());
    let overall = overall.map_or(Amounts::default(), |&(_, amount)| Amounts::all(amount));
    let named = args.amount.iter().filter_map(|&(group, amount)| Some((GROUPS[group?].1, amount)));
    let amounts = named.fold(overall, |amounts, (set, amount)| set(amounts, amount));
    amounts.check().map_err(Usage::from)?;
    let chain = Chain {
        to_partials: ltf::Options::default().pitch(args.pitch.options()?),
        ..Chain::seeded(common.seed).phased(args.synthesis.phase_or(ltf::Phase::Exact))
    };
    Protected::new(&[args.first.clone(), args.second.clone()]).check(&args.output)?;
    batch::run(&Inputs::single(&args.first), common, |job| {
        let load = |job: &mut Job<'_>| {
            model::load_channels(job, &chain.watched(job), args.channels.keep_channels)
        };
        let (first, second) = (load(job)?, job.for_file(&args.second, load)?);
        let rate_hz = io::output_rate_hz(
            None,
            first.iter().chain(&second).filter_map(Model::sample_rate_hz),
        )?;
        let recorded = matches!((&first[0], &second[0]), (Model::Partials(_), Model::Partials(_)));
        let level = args.level.unwrap_or(if recorded { Level::Partials } else { Level::Hla });
        let convert =
            |job: &mut Job<'_>, model| job.named(chain.watched(job).convert(model, level));
        let channels = job.each_channel(pairs(first, second)?, |job, (first, second)| {
            let first = convert(job, first)?;
            let second = job.for_file(&args.second, |job| convert(job, second))?;
            let between = match (first, second) {
                (Model::Partials(a), Model::Partials(b)) => {
                    Model::Partials(play::morph(&a, &b, &amounts)?)
                }
                (Model::Mda(a), Model::Mda(b)) => play::morph(&*a, &*b, &amounts)?.into(),
                (a, b) => play::morph(&chain.hla(a)?, &chain.hla(b)?, &amounts)?.into(),
            };
            Ok(chain.watched(job).play(between, rate_hz)?)
        })?;
        ensure!(channels.iter().any(|samples| !samples.is_empty()), "the morph holds no sound");
        job.write_channels(&args.output, channels, rate_hz, &args.synthesis.wav.options())?;
        Ok(String::new())
    })
}

/// Pairs the channels of two sounds. A mono sound is paired with every channel of the other.
fn pairs(mut first: Vec<Model>, mut second: Vec<Model>) -> Result<Vec<(Model, Model)>> {
    let counts = [first.len(), second.len()];
    ensure!(
        counts[0] == counts[1] || counts.contains(&1),
        "the sounds have {} and {} channels; --keep-channels needs the same number, or one in mono",
        counts[0],
        counts[1]
    );
    for channels in [&mut first, &mut second] {
        while channels.len() < counts[0].max(counts[1]) {
            channels.push(channels[0].clone());
        }
    }
    Ok(first.into_iter().zip(second).collect())
}

/// The place of the group in [`GROUPS`], if one is named, and the amount.
fn amount(text: &str) -> Result<(Option<usize>, f64), String> {
    let (name, number) =
        text.split_once('=').map_or((None, text), |(name, number)| (Some(name), number));
    let names = GROUPS.map(|(name, _)| name);
    let place = |name: &str| {
        names
            .iter()
            .position(|known| *known == name)
            .ok_or_else(|| format!("the names are {}", names.join(", ")))
    };
    Ok((name.map(place).transpose()?, number.parse().map_err(|_| "expected a number from 0 to 1")?))
}
