use dfdl_build::{Config, Error};

fn with_roots(roots: &str) -> Config {
    roots.split(' ').fold(Config::new(), Config::root)
}

fn main() -> Result<(), Error> {
    with_roots("frame line word blank nibbles tally packed marked folded swapped encoded")
        .compile("schemas/messages.dfdl.xsd")?;
    with_roots("log sheet loose strict slots ticks padded nested peeking")
        .infoset(true)
        .compile("schemas/items.dfdl.xsd")?;
    Config::new()
        .serde(true)
        .trace(true)
        .rename("/frame", "Reading")
        .rename("/frame/v", "volts")
        .attribute("/frame/v", r#"#[serde(rename = "U")]"#)
        .attribute("type:/frame/place", "#[derive(Eq, Hash)]")
        .compile("schemas/options.dfdl.xsd")
}
