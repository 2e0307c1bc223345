//! The server. Each connection gets its own thread and carries one request.
//!
//! It is built on `std::net`, with `httparse` and `tungstenite`, because it needs the socket
//! itself: to limit every read, to notice that a page has left, and to send live blocks at once.
//! It has no use for an async runtime.

mod assets;
mod guard;
mod http;
mod lanes;

use std::net::{TcpListener, TcpStream};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};

use crate::job::Job;
use crate::pages::{self, Engine};
use crate::{limits, live};
use guard::Guard;
use http::{Refusal, Request};
use lanes::Lanes;

pub(crate) struct Server {
    guard: Guard,
    lanes: Lanes,
    engine: Engine,
}

impl Server {
    pub(crate) fn new(port: u16, engine: Engine) -> Result<Self> {
        Ok(Self { guard: Guard::new(port)?, lanes: Lanes::default(), engine })
    }

    pub(crate) fn address(&self) -> String {
        self.guard.address()
    }

    pub(crate) fn serve(self: Arc<Self>, listener: &TcpListener) -> ! {
        loop {
            // Each connection holds one reference, so this counts them. Connections over the limit
            // wait in the listener's queue.
            let has_room = Arc::strong_count(&self) <= limits::CONNECTIONS;
            let Some(Ok((stream, _))) = has_room.then(|| listener.accept()) else {
                thread::sleep(Duration::from_millis(10));
                continue;
            };
            let server = Arc::clone(&self);
            // If no thread can be started, the connection closes and the page reports that.
            let _ = thread::Builder::new().stack_size(8 << 20).spawn(move || {
                if let Err(refusal) = limits::of_library().apply(|| server.answer(&stream)) {
                    refusal.send(&stream);
                }
            });
        }
    }

    fn answer(&self, stream: &TcpStream) -> Result<(), Refusal> {
        let request = Request::read(stream)?;
        let path = self.guard.admit(&request)?;
        match (request.method.as_str(), path.split_once('/')) {
            ("POST", Some(("job", name))) => self.run_job(name, &request, stream),
            ("GET", Some(("live", rate_hz))) => {
                let rate_hz = rate_hz.parse().map_err(|_| Refusal::NOT_FOUND)?;
                live::play(request.upgrade(stream)?, rate_hz, &self.engine);
                Ok(())
            }
            ("GET", _) => {
                let (kind, bytes) = assets::find(path).ok_or(Refusal::NOT_FOUND)?;
                Ok(http::respond(stream, "200 OK", kind, Some(bytes))?)
            }
            _ => Err(Refusal::NOT_FOUND),
        }
    }

    /// The body is a line of JSON, and then any upload.
    fn run_job(&self, name: &str, request: &Request, stream: &TcpStream) -> Result<(), Refusal> {
        let body = request.body(stream)?;
        let mut parts = body.splitn(2, |&byte| byte == b'\n');
        let (arguments, upload) = (parts.next().unwrap_or(&[]), parts.next().unwrap_or(&[]));
        http::respond(stream, "200 OK", "application/octet-stream", None)?;
        let job = Job::new(stream.try_clone()?, upload);
        let work = || {
            let _lane = self.lanes.enter(name, &job)?;
            let arguments = serde_json::from_slice(arguments).context("the request is damaged")?;
            pages::run(&self.engine, name, arguments, &job)
        };
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        job.finish(outcome.unwrap_or_else(|_| Err(anyhow!("a bug in timbre stopped this job"))));
        Ok(())
    }
}
