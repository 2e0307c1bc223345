//! `timbre pitch`.

mod findings;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use timbre_models::f0::{self, NoteOptions};
use timbre_models::io;

use crate::args::{Common, PitchArgs, Usage, check_range};
use crate::inputs::Inputs;
use crate::outputs::{Protected, plot_format};
use crate::{batch, plot};
use findings::Findings;
pub(crate) use findings::Tuning;

/// Find the pitch of a note, or the notes of a melody
///
/// It follows one voice or instrument at a time, not chords. For each file it prints the pitch
/// (of the strongest note, in a melody), the nearest note name, the inharmonicity (how far the
/// upper harmonics lie sharp, as on a piano) and a confidence from 0 to 1.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre pitch flute.mp3 --a4 442
  timbre pitch melody.flac --notes --json
  timbre pitch humming.wav --midi tune.mid --plot tune.png")]
#[command(group(clap::ArgGroup::new("cuts").args(["notes", "midi", "plot"]).multiple(true)))]
pub(crate) struct Args {
    /// Recordings, folders of them, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print one line of JSON for each recording
    #[arg(long)]
    json: bool,

    /// Also print the pitch every 10 ms
    #[arg(long)]
    track: bool,

    /// Also print the notes of a melody
    #[arg(long)]
    notes: bool,

    /// Write the notes of one recording as a MIDI file
    #[arg(long, value_name = "OUT.mid")]
    midi: Option<PathBuf>,

    /// Draw the pitch over time, the notes and the level of one recording
    #[arg(long, value_name = "OUT.svg|OUT.png")]
    plot: Option<PathBuf>,

    /// Leave out notes shorter than this [default: 0.04]
    #[arg(long, value_name = "SECS", requires = "cuts")]
    shortest: Option<f64>,

    /// Ignore sound below this level when finding notes, in decibels of full scale, such as -50
    #[arg(long, value_name = "DB", requires = "cuts", allow_negative_numbers = true)]
    gate: Option<f64>,

    /// The tuning of A4, from 220 to 880, for the note names printed and the keys of --midi
    #[arg(long, value_name = "HZ", default_value_t = Tuning::CONCERT.a4_hz)]
    a4: f64,

    /// Track the pitch as a live program would, without looking ahead. It is less accurate
    #[arg(long)]
    low_latency: bool,

    #[command(flatten)]
    pitch: PitchArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let (options, note_options) =
        (args.pitch.options()?.low_latency(args.low_latency), args.note_options()?);
    check_range("--a4", args.a4, 220.0..=880.0)?;
    let (tuning, format) =
        (Tuning { a4_hz: args.a4 }, args.plot.as_deref().map(plot_format).transpose()?);
    let inputs = Inputs::gather(&args.files);
    args.check_outputs(&inputs)?;
    batch::run(&inputs, common, |job| {
        let audio = job.read_audio()?;
        let (samples, rate_hz) = (&audio.samples, audio.sample_rate_hz);
        let options = options.clone().progress(job.progress(0.0, 1.0));
        let pitch = job.named(f0::analyze(samples, rate_hz, &options))?;
        let is_cut = args.notes || args.midi.is_some() || format.is_some();
        let track = if args.track || is_cut {
            job.named(f0::track(samples, rate_hz, &options))?
        } else {
            Vec::new()
        };
        let notes =
            if is_cut { job.named(f0::notes_with(&track, &note_options))? } else { Vec::new() };
        if let Some(path) = &args.midi {
            let bytes =
                job.named(f0::song(&notes, args.a4).and_then(|song| io::encode_midi(&song)))?;
            io::write_file(path, &bytes)?;
            job.warn(path, notes.is_empty().then_some("no notes were found, so the file is empty"));
        }
        if let Some((path, format)) = args.plot.as_ref().zip(format) {
            let title = job.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            io::write_file(path, &format.encode(&plot::pitch::figure(title, &track, &notes))?)?;
        }
        let (notes, track) = (args.notes.then_some(&notes[..]), args.track.then_some(&track[..]));
        let findings = Findings { file: job.path, tuning, pitch, notes, track };
        Ok(if args.json { findings.to_json()? + "\n" } else { findings.to_text() })
    })
}

impl Args {
    fn note_options(&self) -> Result<NoteOptions, Usage> {
        let options =
            self.shortest.into_iter().fold(NoteOptions::default(), NoteOptions::shortest_secs);
        let options = self.gate.into_iter().fold(options, NoteOptions::gate_db);
        options.check()?;
        Ok(options)
    }

    fn check_outputs(&self, inputs: &Inputs) -> Result<()> {
        for path in self.midi.iter().chain(&self.plot) {
            if inputs.files.len() > 1 {
                bail!(Usage(format!(
                    "--midi and --plot take one recording, not {}",
                    inputs.files.len()
                )));
            }
            Protected::new(&inputs.files).check(path)?;
        }
        // If the name after --midi is forgotten, the first recording would be overwritten.
        let is_misnamed = |path: &&PathBuf| io::is_audio_path(path) || plot_format(path).is_ok();
        if let Some(path) = self.midi.as_ref().filter(is_misnamed) {
            bail!(Usage(format!("{}: end the name of a MIDI file in .mid", path.display())));
        }
        Ok(())
    }
}
