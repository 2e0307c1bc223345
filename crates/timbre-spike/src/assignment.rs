//! The assignment problem: the cheapest way to give each row of a cost table a column of its own.
//!
//! Rows are added one by one along shortest augmenting paths (Jonker and Volgenant, 1987). A
//! column's toll is its dual variable: a surcharge on every cost in that column. We have our own
//! solver so that its inner loop is vectorised and it can be cancelled.

use timbre_core::{Error, Progress};

use crate::relax::relax;

/// Added to the toll of each column that a search reaches, so that a free column wins a tie with it
/// whatever the rounding. Dissimilar codes have many pairings of equal cost, and a search would
/// otherwise visit them all. The mean cost misses its optimum by at most this much for each row.
const TIE_BREAK: f64 = 1e-14;

/// The row that each column is given to. `costs` holds rows of `columns` finite values, and has no
/// more rows than columns.
pub(crate) fn assign(
    costs: &[f64],
    columns: usize,
    progress: &Progress,
) -> Result<Vec<Option<usize>>, Error> {
    let mut solver = Solver::new(costs, columns);
    let rows = costs.len() / columns.max(1);
    for row in 0..rows {
        progress.report(row, rows)?;
        solver.search(row);
        solver.augment();
    }
    Ok(solver.owners)
}

/// Starting tolls that make every column cost nothing to its cheapest row, so that the rows do not
/// all compete for the same few. If some columns will stay free, all tolls must start equal.
fn first_tolls(costs: &[f64], columns: usize) -> Vec<f64> {
    if costs.is_empty() || costs.len() / columns < columns {
        return vec![0.0; columns];
    }
    let mut tolls = vec![f64::NEG_INFINITY; columns];
    for row in costs.chunks_exact(columns) {
        tolls.iter_mut().zip(row).for_each(|(toll, cost)| *toll = toll.max(-cost));
    }
    tolls
}

struct Solver<'a> {
    costs: &'a [f64],
    owners: Vec<Option<usize>>,
    /// With these added to the columns' costs, each row assigned so far owns its cheapest column.
    tolls: Vec<f64>,
    /// The length of the shortest known path to each column that the search has not reached.
    lengths: Vec<f64>,
    visits: Vec<Visit>,
}

/// One step of a search: a row's costs were tried, and then the nearest column was reached.
#[derive(Clone, Copy)]
struct Visit {
    row: usize,
    /// What a path through this row adds to the row's costs.
    base: f64,
    column: usize,
    length: f64,
    toll: f64,
}

impl<'a> Solver<'a> {
    fn new(costs: &'a [f64], columns: usize) -> Self {
        Self {
            costs,
            owners: vec![None; columns],
            tolls: first_tolls(costs, columns),
            lengths: vec![0.0; columns],
            visits: Vec::new(),
        }
    }

    fn row(&self, row: usize) -> &[f64] {
        &self.costs[row * self.owners.len()..][..self.owners.len()]
    }

    /// Runs Dijkstra's search from the new `row` to a free column, and raises the tolls on the way.
    fn search(&mut self, mut row: usize) {
        self.lengths.fill(f64::INFINITY);
        self.visits.clear();
        let mut base = 0.0;
        let shortest = loop {
            let costs = &self.costs[row * self.owners.len()..];
            let column = relax(base, costs, &self.tolls, &mut self.lengths);
            let (length, toll) = (self.lengths[column], self.tolls[column]);
            self.visits.push(Visit { row, base, column, length, toll });
            let Some(owner) = self.owners[column] else { break length };
            // This closes the column without a branch in the inner loop.
            (self.lengths[column], self.tolls[column]) = (f64::INFINITY, f64::INFINITY);
            (row, base) = (owner, length - self.row(owner)[column] - toll);
        };
        for visit in &self.visits {
            self.tolls[visit.column] = visit.toll + (shortest - visit.length) + TIE_BREAK;
        }
    }

    /// Walks back from the free column, and hands each column to the row it was reached from.
    /// Finding that row again costs less than recording it for every column during the search.
    fn augment(&mut self) {
        let mut visits = &self.visits[..];
        while let Some(&Visit { column, .. }) = visits.last() {
            let lengths = visits.iter().map(|visit| self.row(visit.row)[column] + visit.base);
            let from =
                lengths.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |way| way.0);
            self.owners[column] = Some(visits[from].row);
            visits = &visits[..from];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Such a table arises when two codes lie apart on every axis: all pairings then cost the same.
    #[test]
    fn a_table_of_ties_takes_one_step_for_each_row() {
        let cost = |at: u32| f64::from(at / 50).sqrt() / 9.0 + f64::from(at % 50).sin() / 3.0;
        let costs: Vec<f64> = (0..50 * 50).map(cost).collect();
        let mut solver = Solver::new(&costs, 50);
        for row in 0..50 {
            solver.search(row);
            assert_eq!(solver.visits.len(), 1);
            solver.augment();
        }
    }
}
