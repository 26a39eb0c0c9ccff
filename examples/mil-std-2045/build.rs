fn main() -> Result<(), dfdl_build::Error> {
    // An element is named for one occurrence, but its field holds them all.
    dfdl_build::Config::new()
        .rename("/header/recipient", "recipients")
        .rename("/header/informationAddressee", "information_addressees")
        .rename("/header/message", "messages")
        .rename("/header/message/releaseMarking", "release_markings")
        .rename("/header/message/reference", "references")
        .rename("/header/message/security/keyTokens/token", "tokens")
        .compile("schemas/header.dfdl.xsd")
}
