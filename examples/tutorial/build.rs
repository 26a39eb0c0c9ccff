fn main() -> Result<(), dfdl_build::Error> {
    dfdl_build::Config::new().table("/orders/batch/line").compile("schemas/orders.dfdl.xsd")?;
    dfdl_build::Config::new().infoset(true).validation(true).compile("schemas/report.dfdl.xsd")
}
