//! Access control: the server answers only its own page, opened with the printed address.

use anyhow::{Result, anyhow};

use super::http::{Refusal, Request};

const FOREIGN_HOST: Refusal = Refusal::forbidden("The studio answers only at 127.0.0.1.");
const FOREIGN_ORIGIN: Refusal = Refusal::forbidden("The studio answers only its own page.");
const NO_TOKEN: Refusal =
    Refusal::forbidden("Open the whole address that `timbre studio` printed.");

pub(super) struct Guard {
    port: u16,
    /// The token is the first part of every path. It is not a cookie, as browsers would also send
    /// that to servers on other ports.
    token: String,
}

impl Guard {
    pub(super) fn new(port: u16) -> Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|error| anyhow!("cannot make a token: {error}"))?;
        Ok(Self { port, token: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    pub(super) fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// The request's path after the token, without any query.
    pub(super) fn admit<'a>(&self, request: &'a Request) -> Result<&'a str, Refusal> {
        // Guards against DNS rebinding, where another site points its own name at this machine.
        let host = request.header("host").filter(|host| self.is_own(host)).ok_or(FOREIGN_HOST)?;
        // Browsers name the origin of every POST and every WebSocket.
        let needs_origin = request.method != "GET" || request.headers("upgrade").next().is_some();
        let is_named = request.headers("origin").next().is_some();
        if (needs_origin || is_named) && request.header("origin") != Some(&format!("http://{host}"))
        {
            return Err(FOREIGN_ORIGIN);
        }
        let path = request.target.split('?').next().and_then(|path| path.strip_prefix('/'));
        let parts = path.and_then(|path| path.split_once('/'));
        parts.filter(|(token, _)| self.is_token(token)).map(|(_, rest)| rest).ok_or(NO_TOKEN)
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        matches!(name, "127.0.0.1" | "localhost") && port == self.port.to_string()
    }

    /// Compares in constant time, so that the timing does not reveal which character is wrong.
    fn is_token(&self, given: &str) -> bool {
        let differences =
            given.bytes().zip(self.token.bytes()).fold(0, |any, (a, b)| any | (a ^ b));
        given.len() == self.token.len() && differences == 0
    }
}
