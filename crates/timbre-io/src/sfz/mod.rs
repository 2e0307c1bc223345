//! SFZ: a text file that lays samples out over keys and velocities.
//!
//! We parse it ourselves in order to give the file and line of a mistake, to bound the work on
//! includes and variables, and to find files in any letter case.

mod folder;
mod opcodes;
mod words;
mod write;
mod zone;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use timbre_core::{Error, ErrorKind, Zone};

use crate::{file, format_error, size};
use folder::Folder;
use opcodes::{HEADERS, Opcodes};
use words::Word;
pub use write::encode_sfz;

const REGION: usize = HEADERS.len() - 1;

/// Several times as many regions as the largest libraries have.
const MAX_REGIONS: usize = 100_000;

/// One sample of a library.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// The audio file.
    pub path: PathBuf,
    /// How it is played.
    pub zone: Zone,
    /// The file and line that name it, for messages.
    pub place: String,
    /// Why the region is left out of the instrument, or `None` if it is a note or a key-off noise.
    pub unplayed: Option<&'static str>,
    /// Whether there is no ordinary file at `path`, in any letter case.
    pub missing: bool,
}

impl Region {
    /// A region to be [written](encode_sfz).
    pub fn new(path: impl Into<PathBuf>, zone: Zone) -> Self {
        Self { path: path.into(), zone, place: String::new(), unplayed: None, missing: false }
    }
}

/// Reads the regions of an SFZ file, with its includes and variables. See [`decode_sfz`].
///
/// # Errors
/// [`Io`](crate::ErrorKind::Io) if the file cannot be read, and those of [`decode_sfz`].
pub fn read_sfz(path: impl AsRef<Path>) -> Result<Vec<Region>, Error> {
    decode_sfz(&load(path.as_ref())?, path)
}

/// Decodes the regions of an SFZ file. Its includes and samples are looked for from the folder of
/// `path`, with either kind of slash and in any letter case. The samples are not opened.
///
/// The text may be UTF-8, UTF-16 or Windows-1252. Regions that play the same part of one file become
/// one. Opcodes that a [`Zone`] has no place for, such as those of filters, are passed over.
///
/// ```
/// let text = b"<group> hivel=63 <region> sample=soft\\A 4.wav key=a4 tune=-20";
/// let regions = timbre_io::decode_sfz(text, "flute/flute.sfz")?;
/// assert!(regions[0].path.ends_with("flute/soft/A 4.wav") && regions[0].missing);
/// assert_eq!((regions[0].zone.pitch, &regions[0].zone.velocities), (Some(69.2), &Some(1..=63)));
/// # Ok::<(), timbre_io::Error>(())
/// ```
///
/// # Errors
/// [`Format`](crate::ErrorKind::Format), with the file and line, for a value that makes no sense or
/// an include that is missing or includes itself, and for a file with no region;
/// [`TooLarge`](crate::ErrorKind::TooLarge) for over 64 MiB of text or 100 000 regions.
pub fn decode_sfz(bytes: &[u8], path: impl AsRef<Path>) -> Result<Vec<Region>, Error> {
    decode(bytes, path.as_ref(), Folder::of(path.as_ref()))
}

/// Like [`decode_sfz`], for a library that is not on the disk, such as an upload or an archive.
///
/// Includes and samples are looked for among `files` alone, each a path with its bytes. Samples are
/// not opened, so their bytes may be left empty. A region that is not missing has one of those paths.
///
/// ```
/// let files = [("flute/samples/A4.wav".as_ref(), &[][..])];
/// let text = b"<region> sample=../Samples/a4.wav <region> sample=/etc/hosts";
/// let regions = timbre_io::decode_sfz_among(text, "flute/programs/flute.sfz", &files)?;
/// assert!(regions[0].path == files[0].0 && regions[1].missing);
/// # Ok::<(), timbre_io::Error>(())
/// ```
///
/// # Errors
/// Those of [`decode_sfz`].
pub fn decode_sfz_among(
    bytes: &[u8],
    path: impl AsRef<Path>,
    files: &[(&Path, &[u8])],
) -> Result<Vec<Region>, Error> {
    decode(bytes, path.as_ref(), Folder::among(path.as_ref(), files))
}

fn decode(bytes: &[u8], path: &Path, mut folder: Folder) -> Result<Vec<Region>, Error> {
    let words = words::read(bytes, path, &mut folder)?;
    let count = words.iter().filter(|(word, _)| matches!(word, Word::Header(h) if h == "region"));
    if count.count() > MAX_REGIONS {
        let message = format!("the library passes the limit of {MAX_REGIONS} regions");
        return Err(Error::new(ErrorKind::TooLarge, message).at(path.display()));
    }
    let (mut opcodes, mut level, mut found) = (Opcodes::default(), None, Found::default());
    for (word, place) in words {
        match word {
            Word::Opcode(name, value) => {
                level.into_iter().for_each(|level| opcodes.set(level, &name, &value, &place));
            }
            Word::Header(name) => {
                if level == Some(REGION) {
                    found.add(&opcodes, &mut folder)?;
                }
                level = HEADERS.iter().position(|header| *header == name);
                level.into_iter().for_each(|level| opcodes.open(level));
            }
        }
    }
    if level == Some(REGION) {
        found.add(&opcodes, &mut folder)?;
    }
    if found.regions.is_empty() {
        return Err(format_error("not an SFZ file: no <region> names a sample").at(path.display()));
    }
    Ok(found.regions)
}

fn load(path: &Path) -> Result<Vec<u8>, Error> {
    let len = path.metadata().map_or(0, |metadata| metadata.len());
    size::check_size("text", len, words::MAX_BYTES).map_err(|error| error.at(path.display()))?;
    file::read_file(path)
}

/// The regions so far.
#[derive(Default)]
struct Found {
    regions: Vec<Region>,
    /// The index of the region for each stretch of an audio file, so that repeats can be merged.
    by_sound: HashMap<String, usize>,
    /// How many regions are played for each key, velocity and round-robin position.
    by_trigger: HashMap<String, usize>,
}

impl Found {
    fn add(&mut self, opcodes: &Opcodes, folder: &mut Folder) -> Result<(), Error> {
        let Some((name, place)) = opcodes.get("sample") else { return Ok(()) };
        let prefix = opcodes.text("default_path").unwrap_or_default();
        let zone = zone::read(opcodes)?;
        let is_generated = name.starts_with('*');
        let unplayed = zone::unplayed(opcodes, &zone)?;
        let unplayed = if is_generated { Some("the player generates it") } else { unplayed };
        let (joined, parted) = (format!("{prefix}{name}"), format!("{prefix}/{name}"));
        let path = folder.find(&joined).or_else(|| folder.find(parted.trim_start_matches('/')));
        let mut region = Region {
            missing: path.is_none() && !is_generated,
            path: path.unwrap_or_else(|| folder.join(&joined)),
            place: place.to_string(),
            unplayed,
            zone,
        };
        let Zone { pitch, keys, velocities, class, key_off, span, .. } = &region.zone;
        match self.by_sound.entry(format!("{:?}", (&region.path, span, class, key_off, unplayed))) {
            Entry::Occupied(index) => widen(&mut self.regions[*index.get()].zone, &region.zone),
            Entry::Vacant(entry) => {
                entry.insert(self.regions.len());
                let turn = zone::turn(opcodes);
                let trigger = (pitch.map(f64::round), keys, velocities, class, key_off, turn);
                if unplayed.is_none() && pitch.is_some() {
                    let count = self.by_trigger.entry(format!("{trigger:?}")).or_default();
                    *count += 1;
                    let doubled = "it doubles an earlier region, as a second microphone does";
                    region.unplayed = (*count > 1).then_some(doubled);
                }
                self.regions.push(region);
            }
        }
        Ok(())
    }
}

/// Gives `zone` the keys and velocities of `other` too.
fn widen(zone: &mut Zone, other: &Zone) {
    let both = |a: &RangeInclusive<u8>, b: &RangeInclusive<u8>| {
        *a.start().min(b.start())..=*a.end().max(b.end())
    };
    zone.keys = both(&zone.keys, &other.keys);
    zone.velocities =
        zone.velocities.as_ref().zip(other.velocities.as_ref()).map(|(a, b)| both(a, b));
}
