//! Copies the plug-in, which cargo has just built beside this program, to where hosts look for it.
//!
//! Given a folder as its argument, it installs the plug-in there instead.

use std::env::{self, consts};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use timbre_models::io;

const MAC_INFO: &str = concat!(
    r#"<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0"><dict>
<key>CFBundleExecutable</key><string>timbre</string>
<key>CFBundleIdentifier</key><string>timbre-models.instrument</string>
<key>CFBundleName</key><string>timbre</string>
<key>CFBundlePackageType</key><string>BNDL</string>
<key>CFBundleVersion</key><string>"#,
    env!("CARGO_PKG_VERSION"),
    "</string>\n</dict></plist>\n"
);

fn main() -> Result<()> {
    let name = format!("{}timbre_clap{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
    let library = io::read_file(env::current_exe()?.with_file_name("deps").join(name))?;
    let kinds: &[&str] = if cfg!(feature = "vst3") { &["clap", "vst3"] } else { &["clap"] };
    for kind in kinds {
        let folder = env::args_os().nth(1).map(PathBuf::from).or_else(|| usual_folder(kind));
        let plugin = folder
            .context("cannot find your home folder; name a folder to install into")?
            .join(format!("timbre.{kind}"));
        let contents = plugin.join("Contents");
        let arch = if consts::OS == "windows" && consts::ARCH == "aarch64" {
            "arm64"
        } else {
            consts::ARCH
        };
        match (consts::OS, *kind) {
            ("macos", _) => {
                write(&contents.join("Info.plist"), MAC_INFO.as_bytes())?;
                write(&contents.join("MacOS/timbre"), &library)?;
            }
            (_, "clap") => write(&plugin, &library)?,
            ("windows", _) => write(&contents.join(format!("{arch}-win/timbre.vst3")), &library)?,
            _ => write(&contents.join(format!("{arch}-linux/timbre.so")), &library)?,
        }
        println!("Installed {}", plugin.display());
    }
    Ok(())
}

/// The per-user plug-in folder, which needs no administrator's rights.
fn usual_folder(kind: &str) -> Option<PathBuf> {
    Some(match consts::OS {
        "macos" => env::home_dir()?.join("Library/Audio/Plug-Ins").join(kind.to_uppercase()),
        "windows" => Path::new(&env::var_os("LOCALAPPDATA")?)
            .join("Programs/Common")
            .join(kind.to_uppercase()),
        _ => env::home_dir()?.join(format!(".{kind}")),
    })
}

/// The file is replaced, not overwritten in place, so that a host which has it loaded keeps
/// running.
fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    Ok(io::write_file(path, bytes)?)
}
