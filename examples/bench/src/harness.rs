//! Checks that contenders agree, and times them in turn.

use std::fmt::{Debug, Write as _};
use std::fs::File;
use std::hint::black_box;
use std::io::Write as _;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use dfdl_runtime::Parse;

use crate::memory;

/// A shorter pass is repeated and timed the second time, so that the processor's caches hold what
/// the contender itself left there. In a longer one, filling them takes too small a part to show.
const SHORT_PASS: Duration = Duration::from_millis(250);

/// How much one pass goes over.
#[derive(Clone, Copy)]
pub struct Size {
    pub records: usize,
    pub length_bytes: usize,
}

pub struct Contender<'c> {
    name: &'static str,
    pass: Box<dyn FnMut() + 'c>,
    /// The size of its input, if that is not the race's.
    size: Option<Size>,
}

impl<'c> Contender<'c> {
    pub fn new(name: &'static str, pass: impl FnMut() + 'c) -> Self {
        Self { name, pass: Box::new(pass), size: None }
    }

    /// Says that it has an input of its own, so that it is compared per byte.
    pub fn with_size(self, size: Size) -> Self {
        Self { size: Some(size), ..self }
    }

    fn is_ours(&self) -> bool {
        self.name.starts_with("generated")
    }
}

pub struct Bench {
    pub workload: &'static str,
    /// The least size of a workload's input.
    pub input_bytes: usize,
    pub rounds: usize,
    /// The only direction to time.
    pub direction: Option<String>,
    /// The only contenders to time, unless it is empty.
    pub contenders: Vec<String>,
    /// The pipe that turns the counters of `perf` on and off.
    pub perf_control: Option<File>,
    /// The folder of Daffodil's jars, if it takes part.
    pub daffodil: Option<PathBuf>,
    /// How long Java may compile Daffodil's code before it is timed.
    pub warm_up: Duration,
    /// The `dfdl` command.
    pub command: Option<PathBuf>,
    pub report: String,
}

impl Default for Bench {
    fn default() -> Self {
        Self {
            workload: "",
            input_bytes: 20_000_000,
            rounds: 9,
            direction: None,
            contenders: Vec::new(),
            perf_control: None,
            daffodil: None,
            warm_up: Duration::from_secs(10),
            command: None,
            report: String::new(),
        }
    }
}

/// All that is timed runs inside this function, so that a profiler can be told to count only that.
#[inline(never)]
fn timed_pass(contender: &mut Contender<'_>) -> Duration {
    let start = Instant::now();
    (contender.pass)();
    start.elapsed()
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

    /// Whether the command line asks for this direction.
    pub fn wants_direction(&self, direction: &str) -> bool {
        self.direction.as_ref().is_none_or(|wanted| wanted == direction)
    }

    /// Whether the command line asks for this contender.
    pub fn wants_contender(&self, name: &str) -> bool {
        self.contenders.is_empty() || self.contenders.iter().any(|wanted| wanted == name)
    }

    /// Times contenders, of which ours come first. They take turns, so that noise hits them alike.
    pub fn race(
        &mut self,
        direction: &str,
        records: usize,
        length_bytes: usize,
        mut contenders: Vec<Contender<'_>>,
    ) {
        contenders.retain(|it| self.wants_direction(direction) && self.wants_contender(it.name));
        let mut times = vec![Vec::new(); contenders.len()];
        for _ in 0..self.rounds {
            for (contender, times) in contenders.iter_mut().zip(&mut times) {
                if times.last().is_some_and(|time| *time < SHORT_PASS) {
                    (contender.pass)();
                }
                memory::release_free_pages();
                self.tell_perf("enable\n");
                times.push(timed_pass(contender));
                self.tell_perf("disable\n");
            }
        }
        let (workload, mut our_rates) = (self.workload, Vec::new());
        for (contender, mut times) in contenders.iter().zip(times) {
            times.sort();
            let seconds = times[times.len() / 2].as_secs_f64();
            let size = contender.size.unwrap_or(Size { records, length_bytes });
            let nanoseconds = seconds * 1e9 / size.records as f64;
            let rate = size.length_bytes as f64 / 1e6 / seconds;
            let mut ratios = String::new();
            if contender.is_ours() {
                our_rates.push(rate);
            } else {
                for our_rate in &our_rates {
                    ratios += if ratios.is_empty() { "  ours / this " } else { ", " };
                    let ratio = rate / our_rate;
                    let _ = write!(ratios, "{ratio:.*}", if ratio < 0.1 { 3 } else { 2 });
                }
            }
            let name = contender.name;
            println!(
                "{workload:<14}{direction:<9}{name:<24}{nanoseconds:>9.1} ns {rate:>8.1} MB/s{ratios}"
            );
            let _ = writeln!(
                self.report,
                "{workload}\t{direction}\t{name}\t{nanoseconds:.2}\t{rate:.*}",
                if rate < 10.0 { 3 } else { 1 }
            );
        }
    }

    fn tell_perf(&mut self, command: &str) {
        if let Some(pipe) = &mut self.perf_control {
            pipe.write_all(command.as_bytes()).expect("perf reads its control pipe");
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
    let mut expected = expected.iter();
    let mut check =
        |value| assert_eq!(Some(&convert(value)), expected.next(), "{name} gives another value");
    parse_all(data, parse, Some(&mut check));
    assert!(expected.next().is_none(), "{name} gives too few values");
    Contender::new(name, move || parse_all(data, parse, None))
}

/// Checking and timing share this loop, so that every parser has one caller and is inlined there.
#[inline(never)]
fn parse_all<'c, T>(
    data: &'c [u8],
    parse: impl Fn(&'c [u8]) -> Option<(T, &'c [u8])>,
    mut check: Option<&mut dyn FnMut(T)>,
) {
    let mut rest = black_box(data);
    while !rest.is_empty() {
        let (value, after) = parse(rest).expect("a contender refuses the input");
        black_box(&value);
        if let Some(check) = &mut check {
            check(value);
        }
        rest = after;
    }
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
    Contender::new(name, move || run(&mut out))
}

/// A parser of all the input at once. Freeing what it builds counts too.
pub fn whole<'c, T>(name: &'static str, parse: impl Fn() -> T + 'c) -> Contender<'c> {
    Contender::new(name, move || drop(black_box(parse())))
}
