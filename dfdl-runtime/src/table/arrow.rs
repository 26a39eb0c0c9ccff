//! Columns as Arrow's arrays, and the reader that generated code has for a row array.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use std::io::Read;

use arrow_array::{
    Array, ArrayRef, BinaryArray, BooleanArray, ListArray, RecordBatch, RecordBatchReader,
    StringArray, StructArray, make_array,
};
use arrow_buffer::{BooleanBuffer, BooleanBufferBuilder, Buffer, NullBuffer, OffsetBuffer};
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, DataType, Fields, Schema, SchemaRef};

use super::column::Column;
use super::field::{Described, Kind, NARROW_DIGITS, TimeUnit};
use super::rows::Table;
use super::select::{Layout, TableOptions};
use crate::stream::batches::{Batches, Next};
use crate::{Error, Options, ReadMessages, Reject, Rows};

fn field(column: &Column) -> arrow_schema::Field {
    arrow_schema::Field::new(&column.name, data_type(column), column.is_nullable)
}

fn data_type(column: &Column) -> DataType {
    let unit = |unit| match unit {
        TimeUnit::Microsecond => arrow_schema::TimeUnit::Microsecond,
        TimeUnit::Nanosecond => arrow_schema::TimeUnit::Nanosecond,
    };
    match column.kind {
        _ if column.is_list => DataType::List(field(&column.children[0]).into()),
        // Parquet has no struct of no fields.
        Kind::Boolean | Kind::Struct([]) => DataType::Boolean,
        Kind::Integer(1, true) => DataType::Int8,
        Kind::Integer(2, true) => DataType::Int16,
        Kind::Integer(4, true) => DataType::Int32,
        Kind::Integer(_, true) => DataType::Int64,
        Kind::Integer(1, _) => DataType::UInt8,
        Kind::Integer(2, _) => DataType::UInt16,
        Kind::Integer(4, _) => DataType::UInt32,
        Kind::Integer(..) => DataType::UInt64,
        Kind::Float => DataType::Float32,
        Kind::Double => DataType::Float64,
        Kind::Text | Kind::Numeral => DataType::Utf8,
        Kind::Binary => DataType::Binary,
        Kind::Decimal(digits @ ..=NARROW_DIGITS, scale) => {
            DataType::Decimal128(digits, scale as i8)
        }
        Kind::Decimal(digits, scale) => DataType::Decimal256(digits, scale as i8),
        Kind::Date => DataType::Date32,
        Kind::Time(each) => DataType::Time64(unit(each)),
        Kind::Timestamp(each, is_utc) => {
            DataType::Timestamp(unit(each), is_utc.then(|| "UTC".into()))
        }
        Kind::Enumeration(_) => DataType::Dictionary(DataType::Int32.into(), DataType::Utf8.into()),
        Kind::Struct(_) => DataType::Struct(column.wanted().map(field).collect()),
    }
}

fn nulls(column: &Column) -> Option<NullBuffer> {
    let mut bits = BooleanBufferBuilder::new(column.nulls.first().map(|_| column.length)?);
    for nulls in &column.nulls {
        bits.append_n(nulls.start - bits.len(), true);
        bits.append_n(nulls.len(), false);
    }
    bits.append_n(column.length - bits.len(), true);
    Some(bits.finish().into())
}

/// The buffers change hands with no copy.
fn array(column: Column, ty: &DataType) -> Result<ArrayRef, ArrowError> {
    let (nulls, is_mark) = (nulls(&column), matches!(column.kind, Kind::Struct([])));
    let Column { kind, length, values, offsets, children, .. } = column;
    let mut children = children.into_iter().filter(|child| child.is_wanted);
    let offsets = || OffsetBuffer::new(offsets.into());
    Ok(match ty {
        DataType::List(item) => {
            let items = array(children.next().expect("a list has items"), item.data_type())?;
            Arc::new(ListArray::try_new(item.clone(), offsets(), items, nulls)?)
        }
        DataType::Struct(fields) => {
            Arc::new(StructArray::try_new(fields.clone(), arrays(children, fields)?, nulls)?)
        }
        DataType::Boolean => {
            let bits = BooleanBuffer::collect_bool(length, |index| is_mark || values[index] != 0);
            Arc::new(BooleanArray::new(bits, nulls))
        }
        DataType::Utf8 => {
            Arc::new(StringArray::try_new(offsets(), Buffer::from_vec(values), nulls)?)
        }
        DataType::Binary => {
            Arc::new(BinaryArray::try_new(offsets(), Buffer::from_vec(values), nulls)?)
        }
        _ => {
            let mut data = ArrayData::builder(ty.clone()).len(length).nulls(nulls);
            if let Kind::Enumeration(texts) = kind {
                data = data.add_child_data(StringArray::from_iter_values(texts).into_data());
            }
            make_array(data.add_buffer(Buffer::from_vec(values)).align_buffers(true).build()?)
        }
    })
}

fn arrays(
    columns: impl Iterator<Item = Column>,
    fields: &Fields,
) -> Result<Vec<ArrayRef>, ArrowError> {
    columns.zip(fields).map(|(column, field)| array(column, field.data_type())).collect()
}

/// The schema of a table.
pub fn arrow_schema(layout: &Layout) -> SchemaRef {
    Arc::new(Schema::new(layout.columns().iter().map(field).collect::<Vec<_>>()))
}

/// The batch of some rows of that table.
///
/// # Errors
///
/// If the columns are of another table.
pub fn record_batch(schema: &SchemaRef, columns: Vec<Column>) -> Result<RecordBatch, ArrowError> {
    RecordBatch::try_new(schema.clone(), arrays(columns.into_iter(), schema.fields())?)
}

/// A row array that can be read as Arrow. `dfdl_build::Config::table` generates a type that
/// implements it.
pub trait Tabular: Rows {
    /// The schema path of the array.
    #[doc(hidden)]
    const SCHEMA_PATH: &'static str;

    /// Reads the rows of the document in `reader`, which needs no buffer, as record batches.
    ///
    /// # Errors
    ///
    /// If a row has too many columns.
    fn read_table<R: Read>(reader: R) -> Result<TableReader<R>, Error>
    where
        Self::Root<'static>: Described + for<'a> ReadMessages<Borrowed<'a>: Described>,
    {
        Self::read_table_with(reader, &Options::new(), &TableOptions::new())
    }

    /// Like [`read_table`](Self::read_table), with options.
    ///
    /// # Errors
    ///
    /// If a path in `table_options` names nothing, or what cannot be a column.
    fn read_table_with<R: Read>(
        reader: R,
        options: &Options,
        table_options: &TableOptions,
    ) -> Result<TableReader<R>, Error>
    where
        Self::Root<'static>: Described + for<'a> ReadMessages<Borrowed<'a>: Described>,
    {
        let root = <Self::Root<'static>>::FIELD;
        let layout = Layout::new(root, Some(Self::SCHEMA_PATH), table_options)?;
        let mut batches = Batches::new::<Self::Root<'static>>(options);
        batches.keep_rows_whole(layout.sites());
        Ok(TableReader {
            reader,
            batches,
            advance: |batches, reader, table| {
                batches
                    .next::<Self::Root<'static>, _>(reader, |root, part| table.append(&root, part))
            },
            table: Table::new(&layout),
            schema: arrow_schema(&layout),
            layout,
            on_error: None,
            on_reject: None,
            ending: None,
        })
    }
}

type Advance =
    fn(&mut Batches, &mut dyn Read, &mut Table) -> Result<Next<Result<(), Error>>, Error>;

/// The rows of a document as Arrow's record batches, from [`Tabular::read_table`].
///
/// An error is an [`ArrowError::ExternalError`] that holds an [`Error`]. Nothing follows it.
pub struct TableReader<R> {
    reader: R,
    batches: Batches,
    advance: Advance,
    layout: Layout,
    table: Table,
    schema: SchemaRef,
    on_error: Option<Box<dyn FnMut(Error) + Send>>,
    on_reject: Option<Box<dyn FnMut(Reject) + Send>>,
    /// Set once parsing has ended, with an error that is still to be given.
    ending: Option<Option<Error>>,
}

impl<R: Read> TableReader<R> {
    /// Gives `listener` each assert with `failureType="recoverableError"` that fails.
    #[must_use]
    pub fn on_recoverable_error(mut self, listener: impl FnMut(Error) + Send + 'static) -> Self {
        self.on_error = Some(Box::new(listener));
        self
    }

    /// Gives `listener` each row that does not fit the schema, and goes on after it.
    ///
    /// # Errors
    ///
    /// If the schema does not show where such a row ends.
    pub fn on_reject(
        mut self,
        listener: impl FnMut(Reject) + Send + 'static,
    ) -> Result<Self, Error> {
        self.batches.set_aside_rows(self.layout.sites())?;
        self.on_reject = Some(Box::new(listener));
        Ok(self)
    }

    fn fill(&mut self) {
        while self.ending.is_none() && (self.table.is_empty() || !self.table.is_full()) {
            match (self.advance)(&mut self.batches, &mut self.reader, &mut self.table) {
                Ok(Next::Batch(Ok(()), errors)) => {
                    self.on_error.iter_mut().for_each(|it| errors.iter().cloned().for_each(it));
                }
                Ok(Next::Reject(reject)) => {
                    self.on_reject.iter_mut().for_each(|it| it(reject.clone()))
                }
                Ok(Next::End) => self.ending = Some(None),
                Ok(Next::Batch(Err(misfit), _)) => {
                    (self.table, self.ending) = (Table::new(&self.layout), Some(Some(misfit)));
                }
                Err(error) => self.ending = Some(Some(error)),
            }
        }
    }
}

impl<R: Read> Iterator for TableReader<R> {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.fill();
        if self.table.is_empty() {
            return Some(Err(ArrowError::ExternalError(Box::new(self.ending.as_mut()?.take()?))));
        }
        Some(record_batch(&self.schema, self.table.take(&self.layout)))
    }
}

impl<R: Read> RecordBatchReader for TableReader<R> {
    fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }
}

impl<R> fmt::Debug for TableReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TableReader").field("schema", &self.schema).finish_non_exhaustive()
    }
}
