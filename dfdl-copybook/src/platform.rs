//! The options, checked against each other and with their defaults filled in.

use crate::charset::Charset;
use crate::diagnostic::Diagnostic;
use crate::options::{
    BinarySizes, ByteOrder, Compiler, Floats, Options, Padding, Records, TableRoom,
};

pub struct Platform<'o> {
    /// What the user set, which tells an assumption from an instruction.
    pub options: &'o Options,
    pub charset: Charset,
    pub dbcs_charset: Option<Charset>,
    pub records: Records,
    pub table_room: TableRoom,
    pub compiler: Compiler,
    pub binary_sizes: BinarySizes,
    pub binary_order: ByteOrder,
    pub native_order: ByteOrder,
    pub floats: Floats,
    pub padding: Padding,
}

impl<'o> Platform<'o> {
    pub fn new(options: &'o Options) -> Result<Self, Diagnostic> {
        let charset = Charset::named(options.encoding.as_deref().unwrap_or("IBM037"))?;
        if !charset.is_ebcdic() && !charset.is_ascii() {
            let message = format!("{} cannot be the encoding of DISPLAY items", charset.name());
            return Err(Diagnostic::bad_option(message)
                .help("name an encoding that is based on EBCDIC or on ASCII"));
        }
        let records = options.records.unwrap_or(Records::Fixed);
        check_options_apply(options, records, charset)?;
        let dbcs_charset = options.dbcs_encoding.as_deref().map(Charset::named).transpose()?;
        let compiler = options.compiler.unwrap_or(Compiler::Ibm);
        let (binary_sizes, native_order, floats) = match compiler {
            Compiler::Ibm => (BinarySizes::TwoFourEight, ByteOrder::Big, Floats::Hex),
            Compiler::GnuCobol => (BinarySizes::OneTwoFourEight, ByteOrder::Little, Floats::Ieee),
        };
        let table_room =
            if records == Records::Fixed { TableRoom::Full } else { TableRoom::Needed };
        Ok(Self {
            options,
            charset,
            dbcs_charset: dbcs_charset.or_else(|| charset.double_byte_half()),
            records,
            table_room: options.table_room.unwrap_or(table_room),
            compiler,
            binary_sizes: options.binary_sizes.unwrap_or(binary_sizes),
            binary_order: options.binary_order.unwrap_or(ByteOrder::Big),
            native_order: options.native_order.unwrap_or(native_order),
            floats: options.floats.unwrap_or(floats),
            padding: options.padding.unwrap_or(Padding::Spaces),
        })
    }
}

/// Refuses an option that would have no effect, since it shows that another was forgotten.
fn check_options_apply(
    options: &Options,
    records: Records,
    charset: Charset,
) -> Result<(), Diagnostic> {
    let has_words = matches!(records, Records::Rdw | Records::Bdw);
    let with_words = "--records rdw or bdw";
    let needs = [
        (
            options.record_bytes.is_some(),
            "record-bytes",
            records == Records::Fixed,
            "--records fixed",
        ),
        (options.length_word.is_some(), "length-word", has_words, with_words),
        (options.length_order.is_some(), "length-order", has_words, with_words),
        (options.length_counts.is_some(), "length-counts", has_words, with_words),
        (
            options.block_length_counts.is_some(),
            "block-length-counts",
            records == Records::Bdw,
            "--records bdw",
        ),
        (options.newline.is_some(), "newline", records == Records::Lines, "--records lines"),
        (
            options.zoned_signs.is_some(),
            "zoned-signs",
            charset.is_ascii(),
            "an --encoding that is not EBCDIC",
        ),
    ];
    match needs.iter().find(|(is_set, _, applies, _)| *is_set && !applies) {
        Some((_, name, _, need)) => Err(Diagnostic::bad_option(format!("--{name} needs {need}"))),
        None => Ok(()),
    }
}
