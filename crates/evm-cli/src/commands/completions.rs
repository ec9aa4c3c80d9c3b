//! `ndevm completions`

use clap::Args;
use clap_complete::Shell;

use crate::{Result, console, interface};

#[derive(Args)]
#[command(after_help = "Example:\n  source <(ndevm completions bash)")]
pub struct Completions {
    /// The shell to write them for
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<()> {
        // `generate` panics when a write fails, so it gets a buffer.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut interface(), "ndevm", &mut script);
        console::to_stdout(|out| out.write_all(&script))
    }
}
