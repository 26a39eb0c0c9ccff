//! Unpacks what a jar holds besides Java's classes.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::Path;

use zip::ZipArchive;

/// More than any set of schemas and tests needs, so that a bad jar cannot fill the disk.
const MAX_BYTES: u64 = 1 << 30;

pub struct Jar(ZipArchive<BufReader<File>>);

impl Jar {
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(Self(ZipArchive::new(BufReader::new(File::open(path)?))?))
    }

    pub fn has_schemas_or_tests(&self) -> bool {
        let mut names = self.0.file_names().flatten();
        names.any(|name| name.ends_with(".xsd") || name.ends_with(".tdml"))
    }

    /// Writes only regular files, and only inside `folder`.
    pub fn unpack(mut self, folder: &Path) -> io::Result<()> {
        let mut room_bytes = MAX_BYTES;
        for index in 0..self.0.len() {
            let entry = self.0.by_index(index)?;
            let Some(name) = entry.enclosed_name().filter(|_| entry.is_file()) else { continue };
            if name.extension().is_some_and(|end| end == "class" || end == "tasty") {
                continue;
            }
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            let length_bytes = io::copy(&mut entry.take(room_bytes + 1), &mut File::create(path)?)?;
            room_bytes = room_bytes.checked_sub(length_bytes).ok_or_else(|| {
                io::Error::other(format!("it holds more than {} GiB", MAX_BYTES >> 30))
            })?;
        }
        Ok(())
    }
}
