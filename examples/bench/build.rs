use std::env;
use std::path::{Path, PathBuf};

use dfdl_build::{Config, Error};

/// A public schema, which is used where it is.
struct Public<'a> {
    name: &'a str,
    path: PathBuf,
    root: &'a str,
    /// The search paths, in the corpus's folder of formats.
    folders: &'a [&'a str],
    tunable: Option<(&'a str, &'a str)>,
}

impl Public<'_> {
    /// Generates its code, and puts the arguments of `dfdl` for it in the variable `SCHEMA_<name>`.
    fn compile(&self, formats: &Path) -> Result<(), Error> {
        let mut config = Config::new().tunable("suppressSchemaDefinitionWarnings", "all");
        let mut arguments = format!("-s\t{}\t-r\t{}", self.path.display(), self.root);
        for folder in self.folders {
            config = config.search_path(formats.join(folder));
            arguments += &format!("\t--search-path\t{}", formats.join(folder).display());
        }
        if let Some((name, value)) = self.tunable {
            config = config.tunable(name, value);
            arguments += &format!("\t-T\t{name}={value}");
        }
        println!("cargo::rustc-env=SCHEMA_{}={arguments}", self.name);
        config.root(self.root).name(self.name).compile(&self.path)
    }
}

fn main() -> Result<(), Error> {
    Config::new()
        .root("sample")
        .root("track")
        .root("note")
        .infoset(true)
        .serde(true)
        .compile("schemas/records.dfdl.xsd")?;

    dfdl_build::compile("schemas/log.dfdl.xsd")?;
    dfdl_build::compile("schemas/marker.dfdl.xsd")?;
    Config::new().table("/sales/sale").compile("schemas/sales.dfdl.xsd")?;
    Config::new().table("/ledger/account").compile("../cobol/schemas/ledger.dfdl.xsd")?;

    // The public schemas are not part of this project, so their workloads are optional.
    println!(
        "cargo::rustc-check-cfg=cfg(corpus, documents, edifact, hl7, iso8583, nacha, syslog, x12)"
    );
    println!("cargo::rerun-if-env-changed=DFDL_CORPUS");
    println!("cargo::rerun-if-env-changed=DFDL_SAMPLES");
    let home = Path::new(env!("CARGO_MANIFEST_DIR"));
    let corpus =
        env::var_os("DFDL_CORPUS").map_or(home.join("../../../shared/corpus"), PathBuf::from);
    let samples = env::var_os("DFDL_SAMPLES").map_or(corpus.join("../samples"), PathBuf::from);
    let Ok(formats) = corpus.join("formats").canonicalize() else { return Ok(()) };
    println!("cargo::rustc-cfg=corpus");

    let public = |name, path, root, folders| Public { name, path, root, folders, tunable: None };
    let mil_std = home.join("schemas/mil_std.dfdl.xsd");
    public("mil_std", mil_std, "header", &["mil-std-2045"]).compile(&formats)?;
    let pcap = formats.join("PCAP/com/tresys/pcap/xsd/pcap.dfdl.xsd");
    public("pcap", pcap, "PCAP", &["PCAP", "ethernetIP"]).compile(&formats)?;

    let edifact = "EDIFACT/EDIFACT-SupplyChain-D03B/EDIFACT-SupplyChain-Messages-D.03B.xsd";
    let syslog = "Syslog/com/owlcyberdefense/syslog/xsd/syslog.dfdl.xsd";
    let documents = [
        public("edifact", formats.join(edifact), "Interchange", &["EDIFACT"]),
        public("hl7", samples.join("hl7/GenericHL7.xsd"), "HL7", &[]),
        public("iso8583", formats.join("ISO8583/1987/ISO8583_1987.xsd"), "ISO8583_1987", &[]),
        Public {
            tunable: Some(("unqualifiedPathStepPolicy", "defaultNamespace")),
            ..public("nacha", formats.join("NACHA/nacha_file.xsd"), "ACHFile", &[])
        },
        public("syslog", formats.join(syslog), "Syslog", &["Syslog"]),
        public("x12", samples.join("x12/X12-837P.dfdl.xsd"), "X12_837P", &[]),
    ];
    for schema in documents {
        if env::var_os(format!("CARGO_FEATURE_{}", schema.name.to_uppercase())).is_none() {
            continue;
        }
        if schema.path.is_file() {
            println!("cargo::rustc-cfg=documents");
            println!("cargo::rustc-cfg={}", schema.name);
            schema.compile(&formats)?;
        } else {
            println!("cargo::warning={} is left out: no {}", schema.name, schema.path.display());
        }
    }
    Ok(())
}
