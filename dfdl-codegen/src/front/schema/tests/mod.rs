//! Schemas written for one test each.

mod diagnostics;
mod model;

use std::path::Path;
use std::rc::Rc;

use super::{Element, Group, Schema, Term, Type, namespace};
use crate::Options;
use crate::diagnostic::{Diagnostic, Report, Sources, Verdict};

/// A schema document with the usual prefixes. Its body starts on line 2.
pub fn document(attributes: &str, body: &str) -> String {
    use namespace::{DAF, DFDL, DFDLX, XSD};
    format!(
        "<xs:schema xmlns:xs='{XSD}' xmlns:dfdl='{DFDL}' xmlns:dfdlx='{DFDLX}' xmlns:daf='{DAF}' \
         {attributes}>\n{body}\n</xs:schema>"
    )
}

/// The annotations, in the elements that mark them as DFDL's, on a line of their own.
pub fn annotate(annotations: &str) -> String {
    let source = namespace::APPINFO_SOURCE;
    format!(
        "<xs:annotation><xs:appinfo source='{source}'>\n{annotations}\n</xs:appinfo></xs:annotation>"
    )
}

/// What reading a schema gives, with the diagnostics rendered.
pub struct Outcome {
    pub schema: Option<Schema>,
    pub reports: String,
    pub sources: Sources,
}

impl Outcome {
    pub fn of(path: &Path, text: Option<&str>, options: &Options) -> Self {
        let (mut sources, mut diagnostics) = (Sources::new(), Vec::new());
        let result = super::read(path, text, options, &mut sources, &mut diagnostics);
        let errors = result.as_ref().err().cloned().unwrap_or_default();
        let verdict = Verdict::new(errors, diagnostics, &options.tunables, &sources);
        let schema = result.ok().filter(|_| verdict.errors.is_empty());
        let diagnostics = [verdict.warnings, verdict.errors].concat();
        let render = |found: &Diagnostic| format!("{}\n", Report::new(found, &sources));
        Self { schema, reports: diagnostics.iter().map(render).collect(), sources }
    }

    pub fn of_text(text: &str) -> Self {
        Self::of(Path::new("test.xsd"), Some(text), &Options::new())
    }

    #[track_caller]
    pub fn root(self) -> Rc<Element> {
        self.schema.unwrap_or_else(|| panic!("{}", self.reports)).roots.remove(0)
    }
}

/// The element `root`, whose type is a sequence of these terms.
pub fn record(terms: &str) -> String {
    format!(
        "<xs:element name='root'><xs:complexType><xs:sequence>\n{terms}\n\
         </xs:sequence></xs:complexType></xs:element>\n"
    )
}

pub fn content(element: &Element) -> &Group {
    match &element.ty {
        Type::Complex(ty) => &ty.group,
        Type::Simple(_) => panic!("{} is simple", element.name),
    }
}

pub fn child(element: &Element, index: usize) -> &Element {
    match &content(element).terms[index] {
        Term::Element(child) => child,
        Term::Group(_) => panic!("term {index} of {} is a group", element.name),
    }
}
