//! Whole files.

use timbre_core::ErrorKind;
use timbre_io::{Limits, decode_audio_channels};

use super::super::assert_refused;
use super::{SECS, agreement_db, encoded, ours, theirs};

/// Decoders differ by their rounding alone.
const AGREEMENT_DB: f64 = 90.0;

/// A second input, which puts a video track before the sound track.
const VIDEO: &str = "-f lavfi -i color=size=32x32:duration=0.6";

/// AAC fills some bands with noise that each decoder draws for itself, unless that is turned off.
const AAC: &str = "-c:a aac -aac_pns 0";

fn spelt(flags: &str) -> String {
    let large = "VIDEO -vf scale=256:256 -c:v rawvideo -pix_fmt rgb24";
    flags.replace("LARGE", large).replace("VIDEO", VIDEO).replace("AAC", AAC)
}

/// Every file must decode to ffmpeg's samples, with no warning. Its length must be ffmpeg's or the
/// source's: old versions of ffmpeg keep the padding of MP4, and cut too much from a short Vorbis
/// file.
fn assert_read(cases: &[(usize, f64, &str)]) {
    let fault = |&(channels, rate_hz, flags): &(usize, f64, &str)| {
        let file = encoded(channels, rate_hz, &spelt(flags));
        let (ours, theirs) = match decode_audio_channels(&file, &Default::default()) {
            Ok(ours) => (ours, theirs(&file)),
            Err(error) => return Some(format!("{channels} at {rate_hz}, {flags}: {error}")),
        };
        let (len, their_len) = (ours.channels[0].len(), theirs.channels[0].len());
        let is_trimmed = (len as f64 - SECS * ours.sample_rate_hz).abs() < 2.0;
        let (db, warnings) = (agreement_db(&theirs, &ours), &ours.warnings);
        let is_right = (len == their_len || is_trimmed) && db > AGREEMENT_DB && warnings.is_empty();
        (!is_right).then(|| {
            format!(
                "{channels} at {rate_hz}, {flags}: {len} for {their_len}, {db:.0} dB, {warnings:?}"
            )
        })
    };
    let faults: Vec<String> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs ffmpeg"]
fn opus_in_every_mode_and_container() {
    assert_read(&[
        (1, 16e3, "-c:a libopus -application voip -b:a 12k a.opus"),
        (1, 48e3, "-c:a libopus -application voip -b:a 28k a.opus"),
        (2, 48e3, "-c:a libopus -b:a 128k a.opus"),
        (2, 48e3, "-c:a libopus -frame_duration 2.5 a.opus"),
        (2, 48e3, "-c:a libopus -frame_duration 120 -b:a 400k -page_duration 1000 a.opus"),
        (1, 48e3, "-c:a libopus -output_ts_offset 500 a.opus"),
        (2, 48e3, "-c:a opus -strict -2 a.opus"),
        (2, 48e3, "VIDEO -c:v libvpx -c:a libopus a.ogv"),
        (2, 48e3, "-c:a libopus a.webm"),
        (1, 8e3, "-c:a libopus -f webm -live 1 -cluster_time_limit 100 -"),
        (2, 48e3, "VIDEO -c:v libvpx -c:a libopus a.webm"),
        (2, 48e3, "-c:a libopus a.mp4"),
        (1, 48e3, "-c:a libopus -use_editlist 0 a.mp4"),
        (
            2,
            48e3,
            "-c:a libopus -movflags empty_moov+default_base_moof -frag_duration 1e5 -f mp4 -",
        ),
    ]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn surround_sound_keeps_each_channel_in_its_place() {
    let codecs = ["-c:a libvorbis a.ogg", "-c:a libopus a.opus"];
    let mut cases: Vec<_> =
        (5..=8).flat_map(|count| codecs.map(|flags| (count, 48e3, flags))).collect();
    cases.extend([
        (3, 44_100.0, "-af channelmap=channel_layout=3.0 -c:a libvorbis a.ogg"),
        (4, 44_100.0, "-af channelmap=channel_layout=quad -c:a libvorbis a.ogg"),
        (3, 48e3, "-af channelmap=channel_layout=3.0 -c:a libopus a.opus"),
        (4, 48e3, "-af channelmap=channel_layout=quad -c:a libopus a.opus"),
        (4, 48e3, "-c:a libopus -mapping_family 255 a.opus"),
        (6, 48e3, "-c:a libopus -mapping_family 1 -frame_duration 40 a.opus"),
        (6, 48e3, "-c:a libopus -frame_duration 40 -vbr off -b:a 1200k a.opus"),
        (6, 48e3, "-c:a libopus -frame_duration 120 a.opus"),
        (7, 48e3, "-c:a libopus -mapping_family 1 -frame_duration 60 -vbr off a.opus"),
        (6, 48e3, "-c:a libopus a.webm"),
        (6, 48e3, "-c:a libopus a.mp4"),
        (6, 48e3, "-c:a libvorbis a.webm"),
        (6, 48e3, "-c:a flac a.mka"),
        (6, 48e3, "-c:a alac a.m4a"),
        (6, 48e3, "-c:a pcm_s16le a.mka"),
    ]);
    assert_read(&cases);
}

#[test]
#[ignore = "needs ffmpeg"]
fn matroska_with_every_codec() {
    assert_read(&[
        (2, 44_100.0, "-c:a libvorbis a.webm"),
        (1, 22_050.0, "-c:a libvorbis -f webm -live 1 -"),
        (2, 44_100.0, "AAC a.mka"),
        (2, 48e3, "VIDEO -c:v mpeg4 AAC a.mkv"),
        (2, 44_100.0, "-c:a libmp3lame a.mka"),
        (2, 96e3, "-c:a flac a.mka"),
        (1, 44_100.0, "-c:a flac -f matroska -"),
        (2, 44_100.0, "-c:a alac a.mka"),
        (1, 8e3, "-c:a pcm_u8 a.mka"),
        (1, 8e3, "-c:a pcm_s16be a.mka"),
        (2, 8e3, "-c:a pcm_s24le a.mka"),
        (2, 8e3, "-c:a pcm_f32le -f matroska -"),
    ]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_sound_of_videos() {
    assert_read(&[
        (2, 48e3, "VIDEO -c:v mpeg4 AAC a.mp4"),
        (1, 44_100.0, "VIDEO -c:v libx264 AAC -movflags faststart a.mp4"),
        (1, 44_100.0, "VIDEO -c:v libx264 AAC -timecode 01:00:00:00 a.mov"),
        (2, 48e3, "VIDEO -c:v libx264 AAC -movflags empty_moov -frag_duration 1e5 -f mp4 -"),
        // Its header counts the first fragment alone, as a browser's does.
        (1, 48e3, "AAC -frag_duration 1e5 a.mp4"),
        // Its pictures are too large for a reader to keep while it looks for the sound among them.
        (1, 48e3, "LARGE AAC -movflags empty_moov -frag_duration 3e5 a.mov"),
        (1, 48e3, "LARGE AAC -movflags faststart a.mov"),
        (1, 16e3, "AAC a.3gp"),
        (2, 44_100.0, "VIDEO -c:v mpeg4 -c:a libmp3lame a.mp4"),
        (1, 22_050.0, "-c:a libmp3lame a.mov"),
        (2, 48e3, "VIDEO -c:v prores -c:a pcm_s16le a.mov"),
        (2, 8e3, "VIDEO -c:v mjpeg -c:a pcm_s16be a.mov"),
        (2, 48e3, "VIDEO -c:v prores -c:a pcm_s24le a.mov"),
        (1, 8e3, "-c:a pcm_s24be a.mov"),
        (2, 96e3, "-c:a pcm_s24le a.mov"),
        (2, 96e3, "-c:a pcm_s16le a.mov"),
        (1, 8e3, "-c:a pcm_s32le a.mov"),
        (2, 8e3, "-c:a pcm_f32le a.mov"),
        (1, 8e3, "-c:a pcm_f64be a.mov"),
        (1, 8e3, "-c:a pcm_u8 a.mov"),
        (1, 8e3, "-c:a pcm_s8 a.mov"),
        (2, 8e3, "-c:a pcm_mulaw a.mov"),
        (6, 48e3, "-c:a pcm_s24le a.mov"),
        (2, 8e3, "-c:a pcm_s16le -movflags empty_moov -frag_duration 1e5 a.mov"),
        (2, 96e3, "-c:a alac a.mov"),
        (2, 96e3, "AAC a.m4a"),
        (
            1,
            48e3,
            "VIDEO -c:v mpeg4 AAC -movflags empty_moov+omit_tfhd_offset -frag_duration 1e5 a.mp4",
        ),
        (
            1,
            48e3,
            "VIDEO -c:v mpeg4 AAC -movflags empty_moov+default_base_moof -frag_duration 1e5 a.mp4",
        ),
        (2, 44_100.0, "-c:a flac -strict -2 a.mp4"),
        (2, 44_100.0, "VIDEO -c:v libvpx -c:a libvorbis a.ogv"),
    ]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn wave64_and_what_a_pipe_leaves() {
    assert_read(&[
        (1, 8e3, "-c:a pcm_s16le a.w64"),
        (1, 8e3, "-c:a pcm_s24le a.w64"),
        (6, 8e3, "-c:a pcm_f32le a.w64"),
        (2, 8e3, "-f flac -"),
        (2, 8e3, "-c:a alac a.caf"),
        (2, 8e3, "-c:a flac a.oga"),
        (1, 16e3, "AAC a.aac"),
        (2, 22_050.0, "AAC -b:a 48k a.aac"),
    ]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn piped_files_are_read_though_ffmpeg_itself_may_refuse_them() {
    for kinds in [["-f w64 -", "a.w64"], ["-f aiff -", "a.aiff"]] {
        let [piped, sized] = kinds.map(|flags| ours(&encoded(2, 8e3, flags)));
        assert!(piped == sized, "{kinds:?}");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_flaw_in_the_picture_or_the_tags_does_not_cost_the_sound() {
    let file = encoded(1, 48e3, &format!("{VIDEO} -c:v libx264 -c:a aac a.mov"));
    for name in [b"avcC", b"udta"] {
        let mut flawed = file.clone();
        let at = flawed.windows(4).rposition(|found| found == name).unwrap();
        flawed[at + 4..at + 12].fill(0xff);
        assert!(ours(&flawed) == ours(&file));
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_gain_and_the_pre_skip_of_opus_are_those_of_its_header() {
    let mut webm = encoded(2, 48e3, "-c:a libopus -f webm -");
    let plain = ours(&webm);
    let head = webm.windows(8).position(|word| word == b"OpusHead").unwrap();
    webm[head + 16..][..2].copy_from_slice(&(-1541_i16).to_le_bytes());
    let copies = ["-c copy a.opus", "-c copy a.mp4"].map(|flags| super::ffmpeg(&webm, ["", flags]));
    for file in copies.iter().chain([&webm]) {
        assert!(agreement_db(&theirs(file), &ours(file)) > AGREEMENT_DB);
    }
    let mut doubled = ours(&webm);
    doubled.channels.iter_mut().flatten().for_each(|sample| *sample *= 2.0);
    assert!(agreement_db(&plain, &doubled) > 60.0);
}

#[test]
#[ignore = "needs ffmpeg"]
fn joined_files_are_all_read_whatever_their_codecs() {
    let links =
        ["-c:a libopus a.opus", "-c:a libvorbis -page_duration 1e5 a.ogg", "-c:a flac a.oga"];
    let segments = ["-c:a libopus a.webm", "-c:a libopus -f webm -live 1 -", "-c:a flac a.mka"];
    for kinds in [links, segments] {
        let mut files = kinds.map(|flags| encoded(2, 48e3, flags)).to_vec();
        files.insert(1, encoded(1, 48e3, kinds[0]));
        // The same stream again has the same serial number.
        files.push(files[3].clone());
        let joined = ours(&files.concat());
        for side in 0..2 {
            let piece =
                |file: &Vec<u8>| theirs(file).channels.into_iter().cycle().nth(side).unwrap();
            let expected: Vec<f32> = files.iter().flat_map(piece).collect();
            assert_eq!((joined.channels[side].len(), &joined.warnings), (expected.len(), &vec![]));
            let db = timbre_bench::signal_to_error_db(&expected, &joined.channels[side]);
            assert!(db > AGREEMENT_DB, "{kinds:?}: {db}");
        }
    }
    let mixed = [encoded(1, 24e3, links[1]), encoded(1, 48e3, links[0])].concat();
    assert!((ours(&mixed).channels[0].len() as f64 - 2.0 * SECS * 48e3).abs() < 3.0);
}

#[test]
#[ignore = "needs ffmpeg"]
fn too_long_a_sound_is_refused_and_one_at_the_limit_is_not() {
    for flags in [
        "-c:a libopus a.opus",
        "-c:a libopus -f webm -live 1 -",
        "-c:a aac -movflags empty_moov -f mp4 -",
    ] {
        let file = encoded(1, 48e3, flags);
        let len = ours(&file).channels[0].len();
        let within = |limit| Limits::default().max_samples(limit);
        // The message gives the full length, which shows that the file was refused before decoding.
        let error = within(len / 2).apply(|| super::super::decode(&file)).unwrap_err();
        let stated = error.to_string().split(' ').find_map(|word| word.parse::<usize>().ok());
        assert!(error.kind() == ErrorKind::TooLarge && stated >= Some(len), "{error}");
        // Delay and padding count until they are cut.
        assert_eq!(within(len + 2000).apply(|| ours(&file)).channels[0].len(), len);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn what_is_not_read_is_refused_by_its_name() {
    for (channels, flags, name) in [
        (2, "-c:a ac3 a.mka", "Dolby Digital"),
        (2, "-c:a eac3 a.mp4", "Dolby Digital"),
        (2, "a.ac3", "Dolby Digital"),
        (2, "-c:a dca -strict -2 a.mka", "DTS"),
        (2, "-c:a wavpack a.mka", "A_WAVPACK4"),
        (2, "-c:a mp2 a.mka", "MPEG layer I or II"),
        (2, "a.mp2", "MPEG layer I or II"),
        (6, "-c:a aac a.mp4", "AAC other than mono or stereo"),
        (6, "-c:a aac a.mka", "AAC other than mono or stereo"),
        (2, "-c:a libvorbis a.mp4", "Vorbis inside MP4"),
        (2, "-c:a mp2 a.mp4", "MPEG layer I or II"),
        (1, "-c:a libspeex -ar 16000 a.spx", "Speex"),
        (1, "-c:a adpcm_ima_qt a.mov", "ima4"),
        (2, "-c:a libopus a.caf", "Opus inside CAF"),
        (2, "a.avi", "AVI"),
        (2, "a.wma", "Windows Media"),
        (2, "-c:a aac a.flv", "Flash video"),
        (2, "a.ts", "MPEG-TS"),
        (2, "a.m2ts", "MPEG-TS"),
        (2, "a.mpg", "MPEG-PS"),
        (2, "a.tta", "True Audio"),
        (1, "VIDEO -an -c:v mpeg4 a.mp4", "no audio track"),
        (1, "VIDEO -an -c:v mpeg4 a.mkv", "no audio track"),
        (1, "VIDEO -an -c:v libvpx a.ogv", "no audio track"),
    ] {
        let file = encoded(channels, 48e3, &spelt(flags));
        assert_refused(&file, ErrorKind::Format, name);
    }
}
