//! Sorting the notes of a class into layers of loudness, with or without labels.
//!
//! A note that is played harder is both stronger and brighter than its neighbours in pitch. Both
//! count, since many sample libraries normalise every recording.

use timbre_kernels::{LinearFit, ranking, sort, sort_by_key};

use super::Note;
use super::average::mean;
use super::loudness::brilliance;
use super::synthesize::USUAL_LOUDNESS;

/// The changes of level and of brilliance that each count as one step of effort.
const STEP_DB: f64 = 8.0;
const STEP_BRILLIANCE: f64 = 0.4;

/// Layers lie at least this many steps apart, and this many of their own standard deviations.
/// Splitting a single Gaussian in two gives halves that lie 2.7 deviations apart.
const MIN_STEPS: f64 = 1.0;
const MIN_DEVIATIONS: f64 = 3.0;

/// The fewest notes in a layer. Each term of the trend over pitch needs one more note in the class.
const MIN_NOTES: usize = 2;

/// The trend over pitch gets one term for this many pitches.
const PITCHES_PER_TERM: usize = 3;

/// The loudness of the softest layer found and of the loudest: piano and forte.
const RANGE: [f64; 2] = [0.35, 0.85];

const ROUNDS: usize = 10;

/// The loudness, from 0 to 1, that [`analyze`](super::analyze) would give each of these unlabelled
/// notes of one class. There are at most `max_layers` different values, and never over 8.
pub fn loudnesses(notes: &[Note], max_layers: usize) -> Vec<f64> {
    find(&Vec::from_iter(notes), max_layers.min(8))
}

/// Each loudness with its notes, from soft to loud.
pub(super) fn part<'a>(class: &[&'a Note], max_layers: usize) -> Vec<(f64, Vec<&'a Note>)> {
    let unlabelled: Vec<&Note> = class.iter().copied().filter(|n| n.loudness.is_none()).collect();
    let found = unlabelled.iter().copied().zip(find(&unlabelled, max_layers));
    let labelled = class.iter().filter_map(|&note| Some((note, note.loudness?)));
    let mut notes: Vec<(&Note, f64)> = labelled.chain(found).collect();
    sort_by_key(&mut notes, |&(_, loudness)| loudness);
    let layers = notes.chunk_by(|a, b| a.1 == b.1);
    layers.map(|layer| (layer[0].1, layer.iter().map(|&(note, _)| note).collect())).collect()
}

/// The loudness of each note.
fn find(notes: &[&Note], max_layers: usize) -> Vec<f64> {
    let efforts = Efforts::of(notes);
    let split = |count| Some((count, efforts.split(count)?));
    let clearest = (2..=max_layers).filter_map(split).max_by(|a, b| a.1.1.total_cmp(&b.1.1));
    let Some((count, (layers, _))) = clearest else { return vec![USUAL_LOUDNESS; notes.len()] };
    let loudness = |layer| RANGE[0] + (RANGE[1] - RANGE[0]) * layer as f64 / (count - 1) as f64;
    layers.into_iter().map(|layer| (100.0 * loudness(layer)).round() / 100.0).collect()
}

/// How hard each note seems to be played, in steps, before its pitch is allowed for.
struct Efforts {
    steps: Vec<f64>,
    /// The powers of each note's pitch, in octaves from the middle, that make the trend.
    terms: Vec<[f64; 2]>,
    term_count: usize,
}

impl Efforts {
    fn of(notes: &[&Note]) -> Self {
        let octaves = || notes.iter().map(|note| note.pitch.f0_hz.log2());
        let mut semitones: Vec<f64> = octaves().map(|x| (12.0 * x).round()).collect();
        sort(&mut semitones);
        semitones.dedup();
        let term_count = semitones.len().saturating_sub(1).div_ceil(PITCHES_PER_TERM).min(2);
        let middle = mean(octaves());
        let terms =
            |x: f64| [1, 2].map(|n| (x - middle).powi(n) * f64::from(n as usize <= term_count));
        let steps =
            |note: &&Note| note.level_db / STEP_DB + brilliance(&note.hla) / STEP_BRILLIANCE;
        Self {
            steps: notes.iter().map(steps).collect(),
            terms: octaves().map(terms).collect(),
            term_count,
        }
    }

    /// The layer of each note, and how many deviations apart the layers lie, if there are `count`
    /// clearly separate ones. This is k-means, with a trend over pitch that all layers share.
    fn split(&self, count: usize) -> Option<(Vec<usize>, f64)> {
        let len = self.steps.len();
        let spare = len.checked_sub(count * MIN_NOTES + self.term_count)?;
        let (_, rest) = self.fit(&vec![0; len], 1);
        let order = ranking(&rest);
        let mut layers = vec![0; len];
        order.iter().enumerate().for_each(|(rank, &i)| layers[i] = rank * count / len);
        for _ in 0..ROUNDS {
            let (centres, rest) = self.fit(&layers, count);
            let nearest = |x: &f64| centres.windows(2).filter(|c| 2.0 * x > c[0] + c[1]).count();
            layers = rest.iter().map(nearest).collect();
        }

        let (centres, rest) = self.fit(&layers, count);
        let misfit: f64 = rest.iter().zip(&layers).map(|(x, &i)| (x - centres[i]).powi(2)).sum();
        let deviation = (misfit / (spare + count) as f64).sqrt();
        let gap = centres.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min);
        let filled = (0..count).all(|i| layers.iter().filter(|&&j| j == i).count() >= MIN_NOTES);
        (filled && gap >= MIN_STEPS.max(MIN_DEVIATIONS * deviation))
            .then(|| (layers, gap / deviation))
    }

    /// The centre of each layer, and each note's effort less the trend.
    fn fit(&self, layers: &[usize], count: usize) -> (Vec<f64>, Vec<f64>) {
        let mut fit = LinearFit::new(2 + count);
        for ((&steps, terms), layer) in self.steps.iter().zip(&self.terms).zip(layers) {
            fit.add([(0, terms[0]), (1, terms[1]), (2 + layer, 1.0)], steps, 1.0);
        }
        let mut trend = fit.solve(1e-9);
        let centres = trend.split_off(2);
        let rest = |(steps, x): (&f64, &[f64; 2])| steps - trend[0] * x[0] - trend[1] * x[1];
        (centres, self.steps.iter().zip(&self.terms).map(rest).collect())
    }
}
