//! The forces that join two objects.

/// How the exciter of a [`Patch`](crate::Patch) touches its resonator.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Contact {
    /// The exciter is thrown against the resonator, as a hammer is.
    Impact(Impact),
    /// The exciter is drawn across the resonator, as a bow is.
    Friction(Friction),
}

/// A hammer blow (Hunt and Crossley, 1975). While the objects press into each other by a
/// compression `x`, the force between them is
///
/// ```text
/// f = k · x^α · max(0, 1 + λ·ẋ)
/// ```
///
/// The `max` is our addition: it keeps the hammer from pulling as it leaves. Each field has the
/// range of the [`Parameter`](crate::Parameter) of the same name.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Impact {
    /// The hammer's speed at full effort.
    pub velocity_m_per_s: f64,
    /// `k`, in N/m^α. A stiffer contact is shorter and brighter.
    pub stiffness: f64,
    /// `α`, which is 1.5 between spheres. The higher it is, the more a hard blow brightens the
    /// sound.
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

/// Friction, for squeaks, creaks and scrapes. This is the elasto-plastic model (Dupont et al.,
/// 2002), with the parameters of Table 1 in Adiloğlu et al. (2010).
///
/// It pictures the contact as tiny bristles that first bend and then slip. The surfaces slide at a
/// relative velocity `v` and bend the bristles by `z`, which settles at `z_ss` in steady sliding.
/// The force is `f`:
///
/// ```text
/// f   = σ₀·z + σ₁·ż + σ₂·v + σ₃·√(|v|·f_N)·w
/// ż   = v · (1 − α·z / z_ss)
/// z_ss = sgn v · f_N · (μ_d + (μ_s − μ_d)·exp(−(v / v_s)²)) / σ₀
/// ```
///
/// `α` says how far the bristles slip. It is 0 while `z` opposes `v` or lies under
/// `breakaway · μ_d · f_N / σ₀`, is 1 beyond `z_ss`, and follows half a sine in between. `w` is
/// white noise with a variance of 1 in the band up to 22.05 kHz, and the `|v|` in its term is
/// limited to 5 m/s. While `z` has the sign of `v`, we keep `σ₀·z + σ₁·ż` from taking the opposite
/// sign, which would create energy. Each field has the range of the [`Parameter`](crate::Parameter)
/// of the same name.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Friction {
    /// The exciter's speed at full effort.
    pub velocity_m_per_s: f64,
    /// `f_N`, the force that presses the surfaces together, at full effort.
    pub normal_force_n: f64,
    /// `σ₀`. With stiff bristles, the sticking and slipping can lock to high modes.
    pub bristle_stiffness_n_per_m: f64,
    /// `σ₁`, which damps the bristles while they stick.
    pub bristle_dissipation_ns_per_m: f64,
    /// `σ₂`, which damps the modes during contact. Enough of it stops a squeal.
    pub viscosity_ns_per_m: f64,
    /// `σ₃`, the level of the noise.
    pub roughness: f64,
    /// `μ_d`, the coefficient of friction in fast sliding.
    pub dynamic_friction: f64,
    /// `μ_s`, the coefficient of friction at rest. Its excess over `μ_d` is what sustains a tone.
    pub static_friction: f64,
    /// `v_s`, the speed around which friction falls from static to dynamic.
    pub stribeck_velocity_m_per_s: f64,
    /// The share of the dynamic friction up to which the bristles are purely elastic.
    pub breakaway: f64,
    /// Makes the resonator sing, like a rubbed glass, at a level that follows the stroke. It adds a
    /// force of `grip · √(|v|·f_N)` in phase with each mode, which is the average effect of slips
    /// that lock to that mode.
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
