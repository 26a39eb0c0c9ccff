fn main() -> Result<(), dfdl_build::Error> {
    dfdl_build::Config::new().infoset(true).validation(true).compile("schemas/values.dfdl.xsd")
}
