//! Which requests the server answers, and how large they may be.

use serde_json::{Value, json};

use crate::{Client, wav};

const PAGE: &str = "GET /{token}/ HTTP/1.1";
const JOB: &str = "POST /{token}/job/files/list HTTP/1.1\nContent-Length: 4";
const SOCKET: &str = "GET /{token}/live/48000 HTTP/1.1\nUpgrade: websocket\nConnection: Upgrade\n\
    Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==";
const OWN: &str = "Host: {host}\nOrigin: http://{host}";

fn status(client: &Client, start: &str, headers: &str) -> u16 {
    let body: &[u8] = if start.starts_with("POST") { b"null" } else { b"" };
    client.ask(&format!("{start}\n{headers}"), body).status
}

#[test]
fn it_listens_on_loopback_with_a_token_of_its_own() {
    let (client, other) = (Client::start(vec![]), Client::start(vec![]));
    assert!(client.host.starts_with("127.0.0.1:"));
    assert!(client.token.len() == 32 && client.token != other.token);
    assert_eq!([PAGE, JOB, SOCKET].map(|start| status(&client, start, OWN)), [200, 200, 101]);

    let longer = format!("/{}0", client.token);
    for wrong in ["", "/", &format!("/{}", other.token), &longer[..32], &longer] {
        for start in [PAGE, JOB, SOCKET, "GET /{token}/main.js HTTP/1.1"] {
            assert_eq!(
                status(&client, &start.replace("/{token}", wrong), OWN),
                403,
                "{wrong} {start}"
            );
        }
    }
    let refusal = client.ask("GET / HTTP/1.1\nHost: {host}", b"");
    assert!(!String::from_utf8(refusal.body).unwrap().contains(&client.token));
}

#[test]
fn a_foreign_host_or_origin_is_refused_even_with_the_token() {
    let client = Client::start(vec![]);
    let port = client.host.rsplit(':').next().unwrap();
    for headers in [
        "Host: other.example:PORT\nOrigin: http://other.example:PORT",
        "Host: 127.0.0.1.other.example:PORT\nOrigin: http://127.0.0.1.other.example:PORT",
        "Host: 127.0.0.1\nOrigin: http://127.0.0.1",
        "Host: {host}\nHost: other.example\nOrigin: http://{host}",
        "Origin: http://{host}",
        "Host: {host}\nOrigin: http://other.example",
        "Host: {host}\nOrigin: http://127.0.0.1:1",
        "Host: {host}\nOrigin: null",
        "Host: {host}\nOrigin: http://{host}\nOrigin: http://other.example",
    ] {
        for start in [PAGE, JOB, SOCKET] {
            assert_eq!(status(&client, start, &headers.replace("PORT", port)), 403, "{headers}");
        }
    }
    let unnamed = [PAGE, JOB, SOCKET].map(|start| status(&client, start, "Host: {host}"));
    assert_eq!(unnamed, [200, 403, 403]);
    let by_name = format!("Host: localhost:{port}\nOrigin: http://localhost:{port}");
    assert_eq!(status(&client, JOB, &by_name), 200);
}

#[test]
fn every_response_has_a_policy_that_allows_only_our_own_files() {
    let client = Client::start(vec![]);
    for start in [PAGE, JOB, "GET /{token}/main.js HTTP/1.1", "GET / HTTP/1.1"] {
        let head = client.ask(&format!("{start}\n{OWN}"), b"null").head;
        assert!(head.contains("Content-Security-Policy: default-src 'none'; script-src 'self';"));
        assert!(head.contains("frame-ancestors 'none'") && head.contains("nosniff"));
        assert!(!head.contains("unsafe") && !head.contains("Access-Control"));
    }
}

#[test]
fn no_path_leads_out_of_the_pages() {
    let client = Client::start(vec![]);
    for path in
        ["../Cargo.toml", "../browser/tap.js", "%2e%2e/browser/tap.js", "core", "job/files/list"]
    {
        assert_eq!(status(&client, &format!("GET /{{token}}/{path} HTTP/1.1"), OWN), 404, "{path}");
    }
}

#[test]
fn an_oversized_upload_is_refused_before_it_is_sent() {
    let client = Client::start(vec![]);
    for len in [512_000_001, u64::MAX] {
        let head = format!("POST /{{token}}/job/files/add HTTP/1.1\n{OWN}\nContent-Length: {len}");
        let refusal = client.ask(&head, b"");
        assert!(refusal.status == 413 && refusal.body == b"An upload may be at most 512 MB.");
    }
    let endless =
        format!("POST /{{token}}/job/files/add HTTP/1.1\n{OWN}\nTransfer-Encoding: chunked");
    assert_eq!(client.ask(&endless, b"").status, 400);
    assert_eq!(status(&client, PAGE, &format!("{OWN}\nCookie: {}", "x".repeat(70_000))), 400);
    assert!(client.items().is_empty());
}

#[test]
fn the_number_of_sounds_is_limited_and_room_can_be_made() {
    let (client, sound) = (Client::start(vec![]), wav(0.01));
    let names: Vec<_> = (0..4097).map(|number| format!("folder/{number}.wav")).collect();
    let files: Vec<_> = names.iter().map(|name| (name.as_str(), &sound[..])).collect();
    assert_eq!(client.drop_files(&files).unwrap_err(), "a drop may have at most 4096 files");
    let full = client.drop_files(&files[1..]).unwrap();
    assert!(client.drop_files(&files[..1]).unwrap_err().contains("hold at most 4096 files"));
    assert_eq!(client.items().len(), 1);
    client.job("files/remove", &full[0], &[]).unwrap();
    client.drop_files(&files[..1]).unwrap();
}

#[test]
fn a_name_is_only_ever_text() {
    let (client, folder) = (Client::start(vec![]), tempfile::tempdir().unwrap());
    let path = folder.path().join("a.wav");
    client.drop_files(&[("<script>alert(1)<script>.wav", &wav(0.1))]).unwrap();
    client.drop_files(&[(path.to_str().unwrap(), &wav(0.1))]).unwrap();
    assert_eq!(client.items()[0]["name"], "<script>alert(1)<script>.wav");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    assert!(
        client.ask(&format!("{JOB}\n{OWN}"), b"null").head.contains("application/octet-stream")
    );
}

#[test]
fn a_damaged_job_gives_its_cause_and_the_server_goes_on() {
    let client = Client::start(vec![]);
    let id = client.drop_files(&[("a.wav", &wav(0.5))]).unwrap()[0].clone();
    let edit = |name: &str, value: Value| {
        let mut edit = json!({
            "sound": id, "level": "hla", "toward": null, "morph": 0, "length": 1, "settings": {},
            "semitones": 0, "keepsFormants": false, "muted": [],
        });
        edit[name] = value;
        edit
    };
    let size = |side: u64| json!({"columns": side, "rows": side});
    for (job, arguments, cause) in [
        ("sound/nothing", Value::Null, "no job is called"),
        ("sound/open", json!("a.wav"), "invalid type"),
        ("sound/open", json!(0), "has been removed"),
        ("sound/play", edit("length", json!(1e9)), "0.25 to 4"),
        ("sound/play", edit("semitones", json!(1e9)), "ratio"),
        ("sound/play", edit("settings", json!({"odd": 7})), "odd"),
        (
            "sound/pictures",
            json!([edit("morph", json!(0)), [0, 1], size(1 << 40), size(1)]),
            "1 to 4096",
        ),
        ("sound/pictures", json!([edit("morph", json!(0)), [1, 0], size(1), size(1)]), "empty"),
        ("files/add", json!([["a.wav", 10]]), "cut short"),
        ("landscape/draw", json!({"logarithmic": [], "landmarks": []}), "landmark"),
    ] {
        let error = client.job(job, &arguments, &[]).unwrap_err();
        assert!(error.contains(cause), "{job}: {error}");
    }
    assert_eq!(client.job("sound/play", &edit("morph", json!(0)), &[]).unwrap()["rateHz"], 8e3);
}
