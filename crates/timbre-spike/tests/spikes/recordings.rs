//! Real sounds.

use timbre_bench::figures::assert_published;
use timbre_bench::{corpus, signal_to_error_db};
use timbre_spike::{Code, analyze, distance_matrix};

/// The first second of a recording, and its code.
fn encode(path: &std::path::Path) -> (Vec<f32>, Code) {
    let audio = timbre_io::read_audio(path, &Default::default()).unwrap();
    let second = &audio.samples[..audio.samples.len().min(audio.sample_rate_hz as usize)];
    (second.to_vec(), analyze(second, audio.sample_rate_hz, &Default::default()).unwrap())
}

/// The published signal-to-noise ratios are also those of the exhaustive pursuit in
/// `benches/peers/spikes.py`.
#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn it_codes_as_well_as_an_exhaustive_pursuit() {
    for (name, row) in [
        ("impacts/knock/knock_05.flac", "A knock"),
        ("impacts/steel-pan/steel-pan_05.flac", "A steel pan"),
        ("sounds/speech-female.wav", "Speech"),
    ] {
        let (sound, code) = encode(&corpus(name));
        let found_db =
            signal_to_error_db(&sound, &crate::play(&code, code.sample_rate_hz.unwrap()));
        assert_published(&format!("| {row} | {{}} dB"), &[found_db], 0.05);
    }
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn the_nearest_hit_is_of_the_same_object() {
    let list = |folder| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let hits: Vec<_> = list(corpus("impacts")).flat_map(list).collect();
    let codes: Vec<Code> = hits.iter().map(|path| encode(path).1).collect();
    let matrix = distance_matrix(&codes, &Default::default()).unwrap();
    let is_right = |&hit: &usize| {
        let others = (0..hits.len()).filter(|&other| other != hit);
        let nearest = others.min_by(|&a, &b| matrix[hit][a].total_cmp(&matrix[hit][b])).unwrap();
        hits[nearest].parent() == hits[hit].parent()
    };
    let right = (0..hits.len()).filter(is_right).count();
    assert_published("For {} of the {} hits", &[right as f64, hits.len() as f64], 0.0);
}
