//! SPEAR's text formats: a header, then seconds, hertz and linear amplitudes.

mod line;
mod read;
mod write;

pub(super) use read::decode;
pub(crate) use write::encode;

/// How the name of either layout starts.
pub(super) const SIGNATURE: &str = "par-text-";

/// The header lines of one layout.
struct Layout {
    /// The first line.
    name: &'static str,
    /// What follows `point-type`.
    point_type: &'static str,
    /// The word before the number of partials or frames.
    count: &'static str,
    /// The last line.
    data: &'static str,
}

const BY_PARTIAL: Layout = Layout {
    name: "par-text-partials-format",
    point_type: "time frequency amplitude",
    count: "partials-count",
    data: "partials-data",
};

const BY_FRAME: Layout = Layout {
    name: "par-text-frame-format",
    point_type: "index frequency amplitude",
    count: "frame-count",
    data: "frame-data",
};
