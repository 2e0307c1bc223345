//! Which files are read, and what they become.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use timbre_studio::{Options, Studio};

use crate::{Client, wav};

fn write(folder: &Path, files: &[(&str, &[u8])]) {
    for (name, bytes) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), bytes).unwrap();
    }
}

/// For each item, its name followed by the names of its members.
fn names(client: &Client) -> Vec<String> {
    let line = |item: &Value| {
        let all = [item].into_iter().chain(item["members"].as_array().unwrap());
        all.map(|one| one["name"].as_str().unwrap()).collect::<Vec<_>>().join(", ")
    };
    client.items().iter().map(line).collect()
}

#[test]
fn the_command_line_and_a_drop_give_the_same_items() {
    let (folder, sound) = (tempfile::tempdir().unwrap(), &wav(0.1)[..]);
    let files = [
        ("a.wav", sound),
        ("b.take", sound),
        ("notes/low/c.WAV", sound),
        ("notes/d.wav", sound),
        ("notes/read me.txt", b"Hello"),
    ];
    write(folder.path(), &files);
    let named =
        Client::start(["a.wav", "b.take", "notes"].map(|name| folder.path().join(name)).into());
    assert_eq!(names(&named), ["a.wav and 1 more, a.wav, b.take", "notes, d.wav, low/c.WAV"]);
    let dropped = Client::start(vec![]);
    dropped.drop_files(&[0, 1, 3, 2, 4].map(|index| files[index])).unwrap();
    assert_eq!(names(&dropped), names(&named));
}

#[test]
fn a_library_reaches_no_file_that_was_not_given() {
    let (folder, sound) = (tempfile::tempdir().unwrap(), &wav(0.1)[..]);
    let outside = folder.path().join("outside.wav");
    let text = format!(
        "<region> sample=a.wav key=1 <region> sample=b.wav key=2 \
         <region> sample=../outside.wav key=3 <region> sample={} key=4",
        outside.display()
    );
    let library = [("lib/lib.sfz", text.as_bytes()), ("lib/a.wav", sound), ("lib/b.wav", sound)];
    write(folder.path(), &library);
    write(folder.path(), &[("outside.wav", sound), ("secret.txt", b"<region> sample=outside.wav")]);

    let client = Client::start(vec![folder.path().join("lib")]);
    client.drop_files(&library).unwrap();
    assert_eq!(names(&client), ["lib.sfz, a.wav, b.wav"; 2]);
    let include = format!("#include \"{}\"", folder.path().join("secret.txt").display());
    assert!(
        client.drop_files(&[("x.sfz", include.as_bytes())]).unwrap_err().contains("is not there")
    );

    // An SFZ file on the command line gives access to every file that it names.
    let named = Client::start(vec![folder.path().join("lib/lib.sfz")]);
    assert!(names(&named)[0].starts_with("lib.sfz, a.wav, b.wav, outside.wav"));
}

#[test]
fn a_path_that_holds_nothing_usable_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let search = br#"{"format": "timbre/search", "version": 1}"#;
    write(folder.path(), &[("text.wav", b"Hello"), ("docs/a.txt", b"Hello"), ("s.json", search)]);
    for (name, cause) in [
        ("missing.wav", "cannot read"),
        ("text.wav", "text.wav: "),
        ("docs", "holds no audio files"),
        ("s.json", "no page opens"),
    ] {
        let options = Options { paths: vec![folder.path().join(name)], ..Options::default() };
        let error = format!("{:#}", Studio::bind(options).unwrap_err());
        assert!(error.contains(name) && error.contains(cause), "{error}");
    }
}

#[test]
fn a_long_recording_is_cut_for_the_sound_page_and_is_no_note() {
    let client = Client::start(vec![]);
    let id = client.drop_files(&[("long.wav", &wav(61.0))]).unwrap()[0].clone();
    assert_eq!(client.job("sound/open", &id, &[]).unwrap()["isCut"], true);
    let choice = json!({"source": id, "toward": null, "keepsRecordings": true});
    let error = client.job("instrument/build", &choice, &[]).unwrap_err();
    assert_eq!(
        error,
        "no file holds one pitched note; long.wav: it is longer than the limit of 60 s"
    );
}
