//! The local server behind `timbre studio`, with its pages. It is internal to that command: neither
//! these items nor the pages' requests are a stable API.
//!
//! The page holds the user's edits, and sends all of them with each job. The server holds only the
//! files, and caches its recent results. So the page alone handles undo, and a job that fails or is
//! cancelled has changed nothing.

mod job;
mod limits;
mod live;
mod memo;
mod pages;
mod picture;
mod server;
mod shelf;

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use timbre_models::design::landscape::OscSender;

use pages::Engine;
use server::Server;
use shelf::Shelf;

/// What a [`Studio`] starts with.
#[derive(Debug, Default)]
pub struct Options {
    /// The files and folders that the studio may read.
    pub paths: Vec<PathBuf>,
    /// The TCP port. With 0, the system chooses a free one.
    pub port: u16,
    /// Where the Landscape page sends the parameters of each place that the user visits, as OSC
    /// (Open Sound Control) messages.
    pub osc: Option<OscSender>,
}

/// A server that is listening on 127.0.0.1.
pub struct Studio {
    listener: TcpListener,
    server: Arc<Server>,
    warnings: Vec<String>,
}

impl Studio {
    /// Finds the sounds and models in the given paths, and opens the port.
    ///
    /// # Errors
    /// If a path holds nothing that a page can use, or the port is taken.
    pub fn bind(options: Options) -> Result<Self> {
        let (shelf, mut warnings) = (Shelf::new(), Vec::new());
        limits::of_library().apply(|| shelf.add_paths(&options.paths, &mut warnings))?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, options.port))
            .with_context(|| format!("cannot listen on port {}", options.port))?;
        let server = Server::new(listener.local_addr()?.port(), Engine::new(shelf, options.osc))?;
        Ok(Self { listener, server: Arc::new(server), warnings })
    }

    /// The address of the page. It carries the token, without which every request is refused.
    pub fn address(&self) -> String {
        self.server.address()
    }

    /// The files in the given paths that were skipped, and why.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Answers requests until the process ends.
    pub fn serve(self) -> ! {
        self.server.serve(&self.listener)
    }
}

impl std::fmt::Debug for Studio {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Studio").field("listener", &self.listener).finish_non_exhaustive()
    }
}
