//! `dfdl copybook`, and copybooks in the place of a schema.

use std::path::{Path, PathBuf};

use clap::builder::ArgAction::{Append, SetTrue};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, value_parser};
use dfdl_codegen::Generated;
use dfdl_copybook::{
    BinarySizes, BlankNumbers, ByteOrder, Compiler, ErrorKind, Floats, LengthCounts, LengthWord,
    Newline, Options, Padding, Records, SourceFormat, TableRoom, Translation, ZonedSigns,
};

use crate::search::SearchPath;
use crate::status::{Result, Status, Stop};
use crate::{arguments, io};

type Apply = dyn Fn(Options, &ArgMatches) -> Options;

/// A flag, and how it changes the options.
struct Flag {
    argument: Arg,
    apply: Box<Apply>,
}

fn flag<T: Clone + Send + Sync + 'static>(
    argument: Arg,
    help: &'static str,
    set: fn(Options, T) -> Options,
) -> Flag {
    let name = argument.get_id().clone();
    let apply = move |options, matches: &ArgMatches| {
        arguments::all(matches, name.as_str()).into_iter().fold(options, set)
    };
    Flag { argument: argument.help(help).help_heading("For a copybook"), apply: Box::new(apply) }
}

fn text(name: &'static str, value: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value)
}

fn bytes(name: &'static str) -> Arg {
    text(name, "N").value_parser(value_parser!(u32))
}

fn one_of<T: Copy + Send + Sync>(name: &'static str, named: &'static [(&str, T)]) -> Arg {
    let names = PossibleValuesParser::new(named.iter().map(|(name, _)| *name));
    let find =
        |given: String| named.iter().find(|(name, _)| *name == given).map(|(_, value)| *value);
    text(name, "WHICH").value_parser(names.try_map(move |given| find(given).ok_or("unknown value")))
}

fn flags() -> Vec<Flag> {
    let decimal_comma = Arg::new("decimal-comma").long("decimal-comma").action(SetTrue);
    vec![
        flag::<String>(
            text("encoding", "NAME"),
            "The encoding [default: IBM037]",
            Options::encoding,
        ),
        flag(
            one_of("records", Records::NAMED),
            "What separates records [default: fixed]",
            Options::records,
        ),
        flag::<String>(
            text("branch", "RULE").action(Append),
            "When a REDEFINES item is read: ITEM:FIELD=A,B, ITEM:CONDITION, or ITEM (otherwise)",
            Options::branch,
        ),
        flag::<String>(
            text("record", "NAME").action(Append),
            "A level-01 item or FD to use [default: all]",
            Options::record,
        ),
        flag(
            bytes("record-bytes"),
            "The length of fixed records [default: the copybook's]",
            Options::record_bytes,
        ),
        flag(bytes("header-bytes"), "The length of the file's header", Options::header_bytes),
        flag(bytes("trailer-bytes"), "The length of the file's trailer", Options::trailer_bytes),
        flag(
            one_of("length-word", LengthWord::NAMED),
            "The bytes of an RDW or BDW [default: LL00]",
            Options::length_word,
        ),
        flag(
            one_of("length-order", ByteOrder::NAMED),
            "Their byte order [default: big]",
            Options::length_order,
        ),
        flag(
            one_of("length-counts", LengthCounts::NAMED),
            "Whether a length counts its own word too [default: all]",
            Options::length_counts,
        ),
        flag(
            one_of("block-length-counts", LengthCounts::NAMED),
            "The same for a block [default: as for a record]",
            Options::block_length_counts,
        ),
        flag(
            one_of("newline", Newline::NAMED),
            "What is written after a line [default: nel in EBCDIC, else lf]",
            Options::newline,
        ),
        flag(
            one_of("table-room", TableRoom::NAMED),
            "The room of OCCURS DEPENDING ON [default: full in fixed records, else needed]",
            Options::table_room,
        ),
        flag(
            one_of("compiler", Compiler::NAMED),
            "Whose rules for storage apply [default: ibm]",
            Options::compiler,
        ),
        flag(
            one_of("binary-sizes", BinarySizes::NAMED),
            "The bytes of binary items [default: the compiler's]",
            Options::binary_sizes,
        ),
        flag(
            one_of("binary-order", ByteOrder::NAMED),
            "The byte order of COMP [default: big]",
            Options::binary_order,
        ),
        flag(
            one_of("native-order", ByteOrder::NAMED),
            "The byte order of COMP-5 and floats [default: the compiler's]",
            Options::native_order,
        ),
        flag(
            one_of("floats", Floats::NAMED),
            "The format of COMP-1 and COMP-2 [default: the compiler's]",
            Options::floats,
        ),
        flag(
            one_of("zoned-signs", ZonedSigns::NAMED),
            "Signed digits outside EBCDIC [default: ascii]",
            Options::zoned_signs,
        ),
        flag::<String>(
            text("dbcs-encoding", "NAME"),
            "The encoding of DISPLAY-1 items",
            Options::dbcs_encoding,
        ),
        flag(
            one_of("padding", Padding::NAMED),
            "What pads text and fills unused room [default: spaces]",
            Options::padding,
        ),
        flag(
            one_of("blank-numbers", BlankNumbers::NAMED),
            "What spaces or low-values in a number are [default: nil]",
            Options::blank_numbers,
        ),
        flag(
            decimal_comma,
            "Read pictures as under DECIMAL-POINT IS COMMA",
            Options::decimal_comma,
        ),
        flag(
            one_of("source-format", SourceFormat::NAMED),
            "The format of the source [default: what its lines show]",
            Options::source_format,
        ),
    ]
}

pub fn arguments() -> impl Iterator<Item = Arg> {
    flags().into_iter().map(|flag| flag.argument)
}

/// `dfdl copybook`, which takes a file of any name.
pub fn write_schema(matches: &ArgMatches) -> Result {
    let copybook: &PathBuf = matches.get_one("files").expect("clap requires the copybook");
    let translation = translate(copybook, SearchPath::open(matches)?.folders(), matches)?;
    io::write(arguments::file(matches.get_one("output")), translation.schema().as_bytes())
}

/// Generates the code for a schema, or for a copybook if the file's name says that it is one.
pub fn generate_from_either(
    path: &Path,
    options: &dfdl_codegen::Options,
    matches: &ArgMatches,
) -> Result<Generated> {
    if dfdl_copybook::is_copybook(path) {
        let translation = translate(path, &options.search_paths, matches)?;
        let name = translation.schema_path();
        return Ok(dfdl_codegen::generate_from_text(translation.schema(), name, options)?);
    }
    match first_given(matches) {
        Some(flag) => Err(Status::Usage.because(format!(
            "--{} is for a copybook, whose name ends in .cob, .cpy or .cbl",
            flag.get_id()
        ))),
        None => Ok(dfdl_codegen::generate(path, options)?),
    }
}

/// The first of the flags for a copybook that the command line has.
pub fn first_given(matches: &ArgMatches) -> Option<Arg> {
    arguments()
        .find(|flag| matches.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine))
}

/// Translates a copybook, and prints the warnings.
fn translate(copybook: &Path, folders: &[PathBuf], matches: &ArgMatches) -> Result<Translation> {
    let options =
        flags().iter().fold(Options::new(), |options, flag| (flag.apply)(options, matches));
    let options = folders.iter().fold(options, Options::search_path);
    let translation = dfdl_copybook::translate(copybook, &options)?;
    if !matches.get_flag("quiet") {
        translation.warnings().iter().for_each(|warning| io::tell(format_args!("{warning}\n")));
    }
    Ok(translation)
}

impl From<dfdl_copybook::Error> for Stop {
    fn from(error: dfdl_copybook::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Io => Status::System,
            ErrorKind::Options => Status::Usage,
            _ => Status::Schema,
        };
        status.saying(error.to_string())
    }
}
