//! The schemas that existing schemas include without shipping them.

/// A built-in schema document.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Builtin {
    /// The `schemaLocation`, without a leading slash.
    pub location: &'static str,
    /// Without one, the definitions join the namespace of whatever includes them.
    namespace: Option<&'static str>,
    include: Option<&'static str>,
    definitions: &'static str,
}

const BASE: &str = "org/apache/daffodil/xsd/DFDLGeneralFormatBase.dfdl.xsd";
const GENERAL: &str = "org/apache/daffodil/xsd/DFDLGeneralFormat.dfdl.xsd";
const FORMER: &str = "org/apache/daffodil/xsd/former-formats";

/// Where Daffodil kept its schemas before it moved to Apache.
const FORMER_FOLDERS: [&str; 2] = ["edu/illinois/ncsa/daffodil/xsd/", "xsd/"];

const fn on_base(location: &'static str, definitions: &'static str) -> Builtin {
    Builtin { location, namespace: None, include: Some(BASE), definitions }
}

/// The schema of a layer, which defines its parameters as variables.
macro_rules! layer {
    ($name:literal $(, $variable:literal)*) => {
        Builtin {
            location: concat!("org/apache/daffodil/layers/xsd/", $name, "Layer.dfdl.xsd"),
            namespace: Some(concat!("urn:org.apache.daffodil.layers.", $name)),
            include: None,
            definitions: concat!($("<dfdl:defineVariable ", $variable, "/>\n"),*),
        }
    };
}

static ALL: &[Builtin] = &[
    Builtin {
        location: BASE,
        namespace: None,
        include: None,
        definitions: include_str!("general_base.xml"),
    },
    on_base(FORMER, include_str!("general_former.xml")),
    Builtin { include: Some(FORMER), ..on_base(GENERAL, include_str!("general.xml")) },
    Builtin {
        include: Some(GENERAL),
        ..on_base(
            "org/apache/daffodil/xsd/built-in-formats.xsd",
            "<dfdl:defineFormat name='daffodilTest1'><dfdl:format ref='GeneralFormat'/></dfdl:defineFormat>\n",
        )
    },
    on_base(
        "org/apache/daffodil/xsd/DFDLGeneralFormatPortable.dfdl.xsd",
        include_str!("general_portable.xml"),
    ),
    Builtin {
        location: "IBMdefined/GeneralPurposeFormat.xsd",
        namespace: Some("http://www.ibm.com/dfdl/GeneralPurposeFormat"),
        include: None,
        definitions: include_str!("general_purpose.xml"),
    },
    layer!("base64_MIME"),
    layer!("boundaryMark", "name='boundaryMark'", "name='layerEncoding'"),
    layer!("byteSwap", "name='requireLengthInWholeWords' defaultValue='no'"),
    layer!("fixedLength", "name='fixedLength' type='xs:unsignedInt'"),
    layer!("gzip", "name='compressionLevel' type='xs:int' external='true' defaultValue='-1'"),
    layer!("lineFolded"),
];

/// The schema at a location. Leading `./` and `../` do not count, since projects that keep a copy
/// of these files reach it that way.
pub fn find(location: &str) -> Option<&'static Builtin> {
    let location = location.trim_start_matches(['.', '/']);
    let moved = FORMER_FOLDERS.iter().find_map(|folder| location.strip_prefix(folder));
    let moved = moved.map(|name| format!("org/apache/daffodil/xsd/{name}"));
    ALL.iter().find(|builtin| builtin.location == moved.as_deref().unwrap_or(location))
}

pub fn locations() -> impl Iterator<Item = &'static str> {
    ALL.iter().map(|builtin| builtin.location)
}

impl Builtin {
    pub fn has_former_formats(&self) -> bool {
        self.location == FORMER
    }

    /// The whole schema document.
    pub fn text(&self) -> String {
        use crate::front::schema::namespace::{APPINFO_SOURCE, DFDL, XSD};
        let target = self.namespace.map(|uri| format!(" xmlns='{uri}' targetNamespace='{uri}'"));
        let include = self.include.map(|name| format!("<xs:include schemaLocation='/{name}'/>"));
        format!(
            "<xs:schema xmlns:xs='{XSD}' xmlns:dfdl='{DFDL}'{}>{}\n\
             <xs:annotation><xs:appinfo source='{APPINFO_SOURCE}'>\n{}\
             </xs:appinfo></xs:annotation></xs:schema>\n",
            target.unwrap_or_default(),
            include.unwrap_or_default(),
            self.definitions,
        )
    }
}
