//! One job for each input file, on all cores, reported in the order of the inputs.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use timbre_models::{Progress, io};

use crate::args::Common;
use crate::console;
use crate::inputs::Inputs;

/// Steps of the progress bar for each file.
const STEPS: u64 = 1000;

/// The work on one file.
pub(crate) struct Job<'a> {
    pub(crate) index: usize,
    pub(crate) path: &'a Path,
    common: &'a Common,
    warnings: Vec<String>,
    share: Arc<Share>,
}

/// One file's part of the progress bar.
struct Share {
    bar: ProgressBar,
    steps: AtomicU64,
}

/// Runs `work` on every file and prints what it returns. A file that fails does not stop the rest.
pub(crate) fn run<'a>(
    inputs: &'a Inputs,
    common: &'a Common,
    work: impl Fn(&mut Job<'a>) -> Result<String> + Sync,
) -> Result<ExitCode> {
    // Not generic, so that threads and channels are compiled once and not for each command.
    run_on_threads(inputs, common, &work)
}

fn run_on_threads<'a>(
    inputs: &'a Inputs,
    common: &'a Common,
    work: &(dyn Fn(&mut Job<'a>) -> Result<String> + Sync),
) -> Result<ExitCode> {
    inputs.failures.iter().for_each(console::error);
    let files = &inputs.files;
    let bar = progress_bar(files.len(), common.quiet);
    let workers = common.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let next = AtomicUsize::new(0);
    let all_passed = thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 0..workers.min(files.len()) {
            let (sender, next, bar) = (sender.clone(), &next, &bar);
            let worker = move || {
                loop {
                    let index = next.fetch_add(1, Relaxed);
                    let Some(path) = files.get(index) else { return };
                    let share = Arc::new(Share { bar: bar.clone(), steps: AtomicU64::new(0) });
                    let mut job = Job { index, path, common, warnings: Vec::new(), share };
                    let result = work(&mut job);
                    job.share.reach(1.0);
                    if sender.send((job, result)).is_err() {
                        return;
                    }
                }
            };
            thread::Builder::new().spawn_scoped(scope, worker).context("cannot start a thread")?;
        }
        drop(sender);
        report_in_order(receiver, &bar)
    });
    bar.finish_and_clear();
    Ok(if all_passed? && inputs.failures.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

/// Runs `work` on every file and keeps what it returns, in the order of the inputs. A file that
/// fails is reported and left out, and shows in the exit code.
pub(crate) fn collect<T: Send>(
    inputs: &Inputs,
    common: &Common,
    work: impl Fn(&mut Job<'_>) -> Result<T> + Sync,
) -> Result<(Vec<T>, ExitCode)> {
    let results: Vec<Mutex<Option<T>>> = inputs.files.iter().map(|_| Mutex::new(None)).collect();
    let code = run(inputs, common, |job| {
        let result = work(job)?;
        *results[job.index].lock().expect("no other job takes this lock") = Some(result);
        Ok(String::new())
    })?;
    Ok((results.into_iter().filter_map(|result| result.into_inner().ok()?).collect(), code))
}

/// Tells whether every job passed. Returning early hangs up on the workers, which stops them.
fn report_in_order(
    done: mpsc::Receiver<(Job<'_>, Result<String>)>,
    bar: &ProgressBar,
) -> Result<bool> {
    let (mut waiting, mut due, mut all_passed) = (BTreeMap::new(), 0, true);
    for (job, result) in done {
        waiting.insert(job.index, (job, result));
        while let Some((job, result)) = waiting.remove(&due) {
            due += 1;
            all_passed &= result.is_ok();
            if bar.suspend(|| job.report(result))?.is_break() {
                return Ok(all_passed);
            }
        }
    }
    Ok(all_passed)
}

/// Draws only on a terminal.
fn progress_bar(files: usize, quiet: bool) -> ProgressBar {
    if quiet {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left");
    ProgressBar::new(STEPS * files as u64).with_style(style.expect("the template is valid"))
}

impl<'a> Job<'a> {
    /// Does part of the work on another file, which is then the one that is read and named.
    pub(crate) fn for_file<T>(&mut self, path: &'a Path, work: impl FnOnce(&mut Self) -> T) -> T {
        let own = std::mem::replace(&mut self.path, path);
        let result = work(self);
        self.path = own;
        result
    }

    pub(crate) fn read_audio(&mut self) -> Result<io::Audio> {
        self.decode_audio(io::read_file(self.path)?)
    }

    /// Takes the file's bytes, so that they are freed before the analysis.
    pub(crate) fn decode_audio(&mut self, bytes: Vec<u8>) -> Result<io::Audio> {
        let audio = self.named(io::decode_audio(&bytes, &self.common.read_options()))?;
        self.warn(self.path, &audio.warnings);
        Ok(audio)
    }

    pub(crate) fn write_wav(
        &mut self,
        path: &Path,
        sound: &[f32],
        rate_hz: f64,
        options: &io::WavOptions,
    ) -> Result<()> {
        self.warn(path, io::write_wav(path, sound, rate_hz, options)?);
        Ok(())
    }

    /// Puts the file's name on an error of a library that never saw it.
    pub(crate) fn named<T>(&self, result: Result<T, timbre_models::Error>) -> Result<T> {
        result.with_context(|| self.path.display().to_string())
    }

    /// Moves the bar while a stage takes this file from fraction `from` to fraction `to`.
    pub(crate) fn progress(&self, from: f64, to: f64) -> Progress {
        let share = Arc::clone(&self.share);
        Progress::new(move |done| {
            share.reach(from + (to - from) * done);
            ControlFlow::Continue(())
        })
    }

    /// Moves the bar to this share of the job.
    pub(crate) fn reach(&self, share: f64) {
        self.share.reach(share);
    }

    pub(crate) fn warn(&mut self, path: &Path, warnings: impl IntoIterator<Item: Display>) {
        self.warnings
            .extend(warnings.into_iter().map(|warning| format!("{}: {warning}", path.display())));
    }

    fn report(&self, result: Result<String>) -> Result<ControlFlow<()>> {
        if !self.common.quiet {
            self.warnings.iter().for_each(|warning| console::warning(warning));
        }
        console::print(&result.inspect_err(console::error).unwrap_or_default())
    }
}

impl Share {
    fn reach(&self, fraction: f64) {
        let steps = (fraction * STEPS as f64) as u64;
        self.bar.inc(steps.saturating_sub(self.steps.fetch_max(steps, Relaxed)));
    }
}
