//! OSC, to a loopback socket that each test opens for itself.

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, UdpSocket};
use std::time::Duration;

use super::refused;
use crate::ErrorKind::{InvalidOption, TooLarge};
use crate::landscape::OscSender;

fn engine() -> UdpSocket {
    let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(10))).unwrap();
    socket
}

fn receive(engine: &UdpSocket) -> Vec<u8> {
    let mut bytes = [0; 256];
    let len = engine.recv(&mut bytes).unwrap();
    bytes[..len].to_vec()
}

fn one(name: &str, value: f64) -> BTreeMap<String, f64> {
    BTreeMap::from([(name.to_owned(), value)])
}

#[test]
fn the_bytes_are_those_of_the_standard() {
    let engine = engine();
    let sender = OscSender::new(engine.local_addr().unwrap(), "/s/").unwrap();
    sender.send(&one("a", 1.0).into_iter().chain(one("b/c", -2.0)).collect()).unwrap();
    let expected: [&[u8]; 3] = [
        b"#bundle\0\0\0\0\0\0\0\0\x01",
        b"\0\0\0\x10/s/a\0\0\0\0,f\0\0\x3f\x80\0\0",
        b"\0\0\0\x10/s/b/c\0\0,f\0\0\xc0\0\0\0",
    ];
    assert_eq!(receive(&engine), expected.concat());
}

#[test]
fn what_is_refused_is_not_sent() {
    let engine = engine();
    let address = engine.local_addr().unwrap();
    for prefix in ["synth", "/a//b", "/*"] {
        refused(OscSender::new(address, prefix), InvalidOption, "no OSC address");
    }
    let sender = OscSender::new(address, "/").unwrap();
    for name in ["", "two words", "é", "a\0"] {
        refused(sender.send(&one(name, 1.0)), InvalidOption, "no OSC address");
    }
    refused(sender.send(&one("a", f64::NAN)), InvalidOption, "a is NaN");
    refused(sender.send(&one(&"a".repeat(70_000), 1.0)), TooLarge, "65507");
    sender.send(&one("ok", 0.0)).unwrap();
    assert!(receive(&engine).ends_with(b"/ok\0,f\0\0\0\0\0\0"));
}
