//! The point index beside a scan for each point.

fn main() {}
