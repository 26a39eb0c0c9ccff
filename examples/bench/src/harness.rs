//! Checks that contenders agree, and times them in turn.

use std::fmt::{Debug, Write};
use std::hint::black_box;
use std::time::Instant;

use dfdl_runtime::Parse;

/// A name, and one pass over the input.
pub type Contender<'c> = (&'static str, Box<dyn FnMut() + 'c>);

pub struct Bench {
    pub workload: &'static str,
    /// The least size of a workload's input.
    pub input_bytes: usize,
    pub rounds: usize,
    pub report: String,
}

impl Default for Bench {
    fn default() -> Self {
        Self { workload: "", input_bytes: 20_000_000, rounds: 9, report: String::new() }
    }
}

impl Bench {
    /// Makes values and their data, until there is enough of it.
    pub fn input<T>(
        &self,
        mut make: impl FnMut() -> T,
        write: impl Fn(&T, &mut Vec<u8>),
    ) -> (Vec<T>, Vec<u8>) {
        let (mut values, mut data) = (Vec::new(), Vec::new());
        while data.len() < self.input_bytes {
            let value = make();
            write(&value, &mut data);
            values.push(value);
        }
        (values, data)
    }

    /// Times contenders, of which the first is ours. They take turns, so that noise hits them alike.
    pub fn race(
        &mut self,
        direction: &str,
        records: usize,
        length_bytes: usize,
        mut contenders: Vec<Contender<'_>>,
    ) {
        let mut times = vec![Vec::new(); contenders.len()];
        for _ in 0..self.rounds {
            for ((_, run), times) in contenders.iter_mut().zip(&mut times) {
                let start = Instant::now();
                run();
                times.push(start.elapsed());
            }
        }
        times.iter_mut().for_each(|times| times.sort());
        let medians: Vec<_> =
            times.iter().map(|times| times[times.len() / 2].as_secs_f64()).collect();
        for (index, ((name, _), seconds)) in contenders.iter().zip(&medians).enumerate() {
            let (nanoseconds, rate) =
                (seconds * 1e9 / records as f64, length_bytes as f64 / 1e6 / seconds);
            let ratio = if index > 0 {
                format!("  ours / this {:.2}", medians[0] / seconds)
            } else {
                String::new()
            };
            let workload = self.workload;
            println!(
                "{workload:<14}{direction:<9}{name:<24}{nanoseconds:>9.1} ns {rate:>8.0} MB/s{ratio}"
            );
            let _ = writeln!(
                self.report,
                "{workload}\t{direction}\t{name}\t{nanoseconds:.2}\t{rate:.1}"
            );
        }
    }
}

/// Like `Result::ok`, but it moves the error as `?` does. Dropping it in place would keep the whole
/// result in memory.
#[inline]
pub fn ok<T, E>(result: Result<T, E>) -> Option<T> {
    result.map_err(drop).ok()
}

/// Our parser of one record.
#[inline]
pub fn generated<'a, T: Parse<'a>>(data: &'a [u8]) -> Option<(T, &'a [u8])> {
    ok(T::parse_prefix(data))
}

/// A parser of one record after another. It must give `expected`, once `convert` has been applied.
pub fn parser<'c, T, E: PartialEq + Debug>(
    name: &'static str,
    data: &'c [u8],
    expected: &[E],
    parse: impl Fn(&'c [u8]) -> Option<(T, &'c [u8])> + Copy + 'c,
    convert: impl Fn(T) -> E,
) -> Contender<'c> {
    let mut rest = data;
    for expected in expected {
        let (value, after) = parse(rest).unwrap_or_else(|| panic!("{name} fails on {expected:?}"));
        assert_eq!(&convert(value), expected, "{name} gives another value");
        rest = after;
    }
    assert!(rest.is_empty(), "{name} leaves data over");
    let run = move || {
        let mut rest = black_box(data);
        while !rest.is_empty() {
            let Some((value, after)) = parse(rest) else { unreachable!() };
            black_box(&value);
            rest = after;
        }
    };
    (name, Box::new(run))
}

/// An unparser of one value after another, into a buffer that is reused. It must give `expected`.
pub fn unparser<'c, T>(
    name: &'static str,
    values: &'c [T],
    expected: &[u8],
    unparse: impl Fn(&T, &mut Vec<u8>) + 'c,
) -> Contender<'c> {
    let run = move |out: &mut Vec<u8>| {
        out.clear();
        black_box(values).iter().for_each(|value| unparse(value, out));
        black_box(out);
    };
    let mut out = Vec::new();
    run(&mut out);
    assert!(out == expected, "{name} gives other bytes");
    (name, Box::new(move || run(&mut out)))
}

/// A parser of all the input at once. Freeing what it builds counts too.
pub fn whole<'c, T>(name: &'static str, parse: impl Fn() -> T + 'c) -> Contender<'c> {
    (name, Box::new(move || drop(black_box(parse()))))
}
