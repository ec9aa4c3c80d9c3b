//! `ndevm compare`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use evm_bool::Boolean;
use evm_core::{AnyEvm, Coord, Evm, Quantity};
use evm_measure::Measure;
use serde_json::json;

use crate::arguments::OperandArgs;
use crate::dispatch::{to_evm, typed};
use crate::measures::quantity;
use crate::session::Session;
use crate::{Result, progress};

#[derive(Args)]
#[command(after_help = "Example:\n  ndevm compare truth.nii.gz guess.nii.gz --label 3")]
pub struct Compare {
    /// The first solid
    a: PathBuf,
    /// The second solid
    b: PathBuf,
    #[command(flatten)]
    operands: OperandArgs,
}

impl Compare {
    pub fn run(self, session: &Session) -> Result<ExitCode> {
        let (solids, _) = session.read_operands(&[self.a, self.b], &self.operands)?;
        let (a, b) = (&solids[0], &solids[1]);
        let contents: Result<_> =
            progress::during("comparing", |_| typed!(a, |T, N| contents::<T, N>(a, b)));
        let [only_a, only_b, both] = contents?;
        let equal = a == b;
        let apart = only_a.to_f64() + only_b.to_f64();
        let score = |shared: f64| if equal { 1.0 } else { shared / (shared + apart) };
        session.print(&json!({
            "equal": equal,
            "only_a": quantity(&only_a),
            "only_b": quantity(&only_b),
            "both": quantity(&both),
            "dice": score(2.0 * both.to_f64()),
            "jaccard": score(both.to_f64()),
        }))?;
        Ok(ExitCode::from(u8::from(!equal)))
    }
}

/// Each part is measured itself, since subtracting contents would cancel a float's digits.
fn contents<T: Coord, const N: usize>(a: &AnyEvm, b: &AnyEvm) -> Result<[Quantity; 3]> {
    let (a, b): (Evm<T, N>, Evm<T, N>) = (to_evm(a)?, to_evm(b)?);
    let both = a.intersection(&b);
    Ok([(&a ^ &both).content_quantity(), (&b ^ &both).content_quantity(), both.content_quantity()])
}
