use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use dfdl_build::{Config, Error};

fn main() -> Result<(), Error> {
    let config = Config::new().infoset(true).validation(true).search_path("schemas");
    let roots =
        "lengths prefixed counts numbers zipped patterns rescans doubling padded text typed nibble";
    let hostile = roots.split(' ').fold(config.clone(), Config::root);
    hostile.compile("schemas/hostile.dfdl.xsd")?;
    config.clone().serde(true).compile("schemas/injection.dfdl.xsd")?;

    // Each level is parsed once for each branch of the level above.
    let choice = "<xs:choice>
        <xs:element name='a' type='INNER' dfdl:terminator='a'/>
        <xs:element name='b' type='INNER' dfdl:terminator='b'/></xs:choice>";
    config.compile(nest("backtracking", 40, choice))?;
    config.compile(nest("choices", 12, choice))?;
    let array = "<xs:sequence><xs:element name='a' type='INNER' maxOccurs='2'/></xs:sequence>";
    let config = config.serde(true).tunable("suppressSchemaDefinitionWarnings", "other");
    config.compile(nest("deepest", 98, array))
}

/// Writes a schema with a type for each level. `INNER` in `content` is the next level's.
fn nest(name: &str, levels: usize, content: &str) -> impl AsRef<Path> {
    let mut body = format!("<xs:element name='{name}' type='level{levels}'/>");
    for level in 1..=levels {
        let content = content.replace("INNER", &format!("level{}", level - 1));
        write!(body, "<xs:complexType name='level{level}'>{content}</xs:complexType>").unwrap();
    }
    let file = Path::new(&env::var_os("OUT_DIR").unwrap()).join(name).with_extension("xsd");
    let text = include_str!("schemas/frame.dfdl.xsd").replace("<!-- body -->", &body);
    // Cargo is told to watch the file, so writing it needlessly would run this script every time.
    if fs::read_to_string(&file).ok().as_ref() != Some(&text) {
        fs::write(&file, text).unwrap();
    }
    file
}
