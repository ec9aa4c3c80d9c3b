//! One check for each parser, or family of parsers.

use std::panic;
use std::sync::Once;

use evm_io::Input;

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::files::{check_file, check_stream};

const VALUES: &[&str] = &[
    "invert",
    "label=0",
    "label=1",
    "label=2.5",
    "threshold=2",
    "threshold=-0.5",
    "label=#ff0000",
];

/// `.evm`, with its frames mended so that damage reaches the decoders.
pub fn evm(bytes: &[u8]) -> bool {
    let mut bytes = bytes.to_vec();
    mend_frames(&mut bytes);
    let has_labels = bytes.get(16) == Some(&2);
    let selectors = ["invert", "label=-3..1", "label=#ff8000,invert", "segment=liver"];
    check_file(&bytes, "a.evm", if has_labels { &selectors } else { &selectors[..1] })
}

/// Makes the checks of each whole frame of an `.evm` file fit its length and payload.
fn mend_frames(file: &mut [u8]) {
    let mut rest = file.get_mut(8..).unwrap_or_default();
    for number in 0.. {
        let Some(length) = rest.first_chunk().copied().map(u32::from_le_bytes) else { return };
        let Some((frame, after)) = rest.split_at_mut_checked(12 + length as usize) else { return };
        let end = frame.len() - 4;
        let mut hasher = crc32fast::Hasher::new_with_initial(number);
        hasher.update(&frame[8..end]);
        frame[4..8].copy_from_slice(&(!length).to_le_bytes());
        frame[end..].copy_from_slice(&hasher.finalize().to_le_bytes());
        rest = after;
    }
}

/// Box tables.
pub fn table(bytes: &[u8]) -> bool {
    check_stream(bytes, "a.csv".into())
}

/// The parts of an `.xlsx` file, each a line with its name and a line with its text.
///
/// They are packed here, since a change to an archive only breaks a checksum.
pub fn workbook(bytes: &[u8]) -> bool {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut lines = bytes.split(|&byte| byte == b'\n');
    while let (Some(name), Some(text)) = (lines.next(), lines.next()) {
        if archive.start_file(String::from_utf8_lossy(name), stored).is_ok() {
            archive.write_all(text).expect("a vector grows");
        }
    }
    archive.finish().is_ok_and(|archive| check_stream(archive.get_ref(), "a.xlsx".into()))
}

/// `.npy` and `.npz`.
pub fn npy(bytes: &[u8]) -> bool {
    if bytes.starts_with(b"PK") {
        check_file(bytes, "a.npz", &["array=ramp", "array=mask,invert"])
    } else {
        check_file(bytes, "a.npy", VALUES)
    }
}

/// NIfTI, and gzip.
pub fn nifti(bytes: &[u8]) -> bool {
    check_file(bytes, "a.nii", VALUES)
}

/// NRRD. A detached header finds its data among the fixtures.
pub fn nrrd(bytes: &[u8]) -> bool {
    const NAME: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/nrrd/a.nrrd");
    let names_a_file = bytes.windows(4).any(|word| word.eq_ignore_ascii_case(b"file"));
    let stays_in_folder = !(names_a_file && bytes.iter().any(|byte| b"/\\".contains(byte)));
    stays_in_folder && check_file(bytes, NAME, &[VALUES, &["segment=b"]].concat())
}

/// MetaImage. A detached header finds its data among the fixtures.
pub fn metaimage(bytes: &[u8]) -> bool {
    const NAME: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/metaimage/a.mha");
    let stays_in_folder = !bytes.iter().any(|byte| b"/\\".contains(byte));
    stays_in_folder && check_file(bytes, NAME, VALUES)
}

/// FreeSurfer's MGH.
pub fn mgh(bytes: &[u8]) -> bool {
    check_file(bytes, "a.mgh", VALUES)
}

/// MRC.
pub fn mrc(bytes: &[u8]) -> bool {
    check_file(bytes, "a.mrc", VALUES)
}

/// DICOM SEG.
pub fn dicom(bytes: &[u8]) -> bool {
    check_file(bytes, "a.dcm", &[VALUES, &["segment=odd", "segment=2,threshold=0.5"]].concat())
}

/// GDSII.
pub fn gds(bytes: &[u8]) -> bool {
    const SELECTORS: &[&str] = &[
        "layer=1,slanted=skip",
        "layer=1,slanted=steps",
        "slanted=steps,step=7",
        "cell=a,slanted=steps,step=100000000",
    ];
    check_file(bytes, "a.gds", SELECTORS)
}

/// `.vox` and binvox.
pub fn voxels(bytes: &[u8]) -> bool {
    check_file(bytes, if bytes.starts_with(b"#") { "a.binvox" } else { "a.vox" }, VALUES)
}

/// TIFF.
pub fn tiff(bytes: &[u8]) -> bool {
    allow_caught_panics();
    check_file(bytes, "a.tif", VALUES)
}

/// PNG, GIF, JPEG and BMP.
pub fn pictures(bytes: &[u8]) -> bool {
    allow_caught_panics();
    check_file(bytes, "a.png", VALUES)
}

/// `evm-io` turns a panic of the JPEG decoder into an error, but libFuzzer's hook would abort first.
/// A panic that is not caught still ends the run.
fn allow_caught_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !info.location().is_some_and(|place| place.file().contains("zune-jpeg")) {
                hook(info);
            }
        }));
    });
}

/// The selectors of `FILE:key=value`, which are then tried on 48 bytes of bare cells.
pub fn selector(bytes: &[u8]) -> bool {
    let cells: Vec<u8> =
        (0..48_u8).map(|at| at.wrapping_mul(at).wrapping_mul(at % 3 * 37)).collect();
    let argument = format!("a.raw:{}", String::from_utf8_lossy(bytes).trim_end());
    Input::parse(argument).is_ok_and(|input| check_stream(&cells, input))
}
