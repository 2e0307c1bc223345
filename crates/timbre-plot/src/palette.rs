//! The colours of all plots.

pub use plotters::style::RGBColor as Colour;

pub(crate) const PAPER: Colour = Colour(255, 255, 255);
pub const INK: Colour = Colour(40, 42, 48);
pub const FRAME: Colour = Colour(150, 153, 160);
pub(crate) const GRID: Colour = Colour(234, 235, 238);

/// For series that must be told apart.
pub const DISTINCT: [Colour; 8] = [
    Colour(30, 60, 140),
    Colour(215, 75, 30),
    Colour(20, 145, 110),
    Colour(235, 170, 20),
    Colour(150, 70, 170),
    Colour(80, 175, 230),
    Colour(235, 130, 170),
    Colour(115, 105, 95),
];

/// Steadily darker, so that it also reads in grey and what is weak fades into the paper.
const RAMP: [[f64; 3]; 6] = [
    [252.0, 238.0, 190.0],
    [250.0, 185.0, 105.0],
    [235.0, 110.0, 85.0],
    [175.0, 50.0, 115.0],
    [90.0, 25.0, 120.0],
    [15.0, 10.0, 50.0],
];

/// The colour for a quantity that lies at `fraction` of its range, from 0 to 1.
pub fn ramp(fraction: f64) -> Colour {
    let place = fraction.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let stop = (place as usize).min(RAMP.len() - 2);
    let (from, to, along) = (RAMP[stop], RAMP[stop + 1], place - stop as f64);
    let [red, green, blue] = [0, 1, 2].map(|i| (from[i] + along * (to[i] - from[i])).round() as u8);
    Colour(red, green, blue)
}
