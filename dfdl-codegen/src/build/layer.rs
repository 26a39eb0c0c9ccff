//! Makes a layer for one use, and sets the variables that it has results for.

use super::function::Builder;
use crate::names::snake_case;
use crate::plan::{Layer, Transform, VariableId};
use crate::primitive::Primitive;
use crate::steps::{Constant, Op, Step, Value, call, if_else, run};

impl Builder<'_, '_> {
    /// A new value that implements `rt::Layer`.
    pub fn new_layer(&mut self, layer: &Layer) -> Value {
        let mut arguments: Vec<_> = layer.arguments.iter().map(|it| self.argument(it)).collect();
        let features = &mut self.module.program.features;
        let op = match &layer.transform {
            Transform::FixedLength => Op::FixedLengthLayer,
            Transform::BoundaryMark => {
                if layer.mark_encoding().is_none_or(|encoding| encoding.is_optional()) {
                    features.insert("encodings");
                }
                Op::BoundaryMarkLayer
            }
            Transform::Base64Mime => Op::Base64Layer,
            Transform::Gzip => {
                features.insert("gzip");
                Op::GzipLayer
            }
            Transform::TwoByteSwap => Op::TwoByteSwapLayer,
            Transform::FourByteSwap => Op::FourByteSwapLayer,
            Transform::LineFoldedImf => Op::ImfFoldingLayer,
            Transform::LineFoldedICalendar => Op::CalendarFoldingLayer,
            Transform::FoldedLine => Op::FoldedLineLayer,
            Transform::Ipv4Checksum => Op::ChecksumLayer,
            Transform::User(path) => {
                arguments.insert(0, Constant::Path(path.clone()).into());
                Op::UserLayer
            }
        };
        run(op, arguments)
    }

    /// Sets the variables from `instance`. When unparsing, they have a value only if `is_known`.
    pub fn layer_results(
        &mut self,
        layer: &Layer,
        instance: &Value,
        is_known: Option<Value>,
    ) -> Vec<Step> {
        let assign = |&id: &VariableId| {
            let variable = &self.plan[id];
            let result = if layer.transform == Transform::Ipv4Checksum {
                instance.clone().then(Op::Checksum)
            } else {
                let method = Constant::Path(snake_case(&variable.name)).into();
                let result = run(Op::UserResult, [instance.clone(), method]);
                match variable.primitive {
                    Primitive::String => result.then(Op::OwnText),
                    Primitive::HexBinary | Primitive::AnyUri => result.then(Op::OwnBytes),
                    _ => result,
                }
            };
            let (op, value) = match is_known.clone() {
                Some(is_known) => {
                    let value =
                        if_else(is_known, result.some().into(), Value::optional(None).into());
                    (Op::AssignVariable, value)
                }
                None => (Op::SetVariable, result),
            };
            call(op, [self.variable(id), value, run(Op::Reads, [])])
        };
        layer.results.iter().map(assign).collect()
    }
}
