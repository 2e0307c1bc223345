//! Parameters to an outside engine, as Open Sound Control over UDP.

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};

use rosc::{OscBundle, OscMessage, OscPacket, OscTime, OscType};
use timbre_core::{Error, ErrorKind, check};

use super::model::MAX_VALUE;

/// The time tag that OSC reserves for "at once".
const IMMEDIATELY: OscTime = OscTime { seconds: 0, fractional: 1 };

/// What one UDP datagram holds.
const MAX_BYTES: usize = 65_507;

/// Sends parameters to a synthesis engine that listens for Open Sound Control (OSC) over UDP. It
/// needs the `osc` feature.
///
/// Each set goes out as one bundle, to be applied at once. Each parameter is a message to
/// `<prefix>/<name>` with one 32-bit float. UDP does not tell whether anything arrived.
#[derive(Debug)]
pub struct OscSender {
    socket: UdpSocket,
    engine: SocketAddr,
    prefix: String,
}

impl OscSender {
    /// Opens a socket for sending to `engine`. The `prefix` is a path such as `/synth/1`, or `/`.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) if the prefix is not an OSC address, and
    /// [`Io`](ErrorKind::Io) if no socket can be opened.
    pub fn new(engine: SocketAddr, prefix: &str) -> Result<Self, Error> {
        let prefix = prefix.strip_suffix('/').unwrap_or(prefix).to_owned();
        if !prefix.is_empty() {
            check_address(&prefix)?;
        }
        // Bind to loopback for an engine on this machine, so that no port is opened to the network.
        let local: IpAddr = match (engine.is_ipv4(), engine.ip().is_loopback()) {
            (true, true) => Ipv4Addr::LOCALHOST.into(),
            (true, false) => Ipv4Addr::UNSPECIFIED.into(),
            (false, true) => Ipv6Addr::LOCALHOST.into(),
            (false, false) => Ipv6Addr::UNSPECIFIED.into(),
        };
        let socket = UdpSocket::bind((local, 0))
            .map_err(|error| cannot_send(engine, &error).caused_by(error))?;
        Ok(Self { socket, engine, prefix })
    }

    /// Sends `parameters`, such as those of [`parameters_at`](super::Interpolator::parameters_at).
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) if a name cannot stand in an OSC address or a
    /// value passes ±10³⁰, [`TooLarge`](ErrorKind::TooLarge) if the bundle does not fit a
    /// datagram, and [`Io`](ErrorKind::Io) if the system does not take it.
    pub fn send(&self, parameters: &BTreeMap<String, f64>) -> Result<(), Error> {
        let message = |(name, &value): (&String, &f64)| {
            let addr = format!("{}/{name}", self.prefix);
            check_address(&addr)?;
            check::option(name, value, -MAX_VALUE..=MAX_VALUE)?;
            Ok(OscPacket::Message(OscMessage { addr, args: vec![OscType::Float(value as f32)] }))
        };
        let content = parameters.iter().map(message).collect::<Result<_, Error>>()?;
        let bundle = OscPacket::Bundle(OscBundle { timetag: IMMEDIATELY, content });
        let bytes =
            rosc::encoder::encode(&bundle).map_err(|error| cannot_send(self.engine, &error))?;
        if bytes.len() > MAX_BYTES {
            let message =
                format!("the OSC bundle is {} bytes; the UDP limit is {MAX_BYTES}", bytes.len());
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        self.socket
            .send_to(&bytes, self.engine)
            .map_err(|error| cannot_send(self.engine, &error).caused_by(error))?;
        Ok(())
    }
}

/// Refuses an address that an engine would take for a wildcard pattern, or could not read at all.
/// The encoder of `rosc` checks nothing, and would write any address.
fn check_address(address: &str) -> Result<(), Error> {
    rosc::address::verify_address(address).map_err(|_| {
        let rule = "each part must follow a /, and be ASCII with no space and none of #*,?[]{}";
        Error::new(ErrorKind::InvalidOption, format!("{address:?} is no OSC address; {rule}"))
    })
}

fn cannot_send(engine: SocketAddr, cause: &dyn std::error::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot send to {engine}: {cause}"))
}
