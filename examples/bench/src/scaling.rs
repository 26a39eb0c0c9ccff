//! The time for each record, at one size of input and at ten times that.

use dfdl_runtime::Parse;

use crate::harness::{Bench, whole};
use crate::random::Random;

mod log {
    dfdl_runtime::include_schema!("log");
}

pub fn run(bench: &mut Bench) {
    let (mut random, mut data, mut ends) = (Random::new(), Vec::new(), Vec::new());
    while data.len() < bench.input_bytes {
        let value =
            if random.chance(50) { random.bits(40).to_string() } else { random.word(3, 12) + "X" };
        data.extend(format!("{}={value}\n", random.word(1, 6)).bytes());
        ends.push(data.len());
    }
    for (name, records) in [("generated-tenth", ends.len() / 10), ("generated", ends.len())] {
        let data = &data[..ends[records - 1]];
        assert_eq!(log::Log::parse(data).unwrap().line.len(), records);
        bench.race(
            "parse",
            records,
            data.len(),
            vec![whole(name, || log::Log::parse(data).unwrap())],
        );
    }
}
