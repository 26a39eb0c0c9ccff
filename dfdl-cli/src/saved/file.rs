//! The bytes of a saved parser.
//!
//! | Bytes | Content |
//! |---|---|
//! | 16 | [`MAGIC`] |
//! | 4 | [`FORMAT_VERSION`]. What follows may differ in another version. |
//! | 8 | The length of the body |
//! | 4 | The CRC-32 of the body |
//! | The rest | The body: the platform, the version of the protocol, and the [`SavedParser`] |
//!
//! Numbers are little-endian.

use std::env::consts::{ARCH, OS};
use std::fs::File;
use std::io::Read;
use std::path::Path;

use dfdl_driver::{PROTOCOL_VERSION, Wire};

use super::SavedParser;
use crate::io::cannot;
use crate::status::{Result, Status};

/// A copy that drops the eighth bit or changes line ends spoils it.
const MAGIC: &[u8; 16] = b"\x89DFDL parser\r\n\x1a\n";

const FORMAT_VERSION: u32 = 1;

/// How the parsers that Apache Daffodil saves begin.
const DAFFODIL_MAGIC: &[u8] = b"DAFFODIL";

const DAMAGED: &str = "is damaged; copy it or save it again";
const TRUNCATED: &str = "is cut short; copy it or save it again";

impl SavedParser {
    pub(super) fn encode(&self) -> Vec<u8> {
        let mut body = Vec::new();
        (platform(), PROTOCOL_VERSION).put(&mut body);
        self.put(&mut body);
        let (length_bytes, checksum) = (body.len() as u64, crc32fast::hash(&body));
        let version = FORMAT_VERSION.to_le_bytes();
        [&MAGIC[..], &version, &length_bytes.to_le_bytes(), &checksum.to_le_bytes(), &body].concat()
    }

    pub fn read(path: &Path) -> Result<Self> {
        let read = || {
            let (mut file, mut bytes) = (File::open(path)?, Vec::new());
            // A file of another kind may be large, or endless.
            file.by_ref().take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
            if bytes == MAGIC {
                file.read_to_end(&mut bytes)?;
            }
            Ok(bytes)
        };
        let bytes = read().map_err(|error| cannot("read", path.display(), &error))?;
        decode(&bytes)
            .map_err(|fault| Status::SavedParser.because(format!("{} {fault}", path.display())))
    }
}

fn platform() -> String {
    format!("{ARCH}-{OS}")
}

/// The error completes a sentence that starts with the file's name.
fn decode(bytes: &[u8]) -> std::result::Result<SavedParser, String> {
    if bytes.starts_with(DAFFODIL_MAGIC) {
        return Err("was saved by Apache Daffodil; save its schema with `dfdl save-parser`".into());
    }
    let rest = bytes.strip_prefix(MAGIC).ok_or("is not a parser from `dfdl save-parser`")?;
    let (version, rest) = rest.split_first_chunk().ok_or(TRUNCATED)?;
    check_version("format", u32::from_le_bytes(*version).into(), FORMAT_VERSION.into())?;
    let (length_bytes, rest) = rest.split_first_chunk().ok_or(TRUNCATED)?;
    let (checksum, mut body) = rest.split_first_chunk().ok_or(TRUNCATED)?;
    if crc32fast::hash(body) != u32::from_le_bytes(*checksum) {
        let is_short = (body.len() as u64) < u64::from_le_bytes(*length_bytes);
        return Err(if is_short { TRUNCATED } else { DAMAGED }.into());
    }
    let (saved_for, protocol) = <(String, u64)>::take(&mut body).ok_or(DAMAGED)?;
    if saved_for != platform() {
        let (saved_for, own) = (saved_for.escape_debug(), platform());
        return Err(format!(
            "was saved for {saved_for}, and this is {own}; save it on this platform"
        ));
    }
    check_version("protocol", protocol, PROTOCOL_VERSION)?;
    Ok(SavedParser::take(&mut body).ok_or(DAMAGED)?)
}

fn check_version(of: &str, found: u64, own: u64) -> std::result::Result<(), String> {
    if found == own {
        return Ok(());
    }
    let advice =
        if found > own { "use a newer dfdl, or save it with this one" } else { "save it again" };
    Err(format!("has {of} version {found}, and this dfdl reads version {own}; {advice}"))
}
