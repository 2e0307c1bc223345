//! From the inputs to activations, and from those to the outputs.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::json;
use timbre_models::io::{self, Audio};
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
        let target = args.target.is_some().then(|| job.read_audio()).transpose()?;
        let read = |path| Stored::read(path, args.memory_limit);
        let stored = args.activations.as_deref().map(read).transpose()?;
        let mut framing = stored.as_ref().map_or_else(Framing::default, Stored::framing);
        let target_rate_hz = target.as_ref().map(|audio| audio.sample_rate_hz);
        framing.sample_rate_hz = framing.sample_rate_hz.or(target_rate_hz);
        let (corpus, _) = sources.read(job, framing)?;

        let mut activations = match (stored, target) {
            (Some(stored), target) => {
                let like = |target: Audio| {
                    Activations::for_target(&corpus, &target.samples, target.sample_rate_hz)
                };
                stored.activations(&corpus, job.named(target.map(like).transpose())?)?
            }
            (None, Some(target)) => {
                let options = self.fit.clone().progress(job.progress(READING, FACTORISED));
                job.named(nmf::analyze(&corpus, &target.samples, target.sample_rate_hz, &options))?
            }
            (None, None) => {
                let len = args.duration.unwrap_or_default() * corpus.sample_rate_hz();
                let len = (len.round() as usize).max(1);
                Activations::new(&corpus, len, Picture::DEFAULT_LEVEL).context("--duration")?
            }
        };
        args.sketch.apply(&mut activations)?;
        self.write(job, &corpus, &activations)?;
        Ok(summary(job.path, &activations, args.json))
    }

    /// The sound comes last, so that the factorisation is kept even if synthesis is refused.
    fn write(&self, job: &mut Job<'_>, corpus: &Corpus, activations: &Activations) -> Result<()> {
        let outputs = &self.args.outputs;
        if let Some(path) = &outputs.save_activations {
            stored::write(path, activations, self.args.memory_limit)?;
        }
        if let Some(path) = &outputs.plot {
            let title = job.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let figure = plot::mosaic::figure(title, activations);
            io::write_file(path, &plot_format(path)?.encode(&figure)?)?;
        }
        if let Some(path) = &outputs.output {
            let options = self.synthesis.clone().progress(job.progress(FACTORISED, 1.0));
            let full_scale =
                (outputs.max_peak.is_none() && activations.level <= 1.0).then_some(1.0);
            let options = full_scale.into_iter().fold(options, SynthOptions::max_peak);
            let sound = job.named(nmf::synthesize(corpus, activations, &options))?;
            job.write_wav(path, &sound, corpus.sample_rate_hz(), &outputs.wav.options())?;
        }
        Ok(())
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
