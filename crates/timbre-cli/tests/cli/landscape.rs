//! `timbre design landscape`.

use std::net::{Ipv4Addr, UdpSocket};
use std::time::Duration;

use assert_cmd::assert::Assert;
use serde_json::json;
use timbre_bench::{RATE, tone};
use timbre_models::design::{Patch, synthesize};
use timbre_models::io;

use crate::{Desk, json_lines, number, stderr, stdout};

fn run(desk: &Desk, line: &str) -> Assert {
    desk.run(&format!("design landscape {line}"))
}

/// Takes of an outside engine, and `pads.json` with two of them placed by hand.
fn takes() -> Desk {
    let desk = Desk::new();
    for hz in [200, 205, 210, 1600, 1640, 1680] {
        desk.put_sound(&format!("takes/{hz}.wav"), &tone(hz.into())[..2000]);
        desk.put(&format!("takes/{hz}.json"), json!({"hz": hz}).to_string().as_bytes());
    }
    let line = "build takes/200.json takes/1600.wav --at -1,0 --at 2,0 --logarithmic hz";
    run(&desk, &format!("{line} -o pads.json")).success();
    desk
}

#[test]
fn a_landmark_sounds_as_its_preset_and_a_point_is_a_patch() {
    let desk = Desk::new();
    let listed = stdout(&run(&desk, "build wood drum glass -o l.json").success());
    let place = listed.lines().find_map(|line| line.strip_prefix("wood at ")).unwrap();
    let wood = synthesize(&Patch::preset("wood").unwrap(), RATE, &Default::default()).unwrap();
    for at in ["wood", place] {
        run(&desk, &format!("render l.json --at {at} -o out.wav")).success();
        assert!(desk.audio("out.wav").samples == wood);
    }
    let point = json_lines(&run(&desk, "point l.json --at 0,0 -o p.json --json").success());
    let patch: Patch = io::read_model(desk.path("p.json")).unwrap();
    assert_eq!(patch.resonator.frequency_hz, number(&point[0]["parameters"], "frequency_hz"));
    run(&desk, "build p.json wood --at 0,0 --at 1,1 -o again.json").success();
    run(&desk, "point again.json --at p -o same.json").success();
    assert!(desk.bytes("same.json") == desk.bytes("p.json"));
}

#[test]
fn variations_are_the_same_on_any_number_of_threads() {
    let desk = Desk::new();
    let line = "build wood --vary frequency_hz=200..2000 --vary exponent --variations 5 --count 3";
    for jobs in [1, 4] {
        let built = run(&desk, &format!("{line} --jobs {jobs} -o {jobs}.json")).success();
        assert_eq!(stdout(&built).lines().count(), 3);
    }
    assert!(desk.bytes("1.json") == desk.bytes("4.json"));
    assert!(stderr(&run(&desk, "build wood wood -o l.json").success()).contains("kept 1 of 2"));
}

#[test]
fn an_outside_engine_gets_landmarks_by_clustering_and_a_point_by_osc() {
    let desk = takes();
    let built = run(&desk, "build takes --count 2 -o l.json").success();
    assert_eq!(stdout(&built), "1640 at -1,0\n205 at 1,0\n");
    assert_eq!(stdout(&run(&desk, "point pads.json --at -5,3").success()), "hz=200\n");

    let engine = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    engine.set_read_timeout(Some(Duration::from_secs(10))).unwrap();
    let send = format!("send pads.json --at 0,0 --to {}", engine.local_addr().unwrap());
    assert!(stderr(&run(&desk, &format!("{send} --prefix s")).code(2)).contains("no OSC address"));
    run(&desk, &format!("{send} --prefix /s")).success();
    let mut bytes = [0; 64];
    let len = engine.recv(&mut bytes).unwrap();
    assert!(bytes[..len].ends_with(&[b"/s/hz\0\0\0,f\0\0", &400f32.to_be_bytes()[..]].concat()));
}

#[test]
fn names_stay_text_in_a_plot() {
    let desk = takes();
    desk.edit("pads.json", "/landmarks/0/name", json!("<b>&\u{1}\u{ffff}"));
    desk.run("plot edited -o l.svg").success();
    let svg = String::from_utf8(desk.bytes("l.svg")).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let has =
        |part| document.descendants().any(|node| node.text().is_some_and(|t| t.contains(part)));
    assert!(has("<b>&") && has("1600"));
}

#[test]
fn mistakes_are_named() {
    let desk = takes();
    desk.put_sound("alone.wav", &[0.0]).put("list.json", b"[1]");
    desk.edit("pads.json", "/landmarks/1/name", json!("200"));
    for (line, exit, cause) in [
        ("build wood glass --at 0,0 -o x.json", 2, "2 sources"),
        ("build wood glass --at 0,0 --at 0,0 -o x.json", 1, "both lie at"),
        ("build wood squeak -o x.json", 1, "differ in kind"),
        ("build oak -o x.json", 1, "no preset"),
        ("build wood --count 0 -o x.json", 2, "count"),
        ("build wood --vary roughness -o x.json", 2, "friction"),
        ("build wood --vary gain --variations 99999 -o x.json", 2, "1024"),
        ("build alone.wav -o x.json", 1, "beside it"),
        ("build list.json -o x.json", 1, "expected a patch"),
        ("build takes/200.json -o x.json", 1, "no sound"),
        ("build takes/200.json --logarithmic khz -o x.json", 1, "\"khz\" is logarithmic"),
        ("build takes -o takes/200.json", 1, "replace an input"),
        ("point pads.json --at nowhere", 2, "no landmark"),
        ("point edited --at 200", 2, "several landmarks"),
        ("point pads.json --at 1e99,0", 2, "x is"),
        ("point pads.json --at 0,0 -o pads.json", 1, "replace an input"),
        ("render pads.json --at 0,0 -o x.wav", 1, "no patches"),
        ("send pads.json --at 0,0", 2, "--to"),
        ("send pads.json --at 0,0 --to 9000", 2, "HOST:PORT"),
    ] {
        let refusal = stderr(&run(&desk, line).code(exit));
        assert!(refusal.contains(cause) && !desk.path("x.json").exists(), "{line}: {refusal}");
    }
}
