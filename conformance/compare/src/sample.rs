//! The order in which comparisons are drawn. It depends only on the seed and the corpus.

use dfdl_conformance::{Result, corpus};
use dfdl_random::Dice;
use dfdl_tdml::__private::Inputs;

use crate::arguments::Arguments;
use crate::family::{Family, Order, group_cases};
use crate::oracle::Connection;
use crate::trial::{Kind, Trial};
use crate::{hash, random};

/// A round has one random schema for this many families of the corpus.
const FAMILIES_PER_RANDOM_SCHEMA: usize = 6;

/// A part of a round: a family, or a random schema if the index is beyond the families.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Draw {
    pub round: u64,
    pub index: usize,
}

/// Each round varies every family anew. The first has the cases as they are, too.
pub struct Sampler<'a> {
    arguments: &'a Arguments,
    families: Vec<Family>,
}

impl<'a> Sampler<'a> {
    pub fn new(arguments: &'a Arguments) -> Result<Self> {
        let rows = corpus::rows(&arguments.corpus)?;
        let mut cases = Vec::new();
        for (row, case) in
            rows.iter().zip(corpus::load(&arguments.corpus, &rows, Some(arguments.dialect)))
        {
            match case {
                Ok(case) => cases.push((row.id.to_string(), Inputs::new(case))),
                Err(failure) => eprintln!("warning: {} is left out: {failure}", row.id),
            }
        }
        Ok(Self { arguments, families: group_cases(cases) })
    }

    /// The draws of a round that the filters let through, shuffled.
    pub fn list_round(&self, round: u64) -> Vec<Draw> {
        let count = self.families.len() + self.families.len().div_ceil(FAMILIES_PER_RANDOM_SCHEMA);
        let mut draws: Vec<Draw> = (0..count).map(|index| Draw { round, index }).collect();
        let dice = &mut Dice(hash((self.arguments.seed, round)));
        for last in (1..count).rev() {
            draws.swap(last, dice.below(last + 1));
        }
        draws.retain(|&draw| match self.families.get(draw.index) {
            Some(family) => family.names().any(|name| self.arguments.admits(name)),
            None => self.arguments.admits(&random::name_schema(self.seed_random_schema(draw))),
        });
        draws
    }

    /// Makes the schemas and inputs of a draw, and asks Daffodil about them.
    pub fn try_out(&self, daffodil: &mut Connection<'_>, draw: Draw) -> Result<Vec<Trial>> {
        let Arguments { seed, kinds, dialect, .. } = self.arguments;
        let kinds: Vec<Kind> =
            kinds.iter().copied().filter(|&kind| kind != Kind::Corpus || draw.round == 0).collect();
        let mut trials = match self.families.get(draw.index) {
            Some(family) => {
                let built_in = &self.arguments.built_in();
                let order = Order { seed: hash((seed, draw.round)), kinds: &kinds, built_in };
                family.try_out(daffodil, &order)?
            }
            None if kinds.contains(&Kind::Random) => {
                vec![random::try_random_schema(daffodil, self.seed_random_schema(draw), *dialect)?]
            }
            None => Vec::new(),
        };
        for trial in &mut trials {
            trial.inputs.retain(|input| kinds.contains(&input.kind));
        }
        Ok(trials)
    }

    fn seed_random_schema(&self, draw: Draw) -> u64 {
        hash((self.arguments.seed, draw.round, draw.index)) % 1_000_000_000
    }
}
