//! Data laid out by hand from IBM's rules, read and written through generated code.

/// The content of the root as JSON, or the error.
macro_rules! read {
    ($module:ident, $data:expr) => {{
        use dfdl_runtime::{Infoset, Parse};
        let data: &[u8] = &$data[..];
        let json = copybook_tests::$module::File::parse(data).map(|file| file.to_json().unwrap());
        json.map(|json| serde_json::from_str::<serde_json::Value>(&json).unwrap()["file"].take())
            .map_err(|error| format!("{error:#}"))
    }};
}

/// The bytes for the content of the root, or the error.
macro_rules! write {
    ($module:ident, $content:expr) => {{
        use dfdl_runtime::{Infoset, Unparse};
        let json = serde_json::json!({ "file": $content }).to_string();
        let file = copybook_tests::$module::File::from_json(json.as_bytes()).unwrap();
        file.to_bytes().map_err(|error| format!("{error:#}"))
    }};
}

/// Checks that the data has this content, and that the content has these bytes.
macro_rules! assert_both_ways {
    ($module:ident, $data:expr, $content:expr) => {{
        assert_eq!(read!($module, $data), Ok($content));
        assert_eq!(write!($module, $content), Ok($data.to_vec()));
    }};
}

mod branches;
mod fields;
mod framing;
mod tables;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, String>, words: &str) {
    let error = outcome.unwrap_err();
    assert!(error.contains(words), "{error}");
}
