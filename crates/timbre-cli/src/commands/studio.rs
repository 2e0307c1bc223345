//! `timbre studio`.

use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};
use std::thread;

use anyhow::Result;
use timbre_studio::{Options, Studio};

use crate::args::Common;
use crate::{console, osc};

/// See, hear and change sounds in your browser
///
/// It starts a web server that only this machine can reach, and opens its page. Ctrl-C stops
/// it.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre studio
  timbre studio flute.mp3 piano/ --port 8000")]
pub(crate) struct Args {
    /// Recordings, models, SFZ sample libraries and folders to start with. More can be dropped on
    /// the page
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The port to listen on, at 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,

    /// Only print the address, and open no browser
    #[arg(long)]
    no_open: bool,

    /// As you move over a landscape (a map of sounds), send its parameters to the synthesiser at
    /// this address, as Open Sound Control (OSC) messages
    #[arg(long, value_name = "HOST:PORT", value_parser = osc::host_and_port)]
    osc: Option<String>,

    /// The start of each message's OSC address, before the parameter's /NAME
    #[arg(long, value_name = "PATH", default_value = "/", requires = "osc")]
    osc_prefix: String,
}

pub(crate) fn run(args: Args, common: &Common) -> Result<ExitCode> {
    let osc = args.osc.map(|to| osc::sender(&to, &args.osc_prefix)).transpose()?;
    let studio = Studio::bind(Options { paths: args.paths, port: args.port.unwrap_or(0), osc })?;
    let (address, quiet) = (studio.address(), common.quiet);
    let _ = console::print(&format!("The studio is at {address}\nCtrl-C stops it.\n"))?;
    studio.warnings().iter().filter(|_| !quiet).for_each(|text| console::warning(text));
    if !args.no_open {
        // On a thread of its own, as the opening program may not return until the browser closes.
        thread::spawn(move || {
            if !open_browser(&address) && !quiet {
                console::warning("no browser could be opened; paste the address into one");
            }
        });
    }
    studio.serve()
}

fn open_browser(address: &str) -> bool {
    let (opener, flags): (_, &[&str]) = match std::env::consts::OS {
        "macos" => ("open", &[]),
        "windows" => ("rundll32", &["url.dll,FileProtocolHandler"]),
        _ => ("xdg-open", &[]),
    };
    let mut command = Command::new(opener);
    command
        .args(flags)
        .arg(address)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command.status().is_ok_and(|status| status.success())
}
