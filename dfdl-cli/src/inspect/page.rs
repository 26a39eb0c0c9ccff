//! Puts the page together. All that comes from the data or the schema is in one block of JSON.

use std::hash::{BuildHasher, RandomState};

use serde_json::json;

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");

/// They become one script, in this order.
const SCRIPTS: [&str; 8] = [
    include_str!("script/model.js"),
    include_str!("script/words.js"),
    include_str!("script/list.js"),
    include_str!("script/tree.js"),
    include_str!("script/data.js"),
    include_str!("script/details.js"),
    include_str!("script/problems.js"),
    include_str!("script/main.js"),
];

pub struct Page<'p> {
    pub data_name: &'p str,
    pub schema_name: &'p str,
    pub schema_texts: &'p [String],
    /// JSON, from the compiled schema.
    pub model: &'p str,
}

impl Page<'_> {
    pub fn html(&self) -> String {
        let sources = json!({
            "dataName": self.data_name,
            "schemaName": self.schema_name,
            "texts": self.schema_texts,
        });
        let content = format!(r#"{{"sources":{sources},"model":{}}}"#, self.model);
        // The content goes in last, so that nothing in it is taken for a placeholder.
        TEMPLATE
            .replace("{{nonce}}", &nonce())
            .replace("{{style}}", STYLE)
            .replace("{{script}}", &SCRIPTS.join("\n"))
            .replace("{{content}}", &inert(&content))
    }
}

/// The same JSON, with nothing that could end or change the element that holds it. JSON has these
/// characters only in strings, where an escape means the same.
fn inert(json: &str) -> String {
    json.replace('<', "\\u003c").replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029")
}

/// What the page's own script and style show to its policy, and whoever wrote the data cannot know.
fn nonce() -> String {
    let keys = RandomState::new();
    format!("{:016x}{:016x}", keys.hash_one(0), keys.hash_one(1))
}
