//! What all the stages together make of small schemas.

use super::*;

/// A schema of delimited text whose root is a sequence of `terms`.
fn schema(terms: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'
           xmlns:dfdl='http://www.ogf.org/dfdl/dfdl-1.0/'
           xmlns:dfdlx='http://www.ogf.org/dfdl/dfdl-1.0/extensions'
           xmlns:gz='urn:org.apache.daffodil.layers.gzip'>
         <xs:include schemaLocation='/org/apache/daffodil/xsd/DFDLGeneralFormat.dfdl.xsd'/>
         <xs:import namespace='urn:org.apache.daffodil.layers.gzip'
           schemaLocation='/org/apache/daffodil/layers/xsd/gzipLayer.dfdl.xsd'/>
         <xs:annotation><xs:appinfo source='http://www.ogf.org/dfdl/'>
           <dfdl:format ref='GeneralFormat' lengthKind='delimited' calendarPatternKind='explicit'/>
         </xs:appinfo></xs:annotation>
         <xs:element name='root' dfdl:lengthKind='implicit'>
           <xs:complexType><xs:sequence>{terms}</xs:sequence></xs:complexType>
         </xs:element>
         </xs:schema>"
    )
}

fn generated(terms: &str) -> Generated {
    generate_from_text(&schema(terms), Path::new("test.xsd"), &Options::new()).unwrap()
}

#[test]
fn steps_as_text() {
    let text = schema(
        "<xs:element name='count' type='xs:unsignedByte' dfdl:representation='binary'
           dfdl:lengthKind='implicit'/>
         <xs:element name='word' type='xs:string' minOccurs='0' maxOccurs='9' dfdl:terminator=';'
           dfdl:occursCountKind='expression' dfdl:occursCount='{ ../count }'/>
         <xs:element name='note' type='xs:string' minOccurs='0' dfdl:initiator='#'/>",
    );
    let (options, sources) = (&Options::new(), &mut Sources::new());
    let lowered =
        front::lower(Path::new("test.xsd"), Some(&text), options, sources, &mut Vec::new())
            .unwrap();
    let [parser, unparser] = compile(&lowered, options, &mut Sites::new(&lowered.shapes));
    insta::assert_snapshot!(format!("{}\n{}", parser.program, unparser.program));
}

#[test]
fn calendar_tables_are_required_only_when_the_data_needs_them() {
    let features = |pattern, zone, language| {
        let terms = format!(
            "<xs:element name='language' type='xs:string' dfdl:terminator=';'/>
             <xs:element name='time' type='xs:dateTime' dfdl:calendarPattern='{pattern}'
               dfdl:calendarTimeZone='{zone}' dfdl:calendarLanguage='{language}'/>"
        );
        generated(&terms).runtime_features
    };
    assert_eq!(features("MMM HHZ", "Asia/Tokyo", "ja"), [""; 0]);
    assert_eq!(features("MM", "UTC+9", "{ ../language }"), [""; 0]);
    assert_eq!(features("MMM", "", "{ ../language }"), ["locales"]);
    assert_eq!(features("HH", "Asia/Tokyo", "en"), ["time-zones"]);
    assert_eq!(features("HH z", "", "en"), ["time-zones"]);
}

#[test]
fn a_heavy_layer_requires_its_feature() {
    let terms =
        "<xs:sequence dfdlx:layer='gz:gzip'><xs:element name='a' type='xs:string'/></xs:sequence>";
    assert_eq!(generated(terms).runtime_features, ["gzip"]);
}

#[test]
fn the_usual_numbers_take_little_code() {
    let generated = generated(
        "<xs:element name='a' type='xs:float' dfdl:representation='binary'
           dfdl:lengthKind='implicit'/>
         <xs:element name='b' type='xs:int' dfdl:textNumberPattern='0'
           dfdl:textNumberRounding='pattern' dfdl:textStandardInfinityRep='inf'/>",
    );
    for expected in ["f32::from_bits(", "StandardFormat::DEFAULT"] {
        assert!(generated.code.contains(expected), "{expected}: {}", generated.code);
    }
}
