//! Files that are cut short or have lost a part.

use timbre_io::Warning;

use super::super::decode;
use super::{encoded, ours};

/// Each is written in pages, clusters or fragments of a tenth of a second.
const KINDS: [&str; 5] = [
    "-c:a libopus -page_duration 100000 a.opus",
    "-c:a libvorbis -page_duration 100000 a.ogg",
    "-c:a libopus -cluster_time_limit 100 a.webm",
    "-c:a libopus -cluster_time_limit 100 -live 1 -f webm -",
    "-c:a pcm_s16le a.w64",
];

#[test]
#[ignore = "needs ffmpeg"]
fn a_file_that_is_cut_short_gives_its_start_and_a_warning() {
    let fragments = "-c:a libopus -movflags empty_moov -frag_duration 1e5 -f mp4 -";
    for flags in KINDS.into_iter().chain([fragments, "-c:a libopus -movflags faststart a.mp4"]) {
        let file = encoded(2, 48e3, flags);
        let (whole, cut) = (ours(&file), ours(&file[..file.len() * 4 / 5]));
        let (whole, start) = (&whole.channels[0], &cut.channels[0]);
        assert!(whole.starts_with(start) && 3 * start.len() > whole.len(), "{flags}");
        assert!(
            matches!(cut.warnings[..], [Warning::Truncated { .. }]),
            "{flags}: {:?}",
            cut.warnings
        );
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn reading_goes_on_after_a_part_that_is_lost() {
    for flags in &KINDS[..4] {
        let mut file = encoded(2, 48e3, flags);
        let whole = ours(&file).channels[0].len();
        let at = file.len() * 2 / 3;
        file[at..at + 600].fill(0);
        let damaged = ours(&file);
        assert!(2 * damaged.channels[0].len() > whole && !damaged.warnings.is_empty(), "{flags}");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_chain_whose_last_link_is_only_begun_keeps_the_others() {
    for flags in &KINDS[..4] {
        let file = encoded(1, 48e3, flags);
        let joined = decode(&[&file, &file[..100]].concat()).unwrap();
        assert_eq!(joined.samples, decode(&file).unwrap().samples, "{flags}");
        assert!(matches!(joined.warnings[..], [Warning::Truncated { .. }]), "{flags}");
    }
}
