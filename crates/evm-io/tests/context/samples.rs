//! Work that takes a few megabytes.

use std::io::{self, Cursor, Write};
use std::rc::Rc;

use evm_core::{Evm, GridBuilder, Hyperbox, Order};
use evm_io::render::{self, RenderOptions};
use evm_io::representations::{Hyperoctree, from_patches, patches};
use evm_io::video::{self, Coloring, Frame};
use evm_io::{Grid, Input, Label, LabelRaster, Model, ReadOptions, Result, WriteOptions};
use evm_testkit::Rng;
use image::{ImageFormat, RgbImage};

use crate::gds;

/// A name, and work that gives a number which depends on all of its result.
pub type Work = (&'static str, Box<dyn Fn() -> Result<usize>>);

fn work(name: &'static str, work: impl Fn() -> Result<usize> + 'static) -> Work {
    (name, Box::new(work))
}

struct Checksum(crc32fast::Hasher);

impl Write for Checksum {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn checksum<R>(write: impl FnOnce(&mut Checksum) -> Result<R>) -> Result<usize> {
    let mut sum = Checksum(crc32fast::Hasher::new());
    write(&mut sum).map(|_| sum.0.finalize() as usize)
}

/// Every other cell or so of a grid.
pub fn noise(shape: &[u64]) -> Model {
    let (mut rng, cells) = (Rng::new(1), shape.iter().product::<u64>() as usize);
    let mut builder = GridBuilder::new(shape, Order::RowMajor).unwrap();
    builder.push_bits(&Vec::from_iter((0..cells.div_ceil(64)).map(|_| rng.bits())), cells);
    Model::new(builder.finish().unwrap(), Grid::from_shape(shape)).unwrap()
}

pub fn saved(model: &Model, name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    evm_io::write_to(&mut bytes, name, model, &WriteOptions::default()).unwrap();
    bytes
}

/// A few bytes that stand for `side` × `side` squares.
pub fn array(side: u16) -> Vec<u8> {
    let counts = gds::record(0x13, 2, [side.to_be_bytes(); 2].as_flattened());
    let span = 3 * i32::from(side);
    gds::library(&[
        gds::cell("one", &[gds::block(1, [0, 0, 2, 2])]),
        gds::cell("top", &[gds::place("one", &[counts], &[0, 0, span, 0, 0, span])]),
    ])
}

/// A cube of side 90 with these `cells` of 0 and 1, in the formats that wrap them in a header.
fn scans(volume: &Model, cells: &[u8]) -> Vec<(&'static str, Vec<u8>)> {
    let with_header = |words: &[[u8; 4]], length: usize| {
        let mut file = words.as_flattened().to_vec();
        file.resize(length, 0);
        [&file, cells].concat()
    };
    let detached = "NDims = 3\nDimSize = 90 90 90\nElementType = MET_UCHAR\nHeaderSize = 128\n";
    let header = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 90 90 90\nencoding: bzip2\n\n";
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::from(header), bzip2::Compression::best());
    bzip2.write_all(cells).unwrap();
    let element = |tag: [u16; 2], value: &[u8]| {
        let length = (value.len() as u32).to_le_bytes();
        [tag.map(u16::to_le_bytes).as_flattened(), &length, value].concat()
    };
    let dicom = [
        [&[0; 128][..], b"DICM\x02\0\x10\0UI\x12\x001.2.840.10008.1.2\0"].concat(),
        element([0x28, 0x10], &900_u16.to_le_bytes()),
        element([0x28, 0x11], &810_u16.to_le_bytes()),
        element([0x28, 0x100], &[8, 0]),
        element([0x62, 1], b"LABELMAP"),
        element([0x7fe0, 0x10], cells),
    ];
    vec![
        ("a.mha", saved(volume, "a.mha")),
        ("a.mhd", format!("{detached}ElementDataFile = a.raw\n").into()),
        ("a.mgh", with_header(&[1, 90, 90, 90, 1].map(u32::to_be_bytes), 284)),
        ("a.mrc", with_header(&[90_u32.to_le_bytes(); 3], 1024)),
        ("a.dcm", dicom.concat()),
        ("bzip2.nrrd", bzip2.finish().unwrap()),
    ]
}

pub fn readers() -> Vec<Work> {
    let (volume, plane) = (noise(&[90; 3]), noise(&[800; 2]));
    let volumes = ["a.npy", "a.nii.gz", "a.nrrd", "a.tif", "a.vox", "a.binvox", "a.evm"];
    let mut files = Vec::from(volumes.map(|name| (name, saved(&volume, name))));
    let npy = files[0].1.clone();
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("a.npy", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&npy).unwrap();
    files.push(("a.npz", archive.finish().unwrap().into_inner()));
    files.push(("a.raw:shape=90x90x90,type=u8,offset=128", npy));
    let header = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 90 90 90\nencoding: raw\n";
    files.push(("a.nhdr", format!("{header}byte skip: 128\ndata file: a.raw\n").into()));
    files.extend(scans(&volume, &files[0].1[128..]));
    let mut pair = saved(&volume, "a.nii");
    pair[344..347].copy_from_slice(b"ni1");
    files.extend([("a.hdr", pair[..348].to_vec()), ("a.img", pair)]);

    files.push(("a.png", saved(&plane, "a.png")));
    files.extend(["a.csv", "a.gds"].map(|name| (name, saved(&noise(&[400; 2]), name))));
    let rows = (0..40_000).map(|row| format!("{row},0,0,{},1,1\n", row + 1)).collect::<String>();
    files.push(("widened.csv", format!("{rows}0,0,0,1,1,{}\n", 1_u64 << 40).into()));
    files.push(("floats.csv", format!("0,0,0,1,1,0.5\n{rows}").into()));
    files.push((
        "a.xlsx",
        crate::workbook::workbook(&[("a", &rows[..rows.match_indices('\n').nth(9000).unwrap().0])]),
    ));
    files.push((
        "a.bed",
        (0..99_000).map(|at| format!("a\t{}\t{}\n", 3 * at, 3 * at + 1)).collect::<String>().into(),
    ));
    files.push(("array.gds", array(300)));
    let slope = gds::boundary(1, &[0, 0, 60_000, 0, 0, 60_000]);
    files.push(("stairs.gds:slanted=steps", gds::flat(&[slope])));
    for (name, format) in [("a.bmp", ImageFormat::Bmp), ("a.jpg", ImageFormat::Jpeg)] {
        let mut file = Cursor::new(Vec::new());
        RgbImage::from_pixel(1200, 1000, [200; 3].into()).write_to(&mut file, format).unwrap();
        files.push((name, file.into_inner()));
    }
    let mut gif = gif::Encoder::new(Vec::new(), 1000, 1000, &[0, 0, 0, 9, 9, 9]).unwrap();
    gif.write_frame(&gif::Frame::from_indexed_pixels(1000, 1000, vec![1; 1_000_000], None))
        .unwrap();
    files.push(("a.gif", gif.into_inner().unwrap()));

    let folder = Rc::new(tempfile::tempdir().unwrap());
    std::fs::create_dir(folder.path().join("slices")).unwrap();
    for (name, bytes) in &files {
        std::fs::write(folder.path().join(name.split(':').next().unwrap()), bytes).unwrap();
    }
    let slices = [
        noise(&[160; 2]),
        Model::new(Evm::<i64, 2>::default(), Grid::from_shape(&[160; 2])).unwrap(),
    ];
    for (index, slice) in
        slices.map(|slice| saved(&slice, "a.png")).iter().cycle().take(24).enumerate()
    {
        std::fs::write(folder.path().join(format!("slices/{index}.png")), slice).unwrap();
    }
    let reader = |name| {
        let (input, folder) = (Input::parse(folder.path().join(name)).unwrap(), folder.clone());
        work(name, move || {
            let _kept = &folder;
            Ok(evm_io::read(&input, &ReadOptions::default())?.model.solid().vertex_count())
        })
    };
    let labels: Vec<_> = (0..20_000_u16).flat_map(u16::to_le_bytes).collect();
    let atlas = work("labels", move || {
        let input = Input::parse("a.raw:shape=200x100,type=u16")?;
        let atlas = evm_io::read_atlas_from(&labels[..], input, &ReadOptions::default())?;
        Ok(atlas.labels.iter().map(|label| label.solid.vertex_count()).sum())
    });
    files.iter().map(|file| file.0).chain(["slices"]).map(reader).chain([atlas]).collect()
}

fn writers_of(shape: &[u64], names: &[&'static str]) -> Vec<Work> {
    let model = noise(shape);
    let writer = |&name: &&'static str| {
        let (model, options) = (model.clone(), WriteOptions::default());
        work(name, move || checksum(|out| evm_io::write_to(out, name, &model, &options)))
    };
    names.iter().map(writer).collect()
}

/// Those that need next to no memory beside the solid.
pub fn streaming_writers() -> Vec<Work> {
    writers_of(&[90; 3], &["a.npy", "a.evm"])
}

pub fn writers() -> Vec<Work> {
    let labels = work("labels", || {
        let mut labels = LabelRaster::new(2, Grid::default())?;
        let cell = |at| Hyperbox::new([at / 300, at % 300], [at / 300 + 1, at % 300 + 1]);
        labels.push_boxes((0..60_000).flat_map(cell))?;
        checksum(|out| labels.write_to(out, "a.npy", &WriteOptions::default()))
    });
    let all = [
        writers_of(&[90; 3], &["a.nii", "a.nrrd", "a.mha", "a.tif", "a.vox", "a.binvox", "a.csv"]),
        writers_of(&[32; 3], &["a.stl", "a.obj", "a.ply", "a.glb"]),
        writers_of(&[800; 2], &["a.png"]),
        writers_of(&[400; 2], &["a.gds", "a.svg", "a.geojson"]),
    ];
    // The labels are all the same noise, so `.nii` can hold only one.
    let atlases = [("labels.nii", 60, 1), ("labels.seg.nrrd", 60, 2), ("labels.glb", 24, 2)];
    let atlases = atlases.map(|(name, side, count)| {
        let (solid, grid) = noise(&[side; 3]).into_parts();
        let labels: Vec<_> = (1..=count).map(|value| Label::new(value, solid.clone())).collect();
        let options = WriteOptions::default();
        work(name, move || {
            checksum(|out| evm_io::write_atlas_to(out, name, 3, &labels, &grid, &options))
        })
    });
    all.into_iter().flatten().chain([labels]).chain(atlases).collect()
}

pub fn leaves() -> Vec<Work> {
    let drawing = |name, shape: &[u64], side| {
        let (model, mut options) = (noise(shape), RenderOptions::default());
        (options.width, options.height, options.vertices) = (Some(side), Some(side), true);
        work(name, move || checksum(|out| render::write_to(out, name, &model, &options)))
    };
    let plane = noise(&[200; 2]).solid().to_evm::<i64, 2>().unwrap();
    let boundary: Vec<_> = patches(&plane).collect();
    let bar = Hyperbox::new([0, 0], [600_001, 600_001]).unwrap().into();
    let mut rng = Rng::new(2);
    let greys = Vec::from_iter((0..20_000).map(|_| rng.bits() as u8));
    let frame = Frame::from_gray(200, 100, &greys).unwrap();
    let film = video::to_solid([Ok(frame.clone())]).unwrap();
    vec![
        drawing("2D.png", &[20; 2], 400),
        drawing("3D.png", &[6; 3], 160),
        drawing("4D.svg", &[3; 4], 200),
        work("tree", move || {
            Ok(Hyperoctree::<i32, 2>::on_unit_grid(&bar, usize::MAX)?.nodes().len())
        }),
        work("patches", move || Ok(from_patches(boundary.iter().copied())?.vertex_count())),
        work("windows", move || {
            let windows = video::windows([Ok(frame.clone())], None);
            windows.map(|window| Ok(window?.solid().vertex_count())).sum()
        }),
        work("frames", move || {
            let frames = video::to_frames(&film, Coloring::Gray);
            frames.map(|frame| Ok(frame?.values().sum::<u32>() as usize)).sum()
        }),
    ]
}
