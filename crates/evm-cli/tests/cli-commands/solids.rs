//! Solids whose measures and topology are known, as box tables.

use crate::support::Folder;

/// A table of unit cells.
fn cells<const N: usize>(cells: impl IntoIterator<Item = [i32; N]>) -> String {
    let row = |cell: [i32; N]| {
        [cell, cell.map(|x| x + 1)]
            .concat()
            .iter()
            .map(i32::to_string)
            .collect::<Vec<_>>()
            .join(",")
    };
    cells.into_iter().map(|cell| row(cell) + "\n").collect()
}

/// The cells of a cube with this side that `keep` is true of.
fn cube<const N: usize>(side: i32, keep: impl Fn([i32; N]) -> bool) -> String {
    let cell = |index: i32| std::array::from_fn(|axis| index / side.pow(axis as u32) % side);
    cells((0..side.pow(N as u32)).map(cell).filter(|&cell| keep(cell)))
}

fn sponge(level: u32) -> String {
    let middles = |cell: [i32; 3], scale: i32| cell.iter().filter(|&x| x / scale % 3 == 1).count();
    cube(3_i32.pow(level), |cell| (0..level).all(|depth| middles(cell, 3_i32.pow(depth)) < 2))
}

/// A folder with a file `NAME.csv` for each solid.
pub fn known() -> Folder {
    let folder = Folder::new();
    for (name, table) in [
        ("square", cells([[0; 2]])),
        ("cube", cells([[0; 3]])),
        ("cube4", cells([[0; 4]])),
        ("cube5", cells([[0; 5]])),
        ("notched", cube::<3>(8, |cell| cell.iter().any(|&x| x < 4))),
        ("edge", cells([[0, 0, 0], [1, 1, 0]])),
        ("corner", cells([[0, 0, 0], [1, 1, 1]])),
        ("ring", cube(3, |[x, y, z]| z == 0 && (x, y) != (1, 1))),
        ("hollow", cube(3, |cell| cell != [1; 3])),
        ("checkerboard", cube(4, |[x, y]| (x + y) % 2 == 0)),
        ("sponge1", sponge(1)),
        ("sponge2", sponge(2)),
    ] {
        folder.write(&format!("{name}.csv"), table);
    }
    folder
}
