//! What an infoset needs to know of an element's declaration.

use super::output::Block;

/// A namespace, and how XML output spells it.
#[derive(Debug)]
pub struct Namespace {
    /// Empty if the namespace is written as the default one.
    pub prefix: &'static str,
    /// Empty for no namespace.
    pub uri: &'static str,
}

impl Namespace {
    /// The namespace of `xsi:nil`.
    pub const XSI: Self = Self { prefix: "xsi", uri: "http://www.w3.org/2001/XMLSchema-instance" };
}

/// What stands for a required occurrence that an infoset lacks (sections 9.4.3 and 9.7).
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Missing {
    Error,
    /// Nothing: the count of occurrences is for validation to judge.
    Omitted,
    /// Any value, since unparsing computes it.
    Calculated,
    Default(&'static str),
    Nil,
    /// A complex element with no children given.
    Empty,
}

/// How a simple value is read and written, where its Rust type does not tell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Form {
    Plain,
    Blob,
    NonNegative,
    /// A string that an XML infoset holds as XML.
    Xml,
}

/// An element in the content of a type.
#[derive(Debug)]
pub struct Element {
    pub(super) name: &'static str,
    /// The name as JSON and as XML spell it.
    #[cfg(feature = "json")]
    pub(super) key: Block,
    #[cfg(feature = "xml")]
    pub(super) tag: Block,
    pub(super) namespace: &'static Namespace,
    pub(super) min_occurs: u64,
    /// How many occurrences are taken before the next element has its turn.
    pub(super) max_taken: u64,
    pub(super) missing: Missing,
    pub(super) form: Form,
    pub(super) floats: bool,
    /// Known only in a type that has rows in it.
    pub(super) site: u32,
}

impl Element {
    /// A required element in no namespace.
    pub const fn local(name: &'static str) -> Self {
        Self::new(&Namespace { prefix: "", uri: "" }, name)
    }

    /// A required element in a namespace.
    pub const fn new(namespace: &'static Namespace, name: &'static str) -> Self {
        let (missing, form) = (Missing::Error, Form::Plain);
        Self {
            name,
            #[cfg(feature = "json")]
            key: Block::of("", name),
            #[cfg(feature = "xml")]
            tag: Block::of(namespace.prefix, name),
            namespace,
            min_occurs: 1,
            max_taken: 1,
            missing,
            form,
            floats: false,
            site: u32::MAX,
        }
    }

    /// It has from `min` to `max` occurrences.
    pub const fn occurs(self, min: u64, max: u64) -> Self {
        Self { min_occurs: min, max_taken: max, ..self }
    }

    /// It has `min` occurrences or more.
    pub const fn at_least(self, min: u64) -> Self {
        self.occurs(min, u64::MAX)
    }

    /// It may have fewer occurrences than it should.
    pub const fn or_fewer(self) -> Self {
        Self { missing: Missing::Omitted, ..self }
    }

    /// It has `dfdl:inputValueCalc` or `dfdl:outputValueCalc`.
    pub const fn calculated(self) -> Self {
        Self { missing: Missing::Calculated, ..self }
    }

    /// A missing occurrence has this value.
    pub const fn or_value(self, text: &'static str) -> Self {
        Self { missing: Missing::Default(text), ..self }
    }

    /// A missing occurrence is nil.
    pub const fn or_nil(self) -> Self {
        Self { missing: Missing::Nil, ..self }
    }

    /// A missing occurrence is made of its children's defaults.
    pub const fn or_empty(self) -> Self {
        Self { missing: Missing::Empty, ..self }
    }

    /// It is an `xs:anyURI`.
    pub const fn blob(self) -> Self {
        Self { form: Form::Blob, ..self }
    }

    /// It is an `xs:nonNegativeInteger`.
    pub const fn non_negative(self) -> Self {
        Self { form: Form::NonNegative, ..self }
    }

    /// It is an `xs:string` with `stringAsXml=true` in its `dfdlx:runtimeProperties`.
    pub const fn string_as_xml(self) -> Self {
        Self { form: Form::Xml, ..self }
    }

    /// It is at this site.
    pub const fn at(self, site: u32) -> Self {
        Self { site, ..self }
    }

    /// It may come anywhere in its sequence.
    pub const fn floating(self) -> Self {
        Self { floats: true, ..self }
    }
}
