//! Two firewall rule lists as 5D solids.

fn main() {}
