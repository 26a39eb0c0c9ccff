//! The properties of calendars and of escape schemes reach the runtime, whether constant or computed.

use dfdl_runtime::{ErrorKind, Parse, Unparse};
use library_tests::conversions::{Escaped, Stored, Written};

#[test]
fn calendars_as_text() {
    let data = "07:08:09+0100|290230|2022W01-1|3. mai 1990|fr_FR|mars";
    let value = Written::parse(data.as_bytes()).unwrap();
    assert_eq!(value.time.to_string(), "07:08:09+01:00");
    assert_eq!(
        [value.lax, value.week, value.german, value.month].map(|date| date.to_string()),
        ["2029-03-02-03:30", "2021-12-26", "1990-05-03", "1970-03-01"]
    );
    assert_eq!(value.to_bytes().unwrap(), b"07:08:09+0100|290302|2022W01-1|3. Mai 1990|fr_FR|mars");
    let error = Written::parse(data.replace("fr_FR", "f!").as_bytes()).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Schema, "/written/month"));
}

#[test]
fn calendars_as_binary() {
    let mut data = *b"\x09\x91\x23\x1C\x05\x12\x31\xFE\xFF\xFF\xFF";
    let value = Stored::parse(&data).unwrap();
    assert_eq!([value.packed, value.bcd].map(|it| it.to_string()), ["1999-12-31", "2005-12-31"]);
    assert_eq!(value.seconds.to_string(), "1999-12-31T23:59:58-01:00");
    assert_eq!(value.to_bytes().unwrap(), data);
    data[3] = 0x1A;
    assert_eq!(Stored::parse(&data).unwrap_err().kind(), ErrorKind::Processing);
}

#[test]
fn escape_schemes() {
    let mut value = Escaped {
        character: "a _~".into(),
        block: "a]b".into(),
        mark: "?".into(),
        computed: "a ?".into(),
    };
    let data = b"a~ ~_%~|[ a\t]b]|?|a? ??";
    assert_eq!(value.to_bytes().unwrap(), data);
    assert_eq!(Escaped::parse(data).unwrap(), value);
    value.mark = "??".into();
    let error = value.to_bytes().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Schema);
    assert!(error.to_string().contains("dfdl:escapeCharacter"), "{error}");
}
