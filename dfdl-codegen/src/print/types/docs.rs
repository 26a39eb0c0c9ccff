//! Doc comments from `xs:documentation`.
//!
//! The text is prose, not Markdown. Whatever Markdown would act on is escaped, so it can make no
//! code block, which would be run as a test, and no link or list for rustdoc or Clippy to fault.

use proc_macro2::TokenStream;
use quote::quote;

/// The doc comment for `text`, or nothing if it is blank.
pub(super) fn comment(text: Option<&str>) -> TokenStream {
    let lines = lines(text.unwrap_or_default());
    quote!(#(#[doc = #lines])*)
}

fn lines(text: &str) -> Vec<String> {
    let (mut lines, mut after_blank) = (Vec::new(), false);
    for line in text.split(['\n', '\r']) {
        let visible = line.replace(|c: char| !c.is_whitespace() && is_invisible(c), "");
        let words: Vec<_> = visible.split_whitespace().collect();
        let Some(first) = words.first() else {
            after_blank = true;
            continue;
        };
        // An item of a list keeps a line of its own by being a paragraph.
        if !lines.is_empty() && (after_blank || is_list_marker(first)) {
            lines.push(String::new());
        }
        lines.push(format!(" {}", escape(&words.join(" "))));
        after_blank = false;
    }
    lines
}

/// Controls, and the marks that change the direction of text, which rustc refuses in comments.
fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{AD}' | '\u{200B}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}')
}

fn is_list_marker(word: &str) -> bool {
    let after_number = word.trim_start_matches(|c: char| c.is_ascii_digit());
    matches!(word, "-" | "+" | "*") || (after_number != word && matches!(after_number, "." | ")"))
}

fn escape(line: &str) -> String {
    let number_bytes = line.len() - line.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let mut escaped = String::new();
    for (offset, c) in line.char_indices() {
        let (before, after) = (&line[..offset], &line[offset + c.len_utf8()..]);
        let is_markup = match c {
            '\\' | '`' | '*' | '~' | '[' | ']' | '<' | '|' | '&' => true,
            '#' | '>' | '-' | '+' | '=' => offset == 0,
            '.' | ')' => offset > 0 && offset == number_bytes,
            ':' => offset == 0 || after.starts_with("//"),
            '_' => !before.ends_with(char::is_alphanumeric),
            _ => false,
        };
        escaped.extend(is_markup.then_some('\\').into_iter().chain([c]));
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indentation_and_fences_make_no_code_block() {
        let text = "\n  Usage:\n\n\n      panic!()\n```\n\tx\r~~~\n";
        assert_eq!(lines(text), [" Usage:", "", " panic!()", r" \`\`\`", " x", r" \~\~\~"]);
    }

    #[test]
    fn markup_is_escaped_and_prose_is_not() {
        assert_eq!(lines("a_b is 1.5 - see <b>[2]"), [r" a_b is 1.5 - see \<b>\[2\]"]);
        assert_eq!(lines("Kinds:\n1. one\n- two"), [" Kinds:", "", r" 1\. one", "", r" \- two"]);
        assert_eq!(lines("a\u{202E}b\0 */"), [r" ab \*/"]);
    }
}
