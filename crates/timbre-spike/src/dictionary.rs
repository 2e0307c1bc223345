//! The atoms (gammatones) that a pursuit chooses from, in bands that are searched together.

use crate::bank::{BLOCK, Bank, LANES};
use crate::gammatone::{Gammatone, REACH};

/// The length of a cell, in time constants. With shorter cells less sound is searched again after
/// each spike, but there is more bookkeeping.
const CELL: f64 = 3.0;

/// Gammatones of rising frequency at one sample rate.
#[derive(Debug, Clone)]
pub(crate) struct Dictionary {
    pub(crate) atoms: Vec<Gammatone>,
    pub(crate) bands: Vec<Band>,
}

/// [`LANES`] neighbouring atoms. The last band may have fewer.
#[derive(Debug, Clone)]
pub(crate) struct Band {
    pub(crate) bank: Bank,
    /// The pursuit keeps one best atom for each stretch of this many samples.
    pub(crate) cell_len: usize,
    /// How many samples past its start the longest atom still matters.
    pub(crate) reach: usize,
    /// For each atom of the dictionary, a bound on its inner product with any atom of this band.
    pub(crate) overlaps: Vec<f32>,
}

impl Dictionary {
    pub(crate) fn new(frequencies_hz: &[f64], sample_rate_hz: f64) -> Self {
        let atom = |&hz: &f64| Gammatone::new(hz, sample_rate_hz, 0.0);
        let atoms: Vec<_> = frequencies_hz.iter().map(atom).collect();
        let bands = atoms.chunks(LANES).map(|members| Band::new(members, &atoms)).collect();
        Self { atoms, bands }
    }
}

impl Band {
    fn new(members: &[Gammatone], atoms: &[Gammatone]) -> Self {
        let samples = |time_constants: f64| {
            ((time_constants / members[0].decay()) as usize).next_multiple_of(BLOCK)
        };
        let overlap = |atom| members.iter().map(|member| member.overlap(atom)).fold(0.0, f32::max);
        Self {
            bank: Bank::new(&members.iter().map(|member| member.filter).collect::<Vec<_>>()),
            cell_len: samples(CELL),
            reach: samples(REACH),
            overlaps: atoms.iter().map(overlap).collect(),
        }
    }
}
