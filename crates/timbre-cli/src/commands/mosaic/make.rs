//! From the inputs to activations, and from those to the outputs.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::json;
use timbre_models::io;
use timbre_models::nmf::{self, Activations, Corpus, Options, Picture, SynthOptions};

use super::args::Args;
use super::corpus::{Framing, READING, Sources};
use super::stored::{self, Stored};
use crate::args::{Common, Usage};
use crate::batch::Job;
use crate::outputs::plot_format;
use crate::plot::{self};

/// Where the progress bar stands once the activations are found.
const FACTORISED: f64 = 0.8;

/// The flags of a mosaic, once they are checked.
pub(super) struct Maker<'a> {
    args: &'a Args,
    fit: Options,
    synthesis: SynthOptions,
}

impl<'a> Maker<'a> {
    pub(super) fn new(args: &'a Args, common: &Common) -> Result<Self, Usage> {
        let fit = args.fit.options()?.seed(common.seed).memory_limit_bytes(args.memory_limit);
        let synthesis = args.outputs.options().memory_limit_bytes(args.memory_limit);
        args.sketch.brush().check()?;
        synthesis.check()?;
        if args.duration.is_some_and(|secs| !(secs > 0.0 && secs.is_finite())) {
            return Err(Usage("--duration must be a positive number of seconds".into()));
        }
        Ok(Self { args, fit, synthesis })
    }

    /// The job's file is the target, if there is one.
    pub(super) fn run(&self, job: &mut Job<'a>, sources: &Sources<'a>) -> Result<String> {
        let args = self.args;
        let target =
            args.target.is_some().then(|| job.read_channels(args.keep_channels)).transpose()?;
        let read = |path| Stored::read(path, args.memory_limit);
        let mut stored = args.activations.as_deref().map(read).transpose()?;
        let mut framing = stored.as_ref().map_or_else(Framing::default, Stored::framing);
        framing.sample_rate_hz = framing.sample_rate_hz.or(target.as_ref().map(|target| target.1));
        let (corpus, _) = sources.read(job, framing)?;

        let targets = match &target {
            Some((channels, rate_hz)) => {
                channels.iter().map(|samples| Some((&samples[..], *rate_hz))).collect()
            }
            None => vec![None],
        };
        let mut report = String::new();
        let channels = job.each_channel(targets, |job, target| {
            let mut activations = self.activations(job, &corpus, stored.take(), target)?;
            args.sketch.apply(&mut activations)?;
            report += &summary(job.path, &activations, args.json);
            self.write_and_play(job, &corpus, &activations)
        })?;
        if let Some(path) = &args.outputs.output {
            job.write_channels(
                path,
                channels,
                corpus.sample_rate_hz(),
                &args.outputs.wav.options(),
            )?;
        }
        Ok(report)
    }

    /// `target` is one channel, with its sample rate.
    fn activations(
        &self,
        job: &Job<'_>,
        corpus: &Corpus,
        stored: Option<Stored>,
        target: Option<(&[f32], f64)>,
    ) -> Result<Activations> {
        match (stored, target) {
            (Some(stored), target) => {
                let like = |(samples, rate_hz)| Activations::for_target(corpus, samples, rate_hz);
                stored.activations(corpus, job.named(target.map(like).transpose())?)
            }
            (None, Some((samples, rate_hz))) => {
                let options = self.fit.clone().progress(job.progress(READING, FACTORISED));
                job.named(nmf::analyze(corpus, samples, rate_hz, &options))
            }
            (None, None) => {
                let len = self.args.duration.unwrap_or_default() * corpus.sample_rate_hz();
                let len = (len.round() as usize).max(1);
                Activations::new(corpus, len, Picture::DEFAULT_LEVEL).context("--duration")
            }
        }
    }

    /// Writes the activations and the plot, and returns the sound if one is wanted. Synthesis comes
    /// last, so that the factorisation is saved even if synthesis is refused.
    fn write_and_play(
        &self,
        job: &Job<'_>,
        corpus: &Corpus,
        activations: &Activations,
    ) -> Result<Vec<f32>> {
        let outputs = &self.args.outputs;
        if let Some(path) = &outputs.save_activations {
            stored::write(path, activations, self.args.memory_limit)?;
        }
        if let Some(path) = &outputs.plot {
            let title = job.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let figure = plot::mosaic::figure(title, activations);
            io::write_file(path, &plot_format(path)?.encode(&figure)?)?;
        }
        if outputs.output.is_none() {
            return Ok(Vec::new());
        }
        let options = self.synthesis.clone().progress(job.progress(FACTORISED, 1.0));
        // The command limits peaks by default, though the library does not: a corpus of drums at
        // the level of a loud target peaks far past full scale.
        let full_scale = (outputs.max_peak.is_none() && activations.level <= 1.0).then_some(1.0);
        let options = full_scale.into_iter().fold(options, SynthOptions::max_peak);
        job.named(nmf::synthesize(corpus, activations, &options))
    }
}

fn summary(file: &Path, activations: &Activations, json: bool) -> String {
    let (file, costs) = (file.to_string_lossy(), &activations.costs);
    let (frames, templates) = (activations.frames.len(), activations.template_count());
    let used: HashSet<_> = activations.frames.iter().flatten().map(|each| each.template).collect();
    if !json {
        return format!("{file}: {frames} frames from {} of {templates} templates\n", used.len());
    }
    let object = json!({
        "file": file,
        "frame_count": frames,
        "template_count": templates,
        "used_template_count": used.len(),
        "costs": costs,
    });
    format!("{object}\n")
}
