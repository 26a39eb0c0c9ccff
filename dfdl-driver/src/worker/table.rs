//! Writes a table. Rows are encoded on any thread, and the chunks that result are written in order.

use dfdl_runtime::__internal::table::{self, Column, Layout, TableOptions};

#[cfg(feature = "arrow")]
use crate::arrow;
use crate::call::{Table, TableFormat};
use crate::channel::{Outcome, Output, refused};

pub fn options(table: &Table) -> TableOptions {
    let options = table.kept.iter().fold(TableOptions::new(), TableOptions::keep);
    table.columns.iter().fold(options, TableOptions::column)
}

/// Some rows, ready to be written.
pub enum Chunk {
    Text(String),
    #[cfg(feature = "arrow")]
    Arrow(arrow::Chunk),
}

/// Makes chunks of rows. A clone starts with none.
#[derive(Clone)]
pub enum Encoder {
    Csv {
        escapes_formulas: bool,
    },
    JsonLines,
    #[cfg(feature = "arrow")]
    Arrow(arrow::Encoder),
}

impl Encoder {
    /// Whether rows are best given as soon as they are parsed.
    pub fn is_prompt(&self) -> bool {
        matches!(self, Self::Csv { .. } | Self::JsonLines)
    }

    /// Takes some rows, and gives a chunk if one is complete.
    pub fn add(&mut self, columns: Vec<Column>) -> Outcome<Option<Chunk>> {
        let mut text = String::new();
        match self {
            Self::Csv { escapes_formulas } => {
                table::write_csv(&columns, *escapes_formulas, &mut text)
            }
            Self::JsonLines => table::write_json_lines(&columns, &mut text),
            #[cfg(feature = "arrow")]
            Self::Arrow(encoder) => return Ok(encoder.add(columns)?.map(Chunk::Arrow)),
        }
        Ok(Some(Chunk::Text(text)))
    }

    /// The chunk of the rows that are in none yet.
    pub fn flush(&mut self) -> Outcome<Option<Chunk>> {
        match self {
            #[cfg(feature = "arrow")]
            Self::Arrow(encoder) => Ok(encoder.flush()?.map(Chunk::Arrow)),
            _ => Ok(None),
        }
    }
}

pub struct Writer {
    pub encoder: Encoder,
    #[cfg(feature = "arrow")]
    arrow: Option<arrow::Writer>,
}

impl Writer {
    /// Writes what comes before the rows.
    pub fn new(table: &Table, layout: &Layout) -> Outcome<Self> {
        let encoder = match table.format {
            TableFormat::Csv => {
                let (columns, mut header) = (layout.columns(), String::new());
                table::check_csv(&columns).map_err(|error| refused(error.message()))?;
                table::write_csv_header(&columns, &mut header);
                Output.gather(header.as_bytes());
                Encoder::Csv { escapes_formulas: table.escapes_formulas }
            }
            TableFormat::JsonLines => Encoder::JsonLines,
            #[cfg(feature = "arrow")]
            format => {
                let (writer, encoder) = arrow::Writer::new(format, layout)?;
                return Ok(Self { encoder: Encoder::Arrow(encoder), arrow: Some(writer) });
            }
            #[cfg(not(feature = "arrow"))]
            _ => {
                return Err(refused(
                    "this parser was saved with --no-arrow; save it again without",
                ));
            }
        };
        Ok(Self {
            encoder,
            #[cfg(feature = "arrow")]
            arrow: None,
        })
    }

    pub fn write(&mut self, chunk: Chunk) -> Outcome {
        match chunk {
            Chunk::Text(text) => Output.gather(text.as_bytes()),
            #[cfg(feature = "arrow")]
            Chunk::Arrow(chunk) => self.arrow.as_mut().map_or(Ok(()), |it| it.write(chunk))?,
        }
        Ok(())
    }

    pub fn finish(self) -> Outcome {
        #[cfg(feature = "arrow")]
        self.arrow.map_or(Ok(()), arrow::Writer::finish)?;
        Ok(())
    }
}
