//! `cargo xtask`: checks, experiments and benchmarks for the workspace.

mod api;
mod cancel;
mod corpus;
mod costs;
mod docs;
mod features;
mod figures;
mod layers;
mod metadata;
mod package;
mod peers;
mod trend;
mod video;
mod workspace;

use clap::Parser;

#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check the libraries' public API against the listings in xtask/api/
    Api(api::Arguments),
    /// Check what each crate and each folder uses, and which crates touch files
    Layers,
    /// Check that each library builds with no feature and with each feature alone
    Features,
    /// Check the links and run the commands of every page, and the examples of `ndevm --help`
    Docs(docs::Arguments),
    /// Draw the pictures of docs/model.md
    Figures(figures::Arguments),
    /// Package the crates, and try them as installed from the packages and from git
    Package(package::Arguments),
    /// Check `ndevm` against a folder of real files and their expected answers
    Corpus(corpus::Arguments),
    /// Repeat the 2011 paper's experiment: fit time against the number of extreme vertices
    BenchTrend(trend::Arguments),
    /// Repeat the 2010 paper's video experiment on generated frames
    BenchVideo(video::Arguments),
    /// Race other libraries on the same inputs, checking that the answers agree
    BenchPeers(peers::Arguments),
    /// Measure how time and memory grow on each kind of input
    BenchGrowth(peers::growth::Arguments),
    /// Measure how long a cancelled call takes to return
    BenchCancel(cancel::Arguments),
    #[command(hide = true)]
    Contend(peers::worker::Arguments),
    /// Check each operation's instruction count and growth against the committed baseline
    Costs(costs::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Api(arguments) => api::run(&arguments),
        Task::Layers => layers::run(),
        Task::Features => features::run(),
        Task::Docs(arguments) => docs::run(&arguments),
        Task::Figures(arguments) => figures::run(&arguments),
        Task::Package(arguments) => package::run(&arguments),
        Task::Corpus(arguments) => corpus::run(&arguments),
        Task::BenchTrend(arguments) => trend::run(&arguments),
        Task::BenchVideo(arguments) => video::run(&arguments),
        Task::BenchPeers(arguments) => peers::run(&arguments),
        Task::BenchGrowth(arguments) => peers::growth::run(&arguments),
        Task::BenchCancel(arguments) => cancel::run(&arguments),
        Task::Contend(arguments) => peers::worker::run(&arguments),
        Task::Costs(arguments) => costs::run(&arguments),
    }
}
