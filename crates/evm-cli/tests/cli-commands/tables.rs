//! Tables as other programs write them.

use std::fs::File;

use serde_json::{Value, json};

use crate::support::{Folder, Outcome};

/// Standard error, and the bounds if there are any.
fn read(name: &str, table: &str, flags: &str) -> (String, Value) {
    let folder = Folder::new();
    folder.write(name, table);
    let outcome = folder.run(format!("info {name} --json {flags}").trim_end());
    (outcome.stderr, outcome.stdout.parse::<Value>().unwrap_or_default()["bounds"].take())
}

#[test]
fn each_convention_gives_the_same_box() {
    for (table, flags) in [
        ("label,intensity_min,intensity_max,bbox-0,bbox-1,bbox-2,bbox-3\n1,0,9,10,20,14,26", ""),
        ("\"label\",\"bbox.0\",\"bbox.1\",\"bbox.2\",\"bbox.3\"\n1,10,20,14,26", ""),
        (" \tArea\tMin\tMax\tX\tY\tBX\tBY\tWidth\tHeight\n1\t9\t0\t9\t12\t23\t10\t20\t4\t6", ""),
        ("id,image_id,category_id,bbox\n1,7,3,\"[10.0, 20.0, 4.0, 6.0]\"", ""),
        ("image_id,width,height,bbox_x,bbox_y,bbox_width,bbox_height\n1,640,480,10,20,4,6", ""),
        ("label,bbox\n1,\"(10, 20, 14, 26)\"", "--boxes corners"),
        ("class,x_center,y_center,width,height\n0,12,23,4,6", ""),
        ("left,top,width,height,conf\n10,20,4,6,95", ""),
        ("xmin,ymin,w,h\n10,20,4,6", ""),
        ("filename,width,height,xmin,ymin,xmax,ymax\na.jpg,640,480,10,20,14,26", ""),
        (",minx,miny,maxx,maxy\n0,10,20,14,26", ""),
        ("id,left,top,right,bottom\n1,10,26,14,20", ""),
        ("left,right,top,bottom\n10,14,20,26", ""),
        ("x,y,width,height\n12,23,4,6", "--boxes centre"),
        ("# x y w h\n10 20 4 6", "--boxes size"),
        ("10,20,13,25", "--inclusive"),
        ("d,c,name,b,a\n26,14,one,20,10", "--columns a,b,c,d"),
        ("one,x,26,14,y,20,10", "--columns 7,6,4,3"),
        (",0,1,2,3\n0,10,20,4,6", "--columns 2,3,4,5 --boxes size"),
        ("xmin,ymin,xmax,ymax\n10,20,4,6", "--columns xmin,ymin,xmax,ymax --boxes size"),
    ] {
        let expected = json!({"min": [10, 20], "max": [14, 26]});
        assert_eq!(read("a.csv", table, flags), (String::new(), expected), "{table}");
    }
}

#[test]
fn what_has_two_readings_or_none_is_refused() {
    for (table, flags, words) in [
        ("x,y,width,height\n1,2,30,40", "", "--boxes"),
        ("label,bbox\n1,\"(1, 2, 30, 40)\"", "", "--boxes"),
        ("bbox_0,bbox_1,bbox_2,bbox_3\n1,2,30,40", "", "--boxes"),
        (" ,Area,Mean,Min,Max\n1,32,7,1,228", "", "hold measurements"),
        ("label,area,min_intensity,max_intensity\n1,32,1,228", "", "hold measurements"),
        ("a,b\n1,2", "--columns a,c", "its columns are a, b"),
        ("a,b,c\n1,2,3", "--columns a,b,c", "not 3 in all"),
        ("1,2", "--columns 1,3", "no column `3`"),
        ("0,2.5", "--inclusive", "2.5 is no cell"),
        ("0,-2", "--boxes size", "negative"),
        ("0,2", "--boxes size --inclusive", "only maxima"),
    ] {
        let (told, bounds) = read("a.csv", table, flags);
        assert!(bounds.is_null() && told.contains(words), "{table}: {told}");
    }
}

#[test]
fn no_axis_is_dropped_in_silence() {
    for (name, table, words, max) in [
        (
            "a.csv",
            "x0,x1,time_start,time_end\n0,1,5,6",
            "`time_start`, `time_end` are not",
            json!([1]),
        ),
        ("a.csv", "x0,x1,min_row\n0,1,5", "`min_row` are not", json!([1])),
        ("a.csv", "min_col,max_col,z0,z1\n0,1,0,2", "", json!([2, 1])),
        ("a.csv", "z,x0,x1\n1,0,1\n2,0,3", "differ in `z`", json!([3])),
        (
            "a.bed",
            "track name=a\nchr1\t5\t9\tg\t0\t+\t6\t7\nchr2\t1\t2\th\t0\t-\t1\t2",
            "--label-column chrom",
            json!([9]),
        ),
        ("a.csv", "chrom,chromStart,chromEnd,thickStart,thickEnd\nchr1,5,9,6,7", "", json!([9])),
        ("a.txt", "3 0.5 0.5 0.2 0.4\n0 0.25 0.25 0.5 0.5", "YOLO", json!([0.6, 0.7])),
    ] {
        let (told, bounds) = read(name, table, "");
        assert!(told.contains(words) && told.is_empty() == words.is_empty(), "{table}: {told}");
        assert_eq!(bounds["max"], max, "{table}");
    }
}

#[test]
fn a_header_that_names_its_form_wins_over_the_flag() {
    let (told, bounds) = read("a.csv", "xmin,xmax\n1,3", "--boxes size");
    assert!(told.contains("read as `corners`, not `size`") && bounds["max"][0] == 3, "{told}");
}

#[test]
fn sizes_add_as_decimals() {
    let folder = Folder::new();
    folder.write("a.csv", "0.1,0.2\n0.3,0.4\n0.7,0.1\n0.8,2\n");
    assert_eq!(folder.json("info a.csv --boxes size")["extreme_vertices"], 2);
    folder.write("ends.csv", format!("{},{}\n", i128::MAX, i128::MAX));
    assert_eq!(folder.json("info ends.csv --inclusive")["content"], 1);
}

#[test]
fn a_column_labels_the_rows() {
    let folder = Folder::new();
    folder.write("a.csv", "chrom,start,end,kind\nchr2,0,5,7\nchr1,0,1,0\nchr2,3,6,7.0");
    let rows = |column: &str| {
        let found = folder.json(&format!("info a.csv --each-label --label-column {column}"));
        let rows = found["labels"].as_array().unwrap().iter();
        json!(rows.map(|row| [&row["label"], &row["content"]]).collect::<Vec<_>>())
    };
    assert_eq!(rows("chrom"), json!([["chr2", 6], ["chr1", 1]]));
    assert_eq!(rows("kind"), json!([[0, 1], [7, 6]]));
}

#[test]
fn standard_input_is_any_operand_of_any_format() {
    let folder = Folder::new();
    folder.write("sizes.csv", "x,y,z,w,h,d\n0,0,0,1,1,9\n");
    folder.ok("convert @notch.csv notch.nii.gz");
    for (name, line, content) in [
        ("sizes.csv", "subtract - @block.csv --boxes size --json", 1),
        ("notch.nii.gz", "subtract @block.csv - --json", 448),
    ] {
        let outcome =
            Outcome::of(folder.command(line).stdin(File::open(folder.path(name)).unwrap()));
        assert_eq!(outcome.stdout.parse::<Value>().unwrap()["content"], content);
    }
    assert!(folder.error("union - -").contains("only once"));
}
