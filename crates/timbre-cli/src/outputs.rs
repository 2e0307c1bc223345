//! Where results are written: never over an input, nor over each other.

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use timbre_models::io::is_audio_path;
use timbre_plot::Format;

use crate::args::Usage;
use crate::inputs::is_standard_input;

/// The input files, which no output may replace, by their canonical paths.
pub(crate) struct Protected(HashSet<PathBuf>);

impl Protected {
    pub(crate) fn new(inputs: &[PathBuf]) -> Self {
        // On systems that support it, this resolves to the file redirected to standard input.
        let redirected = Path::new("/dev/stdin");
        let paths =
            inputs.iter().map(|path| if is_standard_input(path) { redirected } else { path });
        Self(paths.filter_map(|path| path.canonicalize().ok()).collect())
    }

    pub(crate) fn check(&self, output: &Path) -> Result<()> {
        if is_standard_input(output) {
            bail!(Usage("- is for input only; name a file to write, or /dev/stdout".into()));
        }
        if output.canonicalize().is_ok_and(|real| self.0.contains(&real)) {
            bail!("{}: the output would replace an input; choose another place", output.display());
        }
        Ok(())
    }
}

/// Upper and lower case count as the same.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Refuses to write a model under an audio file's extension.
pub(crate) fn check_model_name(output: &Path) -> Result<(), Usage> {
    if is_audio_path(output) {
        let advice = "a model is not audio; end the name in .json";
        return Err(Usage(format!("{}: {advice}", output.display())));
    }
    Ok(())
}

/// The format that the extension of `path` asks for, in upper or lower case.
pub(crate) fn plot_format(path: &Path) -> Result<Format, Usage> {
    if has_extension(path, "svg") {
        Ok(Format::Svg)
    } else if has_extension(path, "png") {
        Ok(Format::Png)
    } else {
        Err(Usage(format!("{}: end the name of a plot in .svg or .png", path.display())))
    }
}

pub(crate) fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)
        .with_context(|| format!("{}: cannot make the folder", folder.display()))
}

/// `folder/<stem>.wav` for each input. Later inputs with the same stem get `-2`, `-3` and so on.
pub(crate) fn wav_paths(inputs: &[PathBuf], folder: &Path) -> Vec<PathBuf> {
    // Many file systems do not tell upper case from lower.
    let key = |stem: &OsStr| stem.to_string_lossy().to_lowercase();
    let names =
        inputs.iter().map(|path| if is_standard_input(path) { Path::new("stdin") } else { path });
    let stems: Vec<&OsStr> = names.map(|name| name.file_stem().unwrap_or_default()).collect();
    let reserved: HashSet<String> = stems.iter().map(|stem| key(stem)).collect();
    let mut counts = HashMap::new();
    let path = |stem: &OsStr| {
        let count = counts.entry(key(stem)).or_insert(0);
        loop {
            *count += 1;
            let mut name = OsString::from(stem);
            if *count > 1 {
                name.push(format!("-{count}"));
            }
            if *count == 1 || !reserved.contains(&key(&name)) {
                name.push(".wav");
                return folder.join(name);
            }
        }
    };
    stems.into_iter().map(path).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_stems_get_numbers_that_no_other_input_has() {
        let inputs = ["x/a.mp3", "y/A.flac", "a-2.wav", "a.ogg", "b.1.wav"].map(PathBuf::from);
        let expected = ["a.wav", "A-3.wav", "a-2.wav", "a-4.wav", "b.1.wav"].map(PathBuf::from);
        assert_eq!(wav_paths(&inputs, Path::new("")), expected);
    }
}
