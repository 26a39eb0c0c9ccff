//! The text of an infoset's file, or an error that says how to save it.

use alloc::borrow::Cow;
use alloc::format;

use super::document::Origin;
use crate::Error;
use crate::encoding::file::{self, Undecodable};

/// The text of an XML document.
#[cfg(feature = "xml")]
pub(super) fn xml(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    file::decode_xml(bytes).map_err(|fault| explain(fault, false, Origin::of("")))
}

/// The text of a JSON document.
#[cfg(feature = "json")]
pub(super) fn json(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    file::decode_unicode(bytes).map_err(|fault| explain(fault, true, Origin::of("")))
}

/// `earlier` is the text before that of the fault, if the file is decoded in pieces.
pub(super) fn explain(fault: Undecodable<'_>, is_json: bool, earlier: Origin<'_>) -> Error {
    let advice = match is_json {
        true => "save it as UTF-8",
        false => "declare its encoding in `<?xml version=\"1.0\" encoding=\"...\"?>`",
    };
    match fault {
        Undecodable::UnknownEncoding(name) => {
            earlier.error_at(0, &format!("the declared encoding `{name}` is not known"))
        }
        Undecodable::Malformed { encoding, before, byte } => {
            let name = encoding.name();
            let message = format!("the file is not {name} at a byte 0x{byte:02X}: {advice}");
            let origin = if before.is_empty() { earlier } else { Origin::of(&before) };
            origin.error_at(origin.text.len(), &message)
        }
    }
}
