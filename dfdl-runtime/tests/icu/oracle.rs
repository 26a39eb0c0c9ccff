//! Runs the program that `oracle.c` builds, whose path is in `ICU_ORACLE`.

use std::io::Write;
use std::process::{Command, Stdio};
use std::{env, thread};

use dfdl_runtime::__internal::Encoding;

/// The nearest converter, for each page that ICU lacks.
const STAND_INS: [(&str, &str); 4] = [
    ("IBM00924", "IBM1047"),
    ("IBM1027", "IBM5123"),
    ("IBM300", "IBM939"),
    ("ISO-8859-16", "ISO-8859-15"),
];

pub fn has_own_converter(page: Encoding) -> bool {
    STAND_INS.iter().all(|(name, _)| *name != page.name())
}

pub fn to_hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

fn from_hex(line: &str) -> Option<Vec<u8>> {
    let digits = line.as_bytes().chunks(2);
    digits.map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok()).collect()
}

pub struct Oracle {
    converter: &'static str,
    /// Whether the page is only what lies between the converter's shift bytes.
    is_inside_run: bool,
}

impl Oracle {
    pub fn for_page(page: Encoding) -> Self {
        let stand_in = STAND_INS.iter().find(|(name, _)| *name == page.name());
        let converter = stand_in.map_or(page.name(), |&(_, converter)| converter);
        Self { converter, is_inside_run: matches!(page, Encoding::DoubleByte(_)) }
    }

    fn ask(&self, mode: &str, questions: &str) -> String {
        let mut command = Command::new(env::var_os("ICU_ORACLE").expect("ICU_ORACLE is set"));
        command.args([self.converter, mode]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        let output = thread::scope(|scope| {
            scope.spawn(move || input.write_all(questions.as_bytes()).unwrap());
            child.wait_with_output().unwrap()
        });
        assert!(output.status.success(), "the oracle failed for {}", self.converter);
        String::from_utf8(output.stdout).unwrap()
    }

    /// ICU's result for each input. Text is in UTF-8.
    pub fn convert(&self, mode: &str, inputs: &[Vec<u8>]) -> Vec<Option<Vec<u8>>> {
        let encloses = self.is_inside_run && mode == "decode";
        let (before, after) = if encloses { ("0E", "0F\n") } else { ("", "\n") };
        let lines = inputs.iter().map(|input| [before, &to_hex(input), after].concat());
        let answers = self.ask(mode, &lines.collect::<String>());
        assert_eq!(answers.lines().count(), inputs.len());
        let results = answers.lines().map(from_hex).zip(inputs);
        let keep_inside = |(result, input): (Option<Vec<u8>>, &Vec<u8>)| match result? {
            result if !self.is_inside_run => Some(result),
            // A shift byte among the two would take the converter out of the run.
            text if encloses => {
                input.iter().all(|byte| !matches!(byte, 0x0E | 0x0F)).then_some(text)
            }
            code => Some(code.strip_prefix(b"\x0E")?.strip_suffix(b"\x0F")?.to_vec()),
        };
        results.map(keep_inside).collect()
    }

    pub fn list_characters(&self) -> Vec<char> {
        let points = self.ask("characters", "");
        let parse = |line| char::from_u32(u32::from_str_radix(line, 16).unwrap()).unwrap();
        points.lines().map(parse).collect()
    }

    pub fn list_aliases(&self) -> Vec<String> {
        self.ask("aliases", "").lines().map(String::from).collect()
    }
}
