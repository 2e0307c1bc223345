//! The labels that the names of the folders above a note give it.

use std::path::Path;

use anyhow::{Context, Result};

/// The dynamic marks, with the MIDI velocities that notation programs give them.
const DYNAMICS: [(&str, u8); 8] = [
    ("ppp", 16),
    ("pp", 33),
    ("p", 49),
    ("mp", 64),
    ("mf", 80),
    ("f", 96),
    ("ff", 112),
    ("fff", 127),
];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Label {
    /// A style, a tempo or another way of playing, by any name
    Class,
    /// A dynamic from ppp to fff, or a MIDI velocity from 1 to 127
    Loudness,
}

/// The class and the loudness of `file`, as far as `labels` give them.
pub(super) fn read(file: &Path, labels: &[Label]) -> Result<(Option<String>, Option<f64>)> {
    let file = std::path::absolute(file)?;
    let mut folders = file.ancestors().skip(1).map(Path::file_name);
    let (mut class, mut found) = (Vec::new(), None);
    for label in labels.iter().rev() {
        let name =
            folders.next().flatten().context("its path names too few folders for --labels")?;
        let name = name.to_string_lossy();
        match label {
            Label::Class => class.insert(0, name),
            Label::Loudness => found = Some(loudness(&name)?),
        }
    }
    Ok(((!class.is_empty()).then(|| class.join("/")), found))
}

fn loudness(folder: &str) -> Result<f64> {
    let mark = DYNAMICS.iter().find(|(mark, _)| mark.eq_ignore_ascii_case(folder));
    let velocity =
        mark.map(|mark| mark.1).or(folder.parse().ok().filter(|v| (1..=127).contains(v)));
    let advice = "name it ppp, pp, p, mp, mf, f, ff or fff, or with a velocity from 1 to 127";
    let velocity = velocity
        .with_context(|| format!("the folder name {folder:?} is not a loudness; {advice}"))?;
    Ok(f64::from(velocity) / 127.0)
}
