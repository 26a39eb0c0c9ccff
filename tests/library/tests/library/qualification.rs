//! Which roots can be taken an item at a time.

use std::path::Path;

const ARRAY: &str = "<xs:element name='a' type='u8' maxOccurs='unbounded'/>";

/// Whether the root can be read so, and written so.
fn qualifies(root_properties: &str, members: &str) -> (bool, bool) {
    let members = members
        .replace("[[", "<xs:annotation><xs:appinfo source='http://www.ogf.org/dfdl/'>")
        .replace("]]", "</xs:appinfo></xs:annotation>");
    let text = format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'
             xmlns:fn='http://www.w3.org/2005/xpath-functions'
             xmlns:dfdl='http://www.ogf.org/dfdl/dfdl-1.0/'>
           <xs:include schemaLocation='common.dfdl.xsd'/>
           <xs:annotation><xs:appinfo source='http://www.ogf.org/dfdl/'>
             <dfdl:format ref='GeneralFormat'/><dfdl:defineVariable name='v' type='xs:int'/>
           </xs:appinfo></xs:annotation>
           <xs:element name='r' {root_properties}>
             <xs:complexType><xs:sequence>{members}</xs:sequence></xs:complexType>
           </xs:element>
         </xs:schema>"
    );
    let (path, options) = (Path::new("schemas/case.xsd"), dfdl_codegen::Options::new());
    let generated = dfdl_codegen::generate_from_text(&text, path, &options).unwrap();
    (generated.roots()[0].reads_items(), generated.roots()[0].writes_items())
}

/// An array whose items are a sequence with `statements`, of one element with `own`.
fn items(statements: &str, own: &str) -> String {
    format!(
        "<xs:element name='a' maxOccurs='unbounded'><xs:complexType><xs:sequence>[[{statements}]]
           <xs:element name='b' type='u8'>[[{own}]]</xs:element>
         </xs:sequence></xs:complexType></xs:element>"
    )
}

const NEITHER: (bool, bool) = (false, false);

#[test]
fn nothing_may_follow_the_array() {
    assert_eq!(qualifies("", ARRAY), (true, true));
    assert_eq!(qualifies("", &format!("{ARRAY}<xs:element name='z' type='u8'/>")), NEITHER);
    assert_eq!(qualifies("dfdl:terminator=';'", ARRAY), NEITHER);
    assert_eq!(
        qualifies("", &format!("<xs:sequence dfdl:trailingSkip='1'>{ARRAY}</xs:sequence>")),
        NEITHER
    );
    let postfix = "dfdl:separator=',' dfdl:separatorPosition='postfix'";
    let members =
        format!("<xs:sequence {postfix}><xs:sequence>{ARRAY}</xs:sequence></xs:sequence>");
    assert_eq!(qualifies("", &members), NEITHER);
}

#[test]
fn nothing_may_need_the_whole_array() {
    assert_eq!(qualifies("dfdl:lengthKind='explicit' dfdl:length='9'", ARRAY), NEITHER);
    let header = |value| format!("<xs:element name='n' type='u8' dfdl:outputValueCalc='{value}'/>");
    assert_eq!(qualifies("", &(header("{ fn:count(../a) }") + ARRAY)), (true, false));
    let body = format!(
        "<xs:element name='body'><xs:complexType><xs:sequence>{ARRAY}</xs:sequence>
         </xs:complexType></xs:element>"
    );
    let length = header(r#"{ dfdl:valueLength(../body, "bytes") }"#);
    assert_eq!(qualifies("", &(length + &body)), (true, false));
}

#[test]
fn an_item_may_look_at_itself_but_not_at_another() {
    let own = "<xs:element name='a' type='u8' maxOccurs='unbounded'>
                 [[<dfdl:assert test='{ . gt 0 }'/>]]</xs:element>";
    assert_eq!(qualifies("", own), (true, true));
    let earlier = "<dfdl:assert test='{ dfdl:occursIndex() eq 1 or . gt ../../a[1]/b }'/>";
    assert_eq!(qualifies("", &items("", earlier)), (false, true));
}

#[test]
fn an_item_may_assign_only_its_own_instance_of_a_variable() {
    let assignment = "<dfdl:setVariable ref='v' value='1'/>";
    assert_eq!(qualifies("", &items("", assignment)), NEITHER);
    assert_eq!(
        qualifies("", &items("<dfdl:newVariableInstance ref='v'/>", assignment)),
        (true, true)
    );
}
