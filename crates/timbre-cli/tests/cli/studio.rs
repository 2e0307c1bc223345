//! `timbre studio` as a command. Its own crate tests the server and the pages.

use std::net::TcpListener;

use crate::{Desk, stderr};

#[test]
fn what_keeps_it_from_starting_is_named() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    for (flags, code, cause) in [
        (format!("--port {port}"), 1, format!("cannot listen on port {port}")),
        ("missing.wav".to_owned(), 1, "missing.wav: cannot read".to_owned()),
        ("--osc 9000".to_owned(), 2, "HOST:PORT".to_owned()),
    ] {
        let run = Desk::new().run(&format!("studio --no-open {flags}")).code(code).stdout("");
        assert!(stderr(&run).contains(&cause), "{}", stderr(&run));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn it_prints_its_address_first_and_opens_a_browser_there() {
    use std::io::{BufRead, BufReader};
    use std::os::unix::fs::PermissionsExt;
    use std::process::{Command, Stdio};
    use std::time::Duration;
    use std::{fs, thread};

    let desk = Desk::new();
    desk.put("xdg-open", b"#!/bin/sh\necho \"$1\" > opened");
    fs::set_permissions(desk.path("xdg-open"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_timbre"));
    command.arg("studio").current_dir(desk.path("")).env("PATH", desk.path(""));
    let (mut studio, mut line) = (command.stdout(Stdio::piped()).spawn().unwrap(), String::new());
    BufReader::new(studio.stdout.take().unwrap()).read_line(&mut line).unwrap();
    let opened = (0..3000).find_map(|_| {
        thread::sleep(Duration::from_millis(10));
        fs::read_to_string(desk.path("opened")).ok().filter(|text| text.ends_with('\n'))
    });
    studio.kill().and_then(|()| studio.wait()).unwrap();
    assert!(line.contains("http://127.0.0.1:") && line.ends_with(&opened.unwrap()), "{line}");
    assert_eq!(desk.names(""), ["opened", "xdg-open"]);
}
