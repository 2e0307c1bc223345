//! SFZ files, as libraries write them.

use std::fs;

use proptest::{collection::vec, prelude::*};
use tempfile::TempDir;
use timbre_io::{ErrorKind, Region, Zone, decode_sfz, decode_sfz_among, encode_sfz, read_sfz};

const LIBRARY: &str = "\
// A comment with sample=no.wav
<control> default_path=Samples\\ set_cc64=0
#define $KEY c#4
#define $KEY2 72
<global> ampeg_release=0.5 volume=-3
<master> sw_last=24 sw_label=Sus tain
<group> hivel=63 /* over
two lines */ seq_length=2 cutoff=300
<region> sample=Flûte $KEY.wav key=$KEY tune=-34 seq_position=1 loop_start=10 loop_end=19
<region> seq_position=2 key=$KEY offset=5 end=99 sample=b.wav<region>sample=c.wav pitch_keycenter=$KEY2 transpose=12
#include \"More\\release.txt\"
";

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn library() -> TempDir {
    let release = "<group> trigger=release\n<region> key=60 sample=gone.wav";
    let samples =
        ["samples/flûte C#4.wav", "samples/B.WAV", "samples/c.wav"].map(|name| (name, ""));
    folder(&[&samples[..], &[("main.sfz", LIBRARY), ("more/release.txt", release)]].concat())
}

fn refusal(files: &[(&str, &str)]) -> String {
    read_sfz(folder(files).path().join(files[0].0)).unwrap_err().to_string()
}

#[test]
fn regions_inherit_and_find_their_files() {
    let library = library();
    let [a, b, c, off] = &read_sfz(library.path().join("main.sfz")).unwrap()[..] else { panic!() };
    let mut zone = Zone::default();
    (zone.pitch, zone.keys, zone.velocities) = (Some(61.34), 61..=61, Some(1..=63));
    (zone.class, zone.gain_db) = (Some("Sus tain".into()), -3.0);
    (zone.looped, zone.release_secs) = (Some(10..20), Some(0.5));
    assert_eq!(a.zone, zone);
    assert!(a.path.ends_with("samples/flûte C#4.wav") && b.path.ends_with("samples/B.WAV"));
    assert_eq!((&b.zone.span, c.zone.pitch), (&(5..100), Some(60.0)));
    assert!([a, b, c].iter().all(|region| !region.missing && region.unplayed.is_none()));
    assert!(off.missing && off.zone.key_off && off.place.ends_with("release.txt: line 2"));
    assert_eq!(off.zone.velocities, Some(1..=127));
}

#[test]
fn any_encoding_line_ending_or_letter_case_reads_the_same() {
    let library = library();
    let read = |bytes: &[u8]| {
        let mut regions = decode_sfz(bytes, library.path().join("main.sfz")).unwrap();
        regions.iter_mut().for_each(|region| region.zone.class = None);
        regions
            .into_iter()
            .map(|r| (r.zone, r.place, (!r.missing).then_some(r.path)))
            .collect::<Vec<_>>()
    };
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{LIBRARY}").encode_utf16().flat_map(unit).collect()
    };
    let saved: [Vec<u8>; 7] = [
        LIBRARY.replace('\n', "\r\n").into(),
        LIBRARY.replace('\n', "\r").into(),
        format!("\u{feff}{LIBRARY}\u{1a}").into(),
        LIBRARY.to_uppercase().into(),
        LIBRARY.chars().map(|c| c as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    saved.iter().for_each(|bytes| assert_eq!(read(bytes), read(LIBRARY.as_bytes())));
}

#[test]
fn what_no_key_plays_says_why() {
    let text = "<region> sample=a key=60 <region> sample=b key=60 <region> sample=*sine key=61
        <region> sample=c locc64=64 <region> sample=d on_locc64=1 <region> sample=e pitch_keytrack=0
        <region> sample=a key=60 hivel=9";
    let regions = decode_sfz(text.as_bytes(), "a.sfz").unwrap();
    let reasons = regions.iter().map(|region| region.unplayed.unwrap_or("played"));
    let expected = ["played", "microphone", "generates", "pedal", "no key", "same noise"];
    assert_eq!(
        reasons.zip(expected).filter(|(reason, word)| reason.contains(word)).count(),
        regions.len()
    );
}

#[test]
fn mistakes_name_the_file_and_line() {
    let circle = refusal(&[("a.sfz", "#include \"b.sfz\""), ("b.sfz", "\n#include \"A.sfz\"")]);
    assert!(circle.contains("b.sfz: line 2") && circle.contains("includes itself"), "{circle}");
    assert!(
        refusal(&[("a.sfz", "\n\n#include \"b\"")])
            .contains("a.sfz: line 3: the include \"b\" is not")
    );
    assert!(
        refusal(&[("a.sfz", "<group>\nkey=h4\n<region> sample=x")])
            .contains("a.sfz: line 2: lokey is \"h4\"")
    );
    assert!(refusal(&[("a.sfz", "RIFF")]).contains("no <region>"));
}

#[test]
fn text_that_multiplies_is_refused() {
    let doubling: String =
        (0..60).map(|i| format!("#define $v{}_ $v{i}_$v{i}_\n", i + 1)).collect();
    assert_eq!(decode_sfz(doubling.as_bytes(), "a.sfz").unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn a_path_that_would_be_read_as_opcodes_is_not_written() {
    for path in ["a volume=9.wav", "a\n<region>", "/a.wav", "$a.wav", ""] {
        assert!(encode_sfz(&[Region::new(path, Zone::default())]).is_err(), "{path}");
    }
}

proptest! {
    #![proptest_config(timbre_bench::seeded(256))]

    #[test]
    fn a_written_zone_comes_back(
        (cents, key, velocity, key_off) in (0..12_700i32, 0..128u8, 1..128u8, any::<bool>()),
        (start, len, decibels) in (0usize..9999, 1usize..9999, -100..40i32),
    ) {
        let mut zone = Zone::default();
        (zone.keys, zone.velocities, zone.key_off) = (key..=127, Some(1..=velocity), key_off);
        (zone.span, zone.looped) = (start..start + len, Some(len..start + len + 1));
        (zone.pitch, zone.gain_db, zone.release_secs) = (Some(f64::from(cents) / 100.0), decibels.into(), Some(0.25));
        let text = encode_sfz(&[Region::new("a b/c#.wav", zone.clone())]).unwrap();
        let mut found = decode_sfz(text.as_bytes(), "x.sfz").unwrap().remove(0);
        prop_assert!((found.zone.pitch.take().unwrap() - zone.pitch.take().unwrap()).abs() < 1e-9);
        prop_assert_eq!((found.zone, found.path.to_str()), (zone, Some("a b/c#.wav")));
    }

    #[test]
    fn any_words_give_zones_in_range_or_an_error(words in vec(
        "<region>|<group>|<|sample=é|key=|tune=|end=|lovel=|loop_end=|-1|1e99|c♯|9|\\$a|#define|#include|\"|/\\*|//|\n| ",
        0..40,
    )) {
        for region in decode_sfz(words.concat().as_bytes(), "none/a.sfz").unwrap_or_default() {
            prop_assert!(region.zone.pitch.is_none_or(|pitch| (0.0..=127.0).contains(&pitch)));
            prop_assert!(*region.zone.keys.end() <= 127 && region.zone.gain_db.is_finite());
        }
    }
}

#[test]
fn a_library_in_memory_reads_as_it_does_on_disk_and_sees_no_other_file() {
    let more = "<region> sample=C.WAV trigger=release";
    let files = [("more/Release.txt", more), ("samples/b.wav", ""), ("samples/c.wav", "")];
    let folder = folder(&files);
    let (sfz, paths) = (folder.path().join("a.sfz"), files.map(|file| folder.path().join(file.0)));
    let given: Vec<_> = paths.iter().zip(files).map(|(p, f)| (&**p, f.1.as_bytes())).collect();
    let among = |given| decode_sfz_among(LIBRARY.as_bytes(), &sfz, given);
    assert_eq!(among(&given).unwrap(), decode_sfz(LIBRARY.as_bytes(), &sfz).unwrap());

    assert!(among(&given[..1]).unwrap().iter().all(|region| region.missing));
    assert!(among(&given[1..]).unwrap_err().to_string().contains("is not there"));
    let circle = [(&*paths[0], &b"#include \"more/../MORE/release.txt\""[..])];
    assert!(among(&circle).unwrap_err().to_string().contains("includes itself"));
}
