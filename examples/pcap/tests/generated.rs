//! The whole of what the build script generates, for review when it changes.

#[test]
fn pcap() {
    insta::assert_snapshot!(include_str!(concat!(env!("OUT_DIR"), "/pcap.rs")));
}
