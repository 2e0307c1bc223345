//! The root of a rising function of one variable.

const MAX_STEPS: usize = 100;

/// Where `rising` comes within `tolerance` of 0, searching outwards from 0 as far as ±`reach`.
/// If it never does, the nearer end. Neither allocates nor panics.
pub(crate) fn root(reach: f64, tolerance: f64, mut rising: impl FnMut(f64) -> f64) -> f64 {
    let (mut new, mut at_new) = (0.0_f64, rising(0.0));
    let (mut old, mut at_old) = (new, at_new);
    while at_old * at_new > 0.0 {
        if at_new.abs() <= tolerance || new.abs() >= reach {
            return new;
        }
        (old, at_old) = (new, at_new);
        new = (2.0 * new - at_new.signum()).clamp(-reach, reach);
        at_new = rising(new);
    }
    // False position, with the Pegasus rule: an end of the bracket that does not move gets less
    // weight each time.
    for _ in 0..MAX_STEPS {
        if at_new.abs() <= tolerance {
            break;
        }
        let next = new + (old - new) * at_new / (at_new - at_old);
        let at_next = rising(next);
        if at_next * at_new < 0.0 {
            (old, at_old) = (new, at_new);
        } else {
            at_old *= at_new / (at_new + at_next);
        }
        (new, at_new) = (next, at_next);
    }
    new
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn finds_roots_on_either_side() {
        assert_abs_diff_eq!(root(20.0, 1e-12, |x| x.exp() - 1e3), 1e3_f64.ln(), epsilon = 1e-12);
        assert!((root(20.0, 1e-12, |x| x.powi(3) + 8.0) + 2.0).abs() < 1e-12);
    }

    #[test]
    fn stops_at_its_reach() {
        assert_eq!(root(20.0, 1e-12, |x| x - 50.0), 20.0);
        assert_eq!(root(20.0, 1e-12, |_| 0.0), 0.0);
    }
}
