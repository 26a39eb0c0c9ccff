//! Schemas with awkward names and literals, whose data can be read in only one way.

use std::collections::BTreeSet;

use crate::dice::Dice;
use crate::leaf::{Values, leaf};
use crate::term::{Content, Term};

/// Names that Rust, Clippy, serde or generated code have a use for, and some that differ little.
pub const NAMES: &str = "type self Self super crate fn match gen try async box dyn Option Some None \
    Ok Err Result Vec String Box Default Debug Clone Copy Send Sized From Into Iterator Drop Fn bool \
    str u8 usize core std alloc rt serde parse unparse Parse Unparse Text Bytes Error Vars Shadow \
    SCHEMA ROOT p u v w r e f vars value index count item items options start length site fault new \
    default clone into_owned len all foo Choice choice Empty Owned Value a-b a_b a.b aB AB ab A_B _ \
    __ _1 _a a__b x x2 x_2 X2 S D T E A I __S __Field URL HTTPServer é É é1 ß 名前 Имя ǅ o0 O0 l I1";

const DOCUMENTATION: &[&str] = &[
    "*/ compile_error!(\"escaped\"); /*",
    "```\npanic!()\n```",
    "text\n\n    panic!()\n\n\t- item\ncontinued",
    "[link] <b> http://example.com `a \\ \"#] # Safety",
    "\u{202E}reversed \u{200B}\u{85}\u{2028}",
    "> quote\n1. one\n  two\n===\nfn main() {}\n#[test]",
];

pub struct Builder<'d> {
    dice: &'d mut Dice,
    /// How many more terms may be made.
    room: usize,
    delimiters: usize,
    definitions: BTreeSet<&'static str>,
    /// The elements of named types, to be used again.
    shared: Vec<Term>,
}

/// The names of the elements of one complex type.
type Taken = BTreeSet<&'static str>;

pub fn root(dice: &mut Dice) -> Term {
    let definitions = BTreeSet::new();
    let mut builder = Builder { room: 14, dice, delimiters: 0, definitions, shared: Vec::new() };
    let mut root = if builder.dice.one_in(12) { builder.simple() } else { builder.complex(0) };
    root.set(&format!("name={}", builder.dice.word(NAMES)));
    root
}

fn fresh(dice: &mut Dice, taken: &mut Taken) -> &'static str {
    std::iter::repeat_with(|| dice.word(NAMES)).find(|name| taken.insert(name)).unwrap()
}

impl Builder<'_> {
    /// No delimiter is the start of another, or is likely to be met in binary data.
    fn delimiter(&mut self) -> String {
        self.delimiters += 1;
        let marks = "«\"¦\\¦'¦{}¦%%¦*/¦%NUL;¦%LF;¦%#x7F;¦#\"¦<&¦\\u{0}»";
        self.dice.expand(&format!("«~¦^¦|»{}{marks}.", self.delimiters))
    }

    fn simple(&mut self) -> Term {
        let delimiter = self.delimiter();
        leaf(self.dice, &delimiter)
    }

    fn complex(&mut self, depth: usize) -> Term {
        if !self.shared.is_empty() && self.dice.one_in(2) {
            return self.shared[self.dice.below(self.shared.len())].clone();
        }
        let group = self.group(depth + 1, &mut Taken::new());
        let mut term = Term::new(Content::Complex(vec![group]), "");
        // Without an end, the last array of one occurrence would run into that of the next.
        let end = format!("«terminator={}¦lengthKind=prefixed»", self.delimiter());
        term.set(&self.dice.expand(&end));
        if self.dice.one_in(2) {
            term.definition = Some(fresh(self.dice, &mut self.definitions).into());
            self.shared.push(term.clone());
        }
        term
    }

    fn element(&mut self, depth: usize, taken: &mut Taken) -> Term {
        self.room = self.room.saturating_sub(1);
        let is_complex = self.room > 0 && depth < 5 && self.dice.one_in(3);
        let mut term = if is_complex { self.complex(depth) } else { self.simple() };
        term.set(&format!("name={}", fresh(self.dice, taken)));
        term.documentation = self.dice.one_in(4).then(|| self.dice.pick(DOCUMENTATION));
        term
    }

    fn initiated(&mut self, mut term: Term) -> Term {
        // Such an element has the initiator of its dfdlx:repType, and none of its own.
        if term.attributes.get("type").is_some_and(|name| name == "Ordering") {
            term.set("type=xs:string  lengthKind=prefixed");
        }
        term.set(&format!("initiator={}", self.delimiter()));
        term
    }

    fn group(&mut self, depth: usize, taken: &mut Taken) -> Term {
        let count = self.dice.within(1..=if depth == 1 { 6 } else { 3 });
        let mut term = if self.dice.one_in(3) {
            let branches = (0..count).map(|_| self.branch(depth, taken)).collect();
            Term::new(Content::Choice(branches), &self.dice.expand("initiatedContent=«yes¦no»"))
        } else {
            let terms = (0..count).flat_map(|_| self.member(depth, taken)).collect();
            let separator = format!(
                "«¦separator={}  separatorPosition=«infix¦prefix¦postfix»»",
                self.delimiter()
            );
            Term::new(Content::Sequence(terms), &self.dice.expand(&separator))
        };
        term.definition =
            self.dice.one_in(5).then(|| fresh(self.dice, &mut self.definitions).into());
        term.documentation = self.dice.one_in(6).then(|| self.dice.pick(DOCUMENTATION));
        term
    }

    /// A branch starts with a required element, by which an infoset selects it.
    fn branch(&mut self, depth: usize, taken: &mut Taken) -> Term {
        let mut term = self.element(depth, taken);
        if self.dice.one_in(3) {
            let terms = [vec![term], self.member(depth + 1, taken)].concat();
            term = Term::new(Content::Sequence(terms), "");
        }
        self.initiated(term)
    }

    fn member(&mut self, depth: usize, taken: &mut Taken) -> Vec<Term> {
        if self.room > 0 && depth < 5 && self.dice.one_in(7) {
            return vec![self.group(depth + 1, taken)];
        }
        let mut term = self.element(depth, taken);
        let name = term.name().unwrap().to_owned();
        match self.dice.below(8) {
            0..=2 => {
                term.occurs = self.dice.pick(&[(0, 1), (0, 3), (1, 2), (2, 2)]);
                let (min, max) = term.occurs;
                let max = if min != max && self.dice.one_in(3) {
                    "unbounded".into()
                } else {
                    max.to_string()
                };
                let kind =
                    self.dice.word(if min == 2 { "fixed implicit" } else { "parsed implicit" });
                term.set(&format!("minOccurs={min}  maxOccurs={max}  occursCountKind={kind}"));
                vec![self.initiated(term)]
            }
            3 => {
                let (hidden, count) = self.hidden(&format!("fn:count(../{name})"), taken);
                term.occurs = self.dice.pick(&[(0, 1), (0, 3)]);
                term.set(&format!(
                    "minOccurs=0  maxOccurs={}  occursCountKind=expression  occursCount={{ ../{count} }}",
                    term.occurs.1
                ));
                vec![hidden, self.initiated(term)]
            }
            4 => {
                let (hidden, length) =
                    self.hidden(&format!("dfdl:valueLength(../{name}, 'bytes')"), taken);
                let values = Values::Text { alphabet: "~a\"é😀 ", max_chars: 9 };
                let sized = format!(
                    "name={name}  type=xs:string  lengthKind=explicit  length={{ ../{length} }}"
                );
                vec![hidden, Term::new(Content::Simple(values), &sized)]
            }
            _ => vec![term],
        }
    }

    /// A hidden number that unparsing calculates, and its name.
    fn hidden(&mut self, expression: &str, taken: &mut Taken) -> (Term, &'static str) {
        let name = fresh(self.dice, taken);
        let form = format!(
            "«representation=binary¦lengthKind=delimited  terminator={}»",
            self.delimiter()
        );
        let form = self.dice.expand(&form);
        let attributes =
            format!("name={name}  type=xs:unsignedInt  {form}  outputValueCalc={{ {expression} }}");
        let number = Term::new(Content::Simple(Values::Like("0")), &attributes);
        let mut group = Term::new(Content::Hidden(vec![number]), "");
        group.definition = Some(fresh(self.dice, &mut self.definitions).into());
        (group, name)
    }
}
