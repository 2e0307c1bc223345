//! The small part of HTTP/1.1 that our page needs, with a limit on every read.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

use tungstenite::WebSocket;
use tungstenite::handshake::derive_accept_key;
use tungstenite::protocol::{Role, WebSocketConfig};

use crate::limits;

/// Generous, as browsers also send the cookies of every other server on this machine.
const MAX_HEAD_BYTES: usize = 64 << 10;
const MAX_HEADERS: usize = 100;

/// A landscape is the largest thing that the page sends over its WebSocket.
const MAX_MESSAGE_BYTES: usize = 32 << 20;

/// The timeout for receiving a request's whole head, and for any other read or write.
const PATIENCE: Duration = Duration::from_secs(10);

/// The headers that go with every response.
const HEADERS: &str = "\
    Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'\r\n\
    Cross-Origin-Opener-Policy: same-origin\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    Referrer-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Cache-Control: no-store\r\n\
    Connection: close\r\n";

pub(super) struct Request {
    pub(super) method: String,
    pub(super) target: String,
    /// Their names are in lower case.
    headers: Vec<(String, String)>,
    /// What was read beyond the head.
    rest: Vec<u8>,
}

impl Request {
    pub(super) fn read(mut stream: &TcpStream) -> Result<Self, Refusal> {
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        let (mut bytes, mut len, started) = (vec![0; MAX_HEAD_BYTES], 0, Instant::now());
        loop {
            match stream.read(&mut bytes[len..])? {
                count if count > 0 && started.elapsed() < PATIENCE => len += count,
                _ => return Err(Refusal::DAMAGED),
            }
            let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
            let mut head = httparse::Request::new(&mut headers);
            let status = head.parse(&bytes[..len]).map_err(|_| Refusal::DAMAGED)?;
            if let httparse::Status::Complete(end) = status {
                let header = |header: &httparse::Header| {
                    (header.name.to_lowercase(), String::from_utf8_lossy(header.value).into_owned())
                };
                return Ok(Self {
                    method: head.method.unwrap_or_default().to_owned(),
                    target: head.path.unwrap_or_default().to_owned(),
                    headers: head.headers.iter().map(header).collect(),
                    rest: bytes[end..len].to_vec(),
                });
            }
        }
    }

    pub(super) fn headers(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers.iter().filter(move |header| header.0 == name).map(|header| header.1.as_str())
    }

    /// The value of a header that is there exactly once.
    pub(super) fn header(&self, name: &str) -> Option<&str> {
        let mut values = self.headers(name);
        values.next().filter(|_| values.next().is_none())
    }

    /// A body that is too large is refused before any of it is read.
    pub(super) fn body(&self, stream: &TcpStream) -> Result<Vec<u8>, Refusal> {
        let len = self.header("content-length").and_then(|len| len.parse::<u64>().ok());
        let len = len.ok_or(Refusal::DAMAGED)?;
        if len > limits::REQUEST_BYTES as u64 {
            let text =
                format!("An upload may be at most {} MB.", limits::REQUEST_BYTES / 1_000_000);
            return Err(Refusal { status: "413 Content Too Large", text: text.into() });
        }
        let mut body = Vec::new();
        self.rest.chain(stream).take(len).read_to_end(&mut body)?;
        if body.len() as u64 == len { Ok(body) } else { Err(Refusal::DAMAGED) }
    }

    pub(super) fn upgrade<'a>(
        &self,
        mut stream: &'a TcpStream,
    ) -> Result<WebSocket<&'a TcpStream>, Refusal> {
        let is_asked =
            self.header("upgrade").is_some_and(|to| to.eq_ignore_ascii_case("websocket"));
        let key = self.header("sec-websocket-key").filter(|_| is_asked).ok_or(Refusal::DAMAGED)?;
        let head = format!(
            "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\
             Sec-WebSocket-Accept: {}\r\n\r\n",
            derive_accept_key(key.as_bytes())
        );
        stream.write_all(head.as_bytes())?;
        // No timeout: a page may send nothing until the user's first touch has started its audio.
        stream.set_read_timeout(None)?;
        let most = Some(MAX_MESSAGE_BYTES);
        let config = WebSocketConfig::default().max_message_size(most).max_frame_size(most);
        Ok(WebSocket::from_partially_read(stream, self.rest.clone(), Role::Server, Some(config)))
    }
}

/// With no `body`, the caller streams one, which ends when the connection closes.
pub(super) fn respond(
    mut stream: &TcpStream,
    status: &str,
    kind: &str,
    body: Option<&[u8]>,
) -> io::Result<()> {
    let length = body.map(|body| format!("Content-Length: {}\r\n", body.len())).unwrap_or_default();
    let head = format!("HTTP/1.1 {status}\r\nContent-Type: {kind}\r\n{length}{HEADERS}\r\n");
    stream.write_all(&[head.as_bytes(), body.unwrap_or_default()].concat())
}

pub(super) struct Refusal {
    status: &'static str,
    text: Cow<'static, str>,
}

impl Refusal {
    pub(super) const NOT_FOUND: Self = Self::new("404 Not Found", "There is no such page.");
    const DAMAGED: Self = Self::new("400 Bad Request", "The request is damaged or incomplete.");

    const fn new(status: &'static str, text: &'static str) -> Self {
        Self { status, text: Cow::Borrowed(text) }
    }

    pub(super) const fn forbidden(text: &'static str) -> Self {
        Self::new("403 Forbidden", text)
    }

    pub(super) fn send(&self, stream: &TcpStream) {
        let send = || {
            respond(stream, self.status, "text/plain; charset=utf-8", Some(self.text.as_bytes()))?;
            // Closing with bytes unread would reset the connection, and could lose the answer.
            stream.shutdown(Shutdown::Write)?;
            stream.set_read_timeout(Some(Duration::from_millis(200)))?;
            io::copy(&mut stream.take(1 << 20), &mut io::sink())
        };
        // If the refusal cannot be sent, there is nobody left to tell.
        let _ = send();
    }
}

impl From<io::Error> for Refusal {
    fn from(_: io::Error) -> Self {
        Self::DAMAGED
    }
}
