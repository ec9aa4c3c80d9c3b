//! Frames as a folder of numbered PNG files, which takes its name only when it is whole.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::Path;

use evm_core::internal::checkpoint;
use png::ColorType;

use super::write::Film;
use crate::base::work::Held;
use crate::base::{Error, ErrorKind, Result};

pub(super) fn write(film: &Film, path: &Path) -> Result<()> {
    let target = match path.read_dir().map(|mut entries| entries.next()) {
        // Pictures that were there would pass for frames of this film.
        Ok(Some(_)) => {
            let error = Error::new(ErrorKind::InvalidArgument, "the folder is not empty");
            return Err(error.with_advice("name a new one"));
        }
        Ok(None) => path.canonicalize()?,
        Err(error) if error.kind() == io::ErrorKind::NotFound => path.components().collect(),
        Err(error) => return Err(error.into()),
    };
    // They are small beside the solid, and a process that is killed meanwhile leaves nothing.
    let mut pictures = Vec::new();
    film.for_each(|frame| {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, frame.width(), frame.height());
        encoder.set_color(match film.channels {
            1 => ColorType::Grayscale,
            3 => ColorType::Rgb,
            _ => ColorType::Rgba,
        });
        let mut writer = encoder.write_header().map_err(io::Error::from)?;
        let mut stream = writer.stream_writer().map_err(io::Error::from)?;
        film.write_samples(frame, &mut stream)?;
        stream.finish().and_then(|()| writer.finish()).map_err(io::Error::from)?;
        pictures.push((Held::taken(bytes), frame.duration.get() as usize));
        Ok(())
    })?;
    let random = RandomState::new().hash_one(std::process::id());
    let draft = target.with_file_name(format!(".evm-{random:016x}.part"));
    fs::create_dir(&draft)?;
    let digits = (film.steps - 1).to_string().len().max(4);
    let fill = || -> Result<()> {
        let all = pictures.iter().flat_map(|(bytes, steps)| std::iter::repeat_n(bytes, *steps));
        for (index, bytes) in all.enumerate() {
            checkpoint()?;
            let mut file = File::create_new(draft.join(format!("{index:0digits$}.png")))?;
            file.write_all(bytes).and_then(|()| file.sync_all())?;
        }
        if let Ok(earlier) = target.metadata() {
            fs::set_permissions(&draft, earlier.permissions())?;
            // Not every system renames over an empty folder.
            fs::remove_dir(&target)?;
        }
        Ok(fs::rename(&draft, &target)?)
    };
    // The failure that led here is the one to report.
    fill().inspect_err(|_| drop(fs::remove_dir_all(&draft)))
}
