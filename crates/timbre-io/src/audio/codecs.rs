//! Everything but uncompressed WAV, decoded by symphonia.

use std::fmt::Display;
use std::io::Cursor;
use std::panic;

use symphonia::core::codecs::audio::{
    AudioCodecParameters, AudioDecoder, AudioDecoderOptions, well_known as codec,
};
use symphonia::core::errors::Error as SymphoniaError;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::well_known::{
    FORMAT_ID_AIFF, FORMAT_ID_CAF, FORMAT_ID_ISOMP4, FORMAT_ID_WAVE,
};
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::core::units::TimeBase;
use timbre_core::{Error, check};

use super::mixdown::{Mixdown, Wanted};
use super::mp4::{self, Span};
use crate::{Warning, format_error};

const SUPPORTED: &str = "WAV, AIFF, FLAC, MP3, Ogg Vorbis, M4A (AAC-LC or ALAC) and CAF are read";

/// Decoders allocate for the packet that a header claims, in samples over all channels.
const MAX_PACKET_SAMPLES: u64 = 1 << 22;

/// The most silence that stands in for one damaged packet, whatever length it claims.
const MAX_GAP_SAMPLES: u64 = 8192;

/// The error for a format or codec that is known, but not read.
pub(super) fn unsupported(name: impl Display) -> Error {
    format_error(format!("{name} is not supported as audio; {SUPPORTED}"))
}

pub(super) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    // Some damaged headers make symphonia panic. Nothing that it touched outlives this call.
    panic::catch_unwind(|| decode_first_track(bytes, wanted))
        .unwrap_or_else(|_| Err(format_error("damaged audio: the decoder gave up on it")))
}

fn decode_first_track(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    let mut container = open(bytes)?;
    let no_audio = || format_error("the file has no audio track");
    let track = container.first_track(TrackType::Audio).ok_or_else(no_audio)?.clone();
    let parameters = track.codec_params.as_ref().and_then(|any| any.audio());
    let mut decoding = Decoding::new(parameters.ok_or_else(no_audio)?, track.time_base, wanted)?;
    let Span { delay, len } = declared_span(&*container, &track, bytes, decoding.rate_hz);
    // A small file may unpack to hours. But these two claim the most they can when they are piped.
    if !matches!(container.format_info().format, FORMAT_ID_AIFF | FORMAT_ID_WAVE) {
        check::length(len.unwrap_or(0).try_into().unwrap_or(usize::MAX))?;
    }

    // Ogg may declare no length, and then only its time stamps show that pages are missing.
    let (mut unbroken, mut due) = (true, None);
    let ended_cleanly = loop {
        match container.next_packet() {
            Ok(Some(packet)) if packet.track_id == track.id => {
                unbroken &= due.is_none_or(|due| packet.pts <= due);
                due = packet.pts.checked_add(packet.block_dur());
                decoding.push(&packet)?;
            }
            Ok(Some(_)) => {}
            Ok(None) => break true,
            Err(SymphoniaError::ResetRequired) => return Err(unsupported("a chain of streams")),
            Err(_) => break false,
        }
    };

    let mut mixdown = decoding.finish()?;
    let long_enough = mixdown.trim(delay, len);
    // ffmpeg declares the last packet of a CAF as a whole one. A CAF that is cut short shows in its
    // sizes.
    let is_exact = len.is_some() && container.format_info().format != FORMAT_ID_CAF;
    let complete = if is_exact { long_enough } else { unbroken && ended_cleanly };
    if !complete {
        mixdown.warn_truncated();
    }
    Ok(mixdown)
}

/// The packets of one track, on their way into a [`Mixdown`].
struct Decoding {
    decoder: Box<dyn AudioDecoder>,
    rate_hz: u32,
    /// In MP4, a tick of the track's clock need not be one sample.
    samples_per_tick: f64,
    channels: usize,
    mixdown: Mixdown,
    interleaved: Vec<f32>,
    any_decoded: bool,
    first_failure: Option<SymphoniaError>,
    lost_samples: u64,
}

impl Decoding {
    fn new(
        parameters: &AudioCodecParameters,
        tick: Option<TimeBase>,
        wanted: Wanted,
    ) -> Result<Self, Error> {
        let decoder = make_decoder(parameters.clone())?;
        // A decoder may know better than its container.
        let rate_hz = decoder.codec_params().sample_rate.unwrap_or(0);
        let channels = channel_count(decoder.codec_params());
        let samples_per_tick = tick.map_or(1.0, |secs| {
            f64::from(rate_hz) * f64::from(secs.numer.get()) / f64::from(secs.denom.get())
        });
        Ok(Self {
            decoder,
            rate_hz,
            samples_per_tick,
            channels,
            mixdown: Mixdown::new(rate_hz, channels, wanted)?,
            interleaved: Vec::new(),
            any_decoded: false,
            first_failure: None,
            lost_samples: 0,
        })
    }

    fn push(&mut self, packet: &Packet) -> Result<(), Error> {
        match self.decoder.decode(packet) {
            Ok(block) => {
                if block.spec().rate() != self.rate_hz || block.num_planes() != self.channels {
                    return Err(unsupported("a change of sample rate or channels"));
                }
                block.copy_to_vec_interleaved(&mut self.interleaved);
                self.any_decoded = true;
            }
            Err(error) => {
                // Symphonia promises that a decoder can go on after these two errors alone.
                if !matches!(error, SymphoniaError::DecodeError(_) | SymphoniaError::IoError(_)) {
                    self.decoder = make_decoder(self.decoder.codec_params().clone())?;
                }
                // Silence keeps what follows in time.
                let gap = (packet.dur.get() as f64 * self.samples_per_tick).round() as u64;
                let gap = gap.min(MAX_GAP_SAMPLES);
                self.interleaved = vec![0.0; gap as usize * self.channels];
                self.lost_samples += gap;
                self.first_failure.get_or_insert(error);
            }
        }
        self.mixdown.push(&self.interleaved)
    }

    fn finish(mut self) -> Result<Mixdown, Error> {
        if let Some(error) = self.first_failure {
            if !self.any_decoded {
                return Err(unreadable(&error));
            }
            let lost_secs = self.lost_samples as f64 / f64::from(self.rate_hz);
            self.mixdown.warn(Warning::Damaged { lost_secs });
        }
        Ok(self.mixdown)
    }
}

fn open(bytes: &[u8]) -> Result<Box<dyn FormatReader + '_>, Error> {
    // Allowed to seek, symphonia refuses an AIFF that is cut short, and cuts an MP3 that declares
    // no length to one guessed from its first frames. So seeking is for files that need it.
    probe(ReadOnlySource::new(bytes)).or_else(|_| probe(Cursor::new(bytes))).map_err(|error| {
        match error {
            SymphoniaError::Unsupported(cause) if cause.contains("no suitable format") => {
                format_error(format!("not a known audio format; {SUPPORTED}"))
            }
            SymphoniaError::Unsupported(cause) if cause.contains("missing moov") => {
                format_error("damaged MP4: it has no index (moov), as when a file is cut short")
            }
            error => unreadable(&error),
        }
    })
}

fn probe<'a>(source: impl MediaSource + 'a) -> Result<Box<dyn FormatReader + 'a>, SymphoniaError> {
    let stream = MediaSourceStream::new(Box::new(source), Default::default());
    let probe = symphonia::default::get_probe();
    probe.probe(&Hint::new(), stream, Default::default(), Default::default())
}

fn make_decoder(mut parameters: AudioCodecParameters) -> Result<Box<dyn AudioDecoder>, Error> {
    let packet_len = parameters.max_frames_per_packet.unwrap_or(0);
    if packet_len.saturating_mul(channel_count(&parameters).max(1) as u64) > MAX_PACKET_SAMPLES {
        return Err(format_error(format!("damaged audio: packets of {packet_len} samples")));
    }
    // Symphonia undoes the couplings of 5.1 in the wrong order, and gets other layouts wrong too.
    if parameters.codec == codec::CODEC_ID_VORBIS && channel_count(&parameters) > 2 {
        return Err(unsupported("Vorbis in more than two channels"));
    }
    // Only that container leaves the channels of an MP3 unstated.
    if parameters.codec == codec::CODEC_ID_MP3 && channel_count(&parameters) == 0 {
        return Err(unsupported("MP3 inside MP4"));
    }
    if parameters.codec == codec::CODEC_ID_AAC && is_he_aac(&parameters) {
        return Err(unsupported("HE-AAC"));
    }
    if matches!(parameters.codec, codec::CODEC_ID_PCM_ALAW | codec::CODEC_ID_PCM_MULAW) {
        // The CAF reader reports the 8 bits that are stored, which the decoder refuses.
        (parameters.bits_per_sample, parameters.bits_per_coded_sample) = (None, None);
    }
    let options = AudioDecoderOptions::default().gapless(true);
    symphonia::default::get_codecs().make_audio_decoder(&parameters, &options).map_err(|error| {
        match (parameters.codec, &error) {
            (codec::CODEC_ID_AAC, SymphoniaError::Unsupported(_)) => {
                unsupported("AAC other than mono or stereo AAC-LC")
            }
            (codec::CODEC_ID_AC3 | codec::CODEC_ID_EAC3, _) => unsupported("Dolby Digital"),
            (codec::CODEC_ID_MP1 | codec::CODEC_ID_MP2, _) => unsupported("MPEG layer I or II"),
            (codec::CODEC_ID_OPUS, _) => unsupported("Opus"),
            _ => unreadable(&error),
        }
    })
}

/// Whether a configuration that starts as AAC-LC's goes on to announce the upper octave of HE-AAC,
/// or the container gives twice its rate. Symphonia would decode the lower part alone.
fn is_he_aac(parameters: &AudioCodecParameters) -> bool {
    const RATES_HZ: [u32; 12] = [
        96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025,
        8000,
    ];
    let Some([first, second, rest @ ..]) = parameters.extra_data.as_deref() else { return false };
    let core_hz = RATES_HZ.get(usize::from((first & 7) << 1 | second >> 7));
    match rest {
        // The mark of an extension, the type of SBR, and whether it is there.
        [0x56, 0xe5, flags, ..] => flags & 0x80 != 0,
        _ => core_hz.is_some_and(|hz| parameters.sample_rate == Some(2 * hz)),
    }
}

fn channel_count(parameters: &AudioCodecParameters) -> usize {
    parameters.channels.as_ref().map_or(0, |channels| channels.count())
}

/// What is left to trim. The MP3 and Vorbis decoders drop their own delay; that of AAC does not.
fn declared_span(container: &dyn FormatReader, track: &Track, bytes: &[u8], rate_hz: u32) -> Span {
    let whole = Span { delay: 0, len: track.num_frames.filter(|&len| len > 0) };
    match container.format_info().format {
        FORMAT_ID_ISOMP4 => mp4::span(bytes, rate_hz).unwrap_or(whole),
        FORMAT_ID_CAF => Span { delay: track.delay.unwrap_or(0).into(), ..whole },
        _ => whole,
    }
}

fn unreadable(error: &SymphoniaError) -> Error {
    format_error(match error {
        // The bytes are in memory, so reading fails only at their end.
        SymphoniaError::IoError(_) => "damaged audio: the file ends too early".to_owned(),
        error => format!("cannot decode the audio: {error}"),
    })
}
