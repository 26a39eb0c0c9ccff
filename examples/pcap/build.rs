fn main() -> Result<(), dfdl_build::Error> {
    dfdl_build::Config::new()
        .root("capture")
        .root("tcp")
        .root("udp")
        // The built-in layer of this name covers 20 bytes, and so leaves no room for options.
        .layer("IPv4Checksum", "crate::checksum::HeaderChecksum -> IPv4Checksum")
        .rename("/capture/packet", "packets")
        .compile("schemas/pcap.dfdl.xsd")
}
