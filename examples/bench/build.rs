use std::env;
use std::path::{Path, PathBuf};

use dfdl_build::{Config, Error};

fn main() -> Result<(), Error> {
    Config::new()
        .root("sample")
        .root("track")
        .root("note")
        .infoset(true)
        .compile("schemas/records.dfdl.xsd")?;

    dfdl_build::compile("schemas/log.dfdl.xsd")?;

    // The public schemas are not part of this project, so their workloads are optional.
    println!("cargo::rustc-check-cfg=cfg(corpus)");
    println!("cargo::rerun-if-env-changed=DFDL_CORPUS");
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus");
    let formats = env::var_os("DFDL_CORPUS").map_or(beside, PathBuf::from).join("formats");
    if !formats.is_dir() {
        return Ok(());
    }
    println!("cargo::rustc-cfg=corpus");
    println!("cargo::rustc-env=FORMATS={}", formats.display());
    let public = |folders: &[&str]| {
        let config = Config::new().tunable("suppressSchemaDefinitionWarnings", "all");
        folders.iter().fold(config, |config, folder| config.search_path(formats.join(folder)))
    };
    if cfg!(feature = "documents") {
        let edifact = "EDIFACT/EDIFACT-SupplyChain-D03B/EDIFACT-SupplyChain-Messages-D.03B.xsd";
        public(&["EDIFACT"]).root("Interchange").name("edifact").compile(formats.join(edifact))?;
        public(&[])
            .tunable("unqualifiedPathStepPolicy", "defaultNamespace")
            .root("ACHFile")
            .name("nacha")
            .compile(formats.join("NACHA/nacha_file.xsd"))?;
    }
    public(&["mil-std-2045"]).compile("schemas/mil_std.dfdl.xsd")?;
    public(&["PCAP", "ethernetIP"]).compile(formats.join("PCAP/com/tresys/pcap/xsd/pcap.dfdl.xsd"))
}
