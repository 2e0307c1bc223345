//! The address of an external synthesiser that listens for Open Sound Control (OSC).

use std::net::{SocketAddr, ToSocketAddrs};
use std::num::NonZeroU16;

use anyhow::{Context, Result};
use timbre_models::design::landscape::OscSender;

use crate::args::blame_flags;

pub(crate) fn host_and_port(text: &str) -> Result<String, &'static str> {
    let is_whole =
        |(host, port): (&str, &str)| !host.is_empty() && port.parse::<NonZeroU16>().is_ok();
    let whole = text.rsplit_once(':').is_some_and(is_whole).then(|| text.to_owned());
    whole.ok_or("expected HOST:PORT, with a port from 1 to 65535")
}

pub(crate) fn sender(to: &str, prefix: &str) -> Result<OscSender> {
    let found = to.to_socket_addrs().with_context(|| to.to_owned())?;
    // A host name may have both IPv4 and IPv6 addresses, and most synthesisers listen only on IPv4.
    let engine = found.min_by_key(SocketAddr::is_ipv6);
    let engine = engine.with_context(|| format!("{to}: the host has no address"))?;
    OscSender::new(engine, prefix).map_err(blame_flags)
}
