//! Unbounded curve fitting, by the `levenberg-marquardt` crate.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt, TerminationReason};
use nalgebra::storage::Owned;
use nalgebra::{DMatrix, DVector, Dyn};

/// Minimises the sum of `count` squared residuals from `start`, by Levenberg-Marquardt.
///
/// `residual(parameters, i)` returns residual `i` and its gradient. The result is `None` if the
/// search does not converge.
pub(super) fn least_squares<const N: usize>(
    start: [f64; N],
    count: usize,
    residual: impl Fn([f64; N], usize) -> (f64, [f64; N]),
) -> Option<[f64; N]> {
    let problem = Problem { parameters: start, count, residual };
    let (solved, report) = LevenbergMarquardt::new().with_tol(1e-10).minimize(problem);
    let finite = solved.parameters.iter().all(|value| value.is_finite());
    // `NoImprovementPossible` means an optimum to the machine's precision, which the crate counts
    // as a failure.
    let converged = report.termination.was_successful()
        || matches!(report.termination, TerminationReason::NoImprovementPossible(_));
    (converged && finite).then_some(solved.parameters)
}

struct Problem<const N: usize, F> {
    parameters: [f64; N],
    count: usize,
    residual: F,
}

impl<const N: usize, F> LeastSquaresProblem<f64, Dyn, Dyn> for Problem<N, F>
where
    F: Fn([f64; N], usize) -> (f64, [f64; N]),
{
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, parameters: &DVector<f64>) {
        self.parameters.copy_from_slice(parameters.as_slice());
    }

    fn params(&self) -> DVector<f64> {
        DVector::from_column_slice(&self.parameters)
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        Some(DVector::from_fn(self.count, |i, _| (self.residual)(self.parameters, i).0))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let rows = (0..self.count).flat_map(|i| (self.residual)(self.parameters, i).1);
        Some(DMatrix::from_row_iterator(self.count, N, rows))
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn recovers_an_exponential() {
        let fitted = least_squares([1.0, 0.0], 10, |[gain, rate], i| {
            let t = i as f64;
            let curve = (rate * t).exp();
            (gain * curve - 3.0 * (-0.4 * t).exp(), [curve, gain * t * curve])
        });
        let [gain, rate] = fitted.unwrap();
        assert_abs_diff_eq!(gain, 3.0, epsilon = 1e-8);
        assert!((rate + 0.4).abs() < 1e-8);
    }

    #[test]
    fn a_start_at_the_optimum_is_a_fit() {
        let values = [0.1, 0.2, 0.7, 0.35];
        for count in 2..=values.len() {
            let mean = values[..count].iter().sum::<f64>() / count as f64;
            let [fitted] = least_squares([mean], count, |[x], i| (x - values[i], [1.0])).unwrap();
            assert_abs_diff_eq!(fitted, mean, epsilon = 1e-15);
        }
    }

    #[test]
    fn a_nan_residual_is_no_fit() {
        assert_eq!(least_squares([1.0], 3, |_, _| (f64::NAN, [1.0])), None);
    }
}
