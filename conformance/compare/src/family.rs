//! Comparisons on a few cases that share a schema, and on variations of them.

use std::collections::HashMap;
use std::path::Path;

use dfdl_conformance::Result;
use dfdl_driver::{Direction, Request};
use dfdl_random::Dice;
use dfdl_tdml::__private::{Inputs, Unit};
use dfdl_tdml::Verdict;

use crate::documents::Documents;
use crate::hash;
use crate::oracle::{Connection, Subject};
use crate::trial::{JOINT, Kind, Trial, follow};
use crate::vary::{Delimiters, Reach, choose, vary_data, vary_schema};

/// More cases than this on one schema make several families, so that none swamps a small sample.
const MAX_CASES: usize = 4;

/// Larger schemas take too long to compile, so only their data is varied.
const MAX_VARIED_BYTES: usize = 60_000;

/// Larger data is only tried as it is.
const MAX_DATA_BYTES: usize = 100_000;

const SCHEMA_VARIATIONS: usize = 3;
/// For the original schema, and for each case on a varied one.
const DATA_VARIATIONS: usize = 4;

/// The kinds of schema variation, each as often as it should be drawn.
const SCHEMA_KINDS: [Kind; 9] = {
    use Kind::{Bounds, Default, Omitted, Property};
    [Property, Property, Property, Default, Default, Default, Omitted, Bounds, Bounds]
};

/// Named cases with one unit.
pub struct Family(Vec<(String, Inputs)>);

/// What is asked of a family in one round.
pub struct Order<'a> {
    pub seed: u64,
    pub kinds: &'a [Kind],
    /// The folder that has the built-in schemas.
    pub built_in: &'a Path,
}

pub fn group_cases(cases: Vec<(String, Inputs)>) -> Vec<Family> {
    let mut families: Vec<Family> = Vec::new();
    let mut latest: HashMap<u64, usize> = HashMap::new();
    for (name, case) in cases {
        let key = hash((&case.unit, case.wants_xerces));
        match latest.get(&key).filter(|&&index| families[index].0.len() < MAX_CASES) {
            Some(&index) => families[index].0.push((name, case)),
            None => {
                latest.insert(key, families.len());
                families.push(Family(vec![(name, case)]));
            }
        }
    }
    families
}

/// The request that a case itself makes.
pub fn request_of(name: &str, case: &Inputs) -> Result<Request> {
    let request = if case.direction == Direction::Parse { &case.parse } else { &case.unparse };
    Ok(request.clone().ok_or_else(|| format!("the case {name} has no input"))?)
}

impl Family {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    /// Each part has its own dice, so that leaving out a kind does not change the others.
    pub fn try_out(&self, daffodil: &mut Connection<'_>, order: &Order<'_>) -> Result<Vec<Trial>> {
        let roll = |part: usize| Dice(hash((order.seed, &self.0[0].0, part)));
        let mut variations: Vec<_> = (1..=SCHEMA_VARIATIONS)
            .map(roll)
            .map(|mut dice| (dice.pick(&SCHEMA_KINDS), dice))
            .collect();
        variations.retain(|(kind, _)| order.kinds.contains(kind));
        if variations.is_empty()
            && ![Kind::Corpus, Kind::Data].iter().any(|it| order.kinds.contains(it))
        {
            return Ok(Vec::new());
        }

        let mut original = self.compile_original(daffodil, order.built_in)?;
        for (name, case) in &self.0 {
            original.add(daffodil, name.clone(), Kind::Corpus, request_of(name, case)?)?;
        }
        if !original.compilation.is_accepted() {
            return Ok(vec![original]);
        }
        let samples = self.list_samples(&original);
        let documents = Documents::read(&original.subject.unit, order.built_in);
        let reach = Reach::new(&documents, original.subject.unit.root.as_deref());
        let delimiters = Delimiters::new(&reach);
        if order.kinds.contains(&Kind::Data) {
            let dice = &mut roll(0);
            for _ in 0..DATA_VARIATIONS {
                if let Some(Sample { name, parse: Some(parse), .. }) = choose(dice, &samples)
                    && let Some((how, varied)) = vary_request(parse, &delimiters, dice)
                {
                    original.add_new(
                        daffodil,
                        format!("{name}{JOINT}{how}"),
                        Kind::Data,
                        varied,
                    )?;
                }
            }
        }

        let size_bytes = documents.text.replace('\n', "").len() + documents.included_bytes;
        if size_bytes > MAX_VARIED_BYTES || documents.is_circular {
            variations.clear();
        }
        let mut trials = Vec::new();
        for (kind, mut dice) in variations {
            let Some(variant) = vary_schema(&reach, kind, &mut dice) else { continue };
            let mut subject = original.subject.clone();
            subject.unit.text = Some(variant.text);
            let label = format!("{} {}", variant.change, variant.place);
            let mut trial = Trial::new(daffodil, subject, variant.change)?;
            for sample in &samples {
                let id = format!("{}{JOINT}{label}", sample.name);
                sample.try_on(&mut trial, daffodil, (&id, kind), &delimiters, &mut dice)?;
            }
            trials.push(trial);
        }
        trials.insert(0, original);
        Ok(trials)
    }

    /// Cuts the schema down to what the root reaches, which both sides compile sooner. It stays
    /// whole if it should be refused, or if Daffodil refuses what is left.
    fn compile_original(&self, daffodil: &mut Connection<'_>, built_in: &Path) -> Result<Trial> {
        let Inputs { ref unit, wants_xerces, .. } = self.0[0].1;
        let documents = Documents::read(unit, built_in);
        let fingerprint = documents.fingerprint;
        let mut compile =
            |unit| Trial::new(daffodil, Subject { unit, fingerprint, wants_xerces }, String::new());
        if self.0.iter().any(|(_, case)| case.verdict != Verdict::SchemaError)
            && let Some(text) = documents.prune(unit.root.as_deref())
        {
            let pruned = compile(Unit { text: Some(text), ..unit.clone() })?;
            if pruned.compilation.is_accepted() {
                return Ok(pruned);
            }
        }
        compile(unit.clone())
    }

    /// A parser case's infoset is Daffodil's, because the expected one may lack its namespaces.
    fn list_samples(&self, original: &Trial) -> Vec<Sample> {
        let sample = |((name, case), input): (&(String, Inputs), &crate::trial::Input)| Sample {
            name: name.clone(),
            parse: case.parse.clone(),
            unparse: case.unparse.clone().or_else(|| Some(input.echo.as_ref()?.0.clone())),
        };
        let is_small = |sample: &Sample| {
            sample.parse.as_ref().is_none_or(|parse| parse.input.len() <= MAX_DATA_BYTES)
        };
        self.0.iter().zip(&original.inputs).map(sample).filter(is_small).collect()
    }
}

/// The data and the infoset of a case.
struct Sample {
    name: String,
    parse: Option<Request>,
    unparse: Option<Request>,
}

impl Sample {
    /// The data may not fit a changed schema, so the infoset is unparsed to get some that does.
    fn try_on(
        &self,
        trial: &mut Trial,
        daffodil: &mut Connection<'_>,
        (id, kind): (&str, Kind),
        delimiters: &Delimiters,
        dice: &mut Dice,
    ) -> Result<()> {
        let mut add = |input: &str, request: &Request| {
            trial.add_new(daffodil, format!("{id}{JOINT}{input}"), kind, request.clone())
        };
        let mut fitting = None;
        if let Some(parse) = &self.parse {
            fitting = add("its data", parse)?.map(|_| ("its data", parse.clone()));
        }
        if let Some(unparse) = &self.unparse
            && let Some(data) = add("its infoset", unparse)?
        {
            let (name, parse) = ("its infoset, parsed", follow(unparse, data));
            fitting = add(name, &parse)?.map(|_| (name, parse)).or(fitting);
        }
        if let Some((name, parse)) = fitting {
            for _ in 0..DATA_VARIATIONS {
                if let Some((how, varied)) = vary_request(&parse, delimiters, dice) {
                    add(&format!("{name}, {how}"), &varied)?;
                }
            }
        }
        Ok(())
    }
}

fn vary_request(
    parse: &Request,
    delimiters: &Delimiters,
    dice: &mut Dice,
) -> Option<(String, Request)> {
    let (how, input) = vary_data(&parse.input, delimiters, dice)?;
    Some((how, Request { input, length_bits: None, ..parse.clone() }))
}
