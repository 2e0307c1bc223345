//! The few curves that explain most of a table of levels: weighted least squares, curve by curve.

use timbre_kernels::dot;

use super::knots::{self, Weighted};
use super::{Line, MAX_CURVES, MAX_VALUE, Movement};

/// How many times the fit alternates between solving for a curve and for its weights.
const TURNS: usize = 4;

/// The times of the points are chosen to suit this many of the first curves.
const KNOT_CURVES: usize = 3;

/// How hard weights and curves are pulled towards 0, to keep them small where the sound is faint.
const WEIGHT_DAMPING: f32 = 5e-3;
const CURVE_DAMPING: f64 = 0.2;

/// A curve that improves the fit by less than this on average is not worth storing.
const MIN_GAIN_DB: f64 = 0.05;

/// The table of levels, in decibels, that a movement is fitted to: a row for each partial or band,
/// and a column for each time.
#[derive(Debug, Clone)]
pub struct Cells {
    /// The time of each column. There must be at least one, in ascending order.
    pub times_secs: Vec<f64>,
    /// The levels that the movement should reproduce.
    pub levels_db: Vec<Vec<f32>>,
    /// How much each level matters, from 0 to about 1.
    pub weights: Vec<Vec<f32>>,
}

/// A constraint on the fit. It moves the rows' weights for one curve (its first argument) to the
/// nearest values that a model can store. Its second argument says how much each weight matters.
pub type Bind<'a> = &'a dyn Fn(&mut [f64], &[f64]);

/// The most that a movement may hold.
#[derive(Debug, Clone, Copy)]
pub struct Size {
    /// The number of points in each curve. Fewer than two count as two.
    pub points: usize,
    /// The number of curves.
    pub curves: usize,
}

impl Cells {
    /// Keeps the rows that are marked.
    pub fn retain(&mut self, marks: &[bool]) {
        for rows in [&mut self.levels_db, &mut self.weights] {
            let mut marks = marks.iter();
            rows.retain(|_| marks.next() == Some(&true));
        }
    }

    /// Subtracts each row's weighted mean from it, and returns the means.
    pub fn centre(&mut self) -> Vec<f64> {
        let centre = |(levels, weights): (&mut Vec<f32>, &Vec<f32>)| {
            let mean = dot(levels, weights) / (weights.iter().sum::<f32>() + 1e-20);
            levels.iter_mut().for_each(|level| *level -= mean);
            f64::from(mean)
        };
        self.levels_db.iter_mut().zip(&self.weights).map(centre).collect()
    }

    /// Fits a movement, and returns it with each row's weights. The table is left holding the error
    /// that remains.
    pub fn fit(
        &mut self,
        size: Size,
        split_secs: [f64; 4],
        bind: Bind<'_>,
    ) -> (Movement, Vec<Vec<f64>>) {
        let knots = self.knots(size, bind);
        let times_secs = knots.iter().map(|&j| rounded(self.times_secs[j], 1e4)).collect();
        let mut movement = Movement::new(split_secs, times_secs, Vec::new());
        let mut weights_db = vec![Vec::new(); self.levels_db.len()];
        let total: f64 = self.weights.iter().flatten().map(|&weight| f64::from(weight)).sum();
        let mut misfits = self.misfits();
        while movement.curves.len() < size.curves.min(MAX_CURVES) {
            let (curve, shares) = self.take_curve(&knots, &misfits, bind);
            let before = std::mem::replace(&mut misfits, self.misfits());
            let gain = before.iter().sum::<f64>() - misfits.iter().sum::<f64>();
            if gain <= MIN_GAIN_DB.powi(2) * total {
                break;
            }
            movement.curves.push(curve);
            weights_db.iter_mut().zip(shares).for_each(|(row, share)| row.push(share));
        }
        if movement.is_empty() {
            movement = Movement::default();
        }
        (movement, weights_db)
    }

    /// The weighted sum of squares of each row.
    fn misfits(&self) -> Vec<f64> {
        let mut pulls = vec![0.0; self.times_secs.len()];
        let misfit = |(levels, weights): (&Vec<f32>, &Vec<f32>)| {
            pulls.iter_mut().zip(levels.iter().zip(weights)).for_each(|(p, (l, w))| *p = l * w);
            f64::from(dot(&pulls, levels))
        };
        self.levels_db.iter().zip(&self.weights).map(misfit).collect()
    }

    /// Chooses the columns at which the curves have points. The first few curves are fitted with a
    /// point at every column, and the columns that matter most to them are kept.
    fn knots(&self, size: Size, bind: Bind<'_>) -> Vec<usize> {
        if self.times_secs.len() <= size.points {
            return (0..self.times_secs.len()).collect();
        }
        let (mut cells, all) = (self.clone(), Vec::from_iter(0..self.times_secs.len()));
        let free = |_| {
            let (values, shares) = cells.take_curve(&all, &cells.misfits(), bind);
            let [_, masses] = self.pulls(&shares);
            Weighted { values, masses: masses.into_iter().map(f64::from).collect() }
        };
        let curves: Vec<Weighted> = (0..size.curves.min(KNOT_CURVES)).map(free).collect();
        knots::choose(&self.times_secs, &curves, size.points)
    }

    /// Finds the next curve and each row's weight on it, and takes them out of the levels.
    fn take_curve(
        &mut self,
        knots: &[usize],
        misfits: &[f64],
        bind: Bind<'_>,
    ) -> (Vec<f64>, Vec<f64>) {
        let knot_secs: Vec<f64> = knots.iter().map(|&j| self.times_secs[j]).collect();
        let worst = (0..misfits.len()).max_by(|&a, &b| misfits[a].total_cmp(&misfits[b]));
        let mut shares: Vec<f64> =
            (0..misfits.len()).map(|k| f64::from(Some(k) == worst)).collect();
        let (mut curve, mut columns) = (Vec::new(), Vec::new());
        for _ in 0..TURNS {
            curve = self.best_curve(knots, &shares);
            let peak = curve.iter().fold(1e-20, |peak: f64, value| peak.max(value.abs()));
            curve.iter_mut().for_each(|value| *value = rounded(*value / peak, 1e4));
            let line = Line::new(&knot_secs, curve.clone());
            columns = line.along(self.times_secs.iter().copied()).map(|v| v as f32).collect();
            let masses;
            (shares, masses) = self.best_shares(&columns);
            bind(&mut shares, &masses);
            shares
                .iter_mut()
                .for_each(|share| *share = rounded(share.clamp(-MAX_VALUE, MAX_VALUE), 1e2));
        }
        for (levels, &share) in self.levels_db.iter_mut().zip(&shares) {
            levels.iter_mut().zip(&columns).for_each(|(level, v)| *level -= share as f32 * v);
        }
        (curve, shares)
    }

    /// Each row's weight on the curve, and how much that weight matters.
    fn best_shares(&self, curve: &[f32]) -> (Vec<f64>, Vec<f64>) {
        let mut pulls = vec![0.0; curve.len()];
        let damping = WEIGHT_DAMPING * dot(curve, curve) + 1e-20;
        let share = |(levels, weights): (&Vec<f32>, &Vec<f32>)| {
            pulls.iter_mut().zip(curve.iter().zip(weights)).for_each(|(p, (c, w))| *p = c * w);
            let mass = dot(&pulls, curve) + damping;
            (f64::from(dot(&pulls, levels) / mass), f64::from(mass))
        };
        self.levels_db.iter().zip(&self.weights).map(share).collect()
    }

    /// For a curve with these `shares`, the two sides of each column's normal equation: the
    /// weighted sum of levels, and the total weight.
    fn pulls(&self, shares: &[f64]) -> [Vec<f32>; 2] {
        let len = self.times_secs.len();
        let (mut pulls, mut masses) = (vec![0.0; len], vec![0.0; len]);
        for ((levels, weights), &share) in self.levels_db.iter().zip(&self.weights).zip(shares) {
            let (share, cells) = (share as f32, levels.iter().zip(weights));
            for ((pull, mass), (level, weight)) in pulls.iter_mut().zip(&mut masses).zip(cells) {
                *pull += share * weight * level;
                *mass += share * share * weight;
            }
        }
        [pulls, masses]
    }

    fn best_curve(&self, knots: &[usize], shares: &[f64]) -> Vec<f64> {
        let ([pulls, masses], len) = (self.pulls(shares), self.times_secs.len());
        let damping = CURVE_DAMPING * f64::from(masses.iter().sum::<f32>()) / len as f64 + 1e-30;
        // The normal equations: `own` on the diagonal, and `shared` between a knot and the next.
        let [mut sums, mut own, mut shared] = [(); 3].map(|()| vec![0.0; knots.len() + 1]);
        for (i, &from) in knots.iter().enumerate() {
            let to = knots.get(i + 1).copied();
            let span_secs = to.map_or(1.0, |to| self.times_secs[to] - self.times_secs[from]);
            for j in from..to.unwrap_or(len) {
                let later = (self.times_secs[j] - self.times_secs[from]) / span_secs;
                let (pull, mass) = (f64::from(pulls[j]), f64::from(masses[j]) + damping);
                sums[i] += (1.0 - later) * pull;
                sums[i + 1] += later * pull;
                own[i] += (1.0 - later).powi(2) * mass;
                own[i + 1] += later * later * mass;
                shared[i] += later * (1.0 - later) * mass;
            }
        }
        for i in 1..knots.len() {
            let factor = shared[i - 1] / own[i - 1];
            own[i] -= factor * shared[i - 1];
            sums[i] -= factor * sums[i - 1];
        }
        for i in (0..knots.len()).rev() {
            sums[i] = (sums[i] - shared[i] * sums[i + 1]) / own[i];
        }
        sums.truncate(knots.len());
        sums
    }
}

/// Rounds `value` to a multiple of 1/`steps`, which keeps a stored model short.
pub fn rounded(value: f64, steps: f64) -> f64 {
    (value * steps).round() / steps + 0.0
}
