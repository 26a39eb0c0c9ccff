//! What lowering says of faulty schemas, as a user sees it.

use std::path::{Path, PathBuf};

use insta::assert_snapshot;

use crate::front::schema::tests::{annotate, document};
use crate::{Options, generate, generate_from_text};

const GENERAL: &str =
    "<xs:include schemaLocation='/org/apache/daffodil/xsd/DFDLGeneralFormat.dfdl.xsd'/>";

/// A schema of delimited text whose root is a sequence of `terms`. They start on line 7.
fn schema(terms: &str, annotations: &str, definitions: &str) -> String {
    let format = annotate("<dfdl:format ref='GeneralFormat' lengthKind='delimited'/>");
    let annotations = annotate(annotations);
    let body = format!(
        "{GENERAL}\n{format}\n<xs:element name='root'><xs:complexType><xs:sequence>\n{terms}\n\
         </xs:sequence></xs:complexType></xs:element>\n{annotations}\n{definitions}"
    );
    document("xmlns:fn='http://www.w3.org/2005/xpath-functions'", &body)
}

#[track_caller]
fn errors_with(terms: &str, annotations: &str, definitions: &str) -> String {
    let text = schema(terms, annotations, definitions);
    let mut options = Options::new();
    options.tunables.dialect = crate::Dialect::Strict;
    match generate_from_text(&text, Path::new("test.xsd"), &options) {
        Ok(_) => panic!("accepted: {terms}"),
        Err(error) => error.to_string(),
    }
}

#[track_caller]
fn errors(terms: &str) -> String {
    errors_with(terms, "", "")
}

/// Each line of `terms` has one fault, and one run must report them all.
#[track_caller]
fn each_line(terms: &str) -> String {
    each_line_with(terms, "", "")
}

#[track_caller]
fn each_line_with(terms: &str, annotations: &str, definitions: &str) -> String {
    let errors = errors_with(terms, annotations, definitions);
    let count = errors.lines().filter(|line| line.starts_with("error[")).count();
    assert_eq!(count, terms.lines().count(), "{errors}");
    errors
}

#[test]
fn big_endian_with_least_significant_bit_first() {
    let terms =
        "<xs:element name='a' type='xs:int' dfdl:representation='binary' dfdl:lengthKind='implicit'
           dfdl:bitOrder='leastSignificantBitFirst'
           dfdl:byteOrder='bigEndian'/>";
    let path = Path::new("orders.xsd");
    let error = generate_from_text(&schema(terms, "", ""), path, &Options::new()).unwrap_err();
    let [report] = error.reports() else { panic!("{error}") };
    assert_eq!((report.file(), report.line()), (Some(path), Some(9)));
    assert_snapshot!(error);
}

#[test]
fn missing_properties() {
    assert_snapshot!(each_line(
        "<xs:element name='a' type='xs:string' dfdl:lengthKind='explicit'/>
         <xs:element name='b' type='xs:boolean'/>
         <xs:element name='c' type='xs:int' nillable='true'/>
         <xs:choice dfdl:choiceLengthKind='explicit'><xs:element name='d' type='xs:int'/></xs:choice>"
    ));
}

#[test]
fn framing() {
    assert_snapshot!(each_line(
        "<xs:element name='a' type='xs:string' dfdl:encoding='UTF-9'/>
         <xs:element name='b' type='xs:string' dfdl:alignment='0'/>
         <xs:element name='c' type='xs:string' dfdl:alignment='4' dfdl:alignmentUnits='bits'/>
         <xs:element name='d' type='xs:string' dfdl:leadingSkip='2000'/>
         <xs:element name='e' type='xs:string' dfdl:trailingSkip='1'/>
         <xs:element name='f' type='xs:string' dfdl:fillByte='ab'/>
         <xs:element name='g' type='xs:string' dfdl:fillByte='.' dfdl:encoding='UTF-16'/>"
    ));
}

#[test]
fn delimiters() {
    assert_snapshot!(each_line(
        "<xs:element name='a' type='xs:string' dfdl:initiator='%NEWLINE;'/>
         <xs:element name='b' type='xs:string' dfdl:initiator='{ 1'/>
         <xs:element name='c' type='xs:string' dfdl:terminator='{ \"\" }'/>
         <xs:element name='d' type='xs:string' dfdl:terminator='%WSP*;'/>
         <xs:element name='e' type='xs:string' dfdl:terminator='%NL;' dfdl:outputNewLine='x'/>
         <xs:sequence dfdl:separator='%ES;'><xs:element name='f' type='xs:int'/></xs:sequence>
         <xs:sequence dfdl:initiatedContent='yes'><xs:element name='g' type='xs:int'/></xs:sequence>"
    ));
}

#[test]
fn lengths() {
    assert_snapshot!(each_line(
        "<xs:element name='a' type='xs:string' dfdl:lengthKind='explicit' dfdl:length='{ -1 }'/>
         <xs:element name='b' type='xs:string' dfdl:lengthKind='implicit'/>
         <xs:element name='c' type='xs:int' dfdl:lengthKind='implicit'/>
         <xs:element name='d' type='xs:int' dfdl:representation='binary'/>
         <xs:element name='e' type='xs:int' dfdl:representation='binary' dfdl:lengthKind='explicit' dfdl:length='5'/>
         <xs:element name='f' type='xs:hexBinary' dfdl:lengthKind='explicit' dfdl:length='1' dfdl:lengthUnits='characters'/>
         <xs:element name='g' type='xs:string' dfdl:lengthKind='pattern' dfdl:lengthPattern='(a'/>"
    ));
}

#[test]
fn prefixes() {
    let types = [
        ("scanned", "int", ""),
        ("computed", "int", "dfdl:lengthKind='explicit' dfdl:length='{ 1 }'"),
        ("framed", "int", "dfdl:lengthKind='explicit' dfdl:length='1' dfdl:initiator='#'"),
        ("aligned", "int", "dfdl:lengthKind='explicit' dfdl:length='1' dfdl:alignment='2'"),
    ];
    let terms = types.map(|(name, ..)| {
        format!(
            "<xs:element name='{name}' type='xs:string' dfdl:prefixLengthType='{name}' \
             dfdl:lengthKind='prefixed' dfdl:prefixIncludesPrefixLength='no'/>"
        )
    });
    let definitions = types.map(|(name, base, properties)| {
        format!(
            "<xs:simpleType name='{name}' {properties}><xs:restriction base='xs:{base}'/></xs:simpleType>"
        )
    });
    assert_snapshot!(each_line_with(&terms.join("\n"), "", &definitions.join("\n")));
}

#[test]
fn end_of_parent() {
    let last = "<xs:element name='a' type='xs:string' dfdl:lengthKind='endOfParent'";
    let boxed = "dfdl:lengthKind='explicit' dfdl:length='4'";
    let cases = [
        (boxed, "", format!("{last} dfdl:terminator=';'/>")),
        (boxed, "", format!("{last}/>\n<xs:element name='b' type='xs:int'/>")),
        (boxed, "", format!("{last} dfdl:encoding='UTF-8'/>")),
        (boxed, "dfdl:terminator=';'", format!("{last}/>")),
        (boxed, "dfdl:separator=',' dfdl:separatorPosition='postfix'", format!("{last}/>")),
        ("dfdl:lengthKind='implicit'", "", format!("{last}/>")),
    ];
    let reports = cases.map(|(parent, sequence, terms)| {
        errors(&format!(
            "<xs:element name='parent' {parent}>\n<xs:complexType><xs:sequence {sequence}>\n\
             {terms}\n</xs:sequence></xs:complexType></xs:element>"
        ))
    });
    assert_snapshot!(reports.join("\n\n"));
}

#[test]
fn text() {
    assert_snapshot!(each_line(
        "<xs:element name='a' type='xs:string' dfdl:textBidi='yes'/>
         <xs:element name='b' type='xs:string' dfdl:textPadKind='padChar' dfdl:textStringPadCharacter='%WSP;'/>
         <xs:element name='c' type='xs:decimal' dfdl:textNumberPattern='@0'/>
         <xs:element name='d' type='xs:decimal' dfdl:textStandardDecimalSeparator=','/>
         <xs:element name='e' type='xs:float' dfdl:textStandardBase='16'/>
         <xs:element name='f' type='xs:float' dfdl:textNumberRep='zoned'/>
         <xs:element name='g' type='xs:boolean' dfdl:textBooleanTrueRep='' dfdl:textBooleanFalseRep='N'/>
         <xs:element name='h' type='xs:date' dfdl:calendarPatternKind='explicit' dfdl:calendarPattern='I z'/>
         <xs:element name='i' type='xs:date' dfdl:calendarTimeZone='Nowhere/Special'/>"
    ));
}

#[test]
fn binary() {
    assert_snapshot!(each_line_with(
        "<xs:element name='a' type='xs:boolean' dfdl:ref='bit' dfdl:binaryBooleanTrueRep='2'/>
         <xs:element name='b' type='xs:boolean' dfdl:ref='bit' dfdl:binaryBooleanTrueRep='0'/>
         <xs:element name='c' type='xs:int' dfdl:ref='bit' dfdl:binaryNumberRep='bcd'/>
         <xs:element name='d' type='xs:unsignedInt' dfdl:ref='bit' dfdl:binaryNumberRep='bcd'/>
         <xs:element name='e' type='xs:int' dfdl:ref='bit' dfdl:binaryNumberRep='packed' dfdl:binaryPackedSignCodes='C D'/>
         <xs:element name='f' type='xs:float' dfdl:ref='bit' dfdl:lengthUnits='bytes'/>
         <xs:element name='g' type='xs:date' dfdl:ref='bit' dfdl:binaryCalendarRep='binarySeconds'/>",
        "<dfdl:defineFormat name='bit'><dfdl:format representation='binary' lengthKind='explicit'
           length='1' lengthUnits='bits' binaryBooleanFalseRep='0'/></dfdl:defineFormat>",
        ""
    ));
}

#[test]
fn nil_and_empty() {
    assert_snapshot!(each_line_with(
        "<xs:element name='a' type='xs:int' nillable='true' dfdl:ref='nil' dfdl:nilValue=''/>
         <xs:element name='b' type='xs:int' nillable='true' dfdl:ref='nil' dfdl:nilKind='logicalValue'/>
         <xs:element name='c' type='xs:int' nillable='true' dfdl:ref='nil' dfdl:nilKind='literalCharacter'/>
         <xs:element name='d' nillable='true' dfdl:ref='nil' type='pair'/>
         <xs:element name='e' type='xs:int' nillable='true' dfdl:ref='nil' dfdl:terminator=';'/>
         <xs:element name='f' type='xs:int' dfdl:initiator='(' dfdl:emptyValueDelimiterPolicy='terminator'/>",
        "<dfdl:defineFormat name='nil'><dfdl:format nilKind='literalValue' nilValue='-'
           nilValueDelimiterPolicy='initiator' useNilForDefault='no'/></dfdl:defineFormat>",
        "<xs:complexType name='pair'><xs:sequence><xs:element name='x' type='xs:int'/></xs:sequence></xs:complexType>"
    ));
}

#[test]
fn occurrences() {
    assert_snapshot!(each_line(
        "<xs:element name='a' type='xs:int' maxOccurs='2' dfdl:occursCountKind='fixed'/>
         <xs:element name='b' type='xs:int' maxOccurs='2' dfdl:occursCountKind='stopValue' dfdl:occursStopValue='x'/>
         <xs:element name='c' type='xs:int' minOccurs='5000000000' maxOccurs='unbounded'/>
         <xs:sequence dfdl:separator=',' dfdl:separatorSuppressionPolicy='never'><xs:element name='d' type='xs:int' maxOccurs='unbounded'/></xs:sequence>"
    ));
}

#[test]
fn sequences() {
    assert_snapshot!(each_line_with(
        "<xs:sequence dfdl:sequenceKind='unordered'><xs:sequence/></xs:sequence>
         <xs:sequence dfdl:sequenceKind='unordered'><xs:element name='a' type='xs:int' minOccurs='0'/></xs:sequence>
         <xs:sequence dfdl:sequenceKind='unordered'><xs:element name='b' type='xs:int' dfdl:floating='yes'/></xs:sequence>
         <xs:sequence><xs:element name='c' type='xs:int' dfdl:floating='yes'/><xs:sequence/></xs:sequence>
         <xs:sequence dfdl:separator='/'><xs:element name='d' type='xs:string' dfdl:escapeSchemeRef='slash'/></xs:sequence>
         <xs:sequence dfdl:hiddenGroupRef='hidden'/>",
        "<dfdl:defineEscapeScheme name='slash'><dfdl:escapeScheme escapeKind='escapeCharacter'
           escapeCharacter='/' escapeEscapeCharacter='' extraEscapedCharacters=''/></dfdl:defineEscapeScheme>",
        "<xs:group name='hidden'><xs:sequence><xs:element name='e' type='xs:int'/></xs:sequence></xs:group>"
    ));
}

#[test]
fn choices() {
    assert_snapshot!(each_line(
        "<xs:choice><xs:element name='a' type='xs:int' minOccurs='0'/></xs:choice>
         <xs:choice><xs:element name='b' type='xs:int' dfdl:floating='yes'/></xs:choice>
         <xs:choice><xs:element name='c' type='xs:int' dfdl:inputValueCalc='{ 1 }'/></xs:choice>
         <xs:choice dfdl:choiceDispatchKey='{ \"k\" }'><xs:element name='d' type='xs:int'/></xs:choice>
         <xs:choice dfdl:choiceDispatchKey='{ \"k\" }'><xs:element name='e' type='xs:int' dfdl:choiceBranchKey='k k'/></xs:choice>
         <xs:choice dfdl:choiceDispatchKey='{ \"k\" }'><xs:element name='f' type='xs:int' dfdlx:choiceBranchKeyRanges='2 1'/></xs:choice>"
    ));
}

#[test]
fn calculated_values() {
    assert_snapshot!(each_line(
        "<xs:element name='a' type='xs:int' dfdl:outputValueCalc='{ 1 }' minOccurs='0'/>
         <xs:element name='b' type='xs:int' dfdl:outputValueCalc='{ 1 }' default='1'/>
         <xs:element name='c' type='xs:int' dfdl:inputValueCalc='{ 1 + }'/>
         <xs:element name='d' type='xs:int' dfdl:inputValueCalc='{ 1 + \"one\" }'/>
         <xs:element name='e' type='xs:int' dfdlx:parseUnparsePolicy='parseOnly'/>"
    ));
}

#[test]
fn cycles() {
    assert_snapshot!(errors_with(
        "<xs:element name='a' type='xs:int' dfdl:outputValueCalc='{ ../b }'/>
         <xs:element name='b' type='xs:int' dfdl:outputValueCalc='{ ../a + 1 }'/>
         <xs:element name='size' type='xs:int' dfdl:outputValueCalc='{ dfdl:valueLength(../body, \"bytes\") }'/>
         <xs:element name='body' type='body'/>",
        "",
        "<xs:complexType name='body'><xs:sequence>
           <xs:element name='text' type='xs:string' dfdl:lengthKind='explicit' dfdl:length='{ ../../size }'/>
         </xs:sequence></xs:complexType>"
    ));
}

#[test]
fn a_cycle_is_found_among_types_that_double_at_each_level() {
    let level = |depth: usize| {
        let child = format!("type='t{}' dfdl:lengthKind='implicit'", depth + 1);
        format!(
            "<xs:complexType name='t{depth}'><xs:sequence><xs:element name='a' {child}/>\
             <xs:element name='b' {child}/></xs:sequence></xs:complexType>"
        )
    };
    let definitions = (0..40).map(level).collect::<String>()
        + "<xs:simpleType name='t40' dfdl:representation='binary'><xs:restriction base='xs:int'/></xs:simpleType>";
    let terms = "<xs:element name='tree' type='t0'/>
         <xs:element name='size' type='xs:int' dfdl:outputValueCalc='{ dfdl:contentLength(.., \"bytes\") }'/>";
    let errors = errors_with(terms, "", &definitions);
    assert!(errors.starts_with("error[D019]") && errors.contains("`size` →"), "{errors}");
}

#[test]
fn paths() {
    assert_snapshot!(each_line(
        "<xs:element name='item' type='xs:int' maxOccurs='2' dfdl:initiator='{ ../iten }'/>
         <xs:element name='a' type='xs:int' dfdl:inputValueCalc='{ ../item }'/>
         <xs:element name='b' type='xs:int' dfdl:inputValueCalc='{ ../a[1] }'/>
         <xs:element name='c' type='xs:int' dfdl:inputValueCalc='{ ../a/b }'/>
         <xs:element name='d' type='xs:int' dfdl:inputValueCalc='{ ../../a }'/>
         <xs:element name='e' type='xs:int' dfdl:inputValueCalc='{ fn:count(../a) }'/>
         <xs:element name='f' type='xs:int' dfdl:inputValueCalc='{ dfdl:occursIndex() }'/>"
    ));
}

#[test]
fn variables() {
    assert_snapshot!(errors_with(
        "<xs:element name='a' type='xs:int' dfdl:inputValueCalc='{ $firs }'/>",
        "<dfdl:defineVariable name='first' defaultValue='{ $second }'/>
         <dfdl:defineVariable name='second' defaultValue='{ $first }'/>
         <dfdl:defineVariable name='unset'/>
         <dfdl:defineVariable name='copy' defaultValue='{ $unset }'/>
         <dfdl:defineVariable name='data' defaultValue='{ /root/a }'/>",
        ""
    ));
}

#[test]
fn warnings() {
    let terms = "<xs:element name='a' type='xs:string' dfdl:lengthPattern='\\w' dfdl:lengthKind='pattern' dfdl:encoding='UTF-8'/>
         <xs:element name='b' type='xs:string' dfdl:fillByte='%#xFF;'/>
         <xs:element name='c' type='xs:int' dfdl:representation='binary' dfdl:lengthKind='explicit' dfdl:length='1' dfdl:lengthUnits='bits'/>";
    let generated =
        generate_from_text(&schema(terms, "", ""), Path::new("test.xsd"), &Options::new()).unwrap();
    let warnings: Vec<_> = generated.warnings().iter().map(ToString::to_string).collect();
    assert_snapshot!(warnings.join("\n"));
}

#[test]
fn an_unreadable_file() {
    let error = generate(Path::new("absent.xsd"), &Options::new()).unwrap_err().to_string();
    // The rest is the operating system's wording.
    assert_snapshot!(error.rsplit_once(": ").unwrap().0);
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn every_code_has_a_snapshot() {
    let files = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let snapshots: String = (files.iter())
        .filter(|path| path.extension().is_some_and(|it| it == "snap"))
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    // Reading the enum's source finds a new variant, which a list kept here would miss.
    let variants = include_str!("../../diagnostic/code.rs").lines().filter_map(|line| {
        let (name, number) = line.trim().strip_suffix(',')?.split_once(" = ")?;
        Some((name, number.parse::<u8>().ok()?))
    });
    let (shown, missing): (Vec<_>, Vec<_>) =
        variants.partition(|(_, number)| snapshots.contains(&format!("error[D{number:03}]")));
    assert!(!shown.is_empty() && missing.is_empty(), "no snapshot shows {missing:?}");
}
