//! What a build says of its files and of the instrument.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;

use timbre_models::attributes::ida::{self, Ida};
use timbre_models::f0::{NoteName, midi_to_hz};
use timbre_models::play::library::Recordings;

use crate::console::printable;

/// Of the files that were skipped for one reason, this many are named.
const NAMED: usize = 4;

#[derive(Default)]
pub(super) struct Summary {
    remarks: Vec<String>,
    /// The files that were skipped for each reason.
    skipped: BTreeMap<String, Vec<String>>,
}

impl Summary {
    pub(super) fn remark(&mut self, remark: String) {
        self.remarks.push(remark);
    }

    pub(super) fn skip(&mut self, file: &Path, reason: impl Display) {
        self.skipped.entry(reason.to_string()).or_default().push(file.display().to_string());
    }

    /// One for each reason to skip files.
    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        self.skipped.iter().map(|(reason, files)| {
            let (named, rest) = files.split_at(files.len().min(NAMED));
            let more = (!rest.is_empty()).then(|| format!(" and {} more", rest.len()));
            format!("{}{}: skipped, as {reason}", named.join(", "), more.unwrap_or_default())
        })
    }

    /// The closing summary. `used` has the pitch of each file used, or `None` for a key-off noise.
    pub(super) fn text(&self, used: &[Option<f64>], failed: usize, layers: usize) -> String {
        let mut lines = self.remarks.clone();
        let skipped: usize = self.skipped.values().map(Vec::len).sum();
        let all = counted(used.len() + skipped + failed, "file");
        lines.push(format!("Used {} of {all}: {skipped} skipped, {failed} failed", used.len()));
        let reason =
            |(reason, files): (_, &Vec<_>)| format!("  {} skipped, as {reason}", files.len());
        lines.extend(self.skipped.iter().map(reason));
        let notes = || used.iter().flatten().copied();
        if let Some((low, high)) = notes().reduce(f64::min).zip(notes().reduce(f64::max)) {
            let range = format!(
                "{} from {} to {}",
                counted(notes().count(), "note"),
                name(low),
                name(high)
            );
            let key_offs = used.len() - notes().count();
            let key_offs =
                (key_offs > 0).then(|| format!(", and {}", counted(key_offs, "key-off noise")));
            lines.push(format!(
                "{range} in {}{}",
                counted(layers, "layer"),
                key_offs.unwrap_or_default()
            ));
        }
        lines.iter().map(|line| printable(line) + "\n").collect()
    }
}

/// A line for each layer.
pub(super) fn of_ida(instrument: &Ida) -> String {
    let line = |layer: &ida::Layer| {
        let bands: Vec<_> = layer.bands.iter().map(|band| name(band.f0_hz)).collect();
        let (class, velocity) = (printable(&layer.class), 127.0 * layer.loudness);
        format!("{class}, velocity {velocity:.0}: bands at {}\n", bands.join(" "))
    };
    instrument.layers.iter().map(line).collect()
}

/// A line for each layer of kept recordings, which must be sorted by loudness and pitch.
pub(super) fn of_recordings(instrument: &Recordings) -> String {
    let notes: Vec<_> =
        instrument.recordings.iter().filter(|recording| !recording.key_off).collect();
    let layers = notes.chunk_by(|a, b| a.loudness == b.loudness).map(|layer| {
        let mut keys: Vec<_> = layer.iter().map(|note| name(midi_to_hz(note.pitch))).collect();
        keys.dedup();
        let looped = layer.iter().filter(|note| note.loop_secs.is_some()).count();
        let (velocity, count) = (127.0 * layer[0].loudness, counted(layer.len(), "recording"));
        format!("velocity {velocity:.0}: {count}, {looped} looped, at {}\n", keys.join(" "))
    });
    layers.collect()
}

fn name(hz: f64) -> String {
    NoteName::nearest(hz).map(|name| name.to_string()).unwrap_or_default()
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
