//! What `check` says, and what it leaves unsaid.

use crate::{Folder, text_schema};

fn check(files: &[&str], flags: &str, code: i32) -> String {
    let folder = Folder::new();
    files.iter().enumerate().for_each(|(index, text)| folder.write(&format!("{index}.xsd"), text));
    let run = folder.run(&format!("check 0.xsd{flags}"), b"");
    let said = run.stderr.clone();
    run.ends(code, "");
    said
}

fn record(fields: &str) -> String {
    format!(
        "<xs:element name='r'><xs:complexType><xs:sequence dfdl:separator=','>{fields}\
         </xs:sequence></xs:complexType></xs:element>"
    )
}

#[test]
fn a_repeated_error_or_warning_is_given_once_with_a_count() {
    for (attributes, code, label) in [
        ("type='xs:boolean'", 3, "error["),
        ("type='xs:string' dfdl:terminator='%WSP*;%NL;'", 0, "warning["),
    ] {
        let fields: String =
            (0..9).map(|n| format!("<xs:element name='f{n}' {attributes}/>\n")).collect();
        let said = check(&[&text_schema("", "", "", &record(&fields))], "", code);
        assert!(said.matches(label).count() == 1 && said.contains("9 places have this"), "{said}");
    }
}

#[test]
fn a_delimiter_that_can_never_match_gets_a_warning() {
    let with = |terminator| {
        let root =
            format!("<xs:element name='r' type='xs:string' dfdl:terminator='{terminator}'/>");
        check(&[&text_schema("", "", "", &root)], "", 0)
    };
    assert!(with("%WSP*;%NL;").starts_with("warning[unmatchableDelimiter]"));
    assert_eq!(with("%NL;%WSP*;"), "");
}

#[test]
fn differing_defaults_are_named_with_the_dialect() {
    let include = "<xs:include schemaLocation='1.xsd'/>";
    let outer = text_schema("", include, "encoding='UTF-8'", &record("<xs:element ref='f'/>"));
    let inner =
        text_schema("", "", "encoding='ISO-8859-1'", "<xs:element name='f' type='xs:string'/>");
    let said = check(&[&outer, &inner], "", 0);
    for wanted in ["warning[differingDefaults]", "`UTF-8`", "`ISO-8859-1`", "`daffodil3`"] {
        assert!(said.contains(wanted), "{wanted} in {said}");
    }
    assert_eq!(check(&[&outer, &inner], " --dialect daffodil3", 0), "");
}

#[test]
fn old_names_get_a_warning_unless_ibm_supplied_the_file() {
    let importing = |namespace: &str| {
        let formats = format!(
            "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' targetNamespace='{namespace}'
               xmlns:dfdl='http://www.ogf.org/dfdl/dfdl-1.0/'>
             <xs:annotation><xs:appinfo source='http://www.ogf.org/dfdl/'>
               <dfdl:defineFormat name='old'><dfdl:format separatorPolicy='suppressed'/></dfdl:defineFormat>
             </xs:appinfo></xs:annotation></xs:schema>"
        );
        let import = format!("<xs:import namespace='{namespace}' schemaLocation='1.xsd'/>");
        let main = text_schema("", &import, "", "<xs:element name='r' type='xs:string'/>");
        check(&[&main, &formats], "", 0)
    };
    assert!(importing("urn:mine").starts_with("warning[deprecated"));
    assert_eq!(importing("http://www.ibm.com/dfdl/CommaSeparatedFormat"), "");
}
