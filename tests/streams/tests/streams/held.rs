//! What keeps an array in memory is named, and the limits on what is held are errors.

use std::path::Path;

use dfdl_codegen::generate_from_text;
use dfdl_runtime::{ErrorKind, Options, Rows};
use stream_tests::shapes::{LineRows, LineRows2};

const SHAPES: &str = include_str!("../../schemas/shapes.dfdl.xsd");

/// Generates a root of our schema, with one thing in that replaced.
fn generate(root: &str, [from, to]: [&str; 2], rows: Option<&str>) -> Result<Vec<String>, String> {
    assert!(SHAPES.contains(from));
    let mut options = dfdl_codegen::Options::new().root(root);
    options.rows.extend(rows.map(String::from));
    options.streaming = true;
    let generated = generate_from_text(&SHAPES.replace(from, to), Path::new("s.xsd"), &options);
    generated.map(|it| it.held_arrays().into()).map_err(|error| error.to_string())
}

#[test]
fn none_of_our_shapes_is_held() {
    for subject in stream_tests::SUBJECTS.iter().filter(|it| it.infosets.is_empty()) {
        let held = generate(subject.name, ["", ""], None).unwrap();
        assert_eq!(held, [""; 0], "{}", subject.name);
    }
}

#[test]
fn an_arbitrary_index_holds_its_array() {
    let edit = ["../few[fn:count(../few)]", "../few[2]"];
    let held = generate("loose", edit, None).unwrap();
    let expected = "parsing holds all of `/loose/few` in memory, because `few` is indexed by";
    assert!(held[0].starts_with("s.xsd:") && held[0].contains(expected), "{held:?}");
    let error = generate("loose", edit, Some("/loose/few")).unwrap_err();
    assert!(error.contains(expected), "{error}");
}

#[test]
fn a_path_that_is_no_array_is_an_error() {
    for path in ["/nested/title", "/nested/bunch", "nested"] {
        let error = generate("nested", ["", ""], Some(path)).unwrap_err();
        assert!(error.contains(path), "{error}");
    }
}

#[test]
fn taking_back_delivered_rows_names_the_limit() {
    let data = "a,1;".repeat(100_000) + "=1;z";
    let count = |options: &Options| {
        let mut count = 0;
        let visit = |_: <LineRows2 as Rows>::Event<'_>| {
            count += 1;
            Ok::<_, dfdl_runtime::Error>(())
        };
        LineRows2::read_with(data.as_bytes(), options).for_each(visit).map(|_| count)
    };
    assert_eq!(count(&Options::new()).unwrap(), 1, "the other branch has no such rows");
    let error = count(&Options::new().max_held_bytes(1000)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("max_held_bytes"), "{error}");
}

#[test]
fn a_row_longer_than_the_buffer_names_the_limit() {
    let (options, mut data) = (Options::new().max_buffer_bytes(200_000), Vec::new());
    let root = stream_tests::shapes::Zipped { line: Vec::new(), end: 1 };
    let mut writer = LineRows::write(root, &mut data);
    let name = "n".repeat(3_000_000).into();
    writer.write(stream_tests::shapes::Pair { name, amount: 1 }).unwrap();
    writer.finish().unwrap();
    let options = options.max_held_bytes(1000);
    let read =
        LineRows::read_with(&data[..], &options).for_each(|_| Ok::<_, dfdl_runtime::Error>(()));
    let error = read.unwrap_err();
    assert!(error.to_string().contains("max_buffer_bytes, 200000"), "{error}");
}
