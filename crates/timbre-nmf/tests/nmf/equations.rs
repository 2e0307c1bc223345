//! The factorisation, against Buch's equations in plain loops.

use approx::abs_diff_eq;
use proptest::prelude::*;
use timbre_bench::noise;
use timbre_nmf::{Cost, Kernel, Matrix, Options, Restrictions, Start, activate, factorize};

type Table = Vec<Vec<f64>>;

const COSTS: [Cost; 2] = [Cost::KullbackLeibler, Cost::Euclidean];

/// Rows of very different sizes.
fn random(rows: usize, columns: usize, seed: u64) -> Matrix {
    let values = (0..).zip(noise(rows * columns, seed));
    let value = |(at, noise): (usize, f32)| (noise + 0.51).powi(2) * (1 + at / columns % 5) as f32;
    Matrix::new(rows, columns, values.map(value).collect()).unwrap()
}

fn table(matrix: &Matrix) -> Table {
    matrix.rows().map(|row| row.iter().map(|&value| value.into()).collect()).collect()
}

fn build(rows: usize, columns: usize, value: impl Fn(usize, usize) -> f64) -> Table {
    (0..rows).map(|row| (0..columns).map(|column| value(row, column)).collect()).collect()
}

fn model(h: &Table, w: &Table) -> Table {
    build(h.len(), w[0].len(), |t, i| (0..w.len()).map(|l| h[t][l] * w[l][i]).sum())
}

/// Equations 2 and 3.
fn update(h: &Table, w: &Table, v: &Table, cost: Cost) -> Table {
    let y = model(h, w);
    build(h.len(), w.len(), |t, l| {
        let sum = |term: &dyn Fn(usize) -> f64| -> f64 {
            (0..w[l].len()).map(|i| w[l][i] * term(i)).sum()
        };
        match cost {
            Cost::Euclidean => h[t][l] * sum(&|i| v[t][i]) / sum(&|i| y[t][i]),
            _ => h[t][l] * sum(&|i| v[t][i] / y[t][i]) / sum(&|_| 1.0),
        }
    })
}

/// Equation 4.
fn repetition(h: &Table, r: usize, ramp: f64) -> Table {
    build(h.len(), h[0].len(), |t, l| {
        let beaten = (0..h.len()).any(|other| other.abs_diff(t) <= r && h[other][l] > h[t][l]);
        if beaten { ramp * h[t][l] } else { h[t][l] }
    })
}

/// Equation 5.
fn polyphony(h: &Table, p: usize, ramp: f64) -> Table {
    build(h.len(), h[0].len(), |t, l| {
        let larger = h[t].iter().filter(|&&other| other > h[t][l]).count();
        if larger < p { h[t][l] } else { ramp * h[t][l] }
    })
}

/// Equation 6.
fn continuity(h: &Table, kernel: &Table) -> Table {
    let (rows, columns) = (kernel.len(), kernel[0].len());
    build(h.len(), h[0].len(), |t, l| {
        let term = |a: usize, b: usize| {
            let row = h.get((t + (rows - 1) / 2).checked_sub(a)?)?;
            Some(kernel[a][b] * row.get((l + (columns - 1) / 2).checked_sub(b)?)?)
        };
        (0..rows * columns).filter_map(|at| term(at / columns, at % columns)).sum()
    })
}

/// Equations 8 and 9, with each row of the model at its best gain.
fn cost_of(h: &Table, w: &Table, v: &Table, cost: Cost) -> f64 {
    let row = |(v, y): (&Vec<f64>, Vec<f64>)| {
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            v.iter().zip(&y).map(|(&v, &y)| term(v, y)).sum()
        };
        if cost == Cost::Euclidean {
            let gain = sum(&|v, y| v * y) / sum(&|_, y| y * y);
            return sum(&|v, y| (v - gain * y).powi(2));
        }
        let gain = sum(&|v, _| v) / sum(&|_, y| y);
        sum(&|v, y| v * (v / (gain * y)).ln() - v + gain * y)
    };
    let total: f64 = v.iter().zip(model(h, w)).map(row).sum();
    if cost == Cost::Euclidean { total.sqrt() } else { total }
}

fn kernels() -> Vec<(Kernel, Table)> {
    let own = random(2, 5, 9);
    vec![
        (Kernel::diagonal(4), build(4, 4, |a, b| f64::from(a == b))),
        (Kernel::reverse(3), build(3, 3, |a, b| f64::from(a + b == 2))),
        (Kernel::vertical(3), build(1, 3, |_, _| 1.0)),
        (Kernel::horizontal(2), build(2, 1, |_, _| 1.0)),
        (Kernel::blur(3), build(3, 3, |_, _| 1.0)),
        (Kernel::custom(own.clone()), table(&own)),
    ]
}

fn never_rises(costs: &[f64], scale: f64) -> bool {
    costs.windows(2).all(|pair| pair[1] <= pair[0] + 1e-5 * scale)
}

proptest! {
    #![proptest_config(timbre_bench::seeded(192))]

    #[test]
    fn follows_the_equations(
        (frames, count, bins) in (1usize..40, 1usize..30, 4usize..24),
        (cost, last_only, seed) in (0usize..2, any::<bool>(), any::<u64>()),
        r in prop::option::of(1usize..4),
        p in prop::option::of(1usize..12),
        kernel in prop::option::of(prop::sample::select(kernels())),
    ) {
        const ITERATIONS: usize = 4;
        let (templates, target) = (random(count, bins, seed), random(frames, bins, !seed));
        let restrictions = r.into_iter().fold(Restrictions::none(), Restrictions::repetition_frames);
        let restrictions = p.into_iter().fold(restrictions, Restrictions::polyphony);
        let restrictions = kernel.iter().fold(restrictions, |all, k| all.continuity(k.0.clone()));
        let options = Options::default().cost(COSTS[cost]).start(Start::Random).seed(seed);
        let options = options.restrictions(restrictions.last_only(last_only));
        let run = |count| activate(&templates, &target, &options.clone().iterations(count)).unwrap();

        let (w, v, mut h) = (table(&templates), table(&target), table(&run(0).activations));
        for k in 0..ITERATIONS {
            if !last_only || k + 1 == ITERATIONS {
                let (ramp, before) = (1.0 - (k + 1) as f64 / ITERATIONS as f64, h.clone());
                h = r.iter().fold(h, |h, &r| repetition(&h, r, ramp));
                h = p.iter().fold(h, |h, &p| polyphony(&h, p, ramp));
                h = kernel.iter().fold(h, |h, (_, kernel)| continuity(&h, kernel));
                // Our addition: a frame that is left with nothing keeps its largest activation.
                for (row, kept) in h.iter_mut().zip(polyphony(&before, 1, 0.0)) {
                    if row.iter().all(|&value| value == 0.0) {
                        *row = kept;
                    }
                }
            }
            h = update(&h, &w, &v, COSTS[cost]);
        }
        let found = run(ITERATIONS);
        for (found, wanted) in table(&found.activations).concat().iter().zip(h.concat()) {
            prop_assert!(abs_diff_eq!(*found, wanted, epsilon = 1e-4 * wanted + 1e-10), "{} {}", found, wanted);
        }
        prop_assert_eq!(found.costs.len(), ITERATIONS);
        let wanted = cost_of(&h, &w, &v, COSTS[cost]);
        prop_assert!(abs_diff_eq!(found.costs[ITERATIONS - 1] / wanted, 1.0, epsilon = 1e-3));
    }

    #[test]
    fn with_no_restrictions_the_cost_never_rises(
        (frames, count, bins) in (2usize..40, 1usize..8, 16usize..40),
        (cost, seed) in (0usize..2, any::<u64>()),
    ) {
        let target = random(frames + count, bins, seed);
        let options = Options::default().cost(COSTS[cost]).seed(seed);
        let fixed = activate(&random(count, bins, !seed), &target, &options).unwrap();
        for factors in [fixed, factorize(&target, count, &options).unwrap()] {
            prop_assert!(never_rises(&factors.costs, factors.costs[0]), "{:?}", factors.costs);
            let [h, w, v] = [&factors.activations, &factors.templates, &target].map(table);
            prop_assert!(abs_diff_eq!(factors.costs[19] / cost_of(&h, &w, &v, COSTS[cost]), 1.0, epsilon = 1e-3));
        }
    }
}

#[test]
fn learns_the_parts_of_a_product() {
    let parts = build(3, 12, |l, i| if i % 3 == l { 1.0 + i as f64 } else { 0.0 });
    let wanted = model(&table(&random(30, 3, 1)), &parts);
    let values = wanted.concat().iter().map(|&value| value as f32).collect();
    let target = Matrix::new(30, 12, values).unwrap();
    let turn = |m: &Table| build(m[0].len(), m.len(), |row, column| m[column][row]);
    for cost in COSTS {
        let run = |count| factorize(&target, 3, &Options::default().cost(cost).iterations(count));
        let (start, found) = (run(0).unwrap(), run(1500).unwrap());
        for part in &parts {
            let top = part.iter().copied().fold(0.0, f64::max);
            let near =
                |row: &Vec<f64>| row.iter().zip(part).all(|(a, b)| (a - b / top).abs() < 0.05);
            assert!(table(&found.templates).iter().any(near), "{cost:?}: {:?}", found.templates);
        }
        // Euclidean updates converge slowly, so compare with the cost that the plain loops reach.
        let (mut h, mut w) = (table(&start.activations), table(&start.templates));
        for _ in 0..1500 {
            h = update(&h, &w, &wanted, cost);
            w = turn(&update(&turn(&w), &turn(&h), &turn(&wanted), cost));
        }
        let plain = cost_of(&h, &w, &wanted, cost);
        assert!(found.costs[1499] < 1.1 * plain + 0.01, "{cost:?}: {} {plain}", found.costs[1499]);
    }
}

#[test]
fn stops_when_the_cost_settles_and_still_restricts() {
    let restrictions = Restrictions::none().polyphony(2).last_only(true);
    let options = Options::default().iterations(5000).tolerance(1e-3).restrictions(restrictions);
    let found = activate(&random(9, 20, 1), &random(25, 20, 2), &options).unwrap();
    assert!((3..200).contains(&found.costs.len()), "{}", found.costs.len());
    assert!(found.activations.rows().all(|row| row.iter().filter(|&&h| h > 0.0).count() == 2));
}

#[test]
fn any_scale_gives_the_same_shares() {
    let (templates, target) = (random(7, 9, 1), random(5, 9, 2));
    let plain = activate(&templates, &target, &Options::default()).unwrap().activations;
    for gain in [1e-30, 1e30] {
        let [mut templates, mut target] = [templates.clone(), target.clone()];
        templates.values_mut().iter_mut().chain(target.values_mut()).for_each(|v| *v *= gain);
        let found = activate(&templates, &target, &Options::default()).unwrap().activations;
        assert!(found.values().iter().zip(plain.values()).all(|(a, b)| (a - b).abs() < 1e-4));
    }
}
