//! `timbre impacts sample`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use timbre_models::pca::impacts::{CompactModel, Hit, ImpactModel, SampleOptions, SynthOptions};
use timbre_models::{Error, Model, io};

use crate::args::Usage;
use crate::args::{Common, WavArgs};
use crate::batch;
use crate::inputs::Inputs;
use crate::outputs::{Protected, create_folder};

/// Make new hits from a model, as hit-001.wav and so on. Another --seed gives other hits
#[derive(clap::Args)]
#[command(after_help = "Example:
  timbre impacts sample clap.json --count 20 --variation 0.7 --out-dir new-claps")]
pub(super) struct Args {
    /// A model from impacts learn
    model: PathBuf,

    /// The number of hits, up to 100000
    #[arg(long, value_name = "N", default_value_t = 10)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000))]
    count: u32,

    /// The folder to write them to
    #[arg(long, value_name = "DIR")]
    out_dir: PathBuf,

    /// How much the hits differ, from 0 (the average hit) to 2. At 1 they differ nearly as much as
    /// the recordings do
    #[arg(long, value_name = "AMOUNT", default_value_t = 1.0, allow_negative_numbers = true)]
    variation: f64,

    #[command(flatten)]
    wav: WavArgs,
}

enum Source {
    Drawn(ImpactModel, Vec<Hit>),
    Compact(CompactModel),
}

impl Source {
    fn new(bytes: &[u8], count: usize, options: &SampleOptions) -> Result<Self, Error> {
        if matches!(io::identify(bytes), Ok(io::Content::Model { kind, .. }) if kind == CompactModel::KIND)
        {
            return io::decode_model(bytes).map(Self::Compact);
        }
        let model: ImpactModel = io::decode_model(bytes)?;
        model.sample(count, options).map(|hits| Self::Drawn(model, hits))
    }
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let options = SampleOptions::default().variation(args.variation).seed(common.seed);
    options.check().map_err(Usage::from)?;
    let bytes = io::read_file(&args.model)?;
    let source = Source::new(&bytes, args.count as usize, &options)
        .map_err(|error| error.at(args.model.display()))?;

    let width = args.count.to_string().len().max(3);
    let files = (1..=args.count).map(|n| args.out_dir.join(format!("hit-{n:0width$}.wav")));
    let outputs = Inputs { files: files.collect(), failures: Vec::new() };
    let protected = Protected::new(std::slice::from_ref(&args.model));
    outputs.files.iter().try_for_each(|path| protected.check(path))?;
    create_folder(&args.out_dir)?;
    let rate_hz = match &source {
        Source::Drawn(model, _) => model.sample_rate_hz().round(),
        Source::Compact(model) => model.sample_rate_hz().round(),
    };
    batch::run(&outputs, common, |job| {
        let watched = SynthOptions::default().progress(job.progress(0.0, 1.0));
        let sound = job.named(match &source {
            Source::Drawn(model, hits) => model.synthesize(&hits[job.index], rate_hz, &watched),
            Source::Compact(model) => model.synthesize(job.index as u64, rate_hz, &options),
        })?;
        job.write_sound(job.path, &sound, rate_hz, &args.wav.options())?;
        Ok(String::new())
    })
}
