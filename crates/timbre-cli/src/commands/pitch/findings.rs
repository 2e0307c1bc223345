//! What `timbre pitch` prints.

use std::path::Path;

use serde::Serialize;
use serde_json::{Value, json};
use timbre_models::f0::{Frame, Note, NoteName, Pitch};

/// The reference pitch for note names.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    pub(super) a4_hz: f64,
}

pub(super) struct Findings<'a> {
    pub(super) file: &'a Path,
    pub(super) tuning: Tuning,
    pub(super) pitch: Option<Pitch>,
    pub(super) notes: Option<&'a [Note]>,
    pub(super) track: Option<&'a [Frame]>,
}

/// The frames are structs, as building a JSON map for each one is slow.
#[derive(Serialize)]
struct Json {
    #[serde(flatten)]
    rest: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    track: Option<Vec<FrameJson>>,
}

#[derive(Serialize)]
struct FrameJson {
    time_secs: f64,
    f0_hz: Option<f64>,
    confidence: Option<f64>,
}

impl Tuning {
    pub(crate) const CONCERT: Self = Self { a4_hz: 440.0 };

    /// Such as `443.40 Hz, A4 +13 cents`.
    pub(crate) fn describe(self, f0_hz: f64) -> String {
        let note = self
            .nearest(f0_hz)
            .map(|(name, cents)| format!(", {name} {:+} cents", cents.round() as i32));
        format!("{f0_hz:.2} Hz{}", note.unwrap_or_default())
    }

    /// The name of the nearest note, and how many cents the pitch lies above it.
    pub(crate) fn nearest(self, f0_hz: f64) -> Option<(String, f64)> {
        let hz = f0_hz * (Self::CONCERT.a4_hz / self.a4_hz);
        NoteName::nearest(hz).map(|name| (name.to_string(), name.cents_to(hz)))
    }
}

impl Findings<'_> {
    pub(super) fn to_json(&self) -> serde_json::Result<String> {
        let pitch = self.pitch.as_ref();
        let (name, cents) = pitch.and_then(|pitch| self.tuning.nearest(pitch.f0_hz)).unzip();
        let mut object = json!({
            "file": self.file.to_string_lossy(),
            "f0_hz": pitch.map(|pitch| pitch.f0_hz),
            "note": name,
            "cents": cents,
            "inharmonicity": pitch.map(|pitch| pitch.inharmonicity),
            "confidence": pitch.map(|pitch| pitch.confidence),
        });
        if let Some(notes) = self.notes {
            object["notes"] = notes.iter().map(|note| self.note_json(note)).collect();
        }
        let frame = |&Frame { time_secs, f0_hz, confidence, .. }: &Frame| FrameJson {
            time_secs,
            f0_hz,
            confidence: f0_hz.map(|_| confidence),
        };
        serde_json::to_string(&Json {
            rest: object,
            track: self.track.map(|track| track.iter().map(frame).collect()),
        })
    }

    fn note_json(&self, note: &Note) -> Value {
        let (name, cents) = self.tuning.nearest(note.f0_hz).unzip();
        json!({
            "start_secs": note.start_secs,
            "end_secs": note.end_secs,
            "f0_hz": note.f0_hz,
            "note": name,
            "cents": cents,
            "level_db": 20.0 * f64::from(note.peak_rms).log10(),
        })
    }

    pub(super) fn to_text(&self) -> String {
        let describe = |f0_hz: f64| self.tuning.describe(f0_hz);
        let summary = self.pitch.as_ref().map_or("no pitch".into(), |pitch| {
            let Pitch { f0_hz, inharmonicity, confidence, .. } = *pitch;
            let stretch =
                if inharmonicity > 0.0 { format!("{inharmonicity:.1e}") } else { "0".into() };
            format!("{}, inharmonicity {stretch}, confidence {confidence:.2}", describe(f0_hz))
        });
        let notes = self.notes.into_iter().flatten().map(|note| {
            format!("{:9.3} to {:.3} s: {}\n", note.start_secs, note.end_secs, describe(note.f0_hz))
        });
        let track = self.track.into_iter().flatten().map(|frame| {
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
