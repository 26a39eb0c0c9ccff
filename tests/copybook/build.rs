use dfdl_copybook::{
    ByteOrder, Floats, LengthCounts, LengthWord, Newline, Options, Records, TableRoom, ZonedSigns,
};

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// This does without dfdl-build, which would show on every build the warnings that are tested here.
fn compile(copybook: &str, name: &str, options: Options) -> Outcome {
    let translation =
        dfdl_copybook::translate(format!("copybooks/{copybook}.cpy").as_ref(), &options)?;
    let options = dfdl_codegen::Options::new().infoset(true);
    let generated = dfdl_codegen::generate_from_text(
        translation.schema(),
        translation.schema_path(),
        &options,
    )?;
    assert_eq!(generated.warnings(), []);
    Ok(std::fs::write(format!("{}/{name}.rs", std::env::var("OUT_DIR")?), generated.code())?)
}

fn main() -> Outcome {
    println!("cargo::rerun-if-changed=copybooks");
    let ascii = || Options::new().encoding("ISO-8859-1");
    compile("parcel", "parcel", Options::new().floats(Floats::Hex))?;
    compile("aligned", "aligned", Options::new())?;
    compile("signboard", "japanese", Options::new().encoding("IBM930"))?;

    compile("shelves", "full", ascii().table_room(TableRoom::Full))?;
    compile("shelves", "needed", ascii().table_room(TableRoom::Needed))?;
    let padded = ascii().table_room(TableRoom::Needed).record_bytes(8).trailer_bytes(9);
    compile("shelves", "padded", padded)?;

    let rules = ["FLIGHT:BY-AIR", "FERRY:KIND=F", "OTHER-WAY", "POINTS:IS-HIGH", "PERKS:GRADE=1,"];
    compile("trip", "trip", rules.into_iter().fold(ascii(), Options::branch))?;

    let batch = ascii().branch("OPENING:KIND=O").branch("CLOSING:KIND=C");
    compile("batch", "fixed", batch.clone().header_bytes(2).trailer_bytes(5))?;
    compile("batch", "rdw", batch.clone().records(Records::Rdw))?;
    compile("batch", "bdw", batch.clone().records(Records::Bdw))?;
    compile("batch", "binary_lines", batch.records(Records::Lines))?;
    let other_word = (ascii().records(Records::Rdw).length_word(LengthWord::ZerosThenLength))
        .length_order(ByteOrder::Little)
        .length_counts(LengthCounts::Data);
    compile("batch", "other_word", other_word)?;

    let lines = ascii().records(Records::Lines).newline(Newline::CrLf);
    compile("note", "lines", lines.zoned_signs(ZonedSigns::Ebcdic))
}
