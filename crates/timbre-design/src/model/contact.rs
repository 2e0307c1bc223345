//! The forces that join two objects.

/// How the exciter of a [`Patch`](crate::Patch) touches its resonator.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Contact {
    /// It is thrown against it.
    Impact(Impact),
    /// It is drawn across it.
    Friction(Friction),
}

/// A blow (Hunt and Crossley, 1975). While the compression `x` is positive,
///
/// ```text
/// f = k · x^α · max(0, 1 + λ·ẋ)
/// ```
///
/// The `max` is ours: it keeps the hammer from pulling as it leaves. Each field has the range of
/// the [`Parameter`](crate::Parameter) of its name.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Impact {
    /// The hammer's speed at full effort.
    pub velocity_m_per_s: f64,
    /// `k`, in N/m^α. A stiffer contact is shorter and brighter.
    pub stiffness: f64,
    /// `α`, which is 1.5 between spheres. The higher, the more a hard blow brightens the sound.
    pub exponent: f64,
    /// `λ`, which takes energy from the rebound.
    pub dissipation_s_per_m: f64,
}

impl Default for Impact {
    /// A hard ball at 1 m/s.
    fn default() -> Self {
        Self { velocity_m_per_s: 1.0, stiffness: 1e9, exponent: 1.5, dissipation_s_per_m: 0.2 }
    }
}

/// Elasto-plastic friction (Dupont et al., 2002), with the parameters of the paper's Table 1.
///
/// The surfaces slide at a relative velocity `v`, and bend the bristles between them by `z`:
///
/// ```text
/// f   = σ₀·z + σ₁·ż + σ₂·v + σ₃·√(|v|·f_N)·w
/// ż   = v · (1 − α·z / z_ss)
/// z_ss = sgn v · f_N · (μ_d + (μ_s − μ_d)·exp(−(v / v_s)²)) / σ₀
/// ```
///
/// `α` is 0 while `z` opposes `v` or lies under `breakaway · μ_d · f_N / σ₀`, 1 beyond `z_ss`, and
/// half a sine between. `w` is white noise with a variance of 1 in the band up to 22.05 kHz, and
/// the `|v|` beside it is held to 5 m/s. While `z` has the sign of `v`, we keep `σ₀·z + σ₁·ż` from
/// taking the other, which would make energy. Each field has the range of the
/// [`Parameter`](crate::Parameter) of its name.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Friction {
    /// The exciter's speed at full effort.
    pub velocity_m_per_s: f64,
    /// `f_N` at full effort.
    pub normal_force_n: f64,
    /// `σ₀`. Stiff bristles let high modes lock in.
    pub bristle_stiffness_n_per_m: f64,
    /// `σ₁`, which damps the bristles while they stick.
    pub bristle_dissipation_ns_per_m: f64,
    /// `σ₂`, which damps the modes during contact. Enough of it stops a squeal.
    pub viscosity_ns_per_m: f64,
    /// `σ₃`, the level of the noise.
    pub roughness: f64,
    /// `μ_d`, the coefficient of friction in fast sliding.
    pub dynamic_friction: f64,
    /// `μ_s`, the coefficient at rest. Its excess over `μ_d` is what feeds a tone.
    pub static_friction: f64,
    /// `v_s`, the speed around which friction falls from static to dynamic.
    pub stribeck_velocity_m_per_s: f64,
    /// The share of the dynamic friction up to which the bristles are purely elastic.
    pub breakaway: f64,
    /// A further force of `grip · √(|v|·f_N)` that falls in step with each mode of the resonator.
    /// It is the mean effect of slips that lock to a mode, and makes it sing at a level that
    /// follows the stroke.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "super::is_zero"))]
    pub grip: f64,
}

impl Default for Friction {
    /// A dry contact that makes a light object squeal.
    fn default() -> Self {
        Self {
            velocity_m_per_s: 0.1,
            normal_force_n: 1.0,
            bristle_stiffness_n_per_m: 1e5,
            bristle_dissipation_ns_per_m: 2.0,
            viscosity_ns_per_m: 0.2,
            roughness: 0.1,
            dynamic_friction: 0.2,
            static_friction: 0.8,
            stribeck_velocity_m_per_s: 0.1,
            breakaway: 0.7,
            grip: 0.0,
        }
    }
}
