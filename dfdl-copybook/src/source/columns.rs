//! The reference format: which characters of each line are code.

use crate::diagnostic::{Diagnostic, Log, Span};
use crate::options::SourceFormat;
use crate::syntax::is_clause_word;

/// The index of column 7, which marks comments and continuations.
const INDICATOR: usize = 6;
/// The last column of code in fixed form. The rest of the card identifies the program.
const MARGIN: usize = 72;
const CARD_COLUMNS: usize = 80;
const TAB_COLUMNS: usize = 8;

/// A character, and its offset in the file.
pub type Placed = (char, usize);

/// The code of a file, without comments and with continued lines joined.
pub fn extract_code(
    text: &str,
    file: usize,
    format: Option<SourceFormat>,
    log: &mut Log,
) -> Vec<Placed> {
    let mut extractor = Extractor {
        file,
        format: format.unwrap_or_else(|| detect_format(text)),
        is_format_stated: format.is_some(),
        code: Vec::new(),
        open_quote: None,
        log,
    };
    for line in split_lines(text) {
        extractor.add_line(&line);
    }
    extractor.code
}

/// Each line, with one character for each column.
fn split_lines(text: &str) -> impl Iterator<Item = Vec<Placed>> {
    let mut start = 0;
    text.split('\n').map(move |line| {
        let mut columns = Vec::new();
        for (index, character) in line.trim_end().char_indices() {
            let width =
                if character == '\t' { TAB_COLUMNS - columns.len() % TAB_COLUMNS } else { 1 };
            let shown = if character.is_whitespace() { ' ' } else { character };
            columns.extend(std::iter::repeat_n((shown, start + index), width));
        }
        start += line.len() + 1;
        columns
    })
}

fn text_of(columns: &[Placed]) -> String {
    columns.iter().map(|(character, _)| character).collect()
}

fn is_level_number(word: &str) -> bool {
    word.len() <= 2 && word.parse::<u8>().is_ok()
}

fn starts_entry(text: &str) -> bool {
    text.split_whitespace().next().is_some_and(is_level_number)
}

/// Source is in fixed form if it has sequence numbers, or no code before column 8.
fn detect_format(text: &str) -> SourceFormat {
    let mut format = SourceFormat::Fixed;
    for line in split_lines(text) {
        if line.len() > INDICATOR && line[..INDICATOR].iter().all(|(c, _)| c.is_ascii_digit()) {
            return SourceFormat::Fixed;
        }
        if has_code_before_column_8(&line) {
            format = SourceFormat::Free;
        }
    }
    format
}

fn has_code_before_column_8(line: &[Placed]) -> bool {
    let text = text_of(line);
    let mut words = text.split_whitespace();
    let Some(first) = words.next() else { return false };
    let indent = text.len() - text.trim_start().len();
    if indent > INDICATOR || first.starts_with(['*', '$']) || first.starts_with(">>") {
        return false;
    }
    let is_statement = first.eq_ignore_ascii_case("COPY")
        || is_level_number(first) && words.next().is_some_and(|next| !is_level_number(next));
    match line.get(INDICATOR).map(|(character, _)| character) {
        None => is_statement || text.ends_with('.'),
        Some('*' | '/') => false,
        Some(' ' | '-') => is_statement,
        Some('D' | 'd') => is_statement || indent == INDICATOR && first.len() > 1,
        Some(_) => true,
    }
}

struct Extractor<'l> {
    file: usize,
    format: SourceFormat,
    is_format_stated: bool,
    code: Vec<Placed>,
    /// The quote of a literal that the last line left open, and that line's unused columns.
    open_quote: Option<(char, usize)>,
    log: &'l mut Log,
}

impl Extractor<'_> {
    fn add_line(&mut self, line: &[Placed]) {
        let text = text_of(line);
        let is_fixed = self.format == SourceFormat::Fixed;
        let after_sequence = text_of(line.get(INDICATOR..).unwrap_or_default());
        let is_directive = |text: &str| {
            let text = text.trim_start().to_ascii_uppercase();
            text.starts_with(">>") || ["$SET", "$IF"].iter().any(|word| text.starts_with(word))
        };
        if is_directive(&text) || is_fixed && is_directive(&after_sequence) {
            self.follow_directive(line);
        } else if is_fixed {
            self.add_fixed_line(line);
        } else if !self.is_comment(&text) {
            self.start_line(line);
        }
    }

    /// A line that starts with `*` is a comment, unless a picture is due, which may start so too.
    fn is_comment(&self, text: &str) -> bool {
        let text = text.trim_start();
        if !text.starts_with('*') {
            return text == "/";
        }
        let recent = text_of(&self.code[self.code.len().saturating_sub(CARD_COLUMNS)..]);
        let mut words =
            recent.split_whitespace().rev().skip_while(|word| word.eq_ignore_ascii_case("IS"));
        let is_picture_due = words.next().is_some_and(|word| {
            word.eq_ignore_ascii_case("PIC") || word.eq_ignore_ascii_case("PICTURE")
        });
        !is_picture_due || text.starts_with("* ") || text.starts_with("*>")
    }

    fn follow_directive(&mut self, line: &[Placed]) {
        let text = text_of(line).to_ascii_uppercase();
        if text.contains("SOURCE") && (text.contains("FREE") || text.contains("FIXED")) {
            self.format =
                if text.contains("FREE") { SourceFormat::Free } else { SourceFormat::Fixed };
        } else {
            let error = Diagnostic::error(self.span(line), "this directive is not supported");
            self.log.push(
                error.help("it may change the layout; apply it to the source, and remove it"),
            );
        }
    }

    fn add_fixed_line(&mut self, line: &[Placed]) {
        let Some(&(indicator, _)) = line.get(INDICATOR) else { return };
        let area = &line[INDICATOR + 1..];
        if matches!(indicator, '*' | '/' | 'D' | 'd') {
            return;
        }
        if text_of(&line[..INDICATOR]).trim_start().starts_with('*') && !self.is_format_stated {
            if indicator != ' ' || !starts_entry(&text_of(area)) {
                return;
            }
            let message = "this line is read as code, since its `*` is not in column 7";
            self.log.push(
                Diagnostic::warning(self.span(line), message)
                    .help("if it is a comment, move the `*` or use --source-format free"),
            );
        }
        match indicator {
            ' ' if self.is_comment(&text_of(area)) => {}
            ' ' => {
                let area = self.cut_at_margin(line);
                self.start_line(area);
            }
            '-' => {
                let area = self.cut_at_margin(line);
                self.continue_line(area);
            }
            _ => {
                let message = format!("column 7 holds `{indicator}`, which is not an indicator");
                let error = Diagnostic::error(self.span(&line[INDICATOR..=INDICATOR]), message);
                self.log
                    .push(error.help("code starts in column 8, unless --source-format is free"));
            }
        }
    }

    /// Columns 8 to 72, and the rest too if the entry plainly goes on there.
    fn cut_at_margin<'c>(&mut self, line: &'c [Placed]) -> &'c [Placed] {
        let (card, beyond) = line.split_at(line.len().min(MARGIN));
        let inside = text_of(&card[INDICATOR + 1..]);
        let whole = text_of(line);
        let last_word = whole.split_whitespace().next_back().unwrap_or_default();
        let is_code = line.len() > CARD_COLUMNS
            || last_word.ends_with(['.', ')'])
            || is_clause_word(last_word);
        // A period in column 72 may be the point of a picture that goes on.
        let is_finished = inside.contains("*>")
            || inside.trim_end().ends_with('.') && (inside.ends_with(' ') || !whole.ends_with('.'));
        if beyond.is_empty() || self.is_format_stated || !is_code || is_finished {
            return &card[INDICATOR + 1..];
        }
        let message = "the text after column 72 is read as code, since the entry goes on there";
        self.log.push(
            Diagnostic::warning(self.span(beyond), message).help(
                "--source-format fixed ignores it, and --source-format free reads every column",
            ),
        );
        &line[INDICATOR + 1..]
    }

    fn start_line(&mut self, area: &[Placed]) {
        if let Some(&(_, offset)) = area.iter().find(|(character, _)| *character != ' ') {
            self.code.push(('\n', offset));
            self.open_quote = None;
            self.append(area, MARGIN.saturating_sub(INDICATOR + 1 + area.len()));
        }
    }

    fn continue_line(&mut self, area: &[Placed]) {
        let Some(start) = area.iter().position(|(character, _)| *character != ' ') else { return };
        let unused_columns = MARGIN.saturating_sub(INDICATOR + 1 + area.len());
        let (first, offset) = area[start];
        match self.open_quote {
            // A continued literal takes in the spaces up to the margin.
            Some((quote, spaces)) if quote == first => {
                self.code.extend(std::iter::repeat_n((' ', offset), spaces));
                self.append(&area[start + 1..], unused_columns);
            }
            Some((quote, _)) => {
                let message = format!("expected {quote} before the rest of the literal");
                self.log.push(Diagnostic::error(self.span(&area[start..=start]), message));
            }
            None => {
                while self.code.pop_if(|(character, _)| *character == ' ').is_some() {}
                self.append(&area[start..], unused_columns);
            }
        }
    }

    /// Adds code up to any `*>` that is not in a literal.
    fn append(&mut self, area: &[Placed], unused_columns: usize) {
        let mut quote = self.open_quote.map(|(quote, _)| quote);
        for (index, &(character, offset)) in area.iter().enumerate() {
            match (quote, character) {
                (None, '*') if matches!(area.get(index + 1), Some(('>', _))) => break,
                (None, '\'' | '"') => quote = Some(character),
                (Some(open), _) if open == character => quote = None,
                _ => {}
            }
            self.code.push((character, offset));
        }
        self.open_quote = quote.map(|quote| (quote, unused_columns));
    }

    fn span(&self, columns: &[Placed]) -> Span {
        let first = columns.iter().position(|(character, _)| *character != ' ').unwrap_or(0);
        span_of(self.file, &columns[first..])
    }
}

pub fn span_of(file: usize, characters: &[Placed]) -> Span {
    let start = characters.first().map_or(0, |(_, offset)| *offset);
    let end = characters.last().map_or(0, |(character, offset)| offset + character.len_utf8());
    Span { file, start, end }
}
