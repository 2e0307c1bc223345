//! The Delaunay triangles between points, and the weights of their corners at any position.

use std::collections::BTreeSet;

use spade::{DelaunayTriangulation, Point2, Triangulation};
use timbre_core::{Error, ErrorKind};
use timbre_kernels::sort_by_key;

/// A triangle whose height is below this share of its base is really three points on a line, bent
/// only by rounding. If kept, its long side would blend the two outer points and skip the middle
/// one.
const FLAT: f64 = 1e-9;

type Position = [f64; 2];

/// The index of a point, and its share of a blend.
pub(super) type Weight = (usize, f64);

#[derive(Debug, Clone)]
pub(super) struct Mesh {
    points: Vec<Position>,
    /// Each anticlockwise.
    triangles: Vec<[usize; 3]>,
    pub(super) edges: Vec<[usize; 2]>,
}

/// A position as `spade` takes it. Its exact predicates need each coordinate to be 0 or from 2⁻¹⁴²
/// to 2²⁰¹ in magnitude, so smaller ones count as 0.
pub(super) fn vertex([x, y]: Position) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(x, y))
}

impl Mesh {
    /// Joins one or more distinct points. `spade` only triangulates; the weights are computed here.
    pub(super) fn new(points: Vec<Position>) -> Result<Self, Error> {
        let mut delaunay = DelaunayTriangulation::<Point2<f64>>::new();
        for &point in &points {
            let inserted = delaunay.insert(vertex(point));
            inserted.map_err(|error| Error::new(ErrorKind::InvalidModel, error.to_string()))?;
        }
        let side = |a: usize, b: usize| [a.min(b), a.max(b)];
        let ends = delaunay.undirected_edges().map(|edge| edge.vertices().map(|end| end.index()));
        let mut edges: BTreeSet<_> = ends.map(|[a, b]| side(a, b)).collect();

        let length = |&[a, b]: &[usize; 2]| apart(points[a], points[b]);
        let mut triangles = Vec::new();
        for face in delaunay.inner_faces() {
            let [a, b, c] = face.vertices().map(|corner| corner.index());
            let mut sides = [side(a, b), side(b, c), side(c, a)];
            sort_by_key(&mut sides, |side| -length(side));
            if cross(points[a], points[b], points[c]) > FLAT * length(&sides[0]).powi(2) {
                triangles.push([a, b, c]);
            } else {
                edges.remove(&sides[0]);
            }
        }
        Ok(Self { points, triangles, edges: edges.into_iter().collect() })
    }

    /// One to three positive weights that add up to 1, the heaviest first.
    pub(super) fn weights(&self, at: Position) -> Vec<Weight> {
        let mut weights = match self.points.iter().position(|&point| point == at) {
            Some(index) => vec![(index, 1.0)],
            None => self.in_triangle(at).unwrap_or_else(|| self.on_nearest_edge(at)),
        };
        weights.retain(|&(_, weight)| weight > 0.0);
        sort_by_key(&mut weights, |(_, weight)| -weight);
        weights
    }

    fn in_triangle(&self, at: Position) -> Option<Vec<Weight>> {
        self.triangles.iter().find_map(|corners| {
            let [a, b, c] = corners.map(|corner| self.points[corner]);
            let areas = [cross(at, b, c), cross(at, c, a), cross(at, a, b)];
            let whole: f64 = areas.iter().sum();
            let inside = whole > 0.0 && areas.iter().all(|&area| area >= 0.0);
            inside.then(|| corners.iter().copied().zip(areas.map(|area| area / whole)).collect())
        })
    }

    fn on_nearest_edge(&self, at: Position) -> Vec<Weight> {
        let foot = |&[first, second]: &[usize; 2]| {
            let (from, to) = (self.points[first], self.points[second]);
            let ([x, y], [dx, dy]) = (step(from, at), step(from, to));
            let along = ((x * dx + y * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
            let (weights, end) = ([(first, 1.0 - along), (second, along)], along == 1.0);
            (if end { to } else { [from[0] + along * dx, from[1] + along * dy] }, weights)
        };
        let feet = self.edges.iter().map(foot);
        let nearest =
            feet.reduce(|best, next| if is_nearer(next.0, best.0, at) { next } else { best });
        nearest.map_or(vec![(0, 1.0)], |(_, weights)| weights.into())
    }
}

fn step(from: Position, to: Position) -> [f64; 2] {
    [to[0] - from[0], to[1] - from[1]]
}

pub(super) fn apart(from: Position, to: Position) -> f64 {
    let [x, y] = step(from, to);
    (x * x + y * y).sqrt()
}

/// Whether `one` is nearer to `at` than `other` is. The difference of the squared distances is
/// computed in factored form, as from far away the two distances round to the same number.
fn is_nearer(one: Position, other: Position, at: Position) -> bool {
    let (between, first, second) = (step(one, other), step(at, one), step(at, other));
    between[0] * (first[0] + second[0]) + between[1] * (first[1] + second[1]) > 0.0
}

/// Twice the area of a triangle, and negative if its corners run clockwise.
fn cross(a: Position, b: Position, c: Position) -> f64 {
    let (first, second) = (step(a, b), step(a, c));
    first[0] * second[1] - first[1] * second[0]
}
