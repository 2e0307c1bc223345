//! `timbre pitch`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use serde_json::{Value, json};
use timbre_models::f0::NoteName;
use timbre_models::f0::{self, Frame, Note, Pitch};

use crate::args::{Common, PitchArgs};
use crate::batch;
use crate::inputs::Inputs;

/// Find the pitch of recordings
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  timbre pitch flute.mp3\n  timbre pitch melody.flac --notes --json"
)]
pub(crate) struct Args {
    /// Recordings, folders of them, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print one line of JSON for each recording
    #[arg(long)]
    json: bool,

    /// Also give the pitch every 10 ms
    #[arg(long)]
    track: bool,

    /// Also give the notes of a melody
    #[arg(long)]
    notes: bool,

    #[command(flatten)]
    pitch: PitchArgs,
}

struct Findings<'a> {
    file: &'a Path,
    pitch: Option<Pitch>,
    notes: Option<Vec<Note>>,
    track: Option<Vec<Frame>>,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let options = args.pitch.options()?;
    batch::run(&Inputs::gather(&args.files), common, |job| {
        let audio = job.read_audio()?;
        let options = options.clone().progress(job.progress(0.0, 1.0));
        let pitch = job.named(f0::analyze(&audio.samples, audio.sample_rate_hz, &options))?;
        let wanted = args.track || args.notes;
        let track = wanted.then(|| f0::track(&audio.samples, audio.sample_rate_hz, &options));
        let track = job.named(track.transpose())?;
        let notes = track.as_deref().filter(|_| args.notes).map(f0::notes);
        let findings =
            Findings { file: job.path, pitch, notes, track: track.filter(|_| args.track) };
        Ok(if args.json { format!("{}\n", findings.to_json()) } else { findings.to_text() })
    })
}

/// Such as `443.40 Hz, A4 +13 cents`.
pub(crate) fn describe(f0_hz: f64) -> String {
    let note =
        nearest(f0_hz).map(|(name, cents)| format!(", {name} {:+} cents", cents.round() as i32));
    format!("{f0_hz:.2} Hz{}", note.unwrap_or_default())
}

/// The name of the nearest note, and how many cents the pitch lies above it.
pub(crate) fn nearest(f0_hz: f64) -> Option<(String, f64)> {
    NoteName::nearest(f0_hz).map(|name| (name.to_string(), name.cents_to(f0_hz)))
}

impl Findings<'_> {
    fn to_json(&self) -> Value {
        let pitch = self.pitch.as_ref();
        let (name, cents) = pitch.and_then(|pitch| nearest(pitch.f0_hz)).unzip();
        let mut object = json!({
            "file": self.file.to_string_lossy(),
            "f0_hz": pitch.map(|pitch| pitch.f0_hz),
            "note": name,
            "cents": cents,
            "inharmonicity": pitch.map(|pitch| pitch.inharmonicity),
            "confidence": pitch.map(|pitch| pitch.confidence),
        });
        if let Some(notes) = &self.notes {
            object["notes"] = notes.iter().map(note_json).collect();
        }
        if let Some(track) = &self.track {
            object["track"] = track.iter().map(frame_json).collect();
        }
        object
    }

    fn to_text(&self) -> String {
        let summary = self.pitch.as_ref().map_or("no pitch".into(), |pitch| {
            let Pitch { f0_hz, inharmonicity, confidence, .. } = *pitch;
            let stretch =
                if inharmonicity > 0.0 { format!("{inharmonicity:.1e}") } else { "0".into() };
            format!("{}, inharmonicity {stretch}, confidence {confidence:.2}", describe(f0_hz))
        });
        let notes = self.notes.iter().flatten().map(|note| {
            format!("{:9.3} to {:.3} s: {}\n", note.start_secs, note.end_secs, describe(note.f0_hz))
        });
        let track = self.track.iter().flatten().map(|frame| {
            format!(
                "{:9.3} s: {}\n",
                frame.time_secs,
                frame.f0_hz.map_or("no pitch".into(), describe)
            )
        });
        [format!("{}: {summary}\n", self.file.display())]
            .into_iter()
            .chain(notes)
            .chain(track)
            .collect()
    }
}

fn note_json(note: &Note) -> Value {
    let (name, cents) = nearest(note.f0_hz).unzip();
    json!({
        "start_secs": note.start_secs,
        "end_secs": note.end_secs,
        "f0_hz": note.f0_hz,
        "note": name,
        "cents": cents,
    })
}

fn frame_json(frame: &Frame) -> Value {
    let confidence = frame.f0_hz.map(|_| frame.confidence);
    json!({ "time_secs": frame.time_secs, "f0_hz": frame.f0_hz, "confidence": confidence })
}
