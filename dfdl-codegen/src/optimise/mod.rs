//! Passes over steps. None changes a result, and each can be switched off for tests.

mod absent_tails;
mod attempts;
mod bulk_arrays;
mod extract;
mod first_bytes;
mod guards;
mod inlining;
mod match_once;
mod properties;
mod prune;
mod share;
mod split;

use crate::front::shape::Shapes;
use crate::plan::Direction;
use crate::steps::{Program, expand};

/// An optimisation. The first seven are choices that the builders of steps make.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    /// Makes the test that follows a branch before it, where that reads nothing of the branch.
    TestAhead,
    /// Tells a nil by the text that is read for the value.
    ScanOnce,
    /// Converts zoned numbers straight from and to bytes.
    UndecodedNumbers,
    /// Reads and writes neighbouring binary fields together.
    FieldRuns,
    /// Unparses a body before the header that gives its length.
    BodyFirst,
    /// Adds up a length from the value, where a second pass would measure it.
    AddUpLengths,
    /// Reads a date or a time from the integers that an expression spells it with.
    FuseNumbers,
    /// Computes a property again only when one of its variables changes.
    ResolveProperties,
    /// Passes over an occurrence or a branch that cannot start with the next bytes.
    FirstBytes,
    /// Tests a branch's guard without opening a point of uncertainty.
    HoistGuards,
    /// Passes over all the remaining optional elements once the separators have ended.
    AbsentTails,
    /// Takes a length from the match of a test that has the same pattern.
    MatchOnce,
    /// Reads and writes arrays of whole numbers at once.
    BulkArrays,
    /// Drops values that are never used.
    Prune,
    /// Gives elements that are alike one function.
    ShareElements,
    /// Makes each attempt a call.
    OutlineAttempts,
    /// Splits long functions.
    SplitFunctions,
    /// Decides what rustc inlines.
    Inlining,
}

impl Pass {
    /// Every pass.
    pub const ALL: [Self; 18] = [
        Self::TestAhead,
        Self::ScanOnce,
        Self::UndecodedNumbers,
        Self::FieldRuns,
        Self::BodyFirst,
        Self::AddUpLengths,
        Self::FuseNumbers,
        Self::ResolveProperties,
        Self::FirstBytes,
        Self::HoistGuards,
        Self::AbsentTails,
        Self::MatchOnce,
        Self::BulkArrays,
        Self::Prune,
        Self::ShareElements,
        Self::OutlineAttempts,
        Self::SplitFunctions,
        Self::Inlining,
    ];
}

/// The passes that are on.
#[derive(Debug, Clone, Copy)]
pub struct Passes<'p> {
    pub skipped: &'p [Pass],
    /// Whether a parser is to report what `dfdl inspect` shows.
    pub inspects: bool,
}

impl Passes<'_> {
    pub fn has(self, pass: Pass) -> bool {
        !self.skipped.contains(&pass)
    }
}

/// Leaves a program that is ready to print.
pub fn optimise(program: &mut Program, shapes: &Shapes, passes: Passes<'_>) {
    let run = |program: &mut Program, pass, rewrite: &dyn Fn(&mut Program)| {
        if passes.has(pass) {
            rewrite(program);
        }
    };
    run(program, Pass::ResolveProperties, &properties::resolve);
    run(program, Pass::FirstBytes, &first_bytes::test_first);
    run(program, Pass::HoistGuards, &guards::hoist);
    run(program, Pass::AbsentTails, &absent_tails::skip);
    expand(program);
    run(program, Pass::Prune, &prune::prune);
    run(program, Pass::MatchOnce, &match_once::reuse);
    run(program, Pass::BulkArrays, &bulk_arrays::in_bulk);
    if passes.inspects && program.direction == Direction::Parse {
        crate::build::instrument(program);
    }
    run(program, Pass::ShareElements, &|program| share::share(program, shapes));
    run(program, Pass::OutlineAttempts, &|program| attempts::outline(program, shapes));
    run(program, Pass::SplitFunctions, &|program| split::split(program, shapes));
    run(program, Pass::Inlining, &inlining::decide);
}
