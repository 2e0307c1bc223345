//! The jobs that the pages ask for, by name.

mod bases;
mod files;
mod hits;
pub(crate) mod instrument;
mod landscape;
mod listening;
mod mosaic;
mod sound;

use anyhow::{Result, bail};
use serde::de::DeserializeOwned;
use serde_json::Value;
use timbre_models::design::landscape::OscSender;

use crate::job::Job;
use crate::shelf::Shelf;

/// The state that is kept between jobs.
pub(crate) struct Engine {
    shelf: Shelf,
    pub(crate) osc: Option<OscSender>,
    sound: sound::Memos,
    pub(crate) instrument: instrument::Memos,
    bases: bases::Memos,
    mosaic: mosaic::Memos,
    landscape: landscape::Memos,
    hits: hits::Memos,
}

impl Engine {
    pub(crate) fn new(shelf: Shelf, osc: Option<OscSender>) -> Self {
        Self {
            shelf,
            osc,
            sound: Default::default(),
            instrument: Default::default(),
            bases: Default::default(),
            mosaic: Default::default(),
            landscape: Default::default(),
            hits: Default::default(),
        }
    }
}

pub(crate) fn run(engine: &Engine, name: &str, arguments: Value, job: &Job) -> Result<Value> {
    let call = Call { engine, arguments, job };
    match name {
        "files/list" => call.to(files::list),
        "files/add" => call.to(files::add),
        "files/remove" => call.to(files::remove),
        "files/wav" => call.to(files::wav),
        "sound/open" => call.to(sound::open),
        "sound/play" => call.to(sound::play),
        "sound/describe" => call.to(sound::describe),
        "sound/pictures" => call.to(sound::pictures),
        "sound/model" => call.to(sound::model),
        "instrument/build" => call.to(instrument::build),
        "instrument/take" => call.to(instrument::take),
        "instrument/model" => call.to(instrument::model),
        "bases/play" => call.to(bases::play),
        "bases/partials" => call.to(bases::partials),
        "bases/model" => call.to(bases::model),
        "mosaic/fit" => call.to(mosaic::fit),
        "mosaic/play" => call.to(mosaic::play),
        "mosaic/model" => call.to(mosaic::model),
        "mosaic/picture" => call.to(mosaic::picture),
        "landscape/open" => call.to(landscape::open),
        "landscape/draw" => call.to(landscape::draw),
        "landscape/parameters" => call.to(landscape::parameters),
        "landscape/sound" => call.to(landscape::play),
        "landscape/keep" => call.to(landscape::keep),
        "landscape/match" => call.to(landscape::find_match),
        "landscape/place" => call.to(landscape::place),
        "landscape/patch" => call.to(landscape::patch),
        "landscape/model" => call.to(landscape::model),
        "hits/learn" => call.to(hits::learn),
        "hits/play" => call.to(hits::play),
        "hits/model" => call.to(hits::model),
        "hits/compact" => call.to(hits::compact),
        "listening/choose" => call.to(listening::choose),
        "listening/play" => call.to(listening::play),
        _ => bail!("no job is called {name:?}"),
    }
}

struct Call<'a> {
    engine: &'a Engine,
    arguments: Value,
    job: &'a Job<'a>,
}

impl Call<'_> {
    fn to<A: DeserializeOwned>(self, work: fn(&Engine, A, &Job) -> Result<Value>) -> Result<Value> {
        work(self.engine, serde_json::from_value(self.arguments)?, self.job)
    }
}
