//! The root: a header, the records with what separates them, and a trailer.

use super::Writer;
use super::expressions::{assert_that, discriminate, discriminate_bytes, look_ahead};
use super::formats::{Format, name_byte_order};
use super::xml::Node;
use crate::options::{ByteOrder, LengthCounts, LengthWord, Newline, Records};

fn start_array(name: &str) -> Node {
    Node::element(name).with_all(&[
        ("minOccurs", "0"),
        ("maxOccurs", "unbounded"),
        ("dfdl:occursCountKind", "implicit"),
    ])
}

/// A pattern that matches if more than so many bytes remain, and what it means.
fn describe_more_than(bytes: u64) -> (String, &'static str) {
    match bytes {
        0 => (".".to_owned(), "more data follows"),
        _ => (format!(".{{{}}}", bytes + 1), "more than the trailer follows"),
    }
}

/// A term that ends an array if no more than so many bytes remain. Otherwise it commits to another
/// occurrence, so that a bad record is an error and is not skipped or taken for the trailer.
fn require_more_than(bytes: u64) -> Node {
    let (pattern, description) = describe_more_than(bytes);
    discriminate_bytes(&pattern, description)
}

impl Writer<'_> {
    pub(super) fn build_file(&mut self) -> Node {
        let options = self.platform.options;
        let trailer_bytes = options.trailer_bytes.unwrap_or(0).into();
        let before_trailer = (trailer_bytes > 0).then(|| require_more_than(trailer_bytes));
        let counts = options.length_counts.unwrap_or(LengthCounts::All);
        let header = self.build_margin("header", options.header_bytes);
        let records = match self.platform.records {
            Records::Fixed => self.build_fixed_records(before_trailer),
            Records::Lines => self.build_lines(trailer_bytes),
            Records::Rdw => self.build_described_records(counts, before_trailer),
            Records::Bdw => {
                let records = self.build_described_records(counts, Some(require_more_than(0)));
                let counts = options.block_length_counts.unwrap_or(counts);
                let content = Node::element("records").containing([records]);
                self.build_described("block", counts, before_trailer, "records", content)
            }
        };
        let trailer = self.build_margin("trailer", options.trailer_bytes);
        Node::element("file").containing([header, Some(records), trailer].into_iter().flatten())
    }

    fn build_margin(&mut self, name: &str, bytes: Option<u32>) -> Option<Node> {
        let type_name = self.define_bytes_type(bytes.filter(|bytes| *bytes > 0)?.into());
        // The record may have that name.
        let is_taken = self.tree[self.tree.record()].element == name;
        Some(
            Node::element(&if is_taken { format!("file-{name}") } else { name.to_owned() })
                .with("type", type_name),
        )
    }

    /// Completes the element of the record, with a term before its parts and one after.
    fn complete_record(&mut self, element: Node, first: Option<Node>, last: Option<Node>) -> Node {
        let id = self.tree.record();
        let place = self.record.storage.places[id];
        let is_open = place.is_variable() || !self.record.ending.open_choices.is_empty();
        let size =
            format!("A record of {}{} bytes.", if is_open { "up to " } else { "" }, place.extent);
        let terms = first.into_iter().chain(self.build_parts(id)).chain(last).collect::<Vec<_>>();
        self.document_aliases(id, element.documented(size)).containing(terms)
    }

    fn build_fixed_records(&mut self, first: Option<Node>) -> Node {
        let id = self.tree.record();
        let place = self.record.storage.places[id];
        let element = start_array(&self.tree[id].element);
        match self.platform.options.record_bytes.map(u64::from) {
            Some(bytes) if place.is_variable() => {
                // The test for the trailer has to see past the end of the record.
                let trailer_bytes = self.platform.options.trailer_bytes.filter(|_| first.is_some());
                let element =
                    element.with("dfdl:lengthKind", "explicit").with("dfdl:length", bytes);
                let element = match trailer_bytes {
                    Some(bytes) => self.look_past_record(element, "ISO-8859-1", bytes.into()),
                    None => element,
                };
                self.complete_record(element, None, None)
            }
            Some(bytes) if bytes > place.extent => {
                let unused = self.build_unused(bytes - place.extent);
                self.complete_record(element, first, Some(unused))
            }
            _ => self.complete_record(element, first, None),
        }
    }

    /// As [`require_more_than`], for an element whose length would limit a term inside it.
    fn look_past_record(&self, element: Node, encoding: &str, bytes: u64) -> Node {
        let (pattern, description) = describe_more_than(bytes);
        let is_other = encoding != self.platform.charset.name();
        element
            .with_if(is_other, "dfdl:encoding", encoding)
            .stating([look_ahead(&pattern, description)])
    }

    fn build_lines(&mut self, trailer_bytes: u64) -> Node {
        let charset = self.platform.charset;
        let default = if charset.is_ebcdic() { Newline::Nel } else { Newline::Lf };
        let newline = match self.platform.options.newline.unwrap_or(default) {
            Newline::Lf => "%LF;",
            Newline::CrLf => "%CR;%LF;",
            Newline::Nel => "%NEL;",
        };
        let element =
            start_array(&self.tree[self.tree.record()].element).with("dfdl:outputNewLine", newline);
        if !self.record.ending.is_text_line {
            let first = (trailer_bytes > 0).then(|| require_more_than(trailer_bytes));
            return self.complete_record(element.with("dfdl:terminator", "%NL;"), first, None);
        }
        // The last line needs no newline.
        let element = element
            .with_all(&[("dfdl:terminator", "%NL; %ES;"), ("dfdl:lengthKind", "pattern")])
            .with(
                "dfdl:lengthPattern",
                if charset.is_ebcdic() { r"[^\r\n\x85]*" } else { r"[^\r\n]*" },
            );
        // A pattern counts characters, and the trailer's length is in bytes.
        let needs_bytes = trailer_bytes > 0 && charset.width_bytes() != Some(1);
        let encoding = if needs_bytes { charset.digits_name() } else { charset.name() };
        let element = self.look_past_record(element, encoding, trailer_bytes);
        let rest = self.build_rest("xs:string", charset.name());
        self.complete_record(element, None, Some(rest))
    }

    /// An element for what a record has beyond its copybook, which would otherwise be dropped.
    fn build_rest(&mut self, type_name: &str, encoding: &str) -> Node {
        Node::element(&self.names.claim("unused"))
            .with_all(&[
                ("type", type_name),
                ("minOccurs", "0"),
                ("dfdl:occursCountKind", "implicit"),
            ])
            .with("dfdl:lengthKind", "delimited")
            .with_if(encoding != self.platform.charset.name(), "dfdl:encoding", encoding)
    }

    fn build_described_records(&mut self, counts: LengthCounts, first: Option<Node>) -> Node {
        let item = &self.tree[self.tree.record()];
        let name = if item.is_implied { "data" } else { &item.element };
        let rest = self.build_rest("xs:hexBinary", "ISO-8859-1");
        let content = self.complete_record(Node::element(name), None, Some(rest));
        self.build_described("record", counts, first, name, content)
    }

    /// An array of elements that each have a descriptor word, and then `content` of that length.
    fn build_described(
        &mut self,
        name: &str,
        counts: LengthCounts,
        first: Option<Node>,
        content_name: &str,
        content: Node,
    ) -> Node {
        let word = self.platform.options.length_word.unwrap_or(LengthWord::LengthThenZeros);
        let order = self.platform.options.length_order.unwrap_or(ByteOrder::Big);
        let word_bytes = if word == LengthWord::TwoBytes { 2 } else { 4 };
        let (length_type, length_bytes) = if word == LengthWord::FourBytes {
            ("xs:unsignedInt", 4)
        } else {
            ("xs:unsignedShort", 2)
        };
        let (plus, minus) = match counts {
            LengthCounts::All => (format!(" + {word_bytes}"), format!(" - {word_bytes}")),
            LengthCounts::Data => (String::new(), String::new()),
        };
        let format = self.use_format(Format::Binary);
        let length_name = self.names.claim(&format!("{name}-length"));
        let measured = format!("{length_type}(dfdl:valueLength(../{content_name}, 'bytes'){plus})");
        let mut length = Node::element(&length_name)
            .with_all(&[("type", length_type), ("dfdl:ref", &format)])
            .with("dfdl:length", length_bytes)
            .with_if(order == ByteOrder::Little, "dfdl:byteOrder", name_byte_order(order))
            .with_expression("dfdl:outputValueCalc", &measured);
        if counts == LengthCounts::All {
            length = length.stating([assert_that(
                &format!(". ge {word_bytes}"),
                "the length is less than its own word",
            )]);
        }
        let message =
            "the word's other half is not zero: records are spanned, or it has another form";
        let zeros = Node::element(&self.names.claim(&format!("{name}-flags")))
            .with_all(&[("type", "xs:unsignedShort"), ("dfdl:ref", &format), ("dfdl:length", "2")])
            .with_expression("dfdl:outputValueCalc", "0")
            .stating([assert_that(". eq 0", message)]);
        let parts = match word {
            LengthWord::LengthThenZeros => vec![length, zeros],
            LengthWord::ZerosThenLength => vec![zeros, length],
            LengthWord::FourBytes | LengthWord::TwoBytes => vec![length],
        };
        let hidden = self.hide(&format!("{name}-descriptor"), "The descriptor word.", parts);
        let content = content
            .with("dfdl:lengthKind", "explicit")
            .with_expression("dfdl:length", &format!("../{length_name}{minus}"));
        let terms = match first {
            Some(first) => [first, hidden, content],
            None => [hidden, discriminate("fn:true()"), content],
        };
        start_array(name).containing(terms)
    }
}
