//! The messages of the oracle. Request.java and Answer.java have their fields in the same order.

use std::path::PathBuf;

use dfdl_driver::{Request, Wire, wire};
use dfdl_tdml::__private::Unit;

/// Tunables that Daffodil would refuse, because they are this project's.
const OWN_TUNABLES: [&str; 2] = ["dialect", "allowExcessOccurrences"];

/// A schema to compile.
#[derive(Clone)]
pub struct Subject {
    pub unit: Unit,
    /// A hash of the files that it is made of, so that editing one voids the cached answers.
    pub fingerprint: u64,
    /// If the unit is validated: whether by Xerces, or by Daffodil itself.
    pub wants_xerces: bool,
}

impl Subject {
    /// A schema that takes Daffodil through compiling and parsing.
    pub fn for_warming_up() -> Self {
        let text = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:dfdl="http://www.ogf.org/dfdl/dfdl-1.0/">
          <xs:include schemaLocation="/org/apache/daffodil/xsd/DFDLGeneralFormat.dfdl.xsd"/>
          <xs:annotation><xs:appinfo source="http://www.ogf.org/dfdl/">
            <dfdl:format ref="GeneralFormat" lengthKind="delimited"/>
          </xs:appinfo></xs:annotation>
          <xs:element name="row"><xs:complexType><xs:sequence dfdl:separator=",">
            <xs:element name="cell" type="xs:int" minOccurs="0" maxOccurs="unbounded"/>
            <xs:element name="count" type="xs:long" dfdl:inputValueCalc="{ 1 + 1 }"/>
          </xs:sequence></xs:complexType></xs:element>
        </xs:schema>"#;
        Self { unit: crate::random::unit_of(text.to_owned()), fingerprint: 0, wants_xerces: false }
    }
}

#[derive(Clone, Copy)]
pub enum Action {
    Compile,
    Parse,
    Unparse,
}

pub struct Question {
    path: PathBuf,
    text: Option<String>,
    folders: Vec<PathBuf>,
    root: Option<String>,
    tunables: Vec<(String, String)>,
    fingerprint: u64,
    action: Action,
    validator: String,
    variables: Vec<(String, String)>,
    input: Vec<u8>,
    length_bits: Option<u64>,
}

impl Question {
    pub fn new(subject: &Subject, action: Action, request: &Request) -> Self {
        let Unit { path, text, search_paths, root, mut tunables, validation } =
            subject.unit.clone();
        tunables.retain(|(name, _)| !OWN_TUNABLES.contains(&name.as_str()));
        let validator = match (validation, subject.wants_xerces) {
            (false, _) => "off",
            (true, false) => "daffodil",
            (true, true) => "xerces",
        };
        Self {
            path,
            text,
            folders: search_paths,
            root,
            tunables,
            fingerprint: subject.fingerprint,
            action,
            validator: validator.to_owned(),
            variables: request.variables.clone(),
            input: request.input.clone(),
            length_bits: request.length_bits,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Ok,
    Invalid,
    SchemaError,
    /// A processing error, or left-over data.
    DataError,
    /// Daffodil threw an exception that is no verdict.
    Aborted,
    /// Daffodil ran out of processor time or memory.
    Exhausted,
}

/// What Daffodil did.
#[derive(Clone, Debug)]
pub struct Answer {
    pub verdict: Verdict,
    /// The infoset or the data. If data is left over, it is the infoset of what came before.
    pub output: Vec<u8>,
    pub errors: Vec<String>,
    pub warnings: Vec<String>,
}

impl Answer {
    pub fn is_accepted(&self) -> bool {
        matches!(self.verdict, Verdict::Ok | Verdict::Invalid)
    }
}

wire!(struct Question {
    path, text, folders, root, tunables, fingerprint, action, validator, variables, input, length_bits
});
wire!(struct Answer { verdict, output, errors, warnings });
wire!(
    enum Action {
        Compile,
        Parse,
        Unparse,
    }
);
wire!(
    enum Verdict {
        Ok,
        Invalid,
        SchemaError,
        DataError,
        Aborted,
        Exhausted,
    }
);
