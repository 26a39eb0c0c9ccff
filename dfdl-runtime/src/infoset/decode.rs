//! The text of an infoset's file, or an error that says how to save it.

use alloc::borrow::Cow;
use alloc::format;

use super::document::error_at;
use crate::Error;
use crate::encoding::file::{self, Undecodable};

/// The text of an XML document.
#[cfg(feature = "xml")]
pub(super) fn xml(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let advice = "declare its encoding in `<?xml version=\"1.0\" encoding=\"...\"?>`";
    file::decode_xml(bytes).map_err(|fault| explain(fault, advice))
}

/// The text of a JSON document.
#[cfg(feature = "json")]
pub(super) fn json(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    file::decode_unicode(bytes).map_err(|fault| explain(fault, "save it as UTF-8"))
}

fn explain(fault: Undecodable<'_>, advice: &str) -> Error {
    match fault {
        Undecodable::UnknownEncoding(name) => {
            error_at("", 0, &format!("the declared encoding `{name}` is not known"))
        }
        Undecodable::Malformed { encoding, before, byte } => {
            let name = encoding.name();
            let message = format!("the file is not {name} at a byte 0x{byte:02X}: {advice}");
            error_at(&before, before.len(), &message)
        }
    }
}
