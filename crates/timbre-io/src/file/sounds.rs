//! Sound, in a file that a path names.

use std::fs::{self, File};
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use timbre_core::{Error, check};

use super::has_extension;
use super::read::{load, unreadable};
use super::write::{write, write_seeking};
use crate::Warning;
use crate::audio::{
    self, Audio, AudioChannels, FlacEncoder, Mixdown, PlainWav, ReadOptions, Wanted, WavEncoder,
    WavOptions, every_channel, highest_peak, mono,
};
use crate::output::BUFFER_BYTES;
use crate::text::OPENING_BYTES;

const EXTENSIONS: [&str; 25] = [
    "aac", "aif", "aifc", "aiff", "bwf", "caf", "flac", "m4a", "m4b", "m4v", "mka", "mkv", "mov",
    "mp3", "mp4", "oga", "ogg", "ogv", "opus", "rf64", "w64", "wav", "wave", "weba", "webm",
];

const WAV_EXTENSIONS: [&str; 2] = ["wav", "wave"];

/// Reads an audio file as mono samples. See
/// [`decode_audio`](crate::decode_audio) for the formats.
///
/// An uncompressed WAV file is read block by block. Any other is held in memory while it is
/// decoded.
///
/// # Errors
/// [`Io`](timbre_core::ErrorKind::Io) if the file cannot be read,
/// [`TooLarge`](timbre_core::ErrorKind::TooLarge) if it exceeds 4 GiB, and those of
/// [`decode_audio`](crate::decode_audio).
pub fn read_audio(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Audio, Error> {
    read(path.as_ref(), |source| mono(options, |wanted| source.decode(wanted)))
}

/// Reads every channel of an audio file, in one pass. See
/// [`decode_audio_channels`](crate::decode_audio_channels).
///
/// # Errors
/// Those of [`read_audio`] and
/// [`decode_audio_channels`](crate::decode_audio_channels).
pub fn read_audio_channels(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<AudioChannels, Error> {
    read(path.as_ref(), |source| every_channel(options, |wanted| source.decode(wanted)))
}

/// Whether `path` has the extension, in any letter case, of a format that [`read_audio`] reads.
/// That includes video formats.
///
/// It is meant for picking files out of a folder, and does not look at the file.
pub fn is_audio_path(path: impl AsRef<Path>) -> bool {
    EXTENSIONS.iter().any(|extension| has_extension(path.as_ref(), extension))
}

/// Writes `samples` as FLAC if `path` ends in `.flac`, and otherwise as WAV, and returns the
/// warnings. An extension other than those of FLAC and WAV gets [`Warning::HoldsWav`], and floats
/// beyond ±1 get [`Warning::PastFullScale`].
///
/// ```
/// use timbre_io::{Encoding, WavOptions, read_audio, write_audio};
///
/// let folder = tempfile::tempdir()?;
/// let (path, options) = (folder.path().join("a.flac"), WavOptions::default());
/// write_audio(&path, &[0.0, 0.5, -0.25], 8000.0, &options.encoding(Encoding::Int16))?;
/// assert_eq!(read_audio(&path, &Default::default())?.samples, [0.0, 0.5, -0.25]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Those of [`write_wav`], and for FLAC [`TooLarge`](crate::ErrorKind::TooLarge) above 655,350 Hz.
pub fn write_audio(
    path: impl AsRef<Path>,
    samples: &[f32],
    sample_rate_hz: f64,
    options: &WavOptions,
) -> Result<Vec<Warning>, Error> {
    write_audio_channels(path, &[samples], sample_rate_hz, options)
}

/// Like [`write_audio`], for channels of one length.
///
/// # Errors
/// Those of [`write_audio`] and [`write_wav_channels`], and for FLAC
/// [`TooLarge`](crate::ErrorKind::TooLarge) for more than 8 channels.
pub fn write_audio_channels(
    path: impl AsRef<Path>,
    channels: &[impl AsRef<[f32]>],
    sample_rate_hz: f64,
    options: &WavOptions,
) -> Result<Vec<Warning>, Error> {
    let path = path.as_ref();
    if !has_extension(path, "flac") {
        let mut warnings = write_wav_channels(path, channels, sample_rate_hz, options)?;
        // A warning here means that an integer encoding has already scaled the sound down to fit.
        let peak = if warnings.is_empty() { highest_peak(channels) } else { 0.0 };
        warnings.extend((peak > 1.0).then_some(Warning::PastFullScale { peak }));
        let is_wav = WAV_EXTENSIONS.iter().any(|extension| has_extension(path, extension));
        warnings.extend((path.extension().is_some() && !is_wav).then_some(Warning::HoldsWav {}));
        return Ok(warnings);
    }
    let channels = channels.iter().map(AsRef::as_ref).collect();
    let encoder = FlacEncoder::new(channels, sample_rate_hz, options)
        .map_err(|error| error.at(path.display()))?;
    write_seeking(path, |out| encoder.write(out))?;
    Ok(encoder.warnings())
}

/// Writes `samples` to a file of any name, as [`encode_wav`](crate::encode_wav) gives them, and
/// returns the warnings.
///
/// # Errors
/// [`Io`](crate::ErrorKind::Io) if the file cannot be written, and those of
/// [`encode_wav`](crate::encode_wav).
pub fn write_wav(
    path: impl AsRef<Path>,
    samples: &[f32],
    sample_rate_hz: f64,
    options: &WavOptions,
) -> Result<Vec<Warning>, Error> {
    write_wav_channels(path, &[samples], sample_rate_hz, options)
}

/// Like [`write_wav`], for channels of one length.
///
/// # Errors
/// [`Io`](crate::ErrorKind::Io) if the file cannot be written, and those of
/// [`encode_wav_channels`](crate::encode_wav_channels).
pub fn write_wav_channels(
    path: impl AsRef<Path>,
    channels: &[impl AsRef<[f32]>],
    sample_rate_hz: f64,
    options: &WavOptions,
) -> Result<Vec<Warning>, Error> {
    let (path, channels) = (path.as_ref(), channels.iter().map(AsRef::as_ref).collect());
    let encoder = WavEncoder::new(channels, sample_rate_hz, options)
        .map_err(|error| error.at(path.display()))?;
    write(path, |out| encoder.write(out))?;
    Ok(encoder.warnings())
}

/// A file that is ready to be decoded, more than once if need be.
enum Source {
    /// An uncompressed WAV is streamed from disk, since loading it would double the memory needed.
    Wav(File, PlainWav),
    Bytes(Vec<u8>),
}

fn read<T>(path: &Path, decode: impl FnOnce(&Source) -> Result<T, Error>) -> Result<T, Error> {
    let source = Source::wav(path).map_or_else(|| load(path).map(Source::Bytes), Ok);
    source.and_then(|source| decode(&source)).map_err(|error| error.at(path.display()))
}

impl Source {
    /// Opens an uncompressed WAV. `None` for any other file, and for any failure: the caller then
    /// loads the whole file, and reports the error from there.
    fn wav(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        let (file, mut opening) = (File::open(path).ok()?, Vec::new());
        (&file).take(OPENING_BYTES as u64).read_to_end(&mut opening).ok()?;
        // A path such as /dev/fd/3 may share its position with the descriptor that it names.
        (&file).rewind().ok()?;
        let wav = PlainWav::of(&opening, metadata.len())?;
        (wav.is_sized && metadata.len() <= check::max_file_bytes()).then_some(Self::Wav(file, wav))
    }

    fn decode(&self, wanted: Wanted) -> Result<Mixdown, Error> {
        match self {
            Self::Wav(file, wav) => {
                let mut data = BufReader::with_capacity(BUFFER_BYTES, file);
                data.seek(SeekFrom::Start(wav.data_start)).map_err(unreadable)?;
                wav.decode(data, wanted)
            }
            Self::Bytes(bytes) => audio::decode(bytes, wanted),
        }
    }
}
