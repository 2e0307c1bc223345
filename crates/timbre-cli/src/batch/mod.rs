//! One job for each input file, on all cores, reported in the order of the inputs.

mod job;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, mpsc};
use std::thread;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use crate::args::Common;
use crate::console;
use crate::inputs::Inputs;
pub(crate) use job::Job;
use job::STEPS;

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
                    let mut job = Job::new(index, path, common, bar.clone());
                    let result = work(&mut job);
                    job.reach(1.0);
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

/// Returns whether every job passed. Returning early closes the channel, which stops the workers.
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
