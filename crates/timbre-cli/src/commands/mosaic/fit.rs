//! The flags of the factorisation.

use clap::ValueEnum;
use timbre_models::Matrix;
use timbre_models::nmf::{self, Kernel, Options, Restrictions};

use crate::args::Usage;

#[derive(clap::Args)]
#[command(next_help_heading = "Factorisation options")]
#[group(id = "fit")]
pub(super) struct FitArgs {
    /// How templates are compared with the target. Choose chroma to keep the target's chords and
    /// harmony
    #[arg(long, value_enum, default_value_t = Feature::Stft)]
    feature: Feature,

    /// Raise the features to this power before comparing them, from 0.1 to 1. A low power matches
    /// pitch more than timbre [default: 0.5]
    #[arg(long, value_name = "POWER")]
    exponent: Option<f64>,

    /// The cost function that the fit minimises
    #[arg(long, value_enum, default_value_t = Cost::Kl)]
    cost: Cost,

    /// The first guess at the activations
    #[arg(long, value_enum, default_value_t = Start::Nearest)]
    start: Start,

    /// The most iterations of the fit [default: 20]
    #[arg(long, value_name = "N")]
    iterations: Option<usize>,

    /// Stop early once an iteration changes the cost by less than this fraction [default: 0]
    #[arg(long, value_name = "SHARE")]
    tolerance: Option<f64>,

    /// Keep a template from sounding again within this many frames, which avoids stutter; 0 turns
    /// this off
    #[arg(long, value_name = "FRAMES", default_value_t = 3)]
    repetition: usize,

    /// The most templates to sound at once, before --continuity spreads them; 0 allows any number
    #[arg(long, value_name = "N", default_value_t = 4)]
    polyphony: usize,

    /// Spread each activation over a pattern (the kernel) of this length. By default that plays
    /// runs of consecutive templates, which keeps the character of the corpus; 0 turns this off
    #[arg(long, value_name = "N", default_value_t = 7)]
    continuity: usize,

    /// The pattern that --continuity spreads each activation over
    #[arg(long, value_enum, default_value_t = Shape::Diagonal)]
    kernel: Shape,

    /// A kernel of your own, with commas between templates and / between frames: 1,0,0/0,0,1 plays
    /// every other template
    #[arg(long, value_name = "WEIGHTS", value_parser = weights)]
    #[arg(conflicts_with_all = ["kernel", "continuity"])]
    kernel_weights: Option<Matrix>,

    /// Apply --repetition, --polyphony and --continuity only in the last iteration. This fits the
    /// target better, with shorter runs of the corpus
    #[arg(long)]
    last_only: bool,

    /// Drop activations below this fraction of the largest in their frame, which saves time
    /// [default: 0.01, or 0 with --polyphony 0]
    #[arg(long, value_name = "SHARE")]
    prune_below: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Feature {
    /// The magnitude spectrum (short-time Fourier transform)
    Stft,
    /// 24 bands to the octave, which tolerates small differences of tuning
    ConstantQ,
    /// The 12 notes of the scale, whatever their octave, which keeps chords and harmony
    Chroma,
}

#[derive(Clone, Copy, ValueEnum)]
enum Cost {
    /// The Kullback-Leibler divergence, in which weak parts of the spectrum count too
    Kl,
    /// The Euclidean distance, in which the strongest parts count most
    Euclidean,
}

#[derive(Clone, Copy, ValueEnum)]
enum Start {
    /// The templates that are most like each frame
    Nearest,
    /// Random, so that each --seed gives another mosaic
    Random,
}

#[derive(Clone, Copy, ValueEnum)]
enum Shape {
    /// Plays the corpus as it was recorded
    Diagonal,
    /// Plays its templates from the last to the first
    Reverse,
    /// Plays neighbouring templates at once
    Vertical,
    /// Holds a template
    Horizontal,
    /// Holds neighbouring templates
    Blur,
}

impl FitArgs {
    pub(super) fn options(&self) -> Result<Options, Usage> {
        let options = Options::default()
            .feature(match self.feature {
                Feature::Stft => nmf::Feature::Stft,
                Feature::ConstantQ => nmf::Feature::ConstantQ,
                Feature::Chroma => nmf::Feature::Chroma,
            })
            .cost(match self.cost {
                Cost::Kl => nmf::Cost::KullbackLeibler,
                Cost::Euclidean => nmf::Cost::Euclidean,
            })
            .start(match self.start {
                Start::Nearest => nmf::Start::Nearest,
                Start::Random => nmf::Start::Random,
            })
            .restrictions(self.restrictions());
        let options = self.exponent.into_iter().fold(options, Options::exponent);
        let options = self.iterations.into_iter().fold(options, Options::iterations);
        let options = self.tolerance.into_iter().fold(options, Options::tolerance);
        let options = self.prune_below.into_iter().fold(options, Options::prune_below);
        options.check()?;
        Ok(options)
    }

    fn restrictions(&self) -> Restrictions {
        type R = Restrictions;
        let on = |count: usize| (count > 0).then_some(count);
        let shape = match self.kernel {
            Shape::Diagonal => Kernel::diagonal,
            Shape::Reverse => Kernel::reverse,
            Shape::Vertical => Kernel::vertical,
            Shape::Horizontal => Kernel::horizontal,
            Shape::Blur => Kernel::blur,
        };
        let kernel = self.kernel_weights.clone().map(Kernel::custom);
        let kernel = kernel.or(on(self.continuity).map(shape));
        let all = kernel.into_iter().fold(R::none(), R::continuity);
        let all = on(self.repetition).into_iter().fold(all, R::repetition_frames);
        on(self.polyphony).into_iter().fold(all, R::polyphony).last_only(self.last_only)
    }
}

fn weights(text: &str) -> anyhow::Result<Matrix> {
    let row = |row: &str| row.split(',').map(str::parse).collect::<Result<Vec<f32>, _>>();
    Ok(Matrix::from_rows(&text.split('/').map(row).collect::<Result<Vec<_>, _>>()?)?)
}
