//! The work on one file: reading, writing, progress and warnings.

use std::fmt::Display;
use std::ops::{ControlFlow, Range};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use timbre_models::{Progress, io};

use crate::args::Common;
use crate::console;
use crate::inputs::is_standard_input;

/// Steps of the progress bar for each file.
pub(super) const STEPS: u64 = 1000;

/// The work on one file.
pub(crate) struct Job<'a> {
    pub(crate) index: usize,
    pub(crate) path: &'a Path,
    common: &'a Common,
    /// The part of this file's progress, from 0 to 1, that the current step covers.
    stage: Range<f64>,
    share: Arc<Share>,
}

/// One file's part of the progress bar, and its warnings.
struct Share {
    warnings: Mutex<Vec<String>>,
    bar: ProgressBar,
    steps: AtomicU64,
}

impl<'a> Job<'a> {
    pub(super) fn new(index: usize, path: &'a Path, common: &'a Common, bar: ProgressBar) -> Self {
        let share = Arc::new(Share { warnings: Mutex::default(), bar, steps: AtomicU64::new(0) });
        Self { index, path, common, stage: 0.0..1.0, share }
    }

    /// Runs `work` with another file as the one that is read and named in messages.
    pub(crate) fn for_file<T>(&mut self, path: &'a Path, work: impl FnOnce(&mut Self) -> T) -> T {
        let own = std::mem::replace(&mut self.path, path);
        let result = work(self);
        self.path = own;
        result
    }

    /// Does `work` on each channel in turn, with an equal part of the progress bar for each.
    pub(crate) fn each_channel<T, U>(
        &mut self,
        channels: Vec<T>,
        mut work: impl FnMut(&mut Self, T) -> Result<U>,
    ) -> Result<Vec<U>> {
        let (whole, count) = (self.stage.clone(), channels.len());
        let place =
            |done: usize| whole.start + (whole.end - whole.start) * done as f64 / count as f64;
        let mut results = Vec::new();
        for (index, channel) in channels.into_iter().enumerate() {
            self.stage = place(index)..place(index + 1);
            results.push(work(self, channel)?);
        }
        self.stage = whole;
        Ok(results)
    }

    /// The file's channels and sample rate. Without `keep`, they are mixed down to one.
    pub(crate) fn read_channels(&mut self, keep: bool) -> Result<(Vec<Vec<f32>>, f64)> {
        if is_standard_input(self.path) {
            return self.decode_channels(io::read_file(self.path)?, keep);
        }
        if !keep {
            return self.read_audio().map(one_channel);
        }
        Ok(self.all_channels(io::read_audio_channels(self.path, &self.common.read_options())?))
    }

    pub(crate) fn decode_channels(
        &mut self,
        bytes: Vec<u8>,
        keep: bool,
    ) -> Result<(Vec<Vec<f32>>, f64)> {
        if !keep {
            return self.decode_audio(bytes).map(one_channel);
        }
        let audio = self.named(io::decode_audio_channels(&bytes, &self.common.read_options()))?;
        Ok(self.all_channels(audio))
    }

    fn all_channels(&mut self, audio: io::AudioChannels) -> (Vec<Vec<f32>>, f64) {
        self.warn(self.path, &audio.warnings);
        (audio.channels, audio.sample_rate_hz)
    }

    /// Passes the path on if it can, so that the library need not hold both the bytes and the
    /// samples.
    pub(crate) fn read_audio(&mut self) -> Result<io::Audio> {
        if is_standard_input(self.path) {
            return self.decode_audio(io::read_file(self.path)?);
        }
        let audio = io::read_audio(self.path, &self.common.read_options())?;
        self.warn(self.path, &audio.warnings);
        Ok(audio)
    }

    /// Takes the file's bytes, so that they are freed before the analysis.
    pub(crate) fn decode_audio(&mut self, bytes: Vec<u8>) -> Result<io::Audio> {
        let audio = self.named(io::decode_audio(&bytes, &self.common.read_options()))?;
        self.warn(self.path, &audio.warnings);
        Ok(audio)
    }

    pub(crate) fn write_sound(
        &mut self,
        path: &Path,
        sound: &[f32],
        rate_hz: f64,
        options: &io::WavOptions,
    ) -> Result<()> {
        let warnings = io::write_audio(path, sound, rate_hz, &self.seeded(options))?;
        self.warn(path, warnings);
        Ok(())
    }

    /// Pads shorter channels with silence.
    pub(crate) fn write_channels(
        &mut self,
        path: &Path,
        mut channels: Vec<Vec<f32>>,
        rate_hz: f64,
        options: &io::WavOptions,
    ) -> Result<()> {
        let len = channels.iter().map(Vec::len).max().unwrap_or(0);
        channels.iter_mut().for_each(|samples| samples.resize(len, 0.0));
        let warnings = io::write_audio_channels(path, &channels, rate_hz, &self.seeded(options))?;
        self.warn(path, warnings);
        Ok(())
    }

    fn seeded(&self, options: &io::WavOptions) -> io::WavOptions {
        options.clone().seed(self.common.seed)
    }

    /// Adds the file's name to an error from a library call that was not given the path.
    pub(crate) fn named<T>(&self, result: Result<T, timbre_models::Error>) -> Result<T> {
        result.with_context(|| self.path.display().to_string())
    }

    /// Moves the bar while a stage takes this file from fraction `from` to fraction `to`.
    pub(crate) fn progress(&self, from: f64, to: f64) -> Progress {
        let (share, from, to) = (Arc::clone(&self.share), self.place(from), self.place(to));
        Progress::new(move |done| {
            share.reach(from + (to - from) * done);
            ControlFlow::Continue(())
        })
    }

    /// Moves the bar to this share of the job.
    pub(crate) fn reach(&self, share: f64) {
        self.share.reach(self.place(share));
    }

    fn place(&self, share: f64) -> f64 {
        self.stage.start + (self.stage.end - self.stage.start) * share
    }

    /// A callback that warns about the current file, for code that has no access to the job.
    pub(crate) fn warner(&self) -> Arc<dyn Fn(&str) + Send + Sync> {
        let (share, path) = (Arc::clone(&self.share), self.path.to_owned());
        Arc::new(move |warning| share.warn(&path, warning))
    }

    pub(crate) fn warn(&mut self, path: &Path, warnings: impl IntoIterator<Item: Display>) {
        warnings.into_iter().for_each(|warning| self.share.warn(path, warning));
    }

    pub(super) fn report(&self, result: Result<String>) -> Result<ControlFlow<()>> {
        if !self.common.quiet {
            self.share.warnings().iter().for_each(|warning| console::warning(warning));
        }
        console::print(&result.inspect_err(console::error).unwrap_or_default())
    }
}

fn one_channel(audio: io::Audio) -> (Vec<Vec<f32>>, f64) {
    (vec![audio.samples], audio.sample_rate_hz)
}

impl Share {
    /// Each channel may give the same warning, which is kept once.
    fn warn(&self, path: &Path, warning: impl Display) {
        let (line, mut warnings) = (format!("{}: {warning}", path.display()), self.warnings());
        if !warnings.contains(&line) {
            warnings.push(line);
        }
    }

    fn warnings(&self) -> MutexGuard<'_, Vec<String>> {
        self.warnings.lock().expect("nothing panics while it holds the warnings")
    }

    fn reach(&self, fraction: f64) {
        let steps = (fraction * STEPS as f64) as u64;
        self.bar.inc(steps.saturating_sub(self.steps.fetch_max(steps, Relaxed)));
    }
}
