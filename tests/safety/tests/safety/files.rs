//! Schemas and infosets as people save and type them.

use std::fs;

use dfdl_codegen::Options;
use dfdl_runtime::{Infoset, Unparse};
use dfdl_safety::hostile::Typed;

const XML: &str = "<typed>\n<day>2024-03-15</day>\n<paid>true</paid>\n<café>£1</café>\n</typed>";
const JSON: &str = "{\"typed\": {\n\"day\": \"2024-03-15\",\n\"paid\": true,\n\"café\": \"£1\"}}";

/// The ways of saving a text that need no declaration.
fn saved(text: &str) -> [Vec<u8>; 6] {
    let marked = format!("\u{FEFF}{text}");
    [
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("{text}\n \n\n").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
    ]
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[test]
fn an_infoset_means_the_same_however_it_is_saved() {
    let rewritten = XML.replace("£1", "<!-- c -->&#xA3;<![CDATA[1]]>").replace("true", " 1 ");
    let declared = latin1(&format!("<?xml version='1.0' encoding='windows-1252'?>{XML}"));
    let xml = saved(XML).into_iter().chain([rewritten.into(), declared]);
    let json = saved(JSON).into_iter().chain([JSON.replace('é', "\\u00e9").into()]);
    for value in xml.map(|it| Typed::from_xml(&it)).chain(json.map(|it| Typed::from_json(&it))) {
        assert_eq!(value.unwrap().to_bytes().unwrap(), "2024-03-15\noui\n£1\n".as_bytes());
    }
}

#[test]
fn an_infoset_that_would_need_a_guess_is_told_what_is_expected() {
    for (outcome, words) in [
        (Typed::from_xml(&latin1(XML)), "line 4: the file is not UTF-8"),
        (Typed::from_json(&latin1(JSON)), "line 4: the file is not UTF-8"),
        (Typed::from_xml(XML.replace("true", "TRUE").as_bytes()), "true, false, 1 or 0"),
        (
            Typed::from_json(JSON.replace("2024-03-15", "01/02/2024").as_bytes()),
            "such as 2001-12-31",
        ),
    ] {
        let error = outcome.unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
}

#[test]
fn a_schema_gives_the_same_code_however_it_is_saved() {
    let body = "<xs:element name='é' type='level0'><xs:annotation>
        <xs:appinfo source='http://www.ogf.org/dfdl/'>
          <dfdl:element><dfdl:property name='initiator'>£&lt;</dfdl:property></dfdl:element>
        </xs:appinfo></xs:annotation></xs:element>";
    let text = include_str!("../../schemas/frame.dfdl.xsd").replace("<!-- body -->", body);
    let folder = tempfile::Builder::new().prefix("my files (é) ").tempdir().unwrap();
    let code = |bytes: &[u8]| {
        let file = folder.path().join("a.xsd");
        fs::write(&file, bytes).unwrap();
        dfdl_codegen::generate(&file, &Options::new()).unwrap().code().to_owned()
    };
    let prefixes = text.replace("xs:", "é:").replace(":xs=", ":é=");
    let rewritten = [
        latin1(&text.replace("UTF-8", "ISO-8859-1")),
        prefixes
            .replace("<dfdl:", "<d:")
            .replace("</dfdl:", "</d:")
            .replace(" dfdl:", " d:")
            .replace(":dfdl=", ":d=")
            .into(),
        text.replace("£&lt;", "&#163;<!-- c --><![CDATA[<]]>").into(),
    ];
    let clean = code(text.as_bytes());
    for (index, bytes) in saved(&text).iter().chain(&rewritten).enumerate() {
        assert!(code(bytes) == clean, "file {index}");
    }
}
