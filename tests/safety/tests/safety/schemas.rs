//! Schemas that are small but ask for much, or that nest without end.

use std::fs;
use std::path::Path;

use dfdl_codegen::{Error, Generated, Options};

use crate::cap;

fn document(body: &str) -> String {
    include_str!("../../schemas/frame.dfdl.xsd").replace("<!-- body -->", body)
}

fn generate(body: &str) -> Result<Generated, Error> {
    let options = Options::new().infoset(true).validation(true).serde(true);
    dfdl_codegen::generate_from_text(&document(body), Path::new("a.xsd"), &options)
}

#[track_caller]
fn assert_refused(body: &str, words: &str) {
    let Err(error) = generate(body) else { panic!("accepted: {body:.300}") };
    assert!(error.reports()[0].message().contains(words), "{error:.2000}");
    assert!(error.reports()[0].line().is_some(), "{error}");
}

/// `definition` for each level from 1. `THIS` is its name, and `INNER` that of the one below.
fn levels(count: usize, definition: &str) -> String {
    let name = |level| format!("level{level}");
    let each = |level| definition.replace("THIS", &name(level)).replace("INNER", &name(level - 1));
    (1..=count).map(each).collect()
}

fn record(terms: &str) -> String {
    format!(
        "<xs:element name='r'><xs:complexType><xs:sequence>{terms}</xs:sequence></xs:complexType></xs:element>"
    )
}

fn annotation(content: &str) -> String {
    format!(
        "<xs:annotation><xs:appinfo source='http://www.ogf.org/dfdl/'>{content}</xs:appinfo></xs:annotation>"
    )
}

fn reuse(count: usize, content: &str) -> Result<Generated, Error> {
    let types = levels(count, &format!("<xs:complexType name='THIS'>{content}</xs:complexType>"));
    generate(&format!("<xs:element name='r' type='level{count}'/>{types}"))
}

const TWICE: &str = "<xs:element name='a' type='INNER'/><xs:element name='b' type='INNER'/>";

/// At 60 levels, any stage that visited each use would never end.
#[test]
fn code_and_time_grow_in_line_with_a_schema_that_reuses_types() {
    cap::run(|| {
        let measured = "<xs:element name='n' type='xs:int' dfdl:representation='binary'
              dfdl:outputValueCalc='{ dfdl:valueLength(../a, \"bytes\") }'/>
            <xs:element name='a' type='INNER' dfdl:terminator='{ xs:string(../n) }'/>
            <xs:element name='b' type='INNER' minOccurs='0' dfdl:alignment='4' dfdl:initiator='b'/>";
        let rooted = "<xs:element name='n' type='xs:int' dfdl:inputValueCalc='{ fn:count(/r/m) }'/>
            <xs:element name='m' type='level0' maxOccurs='2'/>";
        for content in [
            format!("<xs:sequence>{TWICE}</xs:sequence>"),
            format!("<xs:sequence dfdl:separator=','>{TWICE}</xs:sequence>"),
            format!("<xs:choice>{TWICE}</xs:choice>"),
            format!("<xs:sequence>{measured}</xs:sequence>"),
            format!("<xs:sequence>{rooted}{TWICE}</xs:sequence>"),
        ] {
            let [small, large, huge] =
                [10, 20, 60].map(|count| reuse(count, &content).unwrap().code().len());
            assert!(
                large < small * 5 / 2 && huge < large * 7 / 2,
                "{small}, {large}, {huge}: {content}"
            );
        }
    });
}

#[test]
fn a_type_too_large_or_too_deep_draws_a_warning() {
    cap::run(|| {
        let warnings = |count, words| {
            let generated = reuse(count, &format!("<xs:sequence>{TWICE}</xs:sequence>")).unwrap();
            generated.warnings().iter().filter(|it| it.message().contains(words)).count()
        };
        assert_eq!([warnings(10, "stack"), warnings(20, "stack")], [0, 1]);
        assert_eq!([warnings(60, "deep"), warnings(61, "deep")], [0, 1]);
    });
}

#[test]
fn groups_that_multiply_are_refused() {
    cap::run(|| {
        let first = "<xs:group name='level0'><xs:sequence><xs:element name='a' type='level0'/></xs:sequence></xs:group>";
        let group = "<xs:group name='THIS'><xs:sequence><xs:group ref='INNER'/><xs:group ref='INNER'/></xs:sequence></xs:group>";
        for count in [17, 60] {
            let root = record(&format!("<xs:group ref='level{count}'/>"));
            assert_refused(&(root + first + &levels(count, group)), "expand to more than");
        }
    });
}

#[test]
fn long_chains_of_definitions_compile_or_are_refused() {
    cap::run(|| {
        const COUNT: usize = 5000;
        let annotated = |first: &str, each| annotation(&(first.to_owned() + &levels(COUNT, each)));
        for body in [
            "<xs:element name='r' type='LAST'/>".to_owned()
                + &levels(
                    COUNT,
                    "<xs:simpleType name='THIS'><xs:restriction base='INNER'/></xs:simpleType>",
                ),
            "<xs:element name='r' type='LAST'/>".to_owned()
                + &levels(
                    COUNT,
                    "<xs:simpleType name='THIS'><xs:union memberTypes='INNER INNER'/></xs:simpleType>",
                ),
            "<xs:element name='r' type='LAST'/>".to_owned()
                + &levels(
                    COUNT,
                    "<xs:complexType name='THIS'><xs:sequence><xs:element name='a' type='INNER'/></xs:sequence></xs:complexType>",
                ),
            "<xs:element name='r' type='level0' dfdl:ref='LAST'/>".to_owned()
                + &annotated(
                    "<dfdl:defineFormat name='level0'><dfdl:format/></dfdl:defineFormat>",
                    "<dfdl:defineFormat name='THIS'><dfdl:format ref='INNER'/></dfdl:defineFormat>",
                ),
            "<xs:element name='r' type='xs:string' dfdl:inputValueCalc='{ $LAST }'/>".to_owned()
                + &annotated(
                    "<dfdl:defineVariable name='level0' defaultValue='a'/>",
                    "<dfdl:defineVariable name='THIS' defaultValue='{ fn:concat($INNER, $INNER) }'/>",
                ),
        ] {
            if let Err(error) = generate(&body.replace("LAST", &format!("level{COUNT}"))) {
                assert!(error.reports()[0].line().is_some(), "{error}");
            }
        }
    });
}

#[test]
fn variables_that_multiply_do_not_multiply_the_code() {
    cap::run(|| {
        for (ty, step) in [("string", "fn:concat($INNER, $INNER)"), ("integer", "$INNER * $INNER")]
        {
            let each = format!(
                "<dfdl:defineVariable name='THIS' type='xs:{ty}' defaultValue='{{ {step} }}'/>"
            );
            let first =
                format!("<dfdl:defineVariable name='level0' type='xs:{ty}' defaultValue='3'/>");
            let root = format!(
                "<xs:element name='r' type='xs:{ty}' dfdl:inputValueCalc='{{ $level50 }}'/>"
            );
            match generate(&(annotation(&(first + &levels(50, &each))) + &root)) {
                Ok(generated) => assert!(generated.code().len() < 200_000),
                Err(error) => assert!(error.to_string().contains("10000 digits"), "{error}"),
            }
        }
    });
}

#[test]
fn deep_nesting_is_refused() {
    cap::run(|| {
        let nested = |open: &str, middle: &str, close: &str| {
            format!("{}{middle}{}", open.repeat(20_000), close.repeat(20_000))
        };
        assert_refused(&record(&nested("<xs:sequence>", "", "</xs:sequence>")), "nest");
        for expression in [
            nested("(", "1", ")"),
            nested("fn:abs(", "1", ")"),
            nested("if (fn:true()) then 1 else ", "1", ""),
            nested("a[", "1", "]"),
            nested("1 + ", "1", ""),
        ] {
            let element = format!(
                "<xs:element name='r' type='xs:int' dfdl:inputValueCalc='{{ {expression} }}'/>"
            );
            assert_refused(&element, "expression");
        }
        for pattern in [nested("(", "a", ")"), nested("[a", "", "]")] {
            let element = format!(
                "<xs:element name='r' type='xs:string' dfdl:lengthKind='pattern' dfdl:lengthPattern='{pattern}'/>"
            );
            assert_refused(&element, "nest");
        }
    });
}

#[test]
fn a_delimiter_that_a_rep_type_hides_draws_a_warning() {
    let body = "<xs:element name='r' type='t' dfdl:initiator='!'/>
        <xs:simpleType name='t' dfdlx:repType='code'><xs:restriction base='xs:string'>
          <xs:enumeration value='a' dfdlx:repValues='0'/></xs:restriction></xs:simpleType>
        <xs:simpleType name='code' dfdl:representation='binary'><xs:restriction base='xs:int'/></xs:simpleType>";
    assert!(
        generate(body).unwrap().warnings()[0].message().starts_with("dfdl:initiator is ignored")
    );
}

#[test]
fn a_location_on_a_network_is_refused() {
    for location in [
        "http://schemas.invalid/a.xsd",
        "//schemas.invalid/a.xsd",
        r"\\schemas.invalid\a.xsd",
        "file://schemas.invalid/a.xsd",
    ] {
        assert_refused(&format!("<xs:include schemaLocation='{location}'/>"), "never fetched");
    }
}

#[test]
fn a_ring_of_includes_loads_each_file_once() {
    cap::run(|| {
        let folder = tempfile::tempdir().unwrap();
        let file = |index: usize| folder.path().join(format!("é {index}.xsd"));
        for index in 0..200 {
            let include =
                |to: usize| format!("<xs:include schemaLocation='./é {}.xsd'/>", to % 200);
            let includes = [index, index + 1, index + 2].map(include).concat();
            let body = format!("{includes}<xs:element name='r{index}' type='level0'/>");
            fs::write(file(index), document(&body).replace("level0", &format!("t{index}")))
                .unwrap();
        }
        let generated = dfdl_codegen::generate(&file(0), &Options::new()).unwrap();
        assert_eq!(generated.files().len(), 200);
    });
}
