use std::path::Path;

use insta::assert_snapshot;

use super::{Outcome, annotate, document, record};
use crate::Options;

#[track_caller]
fn errors(body: &str) -> String {
    let outcome = Outcome::of_text(&document("", body));
    assert!(outcome.schema.is_none(), "accepted: {body}");
    outcome.reports
}

/// The element `name`, with these annotations.
fn annotated(name: &str, annotations: &str) -> String {
    format!("<xs:element name='{name}' type='xs:int'>{}</xs:element>\n", annotate(annotations))
}

#[test]
fn outside_the_subset() {
    assert_snapshot!(errors(
        "<xs:attribute name='a'/>
         <xs:element name='b' type='xs:int' substitutionGroup='a'/>
         <xs:complexType name='c' mixed='true'><xs:all/></xs:complexType>
         <xs:group name='d'><xs:choice maxOccurs='2'/></xs:group>"
    ));
}

#[test]
fn malformed_components() {
    assert_snapshot!(errors(
        "<xs:element name='a' typ='xs:int' length='2' nillable='yes'/>
         <xs:element name='1st'/>
         <xs:element name='c' type='xs:int' default='1' fixed='1'>
           <xs:complexType/>
           <xs:annotation/>
         </xs:element>
         <xs:element name='c'>text</xs:element>
         <xs:group name='e'/>
         <xs:complexType name='f'><xs:sequence>
           <xs:element type='xs:int' minOccurs='2'/>
           <xs:elemnt/>
           <dfdl:assert/>
         </xs:sequence>
         <xs:choice/></xs:complexType>"
    ));
}

#[test]
fn malformed_facets() {
    assert_snapshot!(errors(
        "<xs:simpleType name='a'><xs:restriction base='xs:string'>
           <xs:length value='-1'/>
           <xs:totalDigits value='0'/>
           <xs:maxLength value='1'/><xs:maxLength value='2'/>
           <xs:enumeration value='x' dfdlx:repValues='one'/>
           <xs:enumeration value='y' dfdlx:repValueRanges='5 3'/>
           <xs:enumeration value='z' dfdlx:repValueRanges='1'/>
         </xs:restriction></xs:simpleType>
         <xs:simpleType name='b'><xs:union/></xs:simpleType>"
    ));
}

#[test]
fn malformed_definitions() {
    assert_snapshot!(errors(&annotate(
        "<dfdl:format lenghtKind='explicit' repType='t' dfdl:length='1'/>
         <dfdl:format inputValueCalc='{ 1 }'>
           <dfdl:property name='ref'>f</dfdl:property>
         </dfdl:format>
         <dfdl:defineFormats/>
         <dfdl:defineEscapeScheme name='e'/>
         <dfdl:defineVariable name='v' type='mine' defaultValue='1'>2</dfdl:defineVariable>
         <dfdl:assert test='{ 1 }'/>"
    )));
}

#[test]
fn unknown_names() {
    assert_snapshot!(errors(
        &(record(
            "<xs:element name='a' type='lenght'/>
             <xs:element name='b' type='int'/>
             <xs:element name='c' type='xs:token'/>
             <xs:element name='d' type='o:length' xmlns:o='urn:other'/>
             <xs:element name='e' type='xs:int' dfdl:ref='plain'/>
             <xs:element name='f'/>
             <xs:element ref='g'/>
             <xs:sequence dfdl:hiddenGroupRef='h'/>"
        ) + "<xs:simpleType name='length'><xs:restriction base='xs:int'/></xs:simpleType>")
    ));
}

#[test]
fn unknown_roots() {
    let text = document("targetNamespace='urn:t'", "<xs:element name='header' type='xs:int'/>");
    let options = Options::new().root("heder").root("{}header");
    assert_snapshot!(
        Outcome::of(Path::new("test.xsd"), Some(&text), &options).reports + &errors("")
    );
}

#[test]
fn conflicting_properties() {
    assert_snapshot!(errors(
        &(record(&format!(
            "<xs:element name='a' type='short' dfdl:length='3'/>
             <xs:element name='b' type='xs:int' dfdl:length='1'>{}</xs:element>
             <xs:element name='c' type='xs:int' dfdl:separator=',' dfdl:lengthKind='explicitt'/>
             <xs:group ref='g' dfdl:separator=','/>",
            annotate("<dfdl:element length='2'/>\n<dfdl:sequence/>")
        )) + "<xs:simpleType name='short' dfdl:length='2'><xs:restriction base='xs:int'/></xs:simpleType>
              <xs:group name='g'><xs:choice dfdl:choiceBranchKey='1'>
                <xs:element name='d' type='xs:int' minOccurs='0'/>
              </xs:choice></xs:group>")
    ));
}

#[test]
fn misused_statements() {
    let terms = [
        annotated("a", "<dfdl:assert test='{ 1 }'/>\n<dfdl:discriminator test='{ 1 }'/>"),
        annotated("b", "<dfdl:assert test='{ 1 }'>{ 2 }</dfdl:assert>\n<dfdl:assert test='1'/>"),
        annotated("c", "<dfdl:assert testPattern='a'/>\n<dfdl:assert testKind='pattern'/>"),
        annotated("d", "<dfdl:newVariableInstance ref='v'/>\n<dfdl:setVariable ref='v'/>"),
        annotated(
            "e",
            "<dfdl:setVariable ref='v' value='1'/>\n<dfdl:setVariable ref='v' value='2'/>",
        ),
        annotated("f", "<dfdl:setVariable ref='w' value='1'/>").replace("xs:int", "pair"),
    ];
    assert_snapshot!(errors(&format!(
        "{}{}<xs:complexType name='pair'><xs:sequence><xs:sequence/></xs:sequence></xs:complexType>",
        record(&terms.concat()),
        annotate("<dfdl:defineVariable name='v'/>")
    )));
}

#[test]
fn recursion() {
    assert_snapshot!(errors(&format!(
        "{}{}
         <xs:group name='g'><xs:sequence><xs:group ref='g'/></xs:sequence></xs:group>
         <xs:simpleType name='t'><xs:restriction base='t'/></xs:simpleType>
         <xs:simpleType name='p' dfdl:lengthKind='prefixed' dfdl:prefixLengthType='p'>
           <xs:restriction base='xs:int'/></xs:simpleType>",
        record(
            "<xs:element ref='root'/><xs:group ref='g'/><xs:element name='a' type='t'/>
             <xs:element name='b' type='p'/><xs:sequence dfdl:ref='f'/>"
        ),
        annotate("<dfdl:defineFormat name='f'><dfdl:format ref='f'/></dfdl:defineFormat>")
    )));
}

#[test]
fn misused_types() {
    assert_snapshot!(errors(
        &(record(
            "<xs:element name='a'><xs:complexType/></xs:element>
             <xs:element name='b'><xs:complexType><xs:choice/></xs:complexType></xs:element>
             <xs:element name='c'><xs:simpleType><xs:union memberTypes='xs:int xs:date'/></xs:simpleType></xs:element>
             <xs:element name='d' type='xs:int' dfdlx:repType='word'/>
             <xs:element name='e' type='word' dfdlx:repType='word'/>
             <xs:element name='f' type='xs:int' dfdl:lengthKind='prefixed' dfdl:prefixLengthType='word'/>
             <xs:element name='g'><xs:complexType>
               <xs:sequence dfdl:hiddenGroupRef='none'><xs:sequence/></xs:sequence>
             </xs:complexType></xs:element>"
        ) + "<xs:simpleType name='word'><xs:restriction base='xs:string'>
               <xs:enumeration value='low' dfdlx:repValueRanges='0 5'/>
               <xs:enumeration value='five' dfdlx:repValues='5'/>
             </xs:restriction></xs:simpleType>")
    ));
}

#[test]
fn ambiguous_particles() {
    assert_snapshot!(errors(&record(
        "<xs:element name='a' type='xs:int' maxOccurs='2'/>
         <xs:element name='b' type='xs:int' minOccurs='0'/>
         <xs:element name='a' type='xs:int'/>
         <xs:choice>
           <xs:element name='c' type='xs:int'/>
           <xs:sequence><xs:element name='c' type='xs:int'/></xs:sequence>
         </xs:choice>
         <xs:element name='b' type='xs:string'/>"
    )));
}

#[test]
fn leniencies_give_warnings() {
    let body = record(
        "<xs:sequence dfdl:separatorPolicy='required'/>
         <xs:sequence dfdl:separatorPolicy='required' daf:suppressSchemaDefinitionWarnings='all'/>
         <xs:sequence><xs:annotation><xs:appinfo><dfdl:sequence/></xs:appinfo></xs:annotation></xs:sequence>
         <xs:sequence dfdl:hiddenGroupRef='g' dfdl:separator=','/>
         <xs:element name='a' dfdlx:repType='t'><xs:complexType dfdl:length='1'>
           <xs:sequence/>
         </xs:complexType></xs:element>
         <xs:element name='b'><xs:simpleType><xs:union memberTypes='t'/></xs:simpleType></xs:element>
         <xs:choice>
           <xs:element name='c' type='xs:int' dfdl:inputValueCalc='{ 1 }'/>
           <xs:element name='c' type='xs:int' dfdl:inputValueCalc='{ 2 }'/>
         </xs:choice>",
    ) + "<xs:group name='g'><xs:sequence/></xs:group>
         <xs:simpleType name='t' dfdl:length='1'><xs:restriction base='xs:int'/></xs:simpleType>
         <xs:element ref='root'/>";
    let outcome = Outcome::of_text(&document("", &body));
    assert!(outcome.schema.is_some(), "{}", outcome.reports);
    assert_snapshot!(outcome.reports);
}
