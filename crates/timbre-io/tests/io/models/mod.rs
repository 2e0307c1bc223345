//! JSON models, tried on a small one that has the shapes of the real ones.

mod content;
mod mistakes;
mod round_trip;

use serde::{Deserialize, Serialize};
use timbre_core::{Error, Model, Sealed, check};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Chord {
    name: String,
    notes: Vec<Note>,
    /// A chord within a chord, so that a document can nest without end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    echo: Option<Box<Chord>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Note {
    f0_hz: f64,
    levels: Vec<f32>,
    envelope: Envelope,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Envelope {
    attack: f64,
    release: f64,
}

impl Sealed for Chord {}

impl Model for Chord {
    const KIND: &'static str = "chord";
    const VERSION: u32 = 2;

    fn check(&self) -> Result<(), Error> {
        self.notes.iter().enumerate().try_for_each(|(i, note)| {
            check::field(&format!("notes[{i}].f0_hz"), note.f0_hz, 0.0..=f64::MAX)
        })
    }
}

fn chord() -> Chord {
    let note = |f0_hz, levels: &[f32], attack| Note {
        f0_hz,
        levels: levels.to_vec(),
        envelope: Envelope { attack, release: 0.5 },
    };
    let notes = vec![note(220.0, &[1.0, 0.1], 0.01), note(330.0, &[], 0.02)];
    Chord { name: "quinte à vide".to_owned(), notes, echo: None }
}

/// [`chord`], as it is written.
const CHORD: &str = r#"{
  "format": "timbre/chord",
  "version": 2,
  "name": "quinte à vide",
  "notes": [
    {
      "f0_hz": 220.0,
      "levels": [1.0, 0.1],
      "envelope": {"attack": 0.01, "release": 0.5}
    },
    {
      "f0_hz": 330.0,
      "levels": [],
      "envelope": {"attack": 0.02, "release": 0.5}
    }
  ]
}
"#;

/// `text` in every encoding and with every line ending that an editor might save it with.
fn as_editors_save(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for mark in ["", "\u{feff}"] {
        for ending in ["\n", "\r\n", "\r"] {
            let text = format!("{mark}{}", text.replace('\n', ending));
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
    }
    files
}
