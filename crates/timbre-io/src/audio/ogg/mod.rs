//! Ogg (RFC 3533), which may be a chain of streams, as a radio sends or `cat` makes.

mod opus;
mod pages;

use timbre_core::Error;

use super::mixdown::{Mixdown, Wanted};
use super::{containers, joined, refused};
use pages::{Page, Pages};

pub(super) use pages::SIGNATURE;

pub(super) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    // A link of the chain starts with the first pages of all its streams.
    let mut was_first = true;
    let is_start =
        |page: &Page<'_>| !std::mem::replace(&mut was_first, page.is_first) && page.is_first;
    let links = joined::split(bytes, Pages::new(bytes).filter(is_start).map(|page| page.start));
    joined::decode(links, wanted, decode_link)
}

fn decode_link(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    for page in Pages::new(bytes).take_while(|page| page.is_first) {
        match page.body {
            [b'O', b'p', b'u', b's', ..] => return opus::decode(bytes, page.serial, wanted),
            [b'S', b'p', b'e', b'e', b'x', ..] => return Err(refused::unsupported("Speex")),
            [1, b'v', b'o', b'r', b'b', b'i', b's', ..] | [0x7f, b'F', b'L', b'A', b'C', ..] => {
                return containers::decode(bytes, wanted);
            }
            _ => {}
        }
    }
    match Pages::new(bytes).next() {
        Some(page) if page.is_first => Err(refused::no_audio()),
        _ => Err(crate::format_error("damaged Ogg: its first page is missing")),
    }
}
