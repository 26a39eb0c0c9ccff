//! Generates our own schemas and random ones, with every array that can be long taken in batches.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use dfdl_codegen::{Generated, Options, generate_from_text};
use dfdl_random::term::{Events, Term, to_xml};
use dfdl_random::{Dice, tame, wild};

/// How many random schemas of each kind, or a range of seeds such as `100..160`.
const SEEDS: &str = "DFDL_STREAM_SEEDS";

const ROWS: [&str; 8] = [
    "/nested/batch/entry",
    "/counted/item",
    "/sheet/row",
    "/packets/packet",
    "/zipped/line",
    "/chosen/long/line",
    "/slots/slot",
    "/words/word",
];

fn main() {
    println!("cargo::rerun-if-changed=schemas");
    println!("cargo::rerun-if-env-changed={SEEDS}");
    let mut options = Options::new().infoset(true).validation(true);
    (options.streaming, options.any_table) = (true, true);
    let mut output = Output::default();

    let (path, mut own) = (Path::new("schemas/shapes.dfdl.xsd"), options.clone());
    let text = fs::read_to_string(path).unwrap();
    for root in text.split("\n  <xs:element name=\"").skip(1) {
        own = own.root(root.split('"').next().unwrap());
    }
    let generate = |options| generate_from_text(&text, path, &options);
    let generated = generate(ROWS.into_iter().fold(own, Options::table));
    output.add("shapes", &generated.unwrap_or_else(|error| panic!("{error}")), &[]);
    let named = Options::new().root("nested").table(ROWS[0]).idiomatic_types(true);
    output.add_module("idiomatic", &generate(named).unwrap());

    let seeds = env::var(SEEDS).unwrap_or("0..12".into());
    let (first, end) = seeds.split_once("..").expect("a range of seeds");
    for seed in first.parse::<u64>().unwrap()..end.parse().unwrap() {
        // Most wild schemas are refused, and some of either kind have no array.
        let dice = &mut Dice(seed);
        let (generated, root) = std::iter::repeat_with(|| {
            let mut root = tame::root(dice);
            if seed % 2 == 1 {
                wild::change(&mut root, dice);
            }
            let has_array = lengthen(&mut root);
            let generated = has_array.then(|| generate_from_text(&root.schema(), path, &options));
            Some((generated?.ok()?, root))
        })
        .find_map(|found| found)
        .unwrap();
        let infosets = [(); 6].map(|()| {
            let mut events = Events::new();
            root.sample(dice, &mut events);
            to_xml(&events)
        });
        write(&format!("seed_{seed}.xsd"), &root.schema());
        output.add(&format!("seed_{seed}"), &generated, &infosets);
    }
    let Output { modules, subjects } = output;
    write("subjects.rs", &format!("{modules}pub const SUBJECTS: &[Subject] = &[\n{subjects}];\n"));
}

/// Takes the bound off each array that has a choice of lengths, and tells whether there is one.
fn lengthen(term: &mut Term) -> bool {
    let is_array = term.occurs.0 < term.occurs.1 && term.attributes.contains_key("maxOccurs");
    if is_array {
        term.occurs.1 = 4;
        term.set("maxOccurs=unbounded");
    }
    // The content of a named type must be the same wherever that is used.
    term.children().iter_mut().map(lengthen).filter(|&found| found).count() > 0 || is_array
}

fn write(name: &str, text: &str) {
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap()).join(name), text).unwrap();
}

/// The Rust code that lists all that is generated.
#[derive(Default)]
struct Output {
    modules: String,
    subjects: String,
}

impl Output {
    fn add(&mut self, module: &str, generated: &Generated, infosets: &[String]) {
        self.add_module(module, generated);
        for root in generated.roots() {
            let name = if infosets.is_empty() { root.name() } else { module };
            let ty = root.type_name();
            writeln!(self.subjects, "subject!({name:?}, {module}::{ty}, &{infosets:?}),").unwrap();
        }
    }

    fn add_module(&mut self, name: &str, generated: &Generated) {
        write(&format!("{name}.rs"), generated.code());
        writeln!(self.modules, "pub mod {name} {{ dfdl_runtime::include_schema!({name:?}); }}")
            .unwrap();
    }
}
