//! Paths, permissions and safe writing.

use std::fs;

use timbre_core::ErrorKind;
use timbre_io::{ReadOptions, list_folder, read_audio, read_partials, write_file};

#[test]
fn errors_start_with_the_path_and_name_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let empty = folder.path().join("empty");
    fs::write(&empty, "").unwrap();
    for (path, kind, cause) in [
        (folder.path().join("missing"), ErrorKind::Io, "cannot read"),
        (folder.path().to_owned(), ErrorKind::Io, "directory"),
        (empty, ErrorKind::Format, "is empty"),
    ] {
        let audio_error = read_audio(&path, &ReadOptions::default()).unwrap_err();
        for error in [audio_error, read_partials(&path).unwrap_err()] {
            let message = error.to_string();
            assert_eq!(error.kind(), kind);
            assert!(message.starts_with(&format!("{}: ", path.display())), "{message}");
            assert!(message.contains(cause), "{message}");
        }
    }
}

#[test]
fn a_file_is_replaced_and_nothing_is_left_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    write_file(&path, b"the old content").unwrap();
    write_file(&path, b"new").unwrap();
    assert_eq!(fs::read(path).unwrap(), b"new");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn what_cannot_be_written_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let protected = folder.path().join("protected");
    fs::write(&protected, "old").unwrap();
    let mut permissions = fs::metadata(&protected).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&protected, permissions).unwrap();

    for path in [&protected, &folder.path().join("missing/out"), folder.path()] {
        let error = write_file(path, b"new").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io);
        assert!(error.to_string().starts_with(&format!("{}: cannot write", path.display())));
    }
    assert_eq!(fs::read(protected).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    use std::path::Path;
    use std::process::Command;

    use super::*;

    #[test]
    fn a_new_file_has_ordinary_permissions_and_an_old_one_keeps_its_own() {
        let folder = tempfile::tempdir().unwrap();
        let (ours, ordinary) = (folder.path().join("ours"), folder.path().join("ordinary"));
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        fs::write(&ordinary, "").unwrap();
        write_file(&ours, b"").unwrap();
        assert_eq!(mode(&ours), mode(&ordinary));

        fs::set_permissions(&ours, fs::Permissions::from_mode(0o640)).unwrap();
        write_file(&ours, b"").unwrap();
        assert_eq!(mode(&ours), 0o640);
    }

    #[test]
    fn a_link_is_followed_whether_or_not_its_target_exists() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("link");
        symlink("target", &link).unwrap();
        for content in [b"one", b"two"] {
            write_file(&link, content).unwrap();
            assert!(link.is_symlink());
            assert_eq!(fs::read(folder.path().join("target")).unwrap(), content);
        }
    }

    #[test]
    fn a_pipe_is_written_in_place() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let reader = std::thread::spawn({
            let pipe = pipe.clone();
            || fs::read(pipe).unwrap()
        });
        write_file(&pipe, b"through").unwrap();
        assert!(fs::metadata(&pipe).unwrap().file_type().is_fifo());
        assert_eq!(reader.join().unwrap(), b"through");
    }
}

#[test]
fn a_folder_is_listed_in_order_without_its_hidden_files() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["b.wav", "a/z.txt", "a/.hidden", ".git/config", "c/d/e.wav"] {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "").unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path(), folder.path().join("c/circle")).unwrap();
    let listed: Vec<_> = list_folder(folder.path()).map(Result::unwrap).collect();
    assert_eq!(listed, ["a/z.txt", "b.wav", "c/d/e.wav"].map(|name| folder.path().join(name)));

    for no_folder in ["missing", "b.wav"] {
        let listed: Vec<_> = list_folder(folder.path().join(no_folder)).collect();
        assert!(matches!(&listed[..], [Err(error)] if error.to_string().contains(no_folder)));
    }
}
