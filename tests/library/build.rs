use dfdl_build::{Config, Error};

fn with_roots(roots: &str) -> Config {
    roots.split(' ').fold(Config::new(), Config::root)
}

fn main() -> Result<(), Error> {
    with_roots("frame line word blank nibbles tally packed marked folded swapped encoded")
        .compile("schemas/messages.dfdl.xsd")?;
    with_roots("log sheet loose strict slots ticks padded nested peeking kanji")
        .infoset(true)
        .compile("schemas/items.dfdl.xsd")?;
    Config::new()
        .serde(true)
        .trace(true)
        .rename("/frame", "Reading")
        .rename("/frame/v", "volts")
        .attribute("/frame/v", r#"#[serde(rename = "U")]"#)
        .attribute("type:/frame/place", "#[derive(Eq, Hash)]")
        .compile("schemas/options.dfdl.xsd")?;
    with_roots("sample depth").serde(true).compile("schemas/values.dfdl.xsd")?;
    (with_roots("sample depth").name("idiomatic_values").idiomatic_types(true))
        .compile("schemas/values.dfdl.xsd")?;
    // A module each, since code for a single bit order sets it only once.
    for root in ["high", "low", "mixed", "note"] {
        Config::new().root(root).name(root).compile("schemas/bits.dfdl.xsd")?;
    }
    with_roots("written stored escaped").compile("schemas/conversions.dfdl.xsd")?;
    dfdl_build::compile("schemas/flat.dfdl.xsd")?;
    styles()?;
    routes()
}

/// One schema with the default types and with the idiomatic ones.
fn styles() -> Result<(), Error> {
    let both = with_roots("depot tag names").infoset(true).validation(true).serde(true);
    both.clone().name("depot").compile("schemas/depot.dfdl.xsd")?;
    both.name("idiomatic").idiomatic_types(true).compile("schemas/depot.dfdl.xsd")
}

fn routes() -> Result<(), Error> {
    let both = Config::new().search_path("schemas").serde(true);
    (both.clone().name("route_v1").infoset(true))
        .rename("/route", "Journey")
        .rename("type:point", "Cell")
        .rename("type:/route/leg", "Stage")
        .rename("/route/to", "where")
        .rename("/route/from/x", "column")
        .rename("/route/leg", "stages")
        .rename("/route/leg/w", "Walk")
        .rename("/route/leg/stops", "stop_count")
        .attribute("type:*", "#[derive(PartialEq, Eq, PartialOrd, Ord)]")
        .attribute("/route", r#"#[serde(rename_all = "UPPERCASE")]"#)
        .attribute("type:point", "#[serde(deny_unknown_fields)]")
        .attribute("/route/to/y", r#"#[serde(rename = "row")]"#)
        .attribute("/route/leg/w", r#"#[serde(rename = "on foot")]"#)
        .attribute("/route/leg/stops", r#"#[serde(rename = "halts")]"#)
        .compile("schemas/v1/route.dfdl.xsd")?;
    // The user's derives take the place of those that would be generated.
    (both.name("route_v2"))
        .attribute("type:point", "#[derive(serde::Serialize, serde::Deserialize)]")
        .attribute("/route", "#[derive(serde::Serialize)]")
        .compile("schemas/v2/route.dfdl.xsd")
}
