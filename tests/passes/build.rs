//! Generates each schema with all passes, and again without each pass that changes its code.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use dfdl_codegen::{Dialect, Generated, Options, Pass, generate_from_text};

const POSITIONS: [&str; 3] = ["infix", "prefix", "postfix"];
const POLICIES: [&str; 4] = ["never", "anyEmpty", "trailingEmpty", "trailingEmptyStrict"];

fn main() {
    println!("cargo::rerun-if-changed=schemas");
    let mut output = Output::default();
    for name in ["binary", "computed", "spelled"] {
        output.add(name, &read(name), &[name], Dialect::Lenient, &Pass::ALL);
    }
    // The others take rustc seconds for each module, so they go without only what they aim at.
    let passes = [Pass::ShareElements, Pass::SplitFunctions];
    output.add("large", &large(), &["large"], Dialect::Lenient, &passes);
    let (separated, roots) = separated();
    for dialect in [Dialect::Lenient, Dialect::Daffodil] {
        let passes = [Pass::AbsentTails, Pass::FirstBytes, Pass::ScanOnce];
        output.add("separated", &separated, &roots, dialect, &passes);
    }
    let Output { modules, cases } = output;
    write("cases", &format!("{modules}pub const CASES: &[Case] = &[\n{cases}];\n"));
}

fn read(name: &str) -> String {
    fs::read_to_string(format!("schemas/{name}.dfdl.xsd")).unwrap()
}

fn write(name: &str, code: &str) {
    let folder = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    fs::write(folder.join(format!("{name}.rs")), code).unwrap();
}

/// Puts what `fill` makes of a schema's part between two comments `repeated` in place of that part.
fn expand(name: &str, fill: impl FnOnce(&str) -> String) -> String {
    let text = read(name);
    let parts: Vec<_> = text.split("<!-- repeated -->").collect();
    [parts[0], &fill(parts[1]), parts[2]].concat()
}

/// A schema that is just over the limits for sharing elements and splitting functions.
fn large() -> String {
    let numbered = |part: &str, number: u32| part.replace("NUMBER", &number.to_string());
    expand("large", |part| (0..50).map(|number| numbered(part, number)).collect())
}

/// A schema with a root for each separator position and suppression policy, and those roots.
fn separated() -> (String, Vec<String>) {
    let pairs = POSITIONS.map(|position| POLICIES.map(|policy| (position, policy))).concat();
    let root = |part: &str, (position, policy): (&str, &str)| {
        part.replace("POSITION", position).replace("POLICY", policy)
    };
    let text = expand("separated", |part| pairs.iter().map(|pair| root(part, *pair)).collect());
    (text, pairs.iter().map(|pair| root("POSITION_POLICY", *pair)).collect())
}

/// The Rust code that lists all that is generated.
#[derive(Default)]
struct Output {
    modules: String,
    cases: String,
}

impl Output {
    /// Adds a case for each root and each of `passes` that changes the code.
    fn add(
        &mut self,
        schema: &str,
        text: &str,
        roots: &[impl AsRef<str>],
        dialect: Dialect,
        passes: &[Pass],
    ) {
        let generate = |skipped: Option<Pass>| {
            let mut options = roots.iter().map(AsRef::as_ref).fold(Options::new(), Options::root);
            options.tunables.dialect = dialect;
            options.skipped_passes.extend(skipped);
            let path = format!("schemas/{schema}.dfdl.xsd");
            generate_from_text(text, Path::new(&path), &options)
                .unwrap_or_else(|error| panic!("{error}"))
        };
        let (optimised, base) = (generate(None), format!("{schema}_{dialect}"));
        self.add_module(&base, &optimised);
        for &pass in passes {
            let plainer = generate(Some(pass));
            if plainer.code() == optimised.code() {
                continue;
            }
            let module = format!("{base}_without_{pass:?}").to_lowercase();
            self.add_module(&module, &plainer);
            for root in optimised.roots() {
                let (name, ty) = (root.name(), root.type_name());
                writeln!(
                    self.cases,
                    "Case {{ schema: {schema:?}, root: {name:?}, dialect: \"{dialect}\", \
                     pass: \"{pass:?}\", with: |data| outcome({base}::{ty}::parse(data)), \
                     without: |data| outcome({module}::{ty}::parse(data)) }},"
                )
                .unwrap();
            }
        }
    }

    fn add_module(&mut self, name: &str, generated: &Generated) {
        write(name, generated.code());
        writeln!(self.modules, "pub mod {name} {{ dfdl_runtime::include_schema!({name:?}); }}")
            .unwrap();
    }
}
