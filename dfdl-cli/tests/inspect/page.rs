//! Runs `dfdl inspect`, and reads the model back from its page.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub struct Page {
    pub code: i32,
    pub stderr: String,
    /// Empty if no page was written.
    pub html: String,
    pub model: Value,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub kind: String,
    pub depth: u64,
    pub space: usize,
    pub start_bits: u64,
    pub end_bits: u64,
    /// Whether it is a rejected attempt, or is in one.
    pub is_rejected: bool,
    /// The fields that depend on its kind.
    pub rest: Vec<Value>,
}

/// Runs the command on a file in `folder` that holds `input`. `schema` is relative to this crate.
pub fn run(folder: &Path, verb: &str, schema: &str, flags: &str, input: &[u8]) -> Output {
    fs::write(folder.join("input"), input).unwrap();
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("dfdl-cache");
    Command::new(env!("CARGO_BIN_EXE_dfdl"))
        .current_dir(folder)
        .env("DFDL_CACHE_DIR", cache)
        .args([verb, "-q", "--no-optimize"])
        .args([&Path::new(env!("CARGO_MANIFEST_DIR")).join(schema), Path::new("input")])
        .args(flags.split_whitespace())
        .output()
        .unwrap()
}

pub fn inspect(schema: &str, flags: &str, data: impl AsRef<[u8]>) -> Page {
    let (folder, flags) = (TempDir::new().unwrap(), format!("{flags} -o page.html"));
    let output = run(folder.path(), "inspect", schema, &flags, data.as_ref());
    let html = fs::read_to_string(folder.path().join("page.html")).unwrap_or_default();
    let json = html.split_once("application/json\">").and_then(|it| it.1.split_once("</script>"));
    let content = json.map(|it| serde_json::from_str::<Value>(it.0).unwrap());
    let model = content.map_or(Value::Null, |mut content| content["model"].take());
    let mut rejected_depth = None;
    let rows = model["rows"].as_array().into_iter().flatten().map(|row| {
        let (kind, number) =
            (row[0].as_str().unwrap(), |index: usize| row[index].as_u64().unwrap());
        let outer = rejected_depth.filter(|depth| *depth < number(1));
        rejected_depth = outer.or((kind == "rejected").then(|| number(1)));
        Row {
            kind: kind.to_owned(),
            depth: number(1),
            space: number(2) as usize,
            start_bits: number(3),
            end_bits: number(4),
            is_rejected: rejected_depth.is_some(),
            rest: row.as_array().unwrap()[5..].to_vec(),
        }
    });
    let rows = rows.collect();
    let stderr = String::from_utf8(output.stderr).unwrap();
    Page { code: output.status.code().unwrap(), stderr, html, model, rows }
}

impl Page {
    /// A line for each row, indented by its depth.
    pub fn outline(&self) -> String {
        let line = |row: &Row| {
            let text = |index: usize| row.rest.get(index).and_then(Value::as_str).unwrap_or("");
            let words = match row.kind.as_str() {
                "element" => {
                    let site = &self.model["sites"][row.rest[0].to_string()];
                    let hidden = if site["isHidden"] == true { "hidden" } else { "" };
                    [site["name"].as_str().unwrap(), hidden, text(2), text(3)].join(" ")
                }
                "rejected" => format!("rejected {}", text(0)),
                kind => format!("({kind}) {}", text(2).escape_debug()),
            };
            let words: Vec<_> = words.split_whitespace().collect();
            let indent = "  ".repeat(row.depth as usize);
            format!("{indent}{}..{} {}\n", row.start_bits, row.end_bits, words.join(" "))
        };
        self.rows.iter().map(line).collect()
    }

    /// The first byte and the end of the part of a space that is shown.
    pub fn window(&self, space: usize) -> (u64, u64) {
        let space = &self.model["spaces"][space];
        let start = space["start"].as_u64().unwrap();
        (start, start + space["hex"].as_str().unwrap().len() as u64 / 2)
    }

    /// Each bit in the window is in just one row that has a purpose, and that is in its element.
    #[track_caller]
    pub fn assert_covered(&self) {
        assert!(!self.html.is_empty(), "{}", self.stderr);
        let kept = || self.rows.iter().filter(|row| !row.is_rejected);
        let layers = kept().filter(|row| row.kind == "layer");
        for space in layers.map(|row| row.rest[0].as_u64().unwrap() as usize).chain([0]) {
            let (start, end) = self.window(space);
            let mut leaves = kept().filter(|row| row.space == space && row.kind != "element");
            let first = leaves.next().map_or(0..0, |row| row.start_bits..row.end_bits);
            let end_bits = leaves.fold(first.end, |end_bits, row| {
                assert_eq!(row.start_bits, end_bits, "{}", self.outline());
                row.end_bits
            });
            let is_whole = first.start <= 8 * start && 8 * end <= end_bits;
            assert!(is_whole || start == end, "{}", self.outline());
            assert!(end_bits <= 8 * self.model["spaces"][space]["length"].as_u64().unwrap());
        }
        let mut ancestors: Vec<&Row> = Vec::new();
        for row in kept() {
            ancestors.truncate(row.depth as usize);
            let is_inside = ancestors
                .last()
                .filter(|it| it.space == row.space)
                .is_none_or(|it| it.start_bits <= row.start_bits && row.end_bits <= it.end_bits);
            assert!(is_inside && row.kind != "other", "{}", self.outline());
            ancestors.push(row);
        }
    }
}
