//! Tables in Arrow's IPC formats and in Parquet.

use std::fmt::Display;
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_ipc::writer::{FileWriter, StreamWriter};
use arrow_schema::SchemaRef;
use dfdl_runtime::__internal::table::{Column, Layout, arrow_schema, record_batch};
use parquet::arrow::arrow_writer::{
    ArrowColumnChunk, ArrowColumnWriter, ArrowRowGroupWriterFactory, ArrowWriter, compute_leaves,
};
use parquet::basic::Compression;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;

use crate::call::{ProblemKind, Report, TableFormat};
use crate::channel::{Outcome, Output, bare_report};
use crate::placeless;

/// A row group ends once it takes this much memory, or has this many rows.
const GROUP_BYTES: usize = 48 << 20;
const GROUP_ROWS: usize = 1 << 20;

/// A column with more distinct values than fit in this is written plainly, which is quicker.
const DICTIONARY_BYTES: usize = 64 << 10;

fn unwritable(error: impl Display) -> Box<Report> {
    bare_report(placeless(ProblemKind::Io, format!("cannot write the table: {error}"))).into()
}

pub enum Chunk {
    Batch(RecordBatch),
    RowGroup(Vec<ArrowColumnChunk>),
}

pub struct Encoder {
    schema: SchemaRef,
    /// Only Parquet has row groups.
    groups: Option<Arc<ArrowRowGroupWriterFactory>>,
    leaves: Vec<ArrowColumnWriter>,
    rows: usize,
}

impl Clone for Encoder {
    fn clone(&self) -> Self {
        Self {
            schema: self.schema.clone(),
            groups: self.groups.clone(),
            leaves: Vec::new(),
            rows: 0,
        }
    }
}

impl Encoder {
    pub fn add(&mut self, columns: Vec<Column>) -> Outcome<Option<Chunk>> {
        let batch = record_batch(&self.schema, columns).map_err(unwritable)?;
        let Some(groups) = &self.groups else { return Ok(Some(Chunk::Batch(batch))) };
        if self.leaves.is_empty() {
            // The number of the group matters only to encryption.
            self.leaves = groups.create_column_writers(0).map_err(unwritable)?;
        }
        let mut writers = self.leaves.iter_mut();
        for (field, array) in self.schema.fields().iter().zip(batch.columns()) {
            for (leaf, writer) in
                compute_leaves(field, array).map_err(unwritable)?.iter().zip(&mut writers)
            {
                writer.write(leaf).map_err(unwritable)?;
            }
        }
        // Each column has a cost of its own, which must not make a wide table's groups tiny.
        let size_bytes: usize =
            self.leaves.iter().map(ArrowColumnWriter::get_estimated_total_bytes).sum();
        self.rows += batch.num_rows();
        if size_bytes >= GROUP_BYTES || self.rows >= GROUP_ROWS { self.flush() } else { Ok(None) }
    }

    pub fn flush(&mut self) -> Outcome<Option<Chunk>> {
        self.rows = 0;
        let chunks: Result<Vec<_>, _> =
            self.leaves.drain(..).map(ArrowColumnWriter::close).collect();
        Ok(Some(chunks.map_err(unwritable)?).filter(|it| !it.is_empty()).map(Chunk::RowGroup))
    }
}

pub enum Writer {
    File(FileWriter<Output>),
    Stream(StreamWriter<Output>),
    Parquet(SerializedFileWriter<Output>),
}

impl Writer {
    pub fn new(format: TableFormat, layout: &Layout) -> Outcome<(Self, Encoder)> {
        let (schema, mut groups) = (arrow_schema(layout), None);
        let writer = match format {
            TableFormat::Parquet => {
                let properties = WriterProperties::builder()
                    .set_compression(Compression::SNAPPY)
                    .set_dictionary_page_size_limit(DICTIONARY_BYTES)
                    // The index of pages would be held until the end of the file.
                    .set_statistics_enabled(EnabledStatistics::Chunk)
                    .set_offset_index_disabled(true);
                let writer = ArrowWriter::try_new(Output, schema.clone(), Some(properties.build()));
                let (writer, factory) =
                    writer.and_then(ArrowWriter::into_serialized_writer).map_err(unwritable)?;
                groups = Some(Arc::new(factory));
                Self::Parquet(writer)
            }
            TableFormat::Arrow => {
                Self::File(FileWriter::try_new(Output, &schema).map_err(unwritable)?)
            }
            _ => Self::Stream(StreamWriter::try_new(Output, &schema).map_err(unwritable)?),
        };
        Ok((writer, Encoder { schema, groups, leaves: Vec::new(), rows: 0 }))
    }

    pub fn write(&mut self, chunk: Chunk) -> Outcome {
        match (self, chunk) {
            (Self::File(writer), Chunk::Batch(batch)) => writer.write(&batch).map_err(unwritable),
            (Self::Stream(writer), Chunk::Batch(batch)) => writer.write(&batch).map_err(unwritable),
            (Self::Parquet(writer), Chunk::RowGroup(columns)) => {
                let mut group = writer.next_row_group().map_err(unwritable)?;
                let appended =
                    columns.into_iter().try_for_each(|it| it.append_to_row_group(&mut group));
                appended.and_then(|()| group.close()).map(drop).map_err(unwritable)
            }
            _ => unreachable!("a writer is given the chunks of its own encoder"),
        }
    }

    pub fn finish(self) -> Outcome {
        match self {
            Self::File(mut writer) => writer.finish().map_err(unwritable),
            Self::Stream(mut writer) => writer.finish().map_err(unwritable),
            Self::Parquet(writer) => writer.close().map(drop).map_err(unwritable),
        }
    }
}
