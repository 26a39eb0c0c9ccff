//! Comparisons on random schemas.

use dfdl_conformance::Result;
use dfdl_driver::{Direction, Request};
use dfdl_random::{Dice, tame, term, wild};
use dfdl_tdml::__private::Unit;
use dfdl_tdml::Dialect;

use crate::oracle::{Connection, Subject};
use crate::trial::{JOINT, Kind, Trial, follow};

const INFOSETS: usize = 3;

/// A schema that needs no file but the built-in ones.
pub fn unit_of(text: String) -> Unit {
    Unit {
        path: "/random.xsd".into(),
        text: Some(text),
        search_paths: Vec::new(),
        root: None,
        tunables: Vec::new(),
        validation: false,
    }
}

pub fn name_schema(seed: u64) -> String {
    format!("random#{seed}")
}

/// Unparses random infosets, and parses what Daffodil made of them, whole and damaged.
pub fn try_random_schema(
    daffodil: &mut Connection<'_>,
    seed: u64,
    dialect: Dialect,
) -> Result<Trial> {
    let dice = &mut Dice(seed);
    let mut root = tame::root(dice);
    // Daffodil lacks a feature of most schemas that have many, so the smallest of a few is taken.
    for other in [(); 2].map(|()| tame::root(dice)) {
        if other.schema().len() < root.schema().len() {
            root = other;
        }
    }
    for _ in 0..dice.below(3) {
        wild::change(&mut root, dice);
    }
    // Daffodil lacks this property, and would refuse every schema for the frame's escape schemes.
    let policies = [r#" escapeCharacterPolicy="all""#, r#" escapeCharacterPolicy="delimiters""#];
    let mut unit = unit_of(policies.iter().fold(root.schema(), |text, it| text.replace(it, "")));
    unit.tunables.push(("dialect".to_owned(), dialect.to_string()));
    unit.validation = dice.one_in(2);
    let mut trial =
        Trial::new(daffodil, Subject { unit, fingerprint: 0, wants_xerces: false }, String::new())?;
    for number in 1..=INFOSETS {
        let id = format!("{}{JOINT}infoset {number}", name_schema(seed));
        let mut events = Vec::new();
        root.sample(dice, &mut events);
        let input = term::to_xml(&events).into_bytes();
        let unparse = Request { direction: Direction::Unparse, input, ..Request::default() };
        if let Some(data) = trial.add_new(daffodil, id.clone(), Kind::Random, unparse.clone())? {
            for (name, data) in [("damaged", dice.damage(&data)), ("parsed", data)] {
                trial.add_new(
                    daffodil,
                    format!("{id}, {name}"),
                    Kind::Random,
                    follow(&unparse, data),
                )?;
            }
        }
    }
    Ok(trial)
}
