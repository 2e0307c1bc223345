//! Choosing an instruction set at run time. A crate that uses these macros needs `fearless_simd`.

use fearless_simd::Level;

/// Runs `$kernel(simd, ...)` with the best instruction set of this processor.
#[macro_export]
macro_rules! vectorised {
    ($($kernel:ident)::+($($argument:expr),*)) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), simd => $($kernel)::+(simd, $($argument),*))
    };
}

/// For tests: runs `$check` once for each of the [`backends`], with `$simd` bound to it.
#[macro_export]
macro_rules! on_every_backend {
    ($simd:ident => $check:expr) => {
        for level in $crate::backends() {
            fearless_simd::dispatch!(level, $simd => $check);
        }
    };
}

/// The instruction sets of this processor.
pub fn backends() -> impl Iterator<Item = Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let between = [
        best.as_sse4_2().map(fearless_simd::Simd::level),
        best.as_avx2().map(fearless_simd::Simd::level),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let between: [Option<Level>; 0] = [];
    [Level::baseline(), best].into_iter().chain(between.into_iter().flatten())
}
