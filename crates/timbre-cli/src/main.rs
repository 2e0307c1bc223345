//! The `timbre` command.

mod args;
mod batch;
mod commands;
mod console;
mod inputs;
mod model;
mod osc;
mod outputs;
mod playing;
mod plot;
mod recordings;
mod setting;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use args::{Common, Usage};
use commands::{
    analyze, classify, demo, describe, design, edit, envelopes, impacts, instrument, morph, mosaic,
    pitch, resynth, spikes, studio, synth,
};

/// Turns recorded sounds into small, editable models and back into sound
///
/// A model describes a sound by numbers that you can change, such as its pitch, brightness and
/// attack time. Start with `timbre demo`, which needs no input, or `timbre studio`. The --help
/// of each command explains its terms and has examples.
#[derive(Parser)]
#[command(verbatim_doc_comment)]
#[command(
    name = "timbre",
    version,
    after_help = "Examples:
  timbre edit song.mp3 --semitones -2 --stretch 1.25 -o out.wav
  timbre resynth flute.mp3 -o out.wav
  timbre pitch - < flute.mp3"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    Demo(demo::Args),
    Studio(studio::Args),
    Edit(edit::Args),
    Pitch(pitch::Args),
    Analyze(analyze::Args),
    Synth(synth::Args),
    Resynth(resynth::Args),
    Describe(describe::Args),
    Plot(commands::plot::Args),
    Morph(morph::Args),
    Instrument(instrument::Args),
    Classify(classify::Args),
    Envelopes(envelopes::Args),
    Impacts(impacts::Args),
    Mosaic(mosaic::Args),
    Spikes(spikes::Args),
    Design(design::Args),
}

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    let outcome = match command {
        Command::Demo(args) => demo::run(&args, &common),
        Command::Studio(args) => studio::run(args, &common),
        Command::Edit(args) => edit::run(&args, &common),
        Command::Pitch(args) => pitch::run(&args, &common),
        Command::Analyze(args) => analyze::run(&args, &common),
        Command::Synth(args) => synth::run(&args, &common),
        Command::Resynth(args) => resynth::run(&args, &common),
        Command::Describe(args) => describe::run(&args, &common),
        Command::Plot(args) => commands::plot::run(&args, &common),
        Command::Morph(args) => morph::run(&args, &common),
        Command::Instrument(args) => instrument::run(&args, &common),
        Command::Classify(args) => classify::run(&args, &common),
        Command::Envelopes(args) => envelopes::run(&args, &common),
        Command::Impacts(args) => impacts::run(&args, &common),
        Command::Mosaic(args) => mosaic::run(&args, &common),
        Command::Spikes(args) => spikes::run(&args, &common),
        Command::Design(args) => design::run(&args, &common),
    };
    outcome.unwrap_or_else(|error| {
        console::error(&error);
        ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
    })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    /// The examples in the help of a command and of all below it.
    fn examples(command: &clap::Command) -> Vec<String> {
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        let help = help.replace("\\\n", "");
        let own = help.lines().filter(|line| line.starts_with("  timbre ")).map(str::to_owned);
        own.chain(command.get_subcommands().flat_map(examples)).collect()
    }

    #[test]
    fn every_example_in_the_help_is_accepted() {
        let examples = examples(&Cli::command());
        assert!(examples.len() > 60, "{}", examples.len());
        for example in examples {
            let words = example.split_whitespace().take_while(|word| !["<", ">"].contains(word));
            if let Err(error) = Cli::try_parse_from(words) {
                panic!("{example}\n{error}");
            }
        }
    }
}
