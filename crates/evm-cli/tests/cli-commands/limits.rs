//! Each limit, as its page states it and as the command enforces it.

use std::fs::{self, File};

use ndevm::Limits;

use crate::support::{Folder, fixture};

/// Only Linux enforces a cap on address space.
const CAP: &str = if cfg!(target_os = "linux") { "ulimit -v 2000000" } else { "true" };

#[track_caller]
fn assert_over(name: &str, folder: &Folder, line: &str) {
    let message = folder.error_after(CAP, line);
    assert!(message.contains(&format!("limit on {name}")), "{line}: {message}");
    assert_eq!(message.lines().count(), 1, "{line}: {message}");
}

#[test]
fn the_page_states_every_limit_with_its_default() {
    let page = fs::read_to_string(fixture("../docs/limits.md")).unwrap();
    let table = page.lines().take_while(|line| !line.starts_with("## "));
    let rows = table.filter_map(|line| line.strip_prefix("| `")?.split_once("` | "));
    let stated: Vec<_> = rows
        .map(|(name, rest)| {
            let default = rest.split(' ').next().unwrap().replace(',', "");
            let power = default.strip_prefix("2^").map(|power| 1 << power.parse::<u32>().unwrap());
            (name.to_owned(), power.or(default.parse::<u64>().ok()))
        })
        .collect();
    let coded = Limits::default().iter().map(|(name, value)| (name.replace('_', "-"), Some(value)));
    assert_eq!(stated, coded.chain([("memory".to_owned(), None)]).collect::<Vec<_>>());
    let names: Vec<_> = stated.into_iter().map(|(name, _)| name).collect();
    assert!(Folder::new().error("info a --limit size=1").contains(&names.join(", ")));
}

#[test]
fn dimension() {
    let folder = Folder::new();
    folder.write("nine.csv", format!("{},{}\n", ["0"; 9].join(","), ["1"; 9].join(",")));
    assert_over("dimension is 8", &folder, "info nine.csv");
    assert_over("dimension is 2", &folder, "info @ball.nii.gz --limit dimension=2");
    assert_eq!(folder.json("info nine.csv --limit dimension=9")["extreme_vertices"], 512);
}

#[test]
fn cells() {
    let folder = Folder::new();
    let header = "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 99999 99999 99999\nencoding: raw\n\n";
    folder.write("vast.nrrd", header);
    folder.write("vast.csv", "0,0,0,99999,99999,99999\n");
    assert_over("cells", &folder, "info vast.nrrd");
    assert_over("cells", &folder, "convert vast.csv vast.npy");
    assert_over("cells", &folder, "info @ball.nii.gz --limit cells=32767");
    assert_over("cells", &folder, "--limit cells=9 info @ball.nii.gz --limit depth=9");
    folder.ok("--limit cells=9 info @ball.nii.gz --limit cells=32K");
}

#[test]
fn unpacked_bytes() {
    let folder = Folder::new();
    assert_over("unpacked-bytes", &folder, "info @ball.nii.gz --limit unpacked-bytes=32K");
    assert_over(
        "unpacked-bytes",
        &folder,
        "info @npy/ramps.npz:array=ramp --limit unpacked-bytes=9",
    );
    folder.ok("info @ball.nii.gz --limit unpacked-bytes=33K");
}

#[test]
fn buffered_bytes() {
    let folder = Folder::new();
    assert_over("buffered-bytes", &folder, "info @rings.csv --limit buffered-bytes=99");
    // Elsewhere the file might not be sparse.
    if cfg!(target_os = "linux") {
        folder.write("vast.csv", "0,0,1,1\n".repeat(1000));
        File::options()
            .write(true)
            .open(folder.path("vast.csv"))
            .unwrap()
            .set_len(5 << 30)
            .unwrap();
        assert_over("buffered-bytes", &folder, "info vast.csv");
    }
}

/// A GDSII file of a square under `levels` cells, each an array of `side` × `side` of the next.
fn nested_arrays(levels: u16, side: i16) -> Vec<u8> {
    let mut file = Vec::new();
    let mut record = |code: u16, data: &[u8]| {
        file.extend([&(data.len() as u16 + 4).to_be_bytes(), &code.to_be_bytes(), data].concat());
    };
    let points = |all: &[i32]| all.iter().flat_map(|x| x.to_be_bytes()).collect::<Vec<_>>();
    record(0x0002, &600_u16.to_be_bytes());
    record(0x0102, &[0; 24]);
    record(0x0206, b"ab");
    record(0x0305, &[0x41, 0x10, 0, 0, 0, 0, 0, 0].repeat(2));
    for level in 0..=levels {
        record(0x0502, &[0; 24]);
        record(0x0606, format!("{level:04}").as_bytes());
        if level == 0 {
            record(0x0800, &[]);
            record(0x0d02, &[0, 1]);
            record(0x0e02, &[0, 0]);
            record(0x1003, &points(&[0, 0, 1, 0, 1, 1, 0, 1, 0, 0]));
        } else {
            record(0x0b00, &[]);
            record(0x1206, format!("{:04}", level - 1).as_bytes());
            record(0x1302, &side.to_be_bytes().repeat(2));
            record(0x1003, &points(&[0, 0, 2 * i32::from(side), 0, 0, 2 * i32::from(side)]));
        }
        record(0x1100, &[]);
        record(0x0700, &[]);
    }
    record(0x0400, &[]);
    file
}

#[test]
fn shapes() {
    let folder = Folder::new();
    folder.write("vast.gds", nested_arrays(3, 1000));
    folder.write("nine.gds", nested_arrays(1, 3));
    assert_over("shapes", &folder, "info vast.gds");
    assert_over("shapes", &folder, "info nine.gds --limit shapes=8");
    assert_eq!(folder.json("info nine.gds --limit shapes=9")["content"], 9);
}

#[test]
fn labels() {
    let folder = Folder::new();
    assert_over("labels", &folder, "info @npy/ramp-u1.npy --each-label --limit labels=20");
    assert_eq!(folder.json("info @npy/ramp-u1.npy --each-label --limit labels=24")["count"], 23);
}

#[test]
fn depth() {
    let folder = Folder::new();
    folder.write("deep.gds", nested_arrays(1100, 1));
    assert_over("depth", &folder, "info deep.gds");
    assert_eq!(folder.json("info deep.gds --limit depth=2K")["content"], 1);
}

#[test]
fn line_bytes() {
    let folder = Folder::new();
    folder.write("long.csv", format!("0,0,1,1\n0,0,1,{}2\n", " ".repeat(1 << 20)));
    assert_over("line-bytes", &folder, "info long.csv");
    assert_eq!(folder.json("info long.csv --limit line-bytes=2M")["content"], 2);
}

/// `count` thin slabs across each of `axes`. Those of all n axes leave `count`^n holes.
fn slabs(dimension: usize, count: usize, axes: std::ops::Range<usize>) -> String {
    let row = |axis: usize, at: usize| {
        let corner = |on, off| (0..dimension).map(move |each| if each == axis { on } else { off });
        let numbers = corner(4 * at + 1, 0).chain(corner(4 * at + 2, 4 * count));
        numbers.map(|x| x.to_string()).collect::<Vec<_>>().join(",") + "\n"
    };
    axes.flat_map(|axis| (0..count).map(move |at| row(axis, at))).collect()
}

#[test]
fn vertices() {
    let folder = Folder::new();
    folder.write("all.csv", slabs(8, 20, 0..8));
    folder.write("rows.csv", slabs(2, 10, 0..1));
    folder.write("columns.csv", slabs(2, 10, 1..2));
    folder.write("nine.gds", nested_arrays(1, 3));
    assert_over("vertices", &folder, "info all.csv --limit vertices=100K");
    assert_over("vertices", &folder, "info nine.gds --limit vertices=35");
    assert_over("vertices", &folder, "intersect rows.csv columns.csv --limit vertices=399");
    let both = folder.json("intersect rows.csv columns.csv --limit vertices=400");
    assert_eq!(both["extreme_vertices"], 400);
}

#[test]
fn memory_bounds_a_result_that_explodes() {
    let folder = Folder::new();
    folder.write("out.evm", "earlier");
    for (dimension, count) in [(4, 100), (6, 20), (8, 8)] {
        folder.write("all.csv", slabs(dimension, count, 0..dimension));
        folder.write("a.csv", slabs(dimension, count, 0..dimension / 2));
        folder.write("b.csv", slabs(dimension, count, dimension / 2..dimension));
        for line in ["info all.csv", "union a.csv b.csv -o out.evm", "intersect a.csv b.csv"] {
            assert_over("memory, 24M", &folder, &format!("{line} --limit memory=24M"));
        }
    }
    assert_eq!(folder.read("out.evm"), b"earlier");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 4);
}

#[test]
fn memory_bounds_the_work_on_a_solid_that_fits() {
    let folder = Folder::new();
    folder.write("lattice.csv", slabs(3, 36, 0..3));
    folder.ok("convert lattice.csv lattice.evm --limit memory=24M --threads 2");
    for line in ["boundary lattice.evm", "convert lattice.evm out.stl"] {
        assert_over("memory, 24M", &folder, &format!("{line} --limit memory=24M"));
    }
    assert!(!folder.path("out.stl").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_of_the_system_ends_in_an_error_too() {
    let folder = Folder::new();
    folder.write("all.csv", slabs(8, 8, 0..8));
    for cap in ["ulimit -v 200000", "ulimit -d 100000"] {
        for flags in ["--threads 16", "--limit memory=1T"] {
            let message = folder.error_after(cap, &format!("info all.csv {flags}"));
            assert!(message.starts_with("error: reading all.csv: "), "{cap} {flags}: {message}");
            assert!(message.contains("limit on memory"), "{cap} {flags}: {message}");
        }
    }
}
