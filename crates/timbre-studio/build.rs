//! Lists the files below `web/`, so that they can be embedded in the program unchanged.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=web");
    let mut entries = Vec::new();
    list(Path::new("web"), "", &mut entries)?;
    entries.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("assets.rs"), format!("&[{}]", entries.concat()))
}

fn list(folder: &Path, prefix: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            list(&entry.path(), &format!("{name}/"), entries)?;
        } else {
            let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/web/", {name:?})"#);
            entries.push(format!("({name:?}, include_bytes!({path})),"));
        }
    }
    Ok(())
}
