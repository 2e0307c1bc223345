//! A job: one piece of work that a page asks for. The server answers with a stream of frames.
//!
//! A frame is a letter, a length of four bytes (little-endian), and that many bytes:
//!
//! | Letter | Holds |
//! |---|---|
//! | `P` | Progress from 0 to 1, as text |
//! | `W` | A warning |
//! | `A` | An attachment. The result names it by its number, as `{"$f32": 0}` or `{"$u8": 0}` |
//! | `R` | The result, as JSON. It is the last frame |
//! | `E` | The cause of a failure, in place of a result |
//!
//! The page cancels a job by closing the connection. The server notices when it next fails to send
//! a progress frame.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Error, Result, ensure};
use serde::Serialize;
use serde_json::{Value, json};
use timbre_models::{ErrorKind, Model, Progress};

use crate::memo::lock;

const REPORT_EVERY: Duration = Duration::from_millis(20);

pub(crate) struct Job<'a> {
    /// What the request holds after its arguments.
    pub(crate) upload: &'a [u8],
    link: Arc<Mutex<Link>>,
    /// The range of the overall progress, within 0 to 1, that this job or step covers.
    span: [f64; 2],
}

struct Link {
    out: Box<dyn Write + Send>,
    reported: Instant,
    attachments: usize,
    is_open: bool,
}

impl<'a> Job<'a> {
    pub(crate) fn new(out: impl Write + Send + 'static, upload: &'a [u8]) -> Self {
        let link =
            Link { out: Box::new(out), reported: Instant::now(), attachments: 0, is_open: true };
        Self { upload, link: Arc::new(Mutex::new(link)), span: [0.0, 1.0] }
    }

    /// The same job, for a step that covers `from` to `to` of its progress.
    pub(crate) fn part(&self, from: f64, to: f64) -> Self {
        let span = [from, to].map(|share| along(self.span, share));
        Self { upload: self.upload, link: Arc::clone(&self.link), span }
    }

    /// The [`part`](Self::part) for step `index` of `count`, unless the job has been cancelled.
    pub(crate) fn step(&self, index: usize, count: usize) -> Result<Self> {
        let step = self.part(index as f64 / count as f64, (index + 1) as f64 / count as f64);
        ensure!(lock(&self.link).report(step.span[0]), "cancelled");
        Ok(step)
    }

    pub(crate) fn progress(&self) -> Progress {
        let (link, span) = (Arc::clone(&self.link), self.span);
        Progress::new(move |share| match lock(&link).report(along(span, share)) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        })
    }

    pub(crate) fn warn(&self, text: &str) {
        lock(&self.link).send(b'W', text.as_bytes());
    }

    pub(crate) fn bytes(&self, bytes: &[u8]) -> Value {
        json!({"$u8": lock(&self.link).attach(bytes)})
    }

    pub(crate) fn floats(&self, values: &[f32]) -> Value {
        json!({"$f32": lock(&self.link).attach(&float_bytes(values))})
    }

    pub(crate) fn sound(&self, samples: &[f32], rate_hz: f64) -> Value {
        json!({"samples": self.floats(samples), "rateHz": rate_hz})
    }

    /// A file for the page to save. The page chooses its name and appends `ending`.
    pub(crate) fn file(&self, bytes: &[u8], ending: &str) -> Value {
        json!({"bytes": self.bytes(bytes), "ending": ending})
    }

    pub(crate) fn model_file<M: Model + Serialize>(&self, model: &M) -> Result<Value> {
        let text = timbre_models::io::encode_model(model)?;
        Ok(self.file(text.as_bytes(), &format!(".{}.json", M::KIND)))
    }

    pub(crate) fn finish(self, outcome: Result<Value>) {
        match outcome {
            Ok(result) => lock(&self.link).send(b'R', result.to_string().as_bytes()),
            Err(error) => lock(&self.link).send(b'E', cause(&error).as_bytes()),
        }
    }
}

impl Link {
    /// Sends the progress, unless it was sent very recently. Returns whether the page is still
    /// waiting.
    fn report(&mut self, share: f64) -> bool {
        if self.reported.elapsed() >= REPORT_EVERY {
            self.reported = Instant::now();
            self.send(b'P', format!("{share:.3}").as_bytes());
        }
        self.is_open
    }

    fn attach(&mut self, bytes: &[u8]) -> usize {
        self.send(b'A', bytes);
        self.attachments += 1;
        self.attachments - 1
    }

    fn send(&mut self, letter: u8, bytes: &[u8]) {
        let mut write = || -> io::Result<()> {
            let len = u32::try_from(bytes.len()).map_err(io::Error::other)?;
            self.out.write_all(&[&[letter][..], &len.to_le_bytes()].concat())?;
            self.out.write_all(bytes)
        };
        self.is_open = self.is_open && write().is_ok();
    }
}

fn along([from, to]: [f64; 2], share: f64) -> f64 {
    from + share * (to - from)
}

pub(crate) fn float_bytes(values: &[f32]) -> Vec<u8> {
    values.iter().map(|value| value.to_le_bytes()).collect::<Vec<_>>().into_flattened()
}

/// The error and its causes on one line. A library error's message already includes its source, so
/// that source is not repeated.
pub(crate) fn cause(error: &Error) -> String {
    let own = error.downcast_ref::<timbre_models::Error>().and_then(std::error::Error::source);
    let causes = error.chain().take(error.chain().count() - usize::from(own.is_some()));
    causes.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

pub(crate) fn is_cancelled(error: &Error) -> bool {
    error.downcast_ref::<timbre_models::Error>().is_some_and(|e| e.kind() == ErrorKind::Cancelled)
}
