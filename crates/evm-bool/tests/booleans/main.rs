//! The tuned operations against the papers' algorithm and the naive oracle.

mod agreement;
mod balls;
mod boxes;
mod budget;
mod contacts;
mod laws;
mod morphology;

use evm_bool::Operation;

const OPERATIONS: [Operation; 4] = [
    Operation::Union,
    Operation::Intersection,
    Operation::Difference,
    Operation::SymmetricDifference,
];
