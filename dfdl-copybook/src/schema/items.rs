//! The elements for groups, fields and tables.

use super::Writer;
use super::expressions::{Context, assert_that, check_then, write_path};
use super::formats::Format;
use super::xml::Node;
use crate::options::{BlankNumbers, TableRoom};
use crate::record::{Field, ItemId, Notation, Script, TextNumber};

fn skip_slack(bytes: u64) -> Option<Node> {
    let slack = Node::sequence([]).with("dfdl:leadingSkip", bytes).with("dfdl:fillByte", "%#r00;");
    (bytes > 0).then_some(slack)
}

impl Writer<'_> {
    /// The terms for the parts of a group.
    pub(super) fn build_parts(&mut self, group: ItemId) -> Vec<Node> {
        let places = &self.record.storage.places;
        let mut terms = Vec::new();
        for area in &self.tree[group].areas {
            terms.extend(skip_slack(places[area[0]].slack_before));
            match area[..] {
                [only] => terms.extend(self.build_item(only)),
                _ => terms.push(self.build_choice(area)),
            }
        }
        terms.extend(skip_slack(places[group].slack_after));
        terms
    }

    /// The item's element, and any terms that go with it.
    pub(super) fn build_item(&mut self, id: ItemId) -> Vec<Node> {
        let element = self.document_aliases(id, Node::element(&self.tree[id].element));
        let element = match &self.record.storage.fields[id] {
            Some(field) if field.is_calculated() => {
                return self.build_calculated(id, element, field);
            }
            Some(_) if self.record.ending.cut_texts.contains(&id) => {
                return self.build_cut_text(id, element);
            }
            Some(field) => self.complete_field(id, element, field),
            None => element.containing(self.build_parts(id)),
        };
        let Some(occurs) = self.tree[id].occurs() else { return vec![element] };
        let element = element.with("minOccurs", occurs.min);
        match self.record.tables.counters.get(&id) {
            Some(counter) => self.build_counted_table(id, element, *counter, occurs.max),
            None => vec![element.with("maxOccurs", occurs.max)],
        }
    }

    /// Levels 66 and 88 take no storage, so they are only described.
    pub(super) fn document_aliases(&self, id: ItemId, mut element: Node) -> Node {
        let entry = &self.tree[id].entry;
        for condition in &entry.conditions {
            let values: Vec<String> = condition.values.iter().map(ToString::to_string).collect();
            element =
                element.documented(format!("{} holds for {}.", condition.name, values.join(", ")));
        }
        let is_record = entry.level == 1;
        let parts = self
            .tree
            .ids()
            .skip_while(|part| *part != id)
            .take_while(|part| is_record && self.tree.contains(id, *part));
        for renaming in parts.flat_map(|part| &self.tree[part].entry.renamings) {
            let ends = [&renaming.first].into_iter().chain(&renaming.last);
            let ends: Vec<String> = ends.map(|end| end.names.join(" OF ")).collect();
            element =
                element.documented(format!("{} renames {}.", renaming.name, ends.join(" THRU ")));
        }
        element
    }

    pub(super) fn is_nillable(&self, id: ItemId) -> bool {
        self.record.storage.fields[id].as_ref().is_some_and(Field::can_be_blank)
            && self.platform.options.blank_numbers != Some(BlankNumbers::Error)
            && !self.record.tables.is_counter(id)
    }

    fn complete_field(&mut self, id: ItemId, element: Node, field: &Field) -> Node {
        let bytes = self.record.storage.places[id].size;
        let (type_name, base) = self.define_field_type(field, bytes);
        let element = element.with("type", type_name);
        if let Some(table) = self.record.tables.counted.get(&id) {
            let table = write_path(self.tree, Context::Element(id), *table);
            return element
                .with_expression("dfdl:outputValueCalc", &format!("{base}(fn:count({table}))"));
        }
        if !self.is_nillable(id) {
            return element;
        }
        element
            .with("nillable", "true")
            .with("dfdl:ref", self.use_format(choose_nil_format(field, bytes)))
    }

    fn build_counted_table(
        &mut self,
        id: ItemId,
        element: Node,
        counter: ItemId,
        max: u64,
    ) -> Vec<Node> {
        let digits = self.record.storage.fields[counter].as_ref().and_then(Field::digits);
        let mut count = write_path(self.tree, Context::Element(id), counter);
        if digits.is_some_and(|digits| digits.count > 18) {
            count = format!("xs:unsignedInt({count})");
        }
        let table = element
            .with("maxOccurs", max)
            .with("dfdl:occursCountKind", "expression")
            .with_expression("dfdl:occursCount", &count);

        // IBM's programs do not keep to the least count, so only validation checks that.
        let path = write_path(self.tree, Context::Group(id), counter);
        let in_range = if digits.is_some_and(|digits| digits.is_signed) {
            format!("{path} ge 0 and {path} le {max}")
        } else {
            format!("{path} le {max}")
        };
        let message = format!("{} is not from 0 to {max}", self.tree[counter].element);
        let check = Node::sequence([]).stating([assert_that(&in_range, &message)]);
        vec![check, table, self.build_table_end(id, counter, max)]
    }

    /// Takes up any room that the table leaves, and checks its count when unparsing.
    fn build_table_end(&mut self, id: ItemId, counter: ItemId, max: u64) -> Node {
        let (name, counter_name) = (&self.tree[id].element, &self.tree[counter].element);
        let count = format!("fn:count(../{name})");
        let outer_groups = &self.tree.descent(counter, id)[1..];
        let is_recomputed = self.record.tables.counted.get(&counter) == Some(&id)
            && outer_groups.iter().all(|outer| self.tree[*outer].occurs().is_none());
        let (test, complaint) = if is_recomputed {
            (format!("{count} le {max}"), format!("{name} has more than {max} occurrences"))
        } else {
            let stated = write_path(self.tree, Context::Element(id), counter);
            let test = format!("{count} le {max} and {count} eq {stated}");
            (test, format!("{counter_name} is not the count of {name}, or is more than {max}"))
        };
        let size = self.record.storage.places[id].size;
        let (length, purpose) = match self.platform.table_room {
            TableRoom::Full => (format!("{{ ({max} - {count}) * {size} }}"), "The unused room."),
            TableRoom::Needed => ("0".to_owned(), "Checks the count when unparsing."),
        };
        // Daffodil finds the end of a line with a pattern only if all of the line is text.
        let (type_name, empty) = if self.record.ending.is_text_line {
            ("xs:string", "''")
        } else {
            ("xs:hexBinary", "xs:hexBinary('')")
        };
        let end_name = self.names.claim(&format!("{name}-end"));
        let end = Node::element(&end_name)
            .with_all(&[("type", type_name), ("dfdl:lengthKind", "explicit")])
            .with("dfdl:length", length)
            .with_expression("dfdl:outputValueCalc", &check_then(&test, empty, &complaint));
        self.hide(&end_name, purpose, [end])
    }

    /// Text that a line may end in is read with a pattern, and so has no length to be padded to.
    fn build_cut_text(&mut self, id: ItemId, element: Node) -> Vec<Node> {
        let name = &self.tree[id].element;
        let bytes = self.record.storage.places[id].size;
        let element = element.with("type", self.define_cut_text_type(bytes));
        let length = format!("fn:string-length(../{name})");
        let padding_name = self.names.claim(&format!("{name}-padding"));
        let spaces = format!("fn:substring('{}', {length} + 1)", " ".repeat(bytes as usize));
        let complaint = format!("{name} has more than {bytes} characters");
        let padding = Node::element(&padding_name)
            .with_all(&[
                ("type", "xs:string"),
                ("dfdl:lengthKind", "pattern"),
                ("dfdl:lengthPattern", ".{0}"),
            ])
            .with_expression(
                "dfdl:outputValueCalc",
                &check_then(&format!("{length} le {bytes}"), &spaces, &complaint),
            );
        vec![
            element,
            self.hide(&padding_name, "Reads nothing, and pads the text when unparsing.", [padding]),
        ]
    }
}

fn choose_nil_format(field: &Field, bytes: u64) -> Format {
    let (script, is_blank_zero) = match field {
        Field::TextNumber(TextNumber { script, notation, .. }) => match notation {
            Notation::Zoned { .. } => (*script, false),
            Notation::Plain { is_blank_when_zero, .. } => (*script, *is_blank_when_zero),
            Notation::Edited(edited) => {
                (*script, edited.zero_text.as_ref().is_some_and(|text| text.trim().is_empty()))
            }
        },
        Field::Exponential { script, .. } => (*script, false),
        _ => (Script::Display, false),
    };
    let count = if script == Script::National { bytes / 2 } else { bytes };
    if is_blank_zero { Format::LowValues(count) } else { Format::Blank(count) }
}
