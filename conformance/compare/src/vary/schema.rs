//! Variations of a schema, each with one change to something that the root reaches.

use std::collections::HashSet;

use dfdl_random::Dice;
use dfdl_tdml::__private::{Node, XSD};

use super::choose;
use super::components::{Component, DFDL, Holder, Reach};
use super::edit::Edits;
use super::properties::{PREFIX_TYPE, PROPERTIES, Property, list_companions};
use crate::trial::Kind;

pub struct Variant {
    pub text: String,
    /// The change, without its place: what differences are grouped by.
    pub change: String,
    pub place: String,
}

/// Gives `None` if the schema has nothing to vary in that way.
pub fn vary_schema(reach: &Reach<'_>, kind: Kind, dice: &mut Dice) -> Option<Variant> {
    match kind {
        Kind::Property => vary_property(reach, dice),
        Kind::Default => vary_default(reach, dice),
        Kind::Omitted if dice.one_in(2) => {
            omit_own(reach, dice).or_else(|| omit_default(reach, dice))
        }
        Kind::Omitted => omit_default(reach, dice),
        Kind::Bounds => vary_bounds(reach, dice),
        Kind::Corpus | Kind::Data | Kind::Random => None,
    }
}

/// The components that are written in the main document.
fn list_editable<'r, 'a>(reach: &'r Reach<'a>) -> impl Iterator<Item = &'r Component<'a>> {
    reach.components.iter().filter(|it| it.holders.iter().all(|holder| holder.document == 0))
}

/// Picks a property and then a component, so that rare properties get their share.
fn choose_target<'r, 'a>(
    reach: &'r Reach<'a>,
    dice: &mut Dice,
    is_wanted: impl Fn(&Property, &Component<'a>) -> bool,
) -> Option<(&'static Property, &'r Component<'a>)> {
    let list_users = |property: &'static Property| {
        let is_user =
            |it: &&Component<'a>| is_wanted(property, it) && property.matters_to(reach, it);
        let users: Vec<_> = list_editable(reach).filter(is_user).collect();
        (!users.is_empty()).then_some((property, users))
    };
    let (property, users) = choose(dice, PROPERTIES.iter().filter_map(list_users))?;
    Some((property, choose(dice, users)?))
}

fn takes_default(property: &Property, component: &Component<'_>) -> bool {
    !component.tags.contains(&"escape")
        && component.holders.iter().all(|holder| holder.find(property.name).is_none())
}

fn vary_property(reach: &Reach<'_>, dice: &mut Dice) -> Option<Variant> {
    // Only a format may hold that property.
    let is_wanted = |property: &Property, _: &Component<'_>| {
        !property.values.is_empty() && property.name != "documentFinalTerminatorCanBeMissing"
    };
    let (property, component) = choose_target(reach, dice, is_wanted)?;
    // To define it on a second holder as well would be an error.
    let defining = component.holders.iter().find(|holder| holder.find(property.name).is_some());
    set_other_value(reach, property, component, defining.or(component.holders.first())?, dice)
}

fn vary_default(reach: &Reach<'_>, dice: &mut Dice) -> Option<Variant> {
    let is_wanted = |property: &Property, component: &Component<'_>| {
        !property.values.is_empty() && takes_default(property, component)
    };
    let (property, component) = choose_target(reach, dice, is_wanted)?;
    set_other_value(reach, property, component, reach.defaults[0].as_ref()?, dice)
}

fn set_other_value<'a>(
    reach: &Reach<'a>,
    property: &Property,
    component: &Component<'a>,
    holder: &Holder<'a>,
    dice: &mut Dice,
) -> Option<Variant> {
    let current = reach.value(component, property.name);
    let value = choose(dice, property.values.split(' ').filter(|&it| Some(it) != current))?;
    let mut edits = Edits::new(&reach.documents.text);
    let mut settings = vec![(property.name, value.to_owned())];
    for &(name, value) in list_companions(property.name, value) {
        // A format cannot hold dfdl:occursCount.
        let is_allowed = name != "occursCount" || holder.element.local_name() != "format";
        if is_allowed && reach.value(component, name).is_none_or(str::is_empty) {
            let value = match value {
                PREFIX_TYPE => add_prefix_type(&mut edits, &reach.documents.roots[0], holder)?,
                _ => value.to_owned(),
            };
            settings.push((name, value));
        }
    }
    for (name, value) in settings {
        let own = holder.find(name).and_then(|setting| setting.attribute);
        match (own, holder.long_form()) {
            (Some((element, key)), _) => edits.set(element, key, &value),
            (None, Some(annotation)) if annotation.child("property").is_some() => return None,
            (None, Some(annotation)) => edits.set(annotation, name, &value),
            (None, None) => {
                let key = qualify(holder.element, DFDL, name).filter(|key| key.contains(':'))?;
                edits.set(holder.element, &key, &value);
            }
        }
    }
    let change = format!("{}={value}", property.name);
    Some(Variant { text: edits.apply(), change, place: describe_place(reach, holder) })
}

/// Defines a type for length prefixes of two digits, and gives its name as `holder` must write it.
fn add_prefix_type(edits: &mut Edits<'_>, schema: &Node, holder: &Holder<'_>) -> Option<String> {
    let definition = format!(
        "<xs:simpleType xmlns:xs='{XSD}' xmlns:dfdl='{DFDL}' name='{PREFIX_TYPE}' \
         dfdl:representation='text' dfdl:lengthKind='explicit' dfdl:length='2' \
         dfdl:lengthUnits='bytes' dfdl:textNumberPattern='00' dfdl:initiator='' dfdl:terminator=''>\
         <xs:restriction base='xs:int'/></xs:simpleType>"
    );
    edits.append(schema, definition);
    match schema.token("targetNamespace") {
        Some(namespace) => qualify(holder.element, namespace, PREFIX_TYPE),
        None => Some(PREFIX_TYPE.to_owned()),
    }
}

/// A name in a namespace, as it can be written on an element.
fn qualify(element: &Node, namespace: &str, name: &str) -> Option<String> {
    let prefixes =
        element.namespaces.bindings().into_iter().filter(|(_, bound)| bound == namespace);
    let prefix = prefixes.map(|(prefix, _)| prefix).max()?;
    Some(if prefix.is_empty() { name.to_owned() } else { format!("{prefix}:{name}") })
}

fn omit_own(reach: &Reach<'_>, dice: &mut Dice) -> Option<Variant> {
    let holders = list_editable(reach).flat_map(|component| &component.holders);
    let written = holders.flat_map(|holder| {
        holder.settings.iter().filter_map(move |it| Some((holder, it.name, it.attribute?)))
    });
    let (holder, name, (element, key)) = choose(dice, written)?;
    let mut edits = Edits::new(&reach.documents.text);
    edits.remove(element, key);
    let change = format!("no {name}");
    Some(Variant { text: edits.apply(), change, place: describe_place(reach, holder) })
}

/// A default format cannot take back what it inherits, so the rest of that is written out in it.
fn omit_default(reach: &Reach<'_>, dice: &mut Dice) -> Option<Variant> {
    let format = reach.defaults.first()?.as_ref()?;
    if format.element.child("property").is_some() {
        return None;
    }
    let is_wanted = |property: &Property, component: &Component<'_>| {
        format.find(property.name).is_some() && takes_default(property, component)
    };
    let omitted = match dice.one_in(5) {
        // One that should not matter shows whether a processor asks for more than it needs.
        true => choose(dice, format.settings.iter().filter(|it| it.name != "ref"))?.name,
        false => choose_target(reach, dice, is_wanted)?.0.name,
    };
    let mut edits = Edits::new(&reach.documents.text);
    let mut seen = HashSet::new();
    for setting in format.settings.iter().filter(|setting| seen.insert(setting.name)) {
        match (setting.attribute, [omitted, "ref"].contains(&setting.name)) {
            (Some((element, key)), true) => edits.remove(element, key),
            (None, false) => edits.set(format.element, setting.name, setting.value),
            _ => {}
        }
    }
    let change = format!("no {omitted}");
    Some(Variant { text: edits.apply(), change, place: describe_place(reach, format) })
}

fn vary_bounds(reach: &Reach<'_>, dice: &mut Dice) -> Option<Variant> {
    const BOUNDS: &str = "0..0 0..1 0..1 1..1 0..2 1..2 2..2 2..3 0..5 0..unbounded 0..unbounded \
                          1..unbounded 3..unbounded";
    // The root comes first, and has no bounds.
    let uses = reach.components.iter().skip(1).map(|component| &component.holders[0]);
    let elements = uses.filter(|it| it.document == 0 && it.element.local_name() == "element");
    let holder = choose(dice, elements)?;
    let bound = |name| holder.element.token(name).unwrap_or("1");
    let pairs = BOUNDS.split(' ').filter_map(|pair| pair.split_once(".."));
    let (min, max) =
        choose(dice, pairs.filter(|&it| it != (bound("minOccurs"), bound("maxOccurs"))))?;
    let mut edits = Edits::new(&reach.documents.text);
    edits.set(holder.element, "minOccurs", min);
    edits.set(holder.element, "maxOccurs", max);
    let change = format!("occurs {min}..{max}");
    Some(Variant { text: edits.apply(), change, place: describe_place(reach, holder) })
}

fn describe_place(reach: &Reach<'_>, holder: &Holder<'_>) -> String {
    let element = holder.element;
    let name = element.token("name").or(element.token("ref"));
    match element.local_name() {
        "format" => "in the default format".to_owned(),
        kind => format!("on {} at line {}", name.unwrap_or(kind), reach.documents.line_of(element)),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    /// The text of each variation that many rolls give, by its description.
    fn list_variants(kind: Kind) -> BTreeMap<String, String> {
        let documents = crate::documents::tests::read(
            "<dfdl:defineFormat name='base'><dfdl:format separatorPosition='infix' \
             lengthKind='delimited' representation='text'/></dfdl:defineFormat>\
             <dfdl:format ref='base' encoding='ASCII'/>",
            "<xs:element name='root'><xs:complexType><xs:sequence dfdl:separator=','>\n\
             <xs:element name='a' type='word'/></xs:sequence></xs:complexType></xs:element>\n\
             <xs:simpleType name='word' dfdl:textTrimKind='none'>\
             <xs:restriction base='xs:string'/></xs:simpleType>\n\
             <xs:element name='other' type='xs:date' dfdl:calendarPatternKind='implicit'/>",
        );
        let reach = Reach::new(&documents, Some("root"));
        let variants = (0..2000).filter_map(|seed| vary_schema(&reach, kind, &mut Dice(seed)));
        let describe = |variant: Variant| {
            assert_ne!(variant.text, documents.text);
            dfdl_tdml::__private::parse(&variant.text).unwrap();
            (format!("{} {}", variant.change, variant.place), variant.text)
        };
        variants.map(describe).collect()
    }

    #[test]
    fn only_what_matters_to_the_root_gets_another_value() {
        let variants = list_variants(Kind::Property);
        assert!(
            variants["textTrimKind=padChar on word at line 4"]
                .contains("'word' dfdl:textTrimKind=\"padChar\">")
        );
        assert!(variants["lengthKind=explicit on a at line 3"].contains("dfdl:length=\"2\""));
        let is_idle = |name: &String| {
            ["other", "calendar", "=infix", "=delimited"].iter().any(|word| name.contains(word))
        };
        assert_eq!(variants.keys().find(|name| is_idle(name)), None);
    }

    #[test]
    fn an_inherited_default_is_changed_unless_every_component_overrides_it() {
        let variants = list_variants(Kind::Default);
        let text = &variants["separatorPosition=postfix in the default format"];
        assert!(text.contains("encoding='ASCII' separatorPosition=\"postfix\"/>"));
        assert!(!variants.keys().any(|name| name.starts_with("textTrimKind")));
    }

    #[test]
    fn an_inherited_default_is_left_out_by_writing_out_the_others() {
        let variants = list_variants(Kind::Omitted);
        let flat =
            "<dfdl:format encoding='ASCII' separatorPosition=\"infix\" representation=\"text\"/>";
        assert!(variants["no lengthKind in the default format"].contains(flat));
        assert!(variants["no separator on sequence at line 2"].contains("<xs:sequence>"));
    }

    #[test]
    fn only_local_elements_get_other_bounds() {
        let variants = list_variants(Kind::Bounds);
        assert!(variants["occurs 0..2 on a at line 3"].contains("minOccurs=\"0\" maxOccurs=\"2\""));
        assert!(variants.keys().all(|name| name.contains(" on a ") && !name.contains("1..1")));
    }
}
