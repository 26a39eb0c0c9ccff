//! The constants of one module. Each is declared when it is first used.

mod calendar;
mod delimiter;
mod encoding;
mod number;
mod regex;

use std::collections::{BTreeSet, HashMap};

use dfdl_runtime::__internal::{self as rt, CalendarNames, OccursRules, Pad, Padding};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::code::{Code, Precedence, verbatim};
use super::literal::{integer, optional, simple_code, variant};
use super::paths::Paths;
use crate::front::shape::Shapes;
use crate::names::Names;
use crate::plan::Zone;
use crate::steps::{Constant, Leaf, Value};

pub struct Constants<'s> {
    paths: Paths<'s>,
    names: Names,
    known: HashMap<Leaf<Constant>, Code>,
    /// The declarations so far.
    pub items: TokenStream,
    /// The features of the runtime that have been needed.
    pub features: BTreeSet<&'static str>,
}

impl<'s> Constants<'s> {
    pub fn new(shapes: &'s Shapes) -> Self {
        let mut names = Names::default();
        names.claim("SCHEMA");
        Self {
            paths: Paths::top(shapes),
            names,
            known: HashMap::new(),
            items: TokenStream::new(),
            features: BTreeSet::new(),
        }
    }

    /// A `const`, not a `static`, so that it is folded into code in any crate or codegen unit.
    pub fn declare(&mut self, base: &str, ty: TokenStream, value: TokenStream) -> Ident {
        let name = self.names.unique(base);
        self.items.extend(quote!(const #name: #ty = #value;));
        name
    }

    pub fn get(&mut self, constant: &Leaf<Constant>) -> Code {
        if let Some(code) = self.known.get(constant) {
            return code.clone();
        }
        let code = match self.declaration(constant) {
            Some((base, ty, value)) => Code::atom(self.declare(&base, ty, value)),
            None => self.in_place(constant),
        };
        self.known.insert(constant.clone(), code.clone());
        code
    }

    pub fn of(&mut self, constant: Constant) -> Code {
        self.get(&Leaf::new(constant))
    }

    /// The name, the type and the value of a constant that is too long to be spelt where it is used.
    fn declaration(&mut self, constant: &Constant) -> Option<(String, TokenStream, TokenStream)> {
        let (base, ty, value) = match constant {
            Constant::Charset(charset) => {
                self.features.extend(charset.encoding.is_optional().then_some("encodings"));
                return Some((
                    encoding::name(charset.encoding),
                    quote!(rt::Charset),
                    encoding::charset(*charset),
                ));
            }
            Constant::Delimiter(it) => {
                let value = delimiter::delimiter(it, &self.of(Constant::Charset(it.charset)));
                return Some((
                    delimiter::name(&it.literals),
                    quote!(&rt::Delimiter),
                    quote!(&#value),
                ));
            }
            Constant::Definition { name, read_bit } => {
                let (base, read_bit) =
                    (crate::names::snake_case(name).to_ascii_uppercase(), integer(*read_bit));
                let value = quote!(&rt::Definition { name: #name, read_bit: #read_bit });
                return Some((format!("VARIABLE_{base}"), quote!(&rt::Definition), value));
            }
            Constant::Scope(delimiters) => {
                let (innermost, outer) = delimiters.split_last()?;
                let outer = self.of(Constant::Scope(outer.to_vec()));
                let outer =
                    if delimiters.len() == 1 { quote!(rt::Scope::EMPTY) } else { quote!(#outer) };
                let innermost = self.get(innermost);
                ("SCOPE", quote!(&rt::Scope<'static>), quote!(&#outer.with(#innermost)))
            }
            Constant::Literals(alternatives, ignore_case) => {
                let literals = delimiter::literals(alternatives, *ignore_case);
                ("NIL", quote!(&rt::Literals), quote!(&#literals))
            }
            Constant::Starts(starts) => ("STARTS", quote!(&[rt::Start]), delimiter::starts(starts)),
            Constant::Regex(program) => {
                ("PATTERN", quote!(&rt::Regex<'static>), regex::regex(program))
            }
            Constant::OccursRules(rules) => (
                if rules.is_array { "ARRAY" } else { "OPTIONAL" },
                quote!(&rt::OccursRules),
                occurs_rules(rules),
            ),
            Constant::Members(members) => {
                let members = members.iter().map(variant);
                ("MEMBERS", quote!(&[rt::Member]), quote!(&[#(rt::Member::#members),*]))
            }
            Constant::EscapeScheme(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.part(part)).collect();
                (
                    "ESCAPE_SCHEME",
                    quote!(&rt::EscapeScheme),
                    quote!(&rt::EscapeScheme::new(#(#parts),*)),
                )
            }
            Constant::BooleanFormat { true_reps, false_reps, ignore_case } => {
                let fields = quote!(true_reps: &[#(#true_reps),*], false_reps: &[#(#false_reps),*], ignore_case: #ignore_case);
                ("BOOLEAN", quote!(rt::BooleanFormat), quote!(rt::BooleanFormat { #fields }))
            }
            Constant::CalendarFormat(format) => {
                self.features.extend(
                    matches!(format.zone, Some(Zone::Named { .. })).then_some("time-zones"),
                );
                ("CALENDAR", quote!(rt::CalendarFormat), calendar::format(format))
            }
            other => format_declaration(other)?,
        };
        Some((base.to_owned(), ty, value))
    }

    /// An argument of a `const fn`.
    fn part(&mut self, value: &Value) -> TokenStream {
        let Value::Run(run) = value else {
            return value
                .as_constant()
                .map(|it| self.in_place(it).at(Precedence::Block))
                .unwrap_or_default();
        };
        let (name, arguments) =
            (verbatim(run.op.name()), run.arguments.iter().map(|it| self.part(it)));
        if run.arguments.is_empty() { name } else { quote!(#name(#(#arguments),*)) }
    }

    fn in_place(&self, constant: &Constant) -> Code {
        let unit = |ty: TokenStream, value: &dyn std::fmt::Debug| {
            let name = variant(value);
            quote!(rt::#ty::#name)
        };
        Code::atom(match constant {
            Constant::Simple(value) => return simple_code(value),
            Constant::Integer(value) => return Code::signed(*value < 0, integer(*value)),
            Constant::Scope(_) => return Code::signed(true, quote!(&rt::Scope::EMPTY)),
            Constant::SchemaError(message) => {
                return Code::signed(true, reason(rt::Class::Schema, message));
            }
            Constant::Lengths(lengths) => {
                let lengths = lengths.iter().copied().map(integer);
                return Code::signed(true, quote!(&[#(#lengths),*]));
            }
            Constant::Enumerated(id, index) => self.paths.enumerated(*id, *index),
            Constant::Str(text) => quote!(#text),
            Constant::Char(c) => quote!(#c),
            Constant::Path(path) => verbatim(path),
            Constant::BitOrder(it) => unit(quote!(BitOrder), it),
            Constant::ByteOrder(it) => unit(quote!(ByteOrder), it),
            Constant::RowEnd(rt::RowEnd::Fixed(bits)) => {
                let bits = proc_macro2::Literal::usize_unsuffixed(*bits);
                quote!(rt::RowEnd::Fixed(#bits))
            }
            Constant::RowEnd(it) => unit(quote!(RowEnd), it),
            Constant::Position(it) => unit(quote!(Position), it),
            Constant::Suppression(it) => unit(quote!(Suppression), it),
            Constant::Truncation(it) => unit(quote!(Truncation), it),
            Constant::EscapePolicy(it) => unit(quote!(EscapeCharacterPolicy), it),
            Constant::RadixFormat(it) => unit(quote!(number::RadixFormat), it),
            Constant::SignStyle(it) => unit(quote!(number::SignStyle), it),
            Constant::FloatRep(it) => unit(quote!(number::FloatRep), it),
            Constant::EscapeBlock { start, end, generate } => {
                let generate = unit(quote!(GenerateEscapeBlock), generate);
                quote!(rt::EscapeKind::Block { start: #start, end: #end, generate: #generate })
            }
            Constant::Padding(_) => quote!(rt::Padding::NONE),
            Constant::TextLayout(_) => quote!(rt::TextLayout::PLAIN),
            Constant::CalendarNames(_) => quote!(rt::CalendarNames::ENGLISH),
            other => unreachable!("{other:?} is declared"),
        })
    }
}

/// Like [`Constants::declaration`], for the constants that need no others.
fn format_declaration(constant: &Constant) -> Option<(&'static str, TokenStream, TokenStream)> {
    Some(match constant {
        Constant::Padding(padding @ Padding { character, left, right })
            if *padding != Padding::NONE =>
        {
            (
                "PADDING",
                quote!(rt::Padding),
                quote!(rt::Padding { character: #character, left: #left, right: #right }),
            )
        }
        Constant::BytePadding(rt::BytePadding { byte, left, right }) => (
            "PADDING",
            quote!(rt::BytePadding),
            quote!(rt::BytePadding { byte: #byte, left: #left, right: #right }),
        ),
        Constant::TextLayout(rt::TextLayout { pad, left, right }) => {
            let pad = match pad {
                Pad::None => return None,
                Pad::Character(c) => quote!(Character(#c)),
                Pad::Byte(byte) => quote!(Byte(#byte)),
            };
            (
                "LAYOUT",
                quote!(rt::TextLayout),
                quote!(rt::TextLayout { pad: rt::Pad::#pad, left: #left, right: #right }),
            )
        }
        Constant::StandardFormat(standard) => (
            "NUMBER",
            quote!(rt::number::StandardFormat<'static>),
            number::standard(&standard.format()),
        ),
        Constant::ZonedFormat(format) => {
            ("ZONED", quote!(rt::number::ZonedFormat), number::zoned(format))
        }
        Constant::BinaryFormat(format) => {
            ("BINARY", quote!(rt::BinaryFormat), number::binary(format))
        }
        Constant::PackedFormat(format) => {
            ("PACKED", quote!(rt::PackedFormat), number::packed(format))
        }
        Constant::PackedKind(kind) => {
            ("PACKED_KIND", quote!(rt::PackedKind), number::packed_kind(*kind))
        }
        Constant::CalendarNames(names) if *names != CalendarNames::ENGLISH => {
            ("CALENDAR_NAMES", quote!(rt::CalendarNames), calendar::names(names))
        }
        Constant::EpochFormat(format) => {
            ("EPOCH", quote!(rt::EpochFormat), calendar::epoch(format))
        }
        _ => return None,
    })
}

/// A `&'static rt::Reason`.
pub fn reason(class: rt::Class, template: &str) -> TokenStream {
    let class = variant(class);
    quote!(&rt::Reason { class: rt::Class::#class, template: #template })
}

/// `name: value`, unless the value is the default.
fn changed<T: PartialEq>(
    name: &str,
    value: T,
    default: T,
    spell: impl FnOnce(T) -> TokenStream,
) -> Option<TokenStream> {
    (value != default).then(|| {
        let (name, value) = (verbatim(name), spell(value));
        quote!(#name: #value)
    })
}

/// A struct of type `ty` that has `fields` where it differs from `base`. They are all its fields if
/// there are `N` and none is `None`.
fn updated<const N: usize>(
    ty: TokenStream,
    fields: [Option<TokenStream>; N],
    base: TokenStream,
) -> TokenStream {
    let fields: Vec<_> = fields.into_iter().flatten().collect();
    match fields.len() {
        0 => base,
        count if count == N => quote!(#ty { #(#fields),* }),
        _ => quote!(#ty { #(#fields,)* ..#base }),
    }
}

fn flag(value: bool) -> TokenStream {
    quote!(#value)
}

fn occurs_rules(rules: &OccursRules) -> TokenStream {
    let base = OccursRules::OPTIONAL;
    let daffodil = |rt::DaffodilRules { is_trailing, has_children }| quote!(rt::DaffodilRules { is_trailing: #is_trailing, has_children: #has_children });
    let fields = [
        changed("is_array", rules.is_array, base.is_array, flag),
        changed("is_parsed", rules.is_parsed, base.is_parsed, flag),
        changed("is_positional", rules.is_positional, base.is_positional, flag),
        changed("daffodil", rules.daffodil, base.daffodil, |it| optional(it.map(daffodil))),
        changed("min_occurs", rules.min_occurs, base.min_occurs, integer),
        changed("max_occurs", rules.max_occurs, base.max_occurs, |it| optional(it.map(integer))),
        changed("count_limit", rules.count_limit, base.count_limit, integer),
    ];
    let rules = updated(quote!(rt::OccursRules), fields, quote!(rt::OccursRules::OPTIONAL));
    quote!(&#rules)
}
