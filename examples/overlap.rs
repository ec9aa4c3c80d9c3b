//! Prints what `ndevm intersect A B` prints, for two files of any format. Needs `ndevm`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let solids = ndevm::read_all(std::env::args_os().skip(1), &Default::default())?;
    let [a, b] = &solids[..] else { return Err("name two files".into()) };
    solids.iter().flat_map(|solid| solid.warnings()).for_each(|warning| eprintln!("{warning}"));
    print!("{}", a.intersection(b)?.info()?);
    Ok(())
}
