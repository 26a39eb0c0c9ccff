//! The bytes of `xs:anyURI` elements, as files or as `data:` URIs. An error is a message.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write as _;
use core::sync::atomic::{AtomicUsize, Ordering};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const DATA: &str = "data:application/octet-stream,";

/// Stores `bytes`, in a new file if there is a folder, and gives their URI.
pub(super) fn write(bytes: &[u8], folder: Option<&Path>) -> Result<String, String> {
    let Some(folder) = folder else { return Ok(format!("{DATA}{}", percent_encode(bytes))) };
    let path = create(bytes, folder)
        .map_err(|error| format!("cannot write a blob in {}: {error}", folder.display()))?;
    let path = path.to_str().ok_or("the path of the blob folder is not Unicode")?;
    let path = path.replace(std::path::MAIN_SEPARATOR, "/");
    Ok(format!("file:///{}", percent_encode(path.trim_start_matches('/').as_bytes())))
}

fn create(bytes: &[u8], folder: &Path) -> io::Result<PathBuf> {
    static COUNT: AtomicUsize = AtomicUsize::new(1);
    fs::create_dir_all(folder)?;
    loop {
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let path = std::path::absolute(folder.join(format!("blob-{number}.bin")))?;
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            file => return file?.write_all(bytes).map(|()| path),
        }
    }
}

/// The bytes that `uri` stands for.
pub(super) fn read(uri: &str, folder: Option<&Path>) -> Result<Vec<u8>, String> {
    let uri = uri.trim_ascii();
    if let Some(data) = uri.strip_prefix(DATA) {
        return Ok(percent_decode(data));
    }
    let error = |reason: &dyn core::fmt::Display| format!("cannot read the blob {uri}: {reason}");
    let path = local_path(uri).ok_or_else(|| error(&"it is not the URI of a local file"))?;
    let folder = folder.ok_or_else(|| error(&"files are read only if a blob folder is set"))?;
    let path = folder.join(path);
    // A device or a pipe may never end.
    if !fs::metadata(&path).map_err(|cause| error(&cause))?.is_file() {
        return Err(error(&"it is not a regular file"));
    }
    fs::read(path).map_err(|cause| error(&cause))
}

fn local_path(uri: &str) -> Option<String> {
    let is_scheme = |scheme: &str| scheme.len() > 1 && !scheme.contains(['/', '\\']);
    let path = match uri.split_once(':') {
        Some((scheme, path)) if scheme.eq_ignore_ascii_case("file") => path,
        Some((scheme, _)) if is_scheme(scheme) => return None,
        _ => uri,
    };
    let mut hosts = ["//localhost", "//"].into_iter();
    let local = hosts.find_map(|host| path.strip_prefix(host).filter(|rest| rest.starts_with('/')));
    let mut path = String::from_utf8(percent_decode(local.unwrap_or(path))).ok()?;
    if let [b'/' | b'\\', b'/' | b'\\', ..] = path.as_bytes() {
        return None;
    }
    if cfg!(windows) && matches!(path.as_bytes(), [b'/', _, b':', ..]) {
        path.remove(0);
    }
    Some(path)
}

fn percent_encode(bytes: &[u8]) -> String {
    let mut text = String::new();
    for &byte in bytes {
        if byte.is_ascii_alphanumeric() || b"-._~/:".contains(&byte) {
            text.push(byte.into());
        } else {
            _ = write!(text, "%{byte:02X}");
        }
    }
    text
}

fn percent_decode(text: &str) -> Vec<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while let [first, after @ ..] = rest {
        rest = after;
        match (first, after.first().and_then(digit), after.get(1).and_then(digit)) {
            (b'%', Some(high), Some(low)) => {
                bytes.push((high << 4 | low) as u8);
                rest = &after[2..];
            }
            _ => bytes.push(*first),
        }
    }
    bytes
}
