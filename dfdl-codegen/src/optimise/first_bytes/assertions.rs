//! What an assert or a discriminator says of the data that is read for it.

use dfdl_runtime::__internal::Start;
use dfdl_runtime::__internal::regex::Op as Instruction;

use super::Opening;
use crate::expr::operator::{Comparison, Logic};
use crate::expr::tree::Kind;
use crate::expr::Expr;
use crate::plan::Check;
use crate::steps::{Constant, Local, Op, Step, Value};

/// The condition of a step that is a test with a constant message.
pub(super) fn failing_condition(step: &Step) -> Option<&Value> {
    let Step::Do(Value::If(condition, arms)) = step else { return None };
    let [Step::Fail(fault)] = &arms[0].steps[..] else { return None };
    matches!(fault.as_run(), Some((Op::AssertionFailed, _))).then_some(condition)
}

/// The encoding of text that is read just as the data starts.
pub(super) fn read_encoding(read: &Value) -> Option<&Value> {
    let keeps_start = |padding: &Value| matches!(padding.as_constant(), Some(Constant::Padding(it)) if !it.left);
    match read.as_run()? {
        (Op::ReadText | Op::ReadExactText, [Value::Number(_), charset]) => Some(charset),
        (Op::Trim, [padding, read]) if keeps_start(padding) => read_encoding(read),
        (Op::ScanText, [_, _, charset, padding, escape]) if keeps_start(padding) && *escape == Value::optional(None) => {
            Some(charset)
        }
        _ => None,
    }
}

/// The starts of the only values of `text` for which `fails` is false.
pub(super) fn accepted_texts(fails: &Value, text: Local) -> Option<Vec<Start>> {
    let Value::Evaluate(evaluation) = fails else { return None };
    let [operand] = &evaluation.operands[..] else { return None };
    let texts = match (evaluation.expr.kind(), operand) {
        (Kind::Not(inner), Value::Meets(place, _, constraints)) if **place == text.into() && !constraints.has_pattern() => {
            inner.as_operand()?;
            constraints.rules.iter().find_map(|rule| match &rule.check {
                Check::Enumeration(values) => values.iter().map(|it| it.as_str()).collect(),
                Check::Fixed(value) => Some(vec![value.as_str()?]),
                _ => None,
            })?
        }
        _ if *operand != Value::from(text).then(Op::AsBorrowed) => return None,
        (Kind::Logic(Logic::And, terms), _) => terms.iter().map(excluded_text).collect::<Option<_>>()?,
        _ => vec![excluded_text(&evaluation.expr)?],
    };
    texts.into_iter().map(|text: &str| Start::of(text.as_bytes(), false).filter(|_| text.is_ascii())).collect()
}

/// `'text'` in `operand ne 'text'`.
fn excluded_text(test: &Expr) -> Option<&str> {
    let Kind::Compare(Comparison::Ne, [left, right]) = test.kind() else { return None };
    left.as_operand().and(right.as_str())
}

/// The start of the pattern that `condition` says is not there.
pub(super) fn failed_pattern(condition: &Value) -> Option<Opening> {
    let (Op::Not, [test]) = condition.as_run()? else { return None };
    let (Op::LookingAt, [pattern, charset, _]) = test.as_run()? else { return None };
    let (Constant::Regex(program), Constant::Charset(charset)) =
        (pattern.as_constant()?, charset.as_constant()?)
    else {
        return None;
    };
    let bytes = program.ops.iter().map_while(|instruction| match *instruction {
        Instruction::Char(c) if c.is_ascii() => Some(c as u8),
        _ => None,
    });
    let is_plain = charset.is_ascii_compatible() && program.scan.is_none();
    let start = Start::of(&bytes.collect::<Vec<_>>(), false).filter(|_| is_plain)?;
    Some(Opening::requiring(vec![start]))
}
