//! What we write, as ffmpeg reads it.

use timbre_io::{Encoding, WavOptions, write_audio_channels};

use super::{ffmpeg, ours, source};

#[test]
#[ignore = "needs ffmpeg"]
fn our_flac_holds_the_samples_of_our_wav() {
    let folder = tempfile::tempdir().unwrap();
    for (count, rate_hz, encoding) in [
        (1, 8e3, Encoding::Int16),
        (2, 44_100.0, Encoding::Int24),
        (6, 12_345.0, Encoding::Int16),
        (8, 192e3, Encoding::Int24),
    ] {
        let sound = ours(&source(count, rate_hz));
        let options = WavOptions::default().encoding(encoding).dither(true);
        let [flac, wav] = ["a.flac", "a.wav"].map(|name| {
            let path = folder.path().join(name);
            write_audio_channels(&path, &sound.channels, rate_hz, &options).unwrap();
            std::fs::read(path).unwrap()
        });
        let strict = "-xerror -err_detect crccheck+explode";
        assert!(ours(&ffmpeg(&flac, [strict, "-c:a pcm_f32le out.wav"])) == ours(&wav));
    }
}
