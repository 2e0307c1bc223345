//! The server, tested with a plain HTTP client. `browser/` has the tests of the pages.

mod files;
mod guards;

use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::thread;

use serde_json::Value;
use timbre_studio::{Options, Studio};

/// A studio that this test has started.
struct Client {
    host: String,
    token: String,
}

struct Response {
    status: u16,
    head: String,
    body: Vec<u8>,
}

impl Client {
    fn start(paths: Vec<PathBuf>) -> Self {
        let studio = Studio::bind(Options { paths, ..Options::default() }).unwrap();
        let address = studio.address();
        thread::spawn(|| studio.serve());
        let parts: Vec<_> = address.split('/').collect();
        Self { host: parts[2].to_owned(), token: parts[3].to_owned() }
    }

    /// `head` has a line for each header. `{host}` and `{token}` in it are replaced by this
    /// studio's.
    fn send(&self, head: &str, body: &[u8]) -> TcpStream {
        let head = head.replace("{host}", &self.host).replace("{token}", &self.token);
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream
            .write_all(&[head.replace('\n', "\r\n").as_bytes(), b"\r\n\r\n", body].concat())
            .unwrap();
        stream
    }

    fn ask(&self, head: &str, body: &[u8]) -> Response {
        let (mut stream, mut head) = (self.send(head, body), Vec::new());
        while !head.ends_with(b"\r\n\r\n") {
            head.push(0);
            stream.read_exact(head.last_chunk_mut::<1>().unwrap()).unwrap();
        }
        let (head, mut body) = (String::from_utf8(head).unwrap(), Vec::new());
        let status = head[9..12].parse().unwrap();
        // A WebSocket stays open.
        if status != 101 {
            stream.read_to_end(&mut body).unwrap();
        }
        Response { status, head, body }
    }

    /// The result of a job, or the cause of its failure.
    fn job(&self, name: &str, arguments: &Value, upload: &[u8]) -> Result<Value, String> {
        let body = [format!("{arguments}\n").as_bytes(), upload].concat();
        let head = format!(
            "POST /{{token}}/job/{name} HTTP/1.1\nHost: {{host}}\nOrigin: http://{{host}}\nContent-Length: {}",
            body.len()
        );
        let mut frames = &self.ask(&head, &body).body[..];
        loop {
            let len = u32::from_le_bytes(frames[1..5].try_into().unwrap()) as usize;
            let frame = frames.split_off(..5 + len).unwrap();
            match frame[0] {
                b'R' => return Ok(serde_json::from_slice(&frame[5..]).unwrap()),
                b'E' => return Err(String::from_utf8(frame[5..].to_vec()).unwrap()),
                _ => {}
            }
        }
    }

    fn drop_files(&self, files: &[(&str, &[u8])]) -> Result<Value, String> {
        let manifest: Vec<_> = files.iter().map(|(name, bytes)| (name, bytes.len())).collect();
        let upload: Vec<&[u8]> = files.iter().map(|file| file.1).collect();
        self.job("files/add", &serde_json::json!(manifest), &upload.concat())
    }

    /// The items that are not built in.
    fn items(&self) -> Vec<Value> {
        let listing = self.job("files/list", &Value::Null, &[]).unwrap();
        let items = listing["items"].as_array().unwrap().iter();
        items.filter(|item| item["builtIn"] == false).cloned().collect()
    }
}

/// A tone of 440 Hz.
fn wav(secs: f64) -> Vec<u8> {
    let samples: Vec<_> = (0..(8e3 * secs) as u32)
        .map(|n| (0.11 * f64::from(n) * std::f64::consts::PI).sin() as f32)
        .collect();
    timbre_models::io::encode_wav(&samples, 8e3, &Default::default()).unwrap().bytes
}
