//! The cheapest way to cut a phrase into pieces, decided after a fixed delay.

use std::collections::VecDeque;

use super::frames_in;
use super::moments::Moment;
use super::piece::Piece;

/// A new piece must take this much squared error away, in semitones² · seconds.
const PIECE_COST: f64 = 0.035;

/// A dip of this depth makes a new piece free, and a deeper one gives it a negative cost.
const STRUCK_DB: f64 = 6.0;

/// A frame without a pitch counts as this much more of a dip.
const PAUSE_DB: f64 = 2.0;

const SHORTEST_SECS: f64 = 0.03;
const DELAY_SECS: f64 = 0.3;

/// A place where a piece may start.
#[derive(Debug, Clone, Copy, Default)]
struct Start {
    number: usize,
    /// The start before it on the cheapest path, and the piece between the two.
    parent: usize,
    before: Piece,
    /// The cost of the path up to here. It is infinite once a decision has ruled this path out.
    cost: f64,
    piece: Piece,
}

#[derive(Debug, Clone)]
pub(super) struct Splitter {
    hop_secs: f64,
    /// The last start that is decided, and then one for each later frame that is not.
    starts: VecDeque<Start>,
    delay: usize,
}

impl Splitter {
    pub(super) fn new(hop_secs: f64) -> Self {
        let delay = frames_in(DELAY_SECS, hop_secs);
        Self { hop_secs, starts: VecDeque::with_capacity(delay + 2), delay }
    }

    pub(super) fn push(&mut self, moment: &Moment, on_piece: impl FnMut(Piece)) {
        let mut start = Start::default();
        if let Some(last) = self.starts.back() {
            let (best, cost) = self.cheapest();
            let dip_db = moment.dip_db + if moment.pitch.is_none() { PAUSE_DB } else { 0.0 };
            start.piece.is_struck = dip_db > STRUCK_DB;
            start.cost = cost + PIECE_COST * (1.0 - dip_db / STRUCK_DB).max(-1.0);
            (start.number, start.parent, start.before) = (last.number + 1, best.number, best.piece);
        }
        self.starts.push_back(start);
        self.starts.iter_mut().for_each(|start| start.piece.add(moment));
        if self.starts.len() > self.delay + 1 {
            self.decide(start.parent).into_iter().for_each(on_piece);
        }
    }

    pub(super) fn finish(&mut self, mut on_piece: impl FnMut(Piece)) {
        if !self.starts.is_empty() {
            let best = self.cheapest().0.number;
            while self.starts.len() > 1 {
                self.decide(best).into_iter().for_each(&mut on_piece);
            }
            self.starts.drain(..).for_each(|last| on_piece(last.piece));
        }
    }

    /// As much of the current piece as is decided.
    pub(super) fn settled(&self) -> Option<&Piece> {
        self.starts.get(1).map(|oldest| &oldest.before)
    }

    /// The start of the last piece on the cheapest path to the present, and the cost of that path.
    fn cheapest(&self) -> (&Start, f64) {
        let cost = |start: &Start| {
            let [step, slide] = start.piece.errors();
            start.cost + step.min(slide) * self.hop_secs
        };
        let least_count = SHORTEST_SECS / self.hop_secs - 0.5;
        let later = self.starts.range(1..).filter(|start| start.piece.count > least_count.max(0.0));
        let first = (&self.starts[0], cost(&self.starts[0]));
        later
            .map(|start| (start, cost(start)))
            .fold(first, |best, next| if next.1 < best.1 { next } else { best })
    }

    /// Keeps the oldest undecided start if it lies on the path to the `best`, and gives the piece
    /// that this ends.
    fn decide(&mut self, mut best: usize) -> Option<Piece> {
        let oldest = self.starts[1];
        while best > oldest.number {
            best = self.starts[1 + best - oldest.number].parent;
        }
        let is_kept = best == oldest.number;
        self.starts.remove(usize::from(!is_kept));
        for i in 1..self.starts.len() {
            let parent = self.starts[i].parent;
            let is_open = match parent.checked_sub(oldest.number + 1) {
                Some(later) => self.starts[1 + later].cost.is_finite(),
                None => parent == self.starts[0].number,
            };
            if !is_open {
                self.starts[i].cost = f64::INFINITY;
            }
        }
        is_kept.then_some(oldest.before)
    }
}
