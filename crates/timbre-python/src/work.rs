//! Running the library without the interpreter's lock, and turning its errors into exceptions.

use std::error::Error as _;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{fmt, io};

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use timbre_models::{ErrorKind, Progress};

/// How often to check for Ctrl-C. Each check may wait a few milliseconds for the interpreter's
/// lock.
const LOOK_EVERY: Duration = Duration::from_millis(100);

pyo3::create_exception!(
    timbre_models,
    Error,
    PyValueError,
    "A sound, a model or an option that timbre cannot work with. The message names the cause."
);

pub(crate) type In<'py, T = f32> = PyReadonlyArray1<'py, T>;
pub(crate) type Out<'py, T = f32> = Bound<'py, PyArray1<T>>;

pub(crate) fn slices<'a>(arrays: &'a [In<'_>]) -> PyResult<Vec<&'a [f32]>> {
    arrays.iter().map(|array| Ok(array.as_slice()?)).collect()
}

pub(crate) fn texts(warnings: &[impl fmt::Display]) -> Vec<String> {
    warnings.iter().map(ToString::to_string).collect()
}

/// An exception that can be made without the interpreter's lock.
pub(crate) struct Failure(PyErr);

pub(crate) type Outcome<T> = Result<T, Failure>;

impl Failure {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self(Error::new_err(message.to_string()))
    }
}

impl From<timbre_models::Error> for Failure {
    fn from(error: timbre_models::Error) -> Self {
        let source = error.source().and_then(|source| source.downcast_ref::<io::Error>());
        match source.filter(|_| error.kind() == ErrorKind::Io) {
            // This becomes FileNotFoundError or the like, with the library's message.
            Some(source) => Self(io::Error::new(source.kind(), error.to_string()).into()),
            None => Self::new(error),
        }
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

/// Runs `work` while other Python threads run. The `Progress` that it gets cancels it on Ctrl-C.
pub(crate) fn run<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(Progress) -> Outcome<T> + Send,
) -> PyResult<T> {
    let watch = Arc::new(Mutex::new((Instant::now(), None)));
    let own = Arc::clone(&watch);
    let progress = Progress::new(move |_| {
        let (looked, raised) = &mut *own.lock().unwrap_or_else(PoisonError::into_inner);
        if raised.is_none() && looked.elapsed() >= LOOK_EVERY {
            // A daemon thread may outlive the interpreter.
            *raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            *looked = Instant::now();
        }
        if raised.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let outcome = py.detach(|| work(progress));
    let raised = watch.lock().unwrap_or_else(PoisonError::into_inner).1.take();
    raised.map_or_else(|| Ok(outcome?), Err)
}
