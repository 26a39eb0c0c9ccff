use std::path::Path;
use std::rc::Rc;

use super::{Outcome, annotate, child, content, document, record};
use crate::Options;
use crate::front::property::{Properties, Property};
use crate::front::schema::{Direction, Element, SimpleType, Statement, Term, Type};
use crate::primitive::Primitive;

#[track_caller]
fn root(body: &str) -> Rc<Element> {
    Outcome::of_text(&document("", body)).root()
}

fn value(properties: &Properties, property: Property) -> Option<&str> {
    properties.find(property).map(|binding| &*binding.text)
}

fn simple(element: &Element) -> &Rc<SimpleType> {
    let Type::Simple(ty) = &element.ty else { panic!("{} is complex", element.name) };
    ty
}

#[test]
fn local_properties_beat_named_formats_which_beat_defaults() {
    let formats = annotate(
        "<dfdl:format initiator='default' terminator='default' fillByte='0' encoding='default'/>
         <dfdl:defineFormat name='far'><dfdl:format initiator='far' terminator='far' encoding='far'/></dfdl:defineFormat>
         <dfdl:defineFormat name='near'><dfdl:format ref='far' initiator='near' terminator='near'/></dfdl:defineFormat>",
    );
    let element = "<xs:element name='a' type='xs:int' dfdl:ref='near' dfdl:initiator='own'/>";
    let properties = &root(&(formats + element)).properties;
    assert_eq!(value(properties, Property::Initiator), Some("own"));
    assert_eq!(value(properties, Property::Terminator), Some("near"));
    assert_eq!(value(properties, Property::Encoding), Some("far"));
    assert_eq!(value(properties, Property::FillByte), Some("0"));
    assert!(properties.is_explicit(Property::Encoding));
    assert!(!properties.is_explicit(Property::FillByte));
}

#[test]
fn the_three_forms_combine_and_only_layout_is_trimmed() {
    let annotation = annotate(
        "<dfdl:element length='4' other:note='x' xmlns:other='urn:other'>
           <dfdl:property name='lengthPattern'>\n <![CDATA[ <a>]]>b&#32;<!-- c -->\n</dfdl:property>
           <dfdl:property name='dfdlx:alignmentKind'>manual</dfdl:property>
         </dfdl:element>",
    );
    let element = root(&format!(
        "<xs:element name='a' type='xs:string' dfdl:initiator='&lt;\n&#10;'>{annotation}</xs:element>"
    ));
    assert_eq!(value(&element.properties, Property::Length), Some("4"));
    assert_eq!(value(&element.properties, Property::LengthPattern), Some(" <a>b "));
    assert_eq!(value(&element.properties, Property::AlignmentKind), Some("manual"));
    assert_eq!(value(&element.properties, Property::Initiator), Some("< \n"));
}

#[test]
fn an_old_spelling_yields_to_the_new_one() {
    let root = root(&record(
        "<xs:sequence dfdl:separatorPolicy='suppressedAtEndLax'/>
         <xs:sequence dfdl:separatorPolicy='required' dfdl:separatorSuppressionPolicy='anyEmpty'/>",
    ));
    let terms = content(&root).terms.iter();
    let policies = terms.map(|term| value(term.properties(), Property::SeparatorSuppressionPolicy));
    assert_eq!(policies.collect::<Vec<_>>(), [Some("trailingEmpty"), Some("anyEmpty")]);
}

#[test]
fn a_reference_merges_its_chain_with_the_innermost_statements_first() {
    let set = |name| annotate(&format!("<dfdl:setVariable ref='{name}' value='1'/>"));
    let root = root(&format!(
        "{}{}
         <xs:element name='a' type='small' nillable='true' dfdl:length='2'>{}</xs:element>
         <xs:simpleType name='small'><xs:restriction base='count'><xs:maxInclusive value='9'/></xs:restriction></xs:simpleType>
         <xs:simpleType name='count' dfdl:alignment='4'>{}<xs:restriction base='xs:int'><xs:minInclusive value='0'/></xs:restriction></xs:simpleType>",
        annotate("<dfdl:defineVariable name='x'/><dfdl:defineVariable name='y'/><dfdl:defineVariable name='z'/>"),
        record(&format!("<xs:element ref='a' minOccurs='0' maxOccurs='unbounded' dfdl:initiator='#'>{}</xs:element>", set("z"))),
        set("y"),
        set("x"),
    ));
    let element = child(&root, 0);
    assert_eq!((element.min_occurs, element.max_occurs, element.nillable), (0, None, true));
    for property in [Property::Alignment, Property::Length, Property::Initiator] {
        assert!(element.properties.is_explicit(property), "{property}");
    }
    let order = element.statements.iter().map(|statement| match statement {
        Statement::SetVariable { variable, .. } => variable.to_string(),
        other => panic!("{other:?}"),
    });
    assert_eq!(order.collect::<String>(), "xyz");
    let steps = &simple(element).restrictions;
    assert!(steps[0].max_inclusive.is_some() && steps[1].min_inclusive.is_some());
}

#[test]
fn form_decides_the_namespace_of_a_local_element() {
    let body = record(
        "<xs:element name='a' type='xs:int'/><xs:element name='b' type='xs:int' form='unqualified'/>",
    );
    let attributes = "targetNamespace='urn:t' xmlns:t='urn:t' elementFormDefault='qualified'";
    let root = Outcome::of_text(&document(attributes, &body)).root();
    assert_eq!(child(&root, 0).name.expanded(), "{urn:t}a");
    assert_eq!(child(&root, 0).prefix.as_deref(), Some("t"));
    assert_eq!(child(&root, 1).name.expanded(), "{}b");
}

#[test]
fn references_to_one_group_share_its_terms() {
    let root = root(
        &(record("<xs:group ref='g' dfdl:separator=','/><xs:sequence dfdl:hiddenGroupRef='g'/>")
            + "<xs:group name='g'><xs:sequence><xs:element name='a' type='xs:int'/></xs:sequence></xs:group>"),
    );
    let [Term::Group(shown), Term::Group(hidden)] = &*content(&root).terms else { panic!() };
    assert!(Rc::ptr_eq(&shown.terms, &hidden.terms));
    assert!(hidden.hidden && !shown.hidden);
    assert_eq!(value(&shown.properties, Property::Separator), Some(","));
    assert_eq!(value(&hidden.properties, Property::Separator), None);
}

#[test]
fn a_type_used_twice_at_each_level_is_resolved_once() {
    let mut body = "<xs:element name='root' type='t0'/>".to_owned();
    for (level, next) in (0..60).zip(1..) {
        body += &format!(
            "<xs:complexType name='t{level}'><xs:sequence><xs:element name='a' type='t{next}'/>
             <xs:element name='b' type='t{next}'/></xs:sequence></xs:complexType>"
        );
    }
    let root =
        root(&(body + "<xs:simpleType name='t60'><xs:restriction base='xs:int'/></xs:simpleType>"));
    assert!(std::ptr::eq(content(child(&root, 0)), content(child(&root, 1))));
}

#[test]
fn prefix_and_rep_types_become_elements() {
    let root = root(&(record(
        "<xs:element name='a' type='xs:string' dfdl:lengthKind='prefixed' dfdl:prefixLengthType='octet'/>
         <xs:element name='b' dfdlx:repType='octet'><xs:simpleType><xs:restriction base='xs:string'>
           <xs:enumeration value='off' dfdlx:repValues='7 0' dfdlx:repValueRanges='2 4'/>
           <xs:enumeration value='on' dfdlx:repValues='1'/>
         </xs:restriction></xs:simpleType></xs:element>",
    ) + "<xs:simpleType name='octet' dfdl:length='1'><xs:restriction base='xs:byte'/></xs:simpleType>"));
    let prefix = child(&root, 0).prefix_type.as_ref().unwrap();
    assert_eq!(value(&prefix.properties, Property::Length), Some("1"));
    assert_eq!(simple(child(&root, 1).rep_type.as_ref().unwrap()).primitive, Primitive::Byte);
    assert_eq!(simple(child(&root, 1)).enumerations()[0].rep_ranges, [(7, 7), (0, 0), (2, 4)]);
}

#[test]
fn a_restriction_of_a_union_keeps_its_members() {
    let element = root(
        "<xs:element name='a'><xs:simpleType><xs:restriction base='either'/></xs:simpleType></xs:element>
         <xs:simpleType name='either'><xs:union memberTypes='xs:int'>
           <xs:simpleType><xs:restriction base='xs:int'/></xs:simpleType>
         </xs:union></xs:simpleType>",
    );
    assert_eq!((simple(&element).primitive, simple(&element).union.len()), (Primitive::Int, 2));
}

#[test]
fn a_bad_escape_scheme_matters_only_when_it_is_asked_for() {
    let root = root(
        &(annotate(
            "<dfdl:defineEscapeScheme name='slash'><dfdl:escapeScheme escapeCharacter='/'/></dfdl:defineEscapeScheme>",
        ) + &record(
            "<xs:element name='a' type='xs:string' dfdl:escapeSchemeRef='slash'/>
         <xs:element name='b' type='xs:string' dfdl:escapeSchemeRef='absent'/>",
        )),
    );
    let scheme = child(&root, 0).properties.escape_scheme().unwrap().unwrap();
    assert_eq!(value(&scheme, Property::EscapeCharacter), Some("/"));
    assert!(child(&root, 1).properties.escape_scheme().is_err());
}

#[test]
fn variables_follow_the_predefined_ones() {
    let body = annotate(
        "<dfdl:defineVariable name='v' type='xs:int' external='true' dfdlx:direction='parseOnly'> 3 </dfdl:defineVariable>",
    ) + "<xs:element name='a' type='xs:int'/>";
    let variables = Outcome::of_text(&document("", &body)).schema.unwrap().variables;
    let names: Vec<_> = variables.iter().map(|variable| &*variable.name.local).collect();
    assert_eq!(names, ["encoding", "byteOrder", "binaryFloatRep", "outputNewLine", "v"]);
    let own = &variables[4];
    assert_eq!(
        (own.primitive, own.external, own.direction),
        (Primitive::Int, true, Direction::ParseOnly)
    );
    assert_eq!(&*own.default.as_ref().unwrap().text, "3");
}

#[test]
fn documentation_loses_its_markup_and_indentation() {
    let element = root(
        "<xs:element name='a' type='xs:int'><xs:annotation><xs:documentation>
             The <b>first</b> field:
               always there.
         </xs:documentation><xs:documentation>More.</xs:documentation></xs:annotation></xs:element>",
    );
    assert_eq!(
        element.documentation.as_deref(),
        Some("The first field:\n  always there.\n\nMore.")
    );
}

#[test]
fn only_the_chosen_roots_are_resolved() {
    let text = document(
        "targetNamespace='urn:t'",
        "<xs:element name='broken' type='absent' dfdl:lengthKind='odd'/>
         <xs:element name='a' type='xs:int'/><xs:element name='b' type='xs:int'/>",
    );
    let options = Options::new().root("{urn:t}b").root("a").root("b");
    let roots = Outcome::of(Path::new("test.xsd"), Some(&text), &options).schema.unwrap().roots;
    assert_eq!(roots.iter().map(|root| &*root.name.local).collect::<Vec<_>>(), ["b", "a"]);
}

#[test]
fn a_name_may_recur_where_it_is_not_ambiguous() {
    let root = root(&record(
        "<xs:element name='a' type='xs:int' minOccurs='2' maxOccurs='2'/>
         <xs:element name='a' type='xs:int' minOccurs='0'/>
         <xs:element name='b' type='xs:int'/>
         <xs:element name='a' type='xs:int'/>",
    ));
    assert_eq!(content(&root).terms.len(), 4);
}

#[test]
fn nesting_is_limited_however_it_is_reached() {
    // Each group is used by the root before the one that contains it, so none is entered deeply.
    let chain = |length: usize, innermost_first: bool| {
        let reference = |level| format!("<xs:group ref='g{level}'/>");
        let first = if innermost_first { 0 } else { length };
        let mut body = record(&(first..=length).map(reference).collect::<String>());
        body += "<xs:group name='g0'><xs:sequence/></xs:group>";
        for level in 1..=length {
            let inner = reference(level - 1);
            body +=
                &format!("<xs:group name='g{level}'><xs:sequence>{inner}</xs:sequence></xs:group>");
        }
        Outcome::of_text(&document("", &body)).reports
    };
    for innermost_first in [false, true] {
        assert_eq!(chain(197, innermost_first), "");
        assert!(chain(198, innermost_first).contains("nest more than 200 deep"));
        assert!(chain(3000, innermost_first).contains("nest more than 200 deep"));
    }
}

#[test]
fn deep_documents_do_not_overflow_the_stack() {
    let nested = |open: &str, close: &str, levels: usize| {
        let body = record(
            &(open.repeat(levels)
                + "<xs:sequence><xs:sequence/></xs:sequence>"
                + &close.repeat(levels)),
        );
        Outcome::of_text(&document("", &body)).reports
    };
    let open = "<xs:element name='a'><xs:complexType><xs:sequence>";
    let close = "</xs:sequence></xs:complexType></xs:element>";
    assert_eq!(nested(open, close, 98), "");
    assert!(nested(open, close, 130).contains("nest more than 200 deep"));
    assert!(nested("<xs:choice>", "</xs:choice>", 390).contains("nest more than 200 deep"));
    assert!(nested(open, close, 10_000).contains("XML elements nest more than 400 deep"));
}
