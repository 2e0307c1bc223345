//! `timbre impacts learn`.

use std::process::ExitCode;

use anyhow::Result;
use clap::ValueEnum;
use serde_json::{Map, Value, json};
use timbre_models::io;
use timbre_models::pca::impacts::{
    self, CompactModel, ImpactModel, OnsetOptions, Options, Recording,
};

use crate::args::Common;
use crate::args::Usage;
use crate::batch;
use crate::commands::envelopes::{Lesson, Summary};
use crate::inputs::Inputs;

/// Learn how the recorded hits of one object vary
///
/// The files may have any lengths and sample rates, and a file of many hits is split at their
/// onsets. The model describes the spectrogram of a hit as a weighted sum of learnt shapes,
/// called bases: temporal bases are shapes over time, and spectral bases are shapes over
/// frequency. `timbre impacts sample` makes new hits from it.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre impacts learn claps/ -o clap.json
  timbre impacts learn walk.wav --no-recordings -o steps.json
  timbre impacts learn rod/ --temporal-method ica --scale power -o rod.json --json")]
pub(super) struct Args {
    #[command(flatten)]
    lesson: Lesson,

    /// Make a compact model that holds no recorded sound, only ringing tones and shaped noise. It
    /// takes under 50 kB, and a program can play it in real time
    #[arg(long, conflicts_with_all = [
        "temporal_bases", "spectral_bases", "temporal_method", "spectral_method", "scale", "window_secs",
    ])]
    no_recordings: bool,

    /// Take each file as one hit
    #[arg(long)]
    no_split: bool,

    /// Onsets closer together than this count as one hit, like the heel and toe of a step, from
    /// 0.02 to 20 [default: 0.14]
    #[arg(long, value_name = "SECS", conflicts_with = "no_split", allow_negative_numbers = true)]
    min_gap_secs: Option<f64>,

    /// The most temporal bases, from 1 to 256
    #[arg(long, value_name = "N", default_value_t = 24)]
    temporal_bases: usize,

    /// The most spectral bases for each temporal one, from 1 to 256 [default: one for each hit, up
    /// to 16]
    #[arg(long, value_name = "N")]
    spectral_bases: Option<usize>,

    /// How the temporal bases are found
    #[arg(long, value_enum, value_name = "METHOD", default_value_t = Method::Pca)]
    temporal_method: Method,

    /// How the spectral bases are found
    #[arg(long, value_enum, value_name = "METHOD", default_value_t = Method::Pca)]
    spectral_method: Method,

    /// The amplitude scale of the spectrogram
    #[arg(long, value_enum, default_value_t = Scale::Loudness)]
    scale: Scale,

    /// The length of the spectrogram's window, from 0.01 to 0.2 [default: 0.023]
    #[arg(long, value_name = "SECS")]
    window_secs: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Principal component analysis: the first few bases explain the most
    Pca,
    /// Independent component analysis: each basis is closer to a single feature of the sound
    Ica,
}

#[derive(Clone, Copy, ValueEnum)]
enum Scale {
    /// The cube root of power, so that the tail and quiet frequencies count too
    Loudness,
    /// Power, as in Cavaco and Lewicki (2007)
    Power,
}

const DEFAULT_SPECTRAL_BASES: usize = 16;

/// The hits of one file.
struct Take {
    file: String,
    onsets_secs: Vec<f64>,
    hits: Vec<Recording>,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let options = args.options().seed(common.seed);
    let splitting =
        args.min_gap_secs.into_iter().fold(OnsetOptions::default(), OnsetOptions::min_gap_secs);
    options.check().and(splitting.check()).map_err(Usage::from)?;
    let (takes, read) = args.lesson.gather(common, "the sound is silent", |job| {
        let io::Audio { samples, sample_rate_hz, .. } = job.read_audio()?;
        let onsets_secs = match args.no_split {
            true => Vec::new(),
            false => job.named(impacts::find_onsets(&samples, sample_rate_hz, &splitting))?,
        };
        let hits = job.named(Recording::split(&samples, sample_rate_hz, &onsets_secs))?;
        let file = job.path.to_string_lossy().into_owned();
        Ok((!hits.is_empty()).then_some(Take { file, onsets_secs, hits }))
    })?;
    let more = cuts(&takes);
    let hits: Vec<Recording> = takes.into_iter().flat_map(|take| take.hits).collect();
    // Learning runs as a job so that it gets a progress bar.
    let (mut found, learnt) =
        batch::collect(&Inputs::single(&args.lesson.output), common, |job| {
            if args.no_recordings {
                io::write_model(job.path, &CompactModel::learn(&hits)?)?;
                return Ok((Vec::new(), Vec::new()));
            }
            let model =
                ImpactModel::learn(&hits, &options.clone().progress(job.progress(0.0, 0.9)))?;
            io::write_model(job.path, &model)?;
            Ok((model.explained_variance().to_vec(), args.warnings(&model)))
        })?;
    let Some((explained_variance, warnings)) = found.pop() else { return Ok(learnt) };
    let summary = Summary {
        count: hits.len(),
        noun: "hit",
        explained_variance: &explained_variance,
        warnings,
        more,
    };
    args.lesson.report(&summary, common)?;
    Ok(read)
}

/// Which files were split, and where.
fn cuts(takes: &[Take]) -> (String, Map<String, Value>) {
    let split = takes.iter().filter(|take| take.onsets_secs.len() > 1);
    let line = |take: &Take| format!("  {}: {} hits\n", take.file, take.hits.len());
    let entry = |take: &Take| json!({"file": take.file, "onsets_secs": take.onsets_secs});
    (
        split.clone().map(line).collect(),
        Map::from_iter([("takes".to_owned(), split.map(entry).collect())]),
    )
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
            format!("the hits are {why}, so the number of {kind} bases is cut to {rank}")
        };
        let warnings = [
            (temporal < self.temporal_bases).then(|| cut("short or simple", "temporal", temporal)),
            (spectral < wanted).then(|| cut("few or alike", "spectral", spectral)),
            (!model.converged()).then(|| {
                "ICA did not converge; the bases are less independent, but still usable".into()
            }),
        ];
        warnings.into_iter().flatten().collect()
    }
}
