//! The flags of the factorisation.

use clap::ValueEnum;
use timbre_models::Matrix;
use timbre_models::nmf::{self, Kernel, Options, Restrictions};

use crate::args::Usage;

#[derive(clap::Args)]
#[command(next_help_heading = "Factorisation options")]
#[group(id = "fit")]
pub(super) struct FitArgs {
    /// What frames are compared by
    #[arg(long, value_enum, default_value_t = Feature::Stft)]
    feature: Feature,

    /// Compare the features to this power, from 0.1 to 1. A low one attends to pitch more than to
    /// timbre [default: 0.5]
    #[arg(long, value_name = "POWER")]
    exponent: Option<f64>,

    /// What the iterations lower
    #[arg(long, value_enum, default_value_t = Cost::Kl)]
    cost: Cost,

    /// Where the activations start
    #[arg(long, value_enum, default_value_t = Start::Nearest)]
    start: Start,

    /// The most iterations [default: 20]
    #[arg(long, value_name = "N")]
    iterations: Option<usize>,

    /// Stop once an iteration changes the cost by less than this share of it [default: 0]
    #[arg(long, value_name = "SHARE")]
    tolerance: Option<f64>,

    /// Keep a template from sounding again within this many frames; 0 allows it
    #[arg(long, value_name = "FRAMES", default_value_t = 3)]
    repetition: usize,

    /// The most templates at once, before the kernel spreads them; 0 allows any number
    #[arg(long, value_name = "N", default_value_t = 4)]
    polyphony: usize,

    /// The length of the kernel that each activation is spread into; 0 spreads nothing
    #[arg(long, value_name = "N", default_value_t = 7)]
    continuity: usize,

    /// The shape of that kernel
    #[arg(long, value_enum, default_value_t = Shape::Diagonal)]
    kernel: Shape,

    /// A kernel of your own, frame after frame: 1,0,0/0,0,1 plays every other template
    #[arg(long, value_name = "WEIGHTS", value_parser = weights)]
    #[arg(conflicts_with_all = ["kernel", "continuity"])]
    kernel_weights: Option<Matrix>,

    /// Restrict only the last iteration, which fits the target better with shorter diagonals
    #[arg(long)]
    last_only: bool,

    /// Drop what falls below this share of its frame's largest activation, which saves time
    /// [default: 0.01, or 0 with --polyphony 0]
    #[arg(long, value_name = "SHARE")]
    prune_below: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Feature {
    /// The magnitude spectrum
    Stft,
    /// 24 bands to the octave, which forgives small differences of tuning
    ConstantQ,
    /// The 12 pitch classes, which ignores the octave
    Chroma,
}

#[derive(Clone, Copy, ValueEnum)]
enum Cost {
    /// The Kullback-Leibler divergence, which attends to weak partials too
    Kl,
    /// The Euclidean distance, which attends to the strongest
    Euclidean,
}

#[derive(Clone, Copy, ValueEnum)]
enum Start {
    /// With the templates that are most like each frame
    Nearest,
    /// At random, so that each --seed gives another mosaic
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
