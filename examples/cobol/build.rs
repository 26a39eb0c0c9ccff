fn main() -> Result<(), dfdl_build::Error> {
    dfdl_build::Config::new()
        .root("ledger")
        .root("account")
        // An element is named for one occurrence, but its field holds them all.
        .rename("/ledger/account", "accounts")
        .rename("/account/monthlyTotal", "monthly_totals")
        .compile("schemas/ledger.dfdl.xsd")
}
