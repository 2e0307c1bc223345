//! Small audio files, built byte by byte.

pub(crate) const RATE_HZ: u32 = 8_000;

/// A sawtooth over the whole 16-bit range.
pub(crate) fn saw(len: usize) -> Vec<i16> {
    (0..len).map(|n| (n * 1_237) as i16).collect()
}

pub(crate) fn floats(samples: &[i16]) -> Vec<f32> {
    samples.iter().map(|&sample| f32::from(sample) / 32_768.0).collect()
}

pub(crate) fn little(samples: &[i16]) -> Vec<u8> {
    samples.iter().flat_map(|sample| sample.to_le_bytes()).collect()
}

pub(crate) fn big(samples: &[i16]) -> Vec<u8> {
    samples.iter().flat_map(|sample| sample.to_be_bytes()).collect()
}

pub(crate) fn big_words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// A RIFF chunk, without padding.
pub(crate) fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes()[..], body].concat()
}

/// A chunk of AIFF or RIFX.
pub(crate) fn big_chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_be_bytes()[..], body].concat()
}

pub(crate) fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

/// The body of a `fmt` chunk.
pub(crate) fn format(codec: u16, channels: u16, stride: u16, bits: u16) -> Vec<u8> {
    let halves = [codec, channels, RATE_HZ as u16, 0, 0, 0, stride, bits];
    halves.iter().flat_map(|half| half.to_le_bytes()).collect()
}

pub(crate) fn wav(format: &[u8], data: &[u8]) -> Vec<u8> {
    riff(&[&chunk(b"fmt ", format), &chunk(b"data", data)])
}

pub(crate) fn wav_16(samples: &[i16]) -> Vec<u8> {
    wav(&format(1, 1, 2, 16), &little(samples))
}

pub(crate) fn wav_float(channels: u16, interleaved: &[f32]) -> Vec<u8> {
    let data: Vec<u8> = interleaved.iter().flat_map(|sample| sample.to_le_bytes()).collect();
    wav(&format(3, channels, 4 * channels, 32), &data)
}

pub(crate) fn aiff(samples: &[i16]) -> Vec<u8> {
    let len = (samples.len() as u32).to_be_bytes();
    let rate_as_80_bit_float = [0x40, 0x0b, 0xfa, 0, 0, 0, 0, 0, 0, 0];
    let common = [&[0, 1][..], &len, &[0, 16], &rate_as_80_bit_float].concat();
    let sound = [vec![0; 8], big(samples)].concat();
    let form = [b"AIFF".into(), big_chunk(b"COMM", &common), big_chunk(b"SSND", &sound)];
    big_chunk(b"FORM", &form.concat())
}

/// `description` is the flags, then the bytes and samples in a packet, the channels and the bits.
pub(crate) fn caf(codec: &[u8; 4], description: [u32; 5], data: &[u8]) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &(body.len() as u64).to_be_bytes(), body].concat();
    let rate = f64::from(RATE_HZ).to_be_bytes();
    let description = chunk(b"desc", &[&rate[..], codec, &big_words(&description)].concat());
    [&b"caff\0\x01\0\0"[..], &description, &chunk(b"data", &[&[0; 4], data].concat())].concat()
}

pub(crate) fn caf_16(samples: &[i16]) -> Vec<u8> {
    caf(b"lpcm", [0, 2, 1, 1, 16], &big(samples))
}

/// FLAC that stores whole blocks of 256 samples verbatim.
pub(crate) fn flac(samples: &[i16]) -> Vec<u8> {
    let blocks = samples.chunks_exact(256).map(|block| [vec![0x02], big(block)].concat());
    flac_file([1, 16], 0x08, samples.len(), blocks)
}

/// FLAC of 32 bits with one block of two constants, stored as the left and their difference.
pub(crate) fn wide_flac(left: i32, right: i32) -> Vec<u8> {
    let difference = (i64::from(left) - i64::from(right)) << 7;
    let block = [&[0][..], &left.to_be_bytes(), &[0], &difference.to_be_bytes()[3..]].concat();
    flac_file([2, 32], 0x8e, 256, [block].into_iter())
}

/// `layout` is the byte in which a frame gives its channels and bits.
fn flac_file(
    [channels, bits]: [u64; 2],
    layout: u8,
    len: usize,
    blocks: impl Iterator<Item = Vec<u8>>,
) -> Vec<u8> {
    let format = u64::from(RATE_HZ) << 44 | (channels - 1) << 41 | (bits - 1) << 36 | len as u64;
    let header = b"fLaC\x80\0\0\x22\x01\0\x01\0\0\0\0\0\0\0";
    let mut file = [&header[..], &format.to_be_bytes(), &[0; 16]].concat();
    for (number, block) in (0..).zip(blocks) {
        let mut frame = vec![0xff, 0xf8, 0x84, layout, number];
        frame.push((crc(&frame, 0x0700) >> 8) as u8);
        frame.extend(block);
        frame.extend(crc(&frame, 0x8005).to_be_bytes());
        file.extend(frame);
    }
    file
}

/// A narrower `polynomial` goes in the top bits, and its result comes out there.
fn crc(bytes: &[u8], polynomial: u16) -> u16 {
    let step = |crc: u16, _| (crc << 1) ^ ((crc >> 15) * polynomial);
    bytes.iter().fold(0, |crc, &byte| (0..8).fold(crc ^ (u16::from(byte) << 8), step))
}

/// One silent MP3 frame of 1152 samples, mono at 48 kHz.
pub(crate) fn mp3_frame(kbits_per_sec: usize) -> Vec<u8> {
    let rates = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
    let code = 1 + rates.iter().position(|&rate| rate == kbits_per_sec).unwrap() as u8;
    let mut frame = vec![0xff, 0xfb, code << 4 | 0x04, 0xc0];
    frame.resize(3 * kbits_per_sec, 0);
    frame
}

/// That many silent frames, after a frame whose LAME tag declares them with this delay and padding.
pub(crate) fn tagged_mp3(frames: u32, delay: u32, padding: u32) -> Vec<u8> {
    let counts = [&b"Info"[..], &big_words(&[1, frames])].concat();
    let tag = [&counts[..], b"Lavf", &[0; 16], &big_words(&[delay << 12 | padding])].concat();
    let mut first = mp3_frame(128);
    first[21..][..tag.len()].copy_from_slice(&tag);
    [first, mp3_frame(128).repeat(frames as usize)].concat()
}

/// An ID3v2 tag of nothing but padding.
pub(crate) fn id3v2() -> Vec<u8> {
    [&b"ID3\x04\0\0\0\0\x01\x02"[..], &[0; 130]].concat()
}

pub(crate) fn id3v1() -> Vec<u8> {
    [&b"TAG"[..], &[0; 125]].concat()
}

/// MP4 at 8 kHz that holds `packets` of AAC, and an edit list that skips `delay` samples.
pub(crate) fn m4a(packets: &[&[u8]], delay: u32) -> Vec<u8> {
    m4a_with(&[0x15, 0x88], packets, delay)
}

/// The same with another configuration of the decoder.
pub(crate) fn m4a_with(config: &[u8], packets: &[&[u8]], delay: u32) -> Vec<u8> {
    let boxed = |name: &[u8; 4], parts: &[&[u8]]| {
        let content = parts.concat();
        [&(content.len() as u32 + 8).to_be_bytes()[..], name, &content].concat()
    };
    let words = |name, words: &[u32]| boxed(name, &[&big_words(words)]);
    let start = boxed(b"ftyp", &[b"M4A \0\0\0\0"]);
    let (count, len) = (packets.len() as u32, 1024 * packets.len() as u32);

    let size = config.len() as u8;
    let decoder = [&[4, 15 + size, 0x40, 0x15][..], &[0; 11], &[5, size], config].concat();
    let descriptor = boxed(b"esds", &[&[0; 4], &[3, 23 + size, 0, 1, 0], &decoder, &[6, 1, 2]]);
    let entry = big_words(&[0, 1, 0, 0, 1 << 16 | 16, 0, RATE_HZ << 16]);
    let sizes: Vec<u32> = packets.iter().map(|packet| packet.len() as u32).collect();
    let table = [
        boxed(b"stsd", &[&big_words(&[0, 1]), &boxed(b"mp4a", &[&entry, &descriptor])]),
        words(b"stts", &[0, 1, count, 1024]),
        words(b"stsc", &[0, 1, 1, count, 1]),
        words(b"stsz", &[&[0, 0, count], &sizes[..]].concat()),
        words(b"stco", &[0, 1, start.len() as u32 + 8]),
    ];
    let media = [
        words(b"mdhd", &[0, 0, 0, RATE_HZ, len, 0]),
        boxed(b"hdlr", &[&[0; 8], b"soun", &[0; 13]]),
        boxed(b"minf", &[&words(b"smhd", &[0, 0]), &boxed(b"stbl", &[&table.concat()])]),
    ];
    let track = [
        boxed(b"tkhd", &[&big_words(&[0, 0, 0, 1]), &[0; 68]]),
        boxed(b"edts", &[&words(b"elst", &[0, 1, len - delay, delay, 1 << 16])]),
        boxed(b"mdia", &[&media.concat()]),
    ];
    let header = boxed(b"mvhd", &[&big_words(&[0, 0, 0, RATE_HZ, len - delay]), &[0; 80]]);
    let movie = boxed(b"moov", &[&header, &boxed(b"trak", &[&track.concat()])]);
    [start, boxed(b"mdat", packets), movie].concat()
}

/// An AAC packet of 1024 silent samples.
pub(crate) const SILENT_AAC: &[u8] = &[0x00, 0xc8, 0x00, 0x07];
