//! The whole of what is generated for the tutorial's schema, for review when it changes.

use std::path::Path;

#[test]
fn report() {
    let schema = Path::new(env!("CARGO_MANIFEST_DIR")).join("schemas/report.dfdl.xsd");
    let generated = dfdl_codegen::generate(&schema, &dfdl_codegen::Options::new()).unwrap();
    assert!(generated.warnings().is_empty());
    insta::assert_snapshot!(generated.code());
}
