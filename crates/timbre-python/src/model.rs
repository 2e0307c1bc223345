//! A model of any kind, which never changes once it is made, and its stored form.

use std::path::PathBuf;
use std::sync::OnceLock;

use pyo3::prelude::*;
use timbre_models::attributes::{Hla, Ida, Mda};
use timbre_models::io::{self, Content};
use timbre_models::pca::impacts::{CompactModel, ImpactModel};
use timbre_models::play::library::Recordings;
use timbre_models::play::live::Prepared;
use timbre_models::spike::Code;
use timbre_models::{Model as _, Partials};

use crate::work::{Failure, Outcome, run};

pub(crate) enum Any {
    Partials(Partials),
    Hla(Box<Hla>),
    Mda(Box<Mda>),
    Ida(Ida),
    Recordings(Recordings),
    Impacts(ImpactModel),
    CompactImpacts(CompactModel),
    Spikes(Code),
}

#[pyclass(frozen, module = "timbre_models._native")]
pub(crate) struct Model {
    pub(crate) any: Any,
    /// An instrument is prepared once, for all the notes that it will play.
    pub(crate) prepared: OnceLock<Prepared>,
}

impl From<Any> for Model {
    fn from(any: Any) -> Self {
        Self { any, prepared: OnceLock::new() }
    }
}

#[pymethods]
impl Model {
    #[getter]
    pub(crate) fn kind(&self) -> &'static str {
        match self.any {
            Any::Partials(_) => "partials",
            Any::Hla(_) => Hla::KIND,
            Any::Mda(_) => Mda::KIND,
            Any::Ida(_) => Ida::KIND,
            Any::Recordings(_) => Recordings::KIND,
            Any::Impacts(_) => ImpactModel::KIND,
            Any::CompactImpacts(_) => CompactModel::KIND,
            Any::Spikes(_) => Code::KIND,
        }
    }

    /// The rate that it plays at unless another is asked for.
    #[getter]
    fn rate_hz(&self) -> Outcome<f64> {
        let recorded = match &self.any {
            Any::Partials(partials) => partials.sample_rate_hz(),
            Any::Hla(hla) => hla.sample_rate_hz,
            Any::Ida(Ida { sample_rate_hz, .. })
            | Any::Recordings(Recordings { sample_rate_hz, .. })
            | Any::Spikes(Code { sample_rate_hz, .. }) => *sample_rate_hz,
            Any::Mda(mda) => mda.sample_rate_hz,
            Any::Impacts(model) => Some(model.sample_rate_hz()),
            Any::CompactImpacts(model) => Some(model.sample_rate_hz()),
        };
        Ok(io::output_rate_hz(None, recorded)?)
    }

    #[getter]
    fn duration_secs(&self) -> Outcome<f64> {
        match &self.any {
            Any::Partials(partials) => Ok(partials.duration_secs()),
            Any::Hla(hla) => Ok(hla.duration_secs),
            Any::Spikes(code) => Ok(code.duration_secs),
            Any::Mda(mda) => Ok(mda.duration_secs),
            _ => Err(self.refusal("one sound")),
        }
    }

    fn encode(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        run(py, |_| self.bytes())
    }

    /// For partials, the file's name chooses the format.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        run(py, |_| match &self.any {
            Any::Partials(partials) => Ok(io::write_partials(path, partials)?),
            _ => Ok(io::write_file(path, &self.bytes()?)?),
        })
    }
}

impl Model {
    pub(crate) fn refusal(&self, wanted: &str) -> Failure {
        Failure::new(format!("a model of the kind {:?} is not {wanted}", self.kind()))
    }

    fn bytes(&self) -> Outcome<Vec<u8>> {
        let text = match &self.any {
            Any::Partials(partials) => return Ok(io::encode_sdif(partials)?),
            Any::Hla(model) => io::encode_model(&**model),
            Any::Mda(model) => io::encode_model(&**model),
            Any::Ida(model) => io::encode_model(model),
            Any::Recordings(model) => io::encode_model(model),
            Any::Impacts(model) => io::encode_model(model),
            Any::CompactImpacts(model) => io::encode_model(model),
            Any::Spikes(model) => io::encode_model(model),
        };
        Ok(text?.into_bytes())
    }
}

#[pyfunction]
pub(crate) fn decode(py: Python<'_>, data: &[u8]) -> PyResult<Model> {
    run(py, |_| of_bytes(data).map_err(Failure::new))
}

#[pyfunction]
pub(crate) fn load(py: Python<'_>, path: PathBuf) -> PyResult<Model> {
    let named = |cause| Failure::new(format!("{}: {cause}", path.display()));
    run(py, |_| of_bytes(&io::read_file(&path)?).map_err(named))
}

fn of_bytes(bytes: &[u8]) -> Result<Model, Box<dyn std::error::Error>> {
    let kind = match io::identify(bytes)? {
        Content::Partials => return Ok(Any::Partials(io::decode_partials(bytes)?).into()),
        Content::Model { kind, .. } => kind,
        _ => return Err("it is not a model; read() opens a recording".into()),
    };
    Ok(Model::from(match kind.as_str() {
        Hla::KIND => Any::Hla(Box::new(io::decode_model(bytes)?)),
        Mda::KIND => Any::Mda(Box::new(io::decode_model(bytes)?)),
        Ida::KIND => Any::Ida(io::decode_model(bytes)?),
        Recordings::KIND => Any::Recordings(io::decode_model(bytes)?),
        ImpactModel::KIND => Any::Impacts(io::decode_model(bytes)?),
        CompactModel::KIND => Any::CompactImpacts(io::decode_model(bytes)?),
        Code::KIND => Any::Spikes(io::decode_model(bytes)?),
        _ => return Err(format!("this package cannot open a model of the kind {kind:?}").into()),
    }))
}
