//! What a landmark is made from: a preset, a patch, or an outside engine's parameters and sound.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use timbre_models::design::landscape::Landmark;
use timbre_models::design::{self, Patch, SynthOptions};
use timbre_models::io::{self, is_audio_path};
use timbre_models::spike::{self, Code};

use crate::batch::Job;

/// A landmark that has no place yet, and where it came from.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) source: PathBuf,
    pub(super) landmark: Landmark,
}

impl Candidate {
    pub(super) fn load(source: &Path) -> Result<Self> {
        let name = source.file_stem().unwrap_or_default().to_string_lossy();
        let mut landmark = Landmark::new(name, [0.0; 2]);
        let file = file_with_values(source);
        if is_audio_path(source) {
            let advice =
                || format!("{}: a recording needs its parameters beside it", source.display());
            landmark.parameters = parameters(&io::read_file(&file).with_context(advice)?, &file)?;
        } else if !source.exists() && source.extension().is_none() {
            landmark.patch = Some(Patch::preset(&source.to_string_lossy())?);
        } else {
            let bytes = io::read_file(source)?;
            if matches!(io::identify(&bytes), Ok(io::Content::Model { .. })) {
                let patch =
                    io::decode_model(&bytes).with_context(|| source.display().to_string())?;
                landmark.patch = Some(patch);
            } else {
                landmark.parameters = parameters(&bytes, source)?;
            }
        }
        Ok(Self { source: source.to_owned(), landmark })
    }

    /// The spike code of the candidate's sound. `job` must be the job of its source file.
    pub(super) fn encode(&self, job: &mut Job<'_>, seed: u64) -> Result<Code> {
        let (sound, rate_hz) = if let Some(patch) = &self.landmark.patch {
            let options = SynthOptions::default().seed(seed);
            let rate_hz = io::output_rate_hz(None, None)?;
            (job.named(design::synthesize(patch, rate_hz, &options))?, rate_hz)
        } else {
            let advice =
                "parameters alone have no sound; give their recording, or place them with --at";
            ensure!(is_audio_path(job.path), "{}: {advice}", job.path.display());
            let audio = job.read_audio()?;
            (audio.samples, audio.sample_rate_hz)
        };
        job.named(spike::analyze(&sound, rate_hz, &Default::default()))
    }
}

/// The file that holds a source's values, which for a recording lies beside it.
pub(super) fn file_with_values(source: &Path) -> PathBuf {
    if is_audio_path(source) { source.with_extension("json") } else { source.to_owned() }
}

fn parameters(bytes: &[u8], file: &Path) -> Result<BTreeMap<String, f64>> {
    let expected = r#"expected a patch, or parameters such as {"cutoff": 800, "drive": 0.5}"#;
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    serde_json::from_slice(unmarked).with_context(|| format!("{}: {expected}", file.display()))
}
