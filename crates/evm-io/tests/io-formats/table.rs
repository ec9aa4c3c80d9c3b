use evm_core::{CoordType, Evm};
use evm_io::WarningKind;

use crate::support::*;
use crate::workbook::workbook;

fn two_boxes() -> Evm<i64, 2> {
    &cuboid([0, -1], [4, 2]) ^ &cuboid([5, 0], [6, 30])
}

#[test]
fn tables_as_people_save_them() {
    let tables = [
        "0,-1,4,2\n5,0,6,30",
        "\u{feff}min0,min1,max0,max1\r\n\r\n0,-1,4,2\r\n,,,\r\n5,0,6,30\r\n",
        "Boxes from a to\n# min corner, max corner\n0,-1,4,2\n5,0,6,30",
        ",0,-1,,4,2\n,5,0,,6,30",
        "0,-1,4,2\r5,0,6,30\r",
        "Boxes, as of 2024\n# made by a script\nxmin,ymin,xmax,ymax\n0,-1,4,2\n# more\n5,0,6,30\n",
        "Boxes 2024\n0 -1 4 2\n  5\t 0  6 30 \n",
        "# xmin xmax ymin ymax\n0.0e+00 4.0e+00 -1.0e+00 2.0e+00\n5 6 0 3e1\n",
        "# xmin, xmax, ymin, ymax\n0 4 -1 2\n5 6 0 30\n",
        ",x1,y1,x2,y2\n0,0,-1,4,2\n1,5,0,6,30\n",
        ",0,1,2,3\n0,0,-1,4,2\n1,5,0,6,30\n",
        "\"x0\" \"y0\" \"x1\" \"y1\"\n\"1\" 0 -1 4 2\n\"2\" 5 0 6 30\n",
        "name\tMax Y (mm)\ty_min\tmaxx\tX-Min\tmin_score\na b\t2\t-1\t4\t0\t\nc\t30\t0\t6\t5\t0.5\n",
        "sep=;\nxmin;ymin;xmax;ymax\n0,0;\u{2212}1,0;4,00;2\n5;0;+6;30,\n",
        "note,llx,lly,urx,ury\n\"a, \"\"b\"\"\n1,2,3,4,5\",0,-1,4,2\nc,\"5\", 0 ,6,30.0,\n",
        "port_lo,port_hi,ttl_lo,ttl_hi\n0,4,-1,2\n5,6,0,30\n1,3,0,1\n",
    ];
    for table in tables {
        let loaded = load(table, "x.csv").unwrap_or_else(|error| panic!("{table:?}: {error}"));
        assert_eq!(loaded.model, bare(two_boxes()), "{table:?}");
        assert_eq!(loaded.warnings, [], "{table:?}");
    }
}

#[test]
fn encodings() {
    let text = "Gr\u{f6}\u{df}e\n0\t-1\t4\t2\n5\t0\t6\t30\u{a0}\n";
    let marked = format!("\u{feff}{text}");
    let files: [Vec<u8>; 5] = [
        text.chars().map(|character| character as u8).collect(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
    ];
    for file in files {
        assert_eq!(solid(file, "no-extension"), two_boxes());
    }
}

#[test]
fn guesses_come_with_a_warning() {
    for table in [
        "id,x1,y1,x2,y2\na,0,-1,4,2\nb,5,0,6,30\n#3,7,7,8,8",
        "1,0,-1,4,2\n2,5,0,6,30\n",
        ",0,1,2,3\n# boxes\n0,0,-1,4,2\n1,5,0,6,30\n",
        "V1,V2,V3,V4\n0,-1,4,2\n5,0,6,30\n",
    ] {
        let loaded = load(table, "x.csv").unwrap();
        assert_eq!(loaded.model, bare(two_boxes()));
        assert_eq!(loaded.warnings[0].kind(), WarningKind::Assumed);
    }
    assert_eq!(solid(",0,1\n# no other row\n", "x"), cuboid([0], [1]));
    let flat = load("0,-1,4,2\n5,0,6,30\n7,7,7,9\n", "x.csv").unwrap();
    assert_eq!((flat.model, flat.warnings[0].kind()), (bare(two_boxes()), WarningKind::Lossy));
}

#[test]
fn faults_give_their_line() {
    let faults = [
        ("0,0,1,1\r\n\r\n0,0,1\r\n", "line 3: the row is too short"),
        ("0,0,1\n0,0,1,1\n", "line 1: the row is too short"),
        ("0,0,1,1\n0,0,1,1\n0,0,1,1,1\n", "line 3: the row is too long"),
        ("0 0 1 1\n0,0,1,1\n0,0,1,1\n", "line 1: the row is too short"),
        ("0,0,1,1\n#DIV/0!,0,1,1\n", "line 2: `#DIV/0!`"),
        ("id,min,max\na,0,1\nb,4,5\nTotal,4,6\n", "line 4: the row `Total`"),
        ("0,0,x,1\n0,0,1,1\n", "line 1: `x` in column 3"),
        ("x,0,x,1\n0,0,1,1\n", "line 1: the row is neither"),
        ("0,0,1,1\n0,,1,1\n", "line 2: column 2 is empty"),
        ("0,0,1,1\n0,0,nan,1\n", "line 2: `nan`"),
        ("0,0,1,1\n0,0,1e999,1\n", "line 2: `1e999`"),
        ("0,0,1,1\n0,5,1,4\n", "line 2: min 5 is above max 4 on axis 1"),
        ("0,0,1,1\n0,0,1,\"1\n", "line 2: a quotation mark"),
        ("xmin,ymin,xmax\n0,0,1\n", "line 1: the header has `ymin`"),
        ("x,y,width,height\n0,0,1,1\n", "line 1: `x`, `y`, `width`, `height` may hold"),
        ("a,b,width,height\n0,0,1,1\n", "line 1: the column `width`"),
        ("0;0;1.250;2\n", "line 1: `1.250` may be"),
        ("0\t0\t1\t1\n0\t0\t1,000\t2\n", "line 2: `1,000` may be"),
        ("0;0;1,5;2\n0;0;1.5;2\n", "line 2: the table has both"),
        ("# 0 1\n", "no row holds a box"),
        ("\n\n", "the table is empty"),
    ];
    for (table, expected) in faults {
        let message = refusal(table, "x.csv");
        assert!(message.starts_with(&format!("x.csv: {expected}")), "{table:?}: {message}");
    }
}

#[test]
fn integers_of_every_length_are_exact_in_any_spelling() {
    for length in 1..=38 {
        let digits = &"1234567890".repeat(4)[..length];
        let value: i128 = digits.parse().unwrap();
        for suffix in ["", ".0", "0e-1"] {
            let table = format!("min,max\n-{digits}{suffix},{digits}{suffix}\n\n\n\n\n\n\n\n\n");
            assert_eq!(solid(table, "x.csv"), cuboid([-value], [value]));
        }
    }
}

#[test]
fn long_tables_agree_across_tasks() {
    let rows = |note: &str| {
        (0..40_000).map(|i| format!("{},{},{note}\n", 2 * i, 2 * i + 1)).collect::<String>()
    };
    let expected = Evm::from_vertices((0..80_000_i64).map(|x| [x])).unwrap();
    for note in ["plain", "\"\n-9,-8,\n-7,-6,\n-5,-4,\""] {
        assert_eq!(solid(format!("min,max,note\n{}", rows(note)), "x.csv"), expected);
    }
    let late_fraction =
        load(format!("min,max,note\n{}-1,-0.5,\n", rows("plain")), "x.csv").unwrap().model;
    assert_eq!(late_fraction.solid().coord_type(), CoordType::F64);
    assert_eq!(late_fraction, bare(&expected.cast::<f64>().unwrap() ^ &cuboid([-1.0], [-0.5])));
    assert!(
        refusal(format!("min,max,note\n{}1,0,\n", rows("plain")), "x.csv").contains("line 40002")
    );
}

#[test]
fn written_tables_come_back() {
    assert_eq!(save(&bare(two_boxes()), "x.csv"), b"min0,min1,max0,max1\n0,-1,4,2\n5,0,6,30\n");
    let models = [
        bare(Evm::<i64, 3>::new()),
        bare(cuboid([0.1, -1e300], [1.25, 3e25])),
        bare(cuboid([i128::MIN], [i128::MAX])),
        bare(cuboid([0, u128::MAX - 1], [(1 << 127) + 1, u128::MAX])),
    ];
    for (model, name) in models.iter().flat_map(|model| [(model, "x.csv"), (model, "x.TSV.gz")]) {
        assert_eq!(&load(save(model, name), name).unwrap().model, model);
    }
}

#[test]
fn a_row_of_very_many_numbers_is_refused() {
    for axes in [17, 33, 65, 200] {
        let table = format!("{}{}\n", "0,".repeat(axes), "1,".repeat(axes));
        assert!(refusal(&*table, "x.csv").contains("limit on dimension"), "{axes}");
        assert!(load(table, "x").is_err());
    }
}

#[test]
fn whole_numbers_are_rounded_only_with_a_warning() {
    let rows = "0,1\n".repeat(100_000);
    let unsigned = load(format!("{rows}1,{}", u128::MAX), "x.csv").unwrap();
    assert_eq!((unsigned.model, unsigned.warnings), (bare(cuboid([0], [u128::MAX])), vec![]));
    for (least, most) in [("-1", u128::MAX), ("-0.5", (1 << 53) + 1)] {
        let mixed = load(format!("{least},0\n{rows}1,{most}"), "x.csv").unwrap();
        assert_eq!(mixed.model, bare(cuboid([least.parse().unwrap()], [most as f64])));
        assert!(mixed.warnings[0].to_string().ends_with("are rounded: 1"));
    }
    assert!(refusal(format!("{},{}", u128::MAX, u128::MAX - 1), "x.csv").contains("above max"));
}

#[test]
fn a_line_without_end_is_refused_before_memory_fills() {
    let error = evm_io::read_from(std::io::repeat(b'1'), "x.csv", &Default::default()).unwrap_err();
    assert!(error.to_string().contains("limit on line-bytes"), "{error}");
}

#[test]
fn a_sheet_is_read_as_its_table() {
    let rooms = "Floor plan\n\n,x_min,x_max,note\n,1,2.5\n,2.5,4,hall";
    let one = workbook(&[("empty", ""), ("rooms", rooms)]);
    assert_eq!(solid::<f64, 1>(one, "a"), cuboid([1.0], [4.0]));
    let two = workbook(&[("rooms", rooms), ("bad", "0,1\n\n0,x")]);
    assert!(refusal(&two[..], "a.xlsx").contains("2 sheets: rooms, bad"));
    assert_eq!(solid::<f64, 1>(&two[..], "a.xlsx:sheet=rooms"), cuboid([1.0], [4.0]));
    assert!(refusal(&two[..], "a.xlsx:sheet=bad").contains("line 3: `x` in column 2"));
    assert!(refusal(&two[..], "a.xlsx:sheet=gone").contains("its sheets are rooms, bad"));
    assert!(refusal(&two[..two.len() / 2], "a.xlsx").contains("damaged"));
}

#[test]
fn formulas_that_never_ran_are_named() {
    let sheet = |rows| workbook(&[("a", rows)]);
    let warnings = |rows| format!("{:?}", load(sheet(rows), "a.xlsx").unwrap().warnings);
    assert_eq!(warnings("=0,1,=2,=3"), "[]");
    assert!(warnings("0,1,=,=").contains("formula"));
    assert!(warnings("-1,-1,=0,=0").contains("formula"));
    assert!(refusal(sheet("xmin,xmax\n0,="), "a.xlsx").contains("formula"));
}
