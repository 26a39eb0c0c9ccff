//! The file of the rows that have been set aside.

use std::fmt::Write;
use std::path::Path;

use dfdl_driver::Rejected;
use serde_json::json;

use crate::io::{self, Output};
use crate::status::{Result, Status};

pub struct Rejects<'p> {
    path: &'p Path,
    output: Output<'p>,
    count: u64,
}

impl<'p> Rejects<'p> {
    /// `others` are the input and the output, which it must not replace.
    pub fn create(path: &'p Path, others: [Option<&Path>; 2]) -> Result<Self> {
        let resolved =
            |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let is_other = |other: &Path| {
            resolved(other) == resolved(path) && (other.is_file() || !other.exists())
        };
        let is_standard = path.as_os_str() == "-";
        if others.into_iter().flatten().any(is_other) || is_standard && others[1].is_none() {
            return Err(Status::Usage.because("--rejects needs a file of its own"));
        }
        Ok(Self { path, output: Output::create((!is_standard).then_some(path))?, count: 0 })
    }

    pub fn write(
        &mut self,
        Rejected { number, offset_bytes, path, message, bytes }: Rejected,
    ) -> Result {
        let (path, message) = (json!(path), json!(message));
        let mut line = format!(
            r#"{{"row":{number},"offset":{offset_bytes},"path":{path},"message":{message},"bytes":""#
        );
        bytes.iter().for_each(|byte| _ = write!(line, "{byte:02X}"));
        self.count += 1;
        if self.output.write((line + "\"}\n").as_bytes())?.is_break() {
            return Err(
                Status::System.because(format!("nothing reads {} any more", self.path.display()))
            );
        }
        Ok(())
    }

    /// Completes the file and prints the counts. Tells whether there were any rejects.
    pub fn finish(self, good_rows: Option<u64>) -> Result<bool> {
        let Self { path, output, count } = self;
        output.finish()?;
        let good =
            good_rows.map(|rows| format!("{rows} good row{}, ", if rows == 1 { "" } else { "s" }));
        io::tell(format_args!(
            "{}{count} set aside in {}",
            good.unwrap_or_default(),
            path.display()
        ));
        Ok(count > 0)
    }
}
