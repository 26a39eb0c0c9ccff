//! One schema, the inputs to try on it, and what Daffodil made of them.

use dfdl_conformance::Result;
use dfdl_driver::{Direction, Request};

use crate::oracle::{Answer, Connection, Subject};

/// What was varied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Corpus,
    /// An enumerated property of a component.
    Property,
    /// One of the default format.
    Default,
    Omitted,
    Bounds,
    Data,
    Random,
}

impl Kind {
    pub const ALL: [Self; 7] = [
        Self::Corpus,
        Self::Property,
        Self::Default,
        Self::Omitted,
        Self::Bounds,
        Self::Data,
        Self::Random,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Corpus => "corpus",
            Self::Property => "property",
            Self::Default => "default",
            Self::Omitted => "omitted",
            Self::Bounds => "bounds",
            Self::Data => "data",
            Self::Random => "random",
        }
    }
}

/// What stands between the parts of an id: the case, the change to its schema, and the input.
pub const JOINT: &str = " ~ ";

/// An input, with Daffodil's results. It makes one comparison.
pub struct Input {
    pub id: String,
    pub kind: Kind,
    pub request: Request,
    pub answer: Answer,
    /// If Daffodil parsed the input: the unparse of its infoset, and its answer to that.
    pub echo: Option<(Request, Answer)>,
}

pub struct Trial {
    pub subject: Subject,
    /// The change to the schema, without its place. Empty if there is none.
    pub change: String,
    /// Daffodil's verdict on the schema.
    pub compilation: Answer,
    pub inputs: Vec<Input>,
}

impl Trial {
    pub fn new(daffodil: &mut Connection<'_>, subject: Subject, change: String) -> Result<Self> {
        let compilation = daffodil.compile(&subject)?;
        Ok(Self { subject, change, compilation, inputs: Vec::new() })
    }

    /// Asks Daffodil about an input, and gives its output if it accepted it.
    pub fn add(
        &mut self,
        daffodil: &mut Connection<'_>,
        id: String,
        kind: Kind,
        request: Request,
    ) -> Result<Option<Vec<u8>>> {
        let answer = match self.compilation.is_accepted() {
            true => daffodil.convert(&self.subject, &request)?,
            false => self.compilation.clone(),
        };
        let output = answer.is_accepted().then(|| answer.output.clone());
        let mut echo = None;
        if let (Direction::Parse, Some(infoset)) = (request.direction, &output) {
            let unparse = follow(&request, infoset.clone());
            let answer = daffodil.convert(&self.subject, &unparse)?;
            echo = Some((unparse, answer));
        }
        self.inputs.push(Input { id, kind, request, answer, echo });
        Ok(output)
    }

    /// Like `add`, but passes over an input that would only repeat a comparison: one that is there
    /// already, or any after the first if Daffodil refuses the schema.
    pub fn add_new(
        &mut self,
        daffodil: &mut Connection<'_>,
        id: String,
        kind: Kind,
        request: Request,
    ) -> Result<Option<Vec<u8>>> {
        let is_same = |other: &Request| {
            (other.direction, &other.input, &other.variables)
                == (request.direction, &request.input, &request.variables)
        };
        let repeats = |input: &Input| {
            !self.compilation.is_accepted()
                || is_same(&input.request)
                || input.echo.as_ref().is_some_and(|(unparse, _)| is_same(unparse))
        };
        if self.inputs.iter().any(repeats) {
            Ok(None)
        } else {
            self.add(daffodil, id, kind, request)
        }
    }
}

/// The request that converts the output of `request` back.
pub fn follow(request: &Request, output: Vec<u8>) -> Request {
    let direction = match request.direction {
        Direction::Parse => Direction::Unparse,
        Direction::Unparse => Direction::Parse,
    };
    Request { direction, input: output, variables: request.variables.clone(), ..Request::default() }
}
