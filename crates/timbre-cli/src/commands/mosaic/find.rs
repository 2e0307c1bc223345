//! `timbre mosaic --find`.

use std::path::Path;

use anyhow::Result;
use serde_json::{Value, json};
use timbre_models::nmf::{self, FindOptions, Match};

use super::args::Args;
use super::corpus::{Framing, READING, Sources};
use crate::args::Usage;
use crate::batch::Job;

pub(super) fn options(args: &Args) -> Result<FindOptions> {
    let options = args.matches.into_iter().fold(FindOptions::default(), FindOptions::max_matches);
    options.check().map_err(Usage::from)?;
    Ok(options.memory_limit_bytes(args.memory_limit))
}

/// The job's file is the target.
pub(super) fn run<'a>(
    job: &mut Job<'a>,
    sources: &Sources<'a>,
    options: &FindOptions,
    json: bool,
) -> Result<String> {
    let target = job.read_audio()?;
    let framing = Framing { sample_rate_hz: Some(target.sample_rate_hz), ..Framing::default() };
    let (corpus, files) = sources.read(job, framing)?;
    let options = options.clone().progress(job.progress(READING, 1.0));
    let found = job.named(nmf::find(&corpus, &target.samples, target.sample_rate_hz, &options))?;

    let mut places = vec![Vec::new(); files.len()];
    found.into_iter().for_each(|each| places[each.sound].push(each));
    let report = if json { object } else { lines };
    Ok(files.iter().zip(&places).map(|(file, places)| report(file, places)).collect())
}

fn object(file: &Path, places: &[Match]) -> String {
    let place = |found: &Match| {
        json!({
            "start_secs": found.start_secs,
            "end_secs": found.end_secs,
            "shift_semitones": found.shift_semitones,
            "strength": found.strength,
            "correlation": found.correlation,
        })
    };
    let matches: Vec<Value> = places.iter().map(place).collect();
    format!("{}\n", json!({"file": file.to_string_lossy(), "matches": matches}))
}

fn lines(file: &Path, places: &[Match]) -> String {
    let file = file.display();
    let line = |&Match { start_secs, end_secs, shift_semitones, strength, correlation, .. }: &_| {
        let shift = (shift_semitones != 0.0).then(|| format!(" at {shift_semitones:+} semitones"));
        let place = format!("{start_secs:.3} to {end_secs:.3} s{}", shift.unwrap_or_default());
        format!("{file}: {place}, strength {strength:.2}, correlation {correlation:.2}\n")
    };
    if places.is_empty() {
        format!("{file}: not found\n")
    } else {
        places.iter().map(line).collect()
    }
}
