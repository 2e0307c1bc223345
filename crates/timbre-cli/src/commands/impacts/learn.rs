//! `timbre impacts learn`.

use std::process::ExitCode;

use anyhow::Result;
use clap::ValueEnum;
use timbre_models::io;
use timbre_models::pca::impacts::{self, ImpactModel, Options, Recording};

use crate::args::Common;
use crate::args::Usage;
use crate::batch;
use crate::commands::envelopes::{Lesson, Summary};
use crate::inputs::Inputs;

/// Learn a model from hits of one object, of any lengths and rates
#[derive(clap::Args)]
#[command(after_help = "Examples:
  timbre impacts learn claps/ -o clap.json
  timbre impacts learn rod/ --temporal-method ica --scale power -o rod.json --json")]
pub(super) struct Args {
    #[command(flatten)]
    lesson: Lesson,

    /// The most temporal bases, from 1 to 256
    #[arg(long, value_name = "N", default_value_t = 24)]
    temporal_bases: usize,

    /// The most spectral bases for each temporal one, from 1 to 256 [default: one a hit, up to 16]
    #[arg(long, value_name = "N")]
    spectral_bases: Option<usize>,

    /// How the temporal bases are found
    #[arg(long, value_enum, value_name = "METHOD", default_value_t = Method::Pca)]
    temporal_method: Method,

    /// How the spectral bases are found
    #[arg(long, value_enum, value_name = "METHOD", default_value_t = Method::Pca)]
    spectral_method: Method,

    /// The scale of the spectrogram
    #[arg(long, value_enum, default_value_t = Scale::Loudness)]
    scale: Scale,

    /// The length of the window, from 0.01 to 0.2 [default: 0.023]
    #[arg(long, value_name = "SECS")]
    window_secs: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Principal components, of which the first few explain the most
    Pca,
    /// Independent components, each nearer to one feature of the sound
    Ica,
}

#[derive(Clone, Copy, ValueEnum)]
enum Scale {
    /// The cube root of power, which serves the tail and the weak partials too
    Loudness,
    /// Power, as in the paper
    Power,
}

const DEFAULT_SPECTRAL_BASES: usize = 16;

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let options = args.options().seed(common.seed);
    options.check().map_err(Usage::from)?;
    let (hits, read) = args.lesson.gather(common, "the sound is silent", |job| {
        let audio = job.read_audio()?;
        job.named(Recording::trim(&audio.samples, audio.sample_rate_hz))
    })?;
    // As a job, for its progress bar.
    let (models, learnt) = batch::collect(&Inputs::single(&args.lesson.output), common, |job| {
        let model = ImpactModel::learn(&hits, &options.clone().progress(job.progress(0.0, 0.9)))?;
        io::write_model(job.path, &model)?;
        Ok(model)
    })?;
    let Some(model) = models.first() else { return Ok(learnt) };
    let (explained_variance, warnings) = (model.explained_variance(), args.warnings(model));
    let summary = Summary { count: hits.len(), noun: "hit", explained_variance, warnings };
    args.lesson.report(&summary, common)?;
    Ok(read)
}

impl Args {
    fn options(&self) -> Options {
        let method = |method| match method {
            Method::Pca => impacts::Method::Pca,
            Method::Ica => impacts::Method::Ica,
        };
        let options = Options::default()
            .temporal_bases(self.temporal_bases)
            .spectral_bases(self.spectral_bases.unwrap_or(DEFAULT_SPECTRAL_BASES))
            .temporal_method(method(self.temporal_method))
            .spectral_method(method(self.spectral_method))
            .scale(match self.scale {
                Scale::Loudness => impacts::Scale::Loudness,
                Scale::Power => impacts::Scale::Power,
            });
        self.window_secs.into_iter().fold(options, Options::window_secs)
    }

    fn warnings(&self, model: &ImpactModel) -> Vec<String> {
        let (temporal, spectral) = (model.temporal_bases().row_count(), model.rank());
        let wanted =
            self.spectral_bases.unwrap_or(model.hits().len().clamp(2, DEFAULT_SPECTRAL_BASES));
        let cut = |why, kind, rank| {
            format!("the hits are {why}, so the {kind} bases are cut to their rank of {rank}")
        };
        let warnings = [
            (temporal < self.temporal_bases).then(|| cut("short or simple", "temporal", temporal)),
            (spectral < wanted).then(|| cut("few or alike", "spectral", spectral)),
            (!model.converged()).then(|| {
                "ICA did not converge; the bases are less independent, but play as well".into()
            }),
        ];
        warnings.into_iter().flatten().collect()
    }
}
