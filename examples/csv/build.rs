fn main() -> Result<(), dfdl_build::Error> {
    // An element is named for one occurrence, but its field holds them all.
    dfdl_build::Config::new()
        .rename("/table/header/name", "names")
        .rename("/table/record", "records")
        .rename("/table/record/field", "fields")
        .compile("schemas/csv.dfdl.xsd")
}
