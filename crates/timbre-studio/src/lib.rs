//! The local server behind `timbre studio`, with its pages. It is internal to that command: neither
//! these items nor the requests that the pages make are API.
//!
//! The page holds the user's edits, and sends all of them with each job. The server holds only the
//! files, and remembers what it has lately worked out from them. So undoing is the page's business,
//! and a job that fails or is cancelled has changed nothing.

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
    /// The files and folders that it may read.
    pub paths: Vec<PathBuf>,
    /// With 0, the system chooses one that is free.
    pub port: u16,
    /// Where the parameters of a place in a landscape are sent.
    pub osc: Option<OscSender>,
}

/// A server that is listening on 127.0.0.1.
pub struct Studio {
    listener: TcpListener,
    server: Arc<Server>,
    warnings: Vec<String>,
}

impl Studio {
    /// Looks at the paths, and opens the port.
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

    /// What was left out of the paths, and why.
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
