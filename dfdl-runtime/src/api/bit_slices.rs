//! Parsing from bitvec's `BitSlice`, and unparsing to its `BitVec`.
//!
//! The parser reads whole bytes from a byte boundary, so the bits are copied in either direction.

use alloc::vec::Vec;
use core::marker::PhantomData;

use bitvec::order::{Lsb0, Msb0};
use bitvec::slice::BitSlice;
use bitvec::store::BitStore;
use bitvec::vec::BitVec;

use crate::api::options::DEFAULT_OPTIONS;
use crate::bits::BitOrder;
use crate::error::fault::{Fault, fault};
use crate::error::site::SchemaInfo;
use crate::parser::Parser;
use crate::unparser::Unparser;
use crate::{Error, ErrorKind, Options, Parse, Parsed, ReadMessages, Unparse};

/// How much of a slice is first copied in the hope that it holds the whole prefix.
const FIRST_WINDOW_BITS: usize = 2048;

/// The orders of bitvec that DFDL has: [`Msb0`] is `mostSignificantBitFirst`, and [`Lsb0`] is
/// `leastSignificantBitFirst`.
pub trait SliceOrder: bitvec::order::BitOrder + Sealed {}

impl SliceOrder for Msb0 {}
impl SliceOrder for Lsb0 {}

/// Keeps other crates from implementing [`SliceOrder`].
pub trait Sealed {
    #[doc(hidden)]
    const ORDER: BitOrder;
}

impl Sealed for Msb0 {
    const ORDER: BitOrder = BitOrder::MostSignificantBitFirst;
}

impl Sealed for Lsb0 {
    const ORDER: BitOrder = BitOrder::LeastSignificantBitFirst;
}

/// Reads a value from a [`BitSlice`], which may start and end inside a byte. Every root type that
/// can be parsed implements it. The value borrows nothing.
///
/// The first bit of the slice is the first of the message, and alignment and positions count from
/// it. The [order](SliceOrder) of the slice must be the schema's `dfdl:bitOrder`. If the schema has
/// both, it must be the one in which the message ends.
///
/// ```
/// use bitvec::prelude::*;
/// use dfdl_runtime::{Error, ParseBits};
///
/// fn read_pair<Root: ParseBits>(bits: &BitSlice<u8, Msb0>) -> Result<[Root; 2], Error> {
///     let (first, rest) = Root::parse_prefix_bits(bits)?;
///     Ok([first, Root::parse_bits(rest)?])
/// }
/// ```
pub trait ParseBits: ReadMessages {
    /// Parses all of `bits`.
    ///
    /// # Errors
    ///
    /// As [`Parse::parse`], and every bit that is left over counts. A message that parses but has
    /// the other bit order gives [`ErrorKind::Schema`].
    fn parse_bits<S: BitStore, O: SliceOrder>(bits: &BitSlice<S, O>) -> Result<Self, Error> {
        Self::parse_bits_with(bits, DEFAULT_OPTIONS).map(|parsed| parsed.value)
    }

    /// Parses a value from the start of `bits`, and gives the bits after it.
    ///
    /// # Errors
    ///
    /// As [`parse_bits`](Self::parse_bits), but left-over data is no error.
    fn parse_prefix_bits<S: BitStore, O: SliceOrder>(
        bits: &BitSlice<S, O>,
    ) -> Result<(Self, &BitSlice<S, O>), Error> {
        let parsed = Self::parse_prefix_bits_with(bits, DEFAULT_OPTIONS)?;
        Ok((parsed.value, &bits[parsed.length_bits as usize..]))
    }

    /// Like [`parse_bits`](Self::parse_bits), with options.
    ///
    /// # Errors
    ///
    /// As [`parse_bits`](Self::parse_bits) and [`Parse::parse_with`].
    fn parse_bits_with<S: BitStore, O: SliceOrder>(
        bits: &BitSlice<S, O>,
        options: &Options,
    ) -> Result<Parsed<Self>, Error> {
        let bits = cut_to_length(bits, options);
        let options = options.clone().length_bits(bits.len() as u64);
        InOrder::<Self::Borrowed<'_>, O>::parse_with(&pack(bits), &options).map(own)
    }

    /// Like [`parse_prefix_bits`](Self::parse_prefix_bits), with options.
    ///
    /// # Errors
    ///
    /// As [`parse_bits_with`](Self::parse_bits_with), but left-over data is no error.
    fn parse_prefix_bits_with<S: BitStore, O: SliceOrder>(
        bits: &BitSlice<S, O>,
        options: &Options,
    ) -> Result<Parsed<Self>, Error> {
        let bits = cut_to_length(bits, options);
        let parse = |bits: &BitSlice<S, O>, is_partial| {
            let options = options.clone().length_bits(bits.len() as u64).partial_input(is_partial);
            InOrder::<Self::Borrowed<'_>, O>::parse_prefix_with(&pack(bits), &options).map(own)
        };
        // Copying all the rest for each message of a long slice would take quadratic time.
        // A listener must hear of each field only once, so a trace gets a single try.
        let mut window_bits = FIRST_WINDOW_BITS;
        while window_bits < bits.len() && options.trace.is_none() {
            match parse(&bits[..window_bits], true) {
                Err(error) if error.kind() == ErrorKind::NeedMoreInput => window_bits *= 2,
                // The default limits grow with the input.
                Err(error) if error.kind() == ErrorKind::Limit => break,
                outcome => return outcome,
            }
        }
        parse(bits, options.partial_input)
    }
}

impl<T: ReadMessages> ParseBits for T {}

/// Writes a value to a [`BitVec`], with no padding after it. Every root type that can be unparsed
/// implements it. The order of the vector must be as [`ParseBits`] says.
///
/// ```
/// use bitvec::prelude::*;
/// use dfdl_runtime::{Error, UnparseBits};
///
/// fn join(messages: &[impl UnparseBits]) -> Result<BitVec<u8, Lsb0>, Error> {
///     let mut bits = BitVec::new();
///     messages.iter().try_for_each(|message| message.unparse_bits(&mut bits))?;
///     Ok(bits)
/// }
/// ```
pub trait UnparseBits: Unparse {
    /// The data for this value.
    ///
    /// # Errors
    ///
    /// As [`Unparse::to_bytes`]. A message that has the other bit order gives
    /// [`ErrorKind::Schema`].
    fn to_bits<O: SliceOrder>(&self) -> Result<BitVec<u8, O>, Error> {
        let mut out = BitVec::new();
        self.unparse_bits(&mut out).map(|()| out)
    }

    /// Appends the data for this value to `out`, which may end inside a byte.
    ///
    /// # Errors
    ///
    /// As [`to_bits`](Self::to_bits). `out` is then as it was.
    fn unparse_bits<S: BitStore, O: SliceOrder>(
        &self,
        out: &mut BitVec<S, O>,
    ) -> Result<(), Error> {
        self.unparse_bits_with(out, DEFAULT_OPTIONS).map(drop)
    }

    /// Like [`unparse_bits`](Self::unparse_bits), with options. Gives the length of the data.
    ///
    /// # Errors
    ///
    /// As [`unparse_bits`](Self::unparse_bits) and [`Unparse::unparse_with`].
    fn unparse_bits_with<S: BitStore, O: SliceOrder>(
        &self,
        out: &mut BitVec<S, O>,
        options: &Options,
    ) -> Result<u64, Error> {
        let mut bytes = Vec::new();
        let length_bits = InOrder(self, PhantomData::<O>).unparse_with(&mut bytes, options)?;
        out.extend_from_bitslice(&BitSlice::<u8, O>::from_slice(&bytes)[..length_bits as usize]);
        // The spare bits of the last byte would otherwise show in `as_raw_slice`.
        out.set_uninitialized(false);
        Ok(length_bits)
    }
}

impl<T: Unparse + ?Sized> UnparseBits for T {}

/// A root that fails unless its message ends in the bit order `O`.
///
/// The order changes only between bytes. So every byte but the last is whole and means the same
/// in either order, and the last order tells which end of the last byte is used.
struct InOrder<T, O>(T, PhantomData<O>);

impl<'a, T: Parse<'a>, O: SliceOrder> Parse<'a> for InOrder<T, O> {
    const SCHEMA: &'static SchemaInfo = T::SCHEMA;

    fn parse_document(p: &mut Parser<'a>, options: &Options) -> Result<Self, Fault> {
        let value = T::parse_document(p, options)?;
        check_order::<O>(p.bit_order, p.position_bits)?;
        Ok(Self(value, PhantomData))
    }
}

impl<T: Unparse + ?Sized, O: SliceOrder> Unparse for InOrder<&T, O> {
    fn schema(&self) -> &'static SchemaInfo {
        self.0.schema()
    }

    fn unparse_document(&self, u: &mut Unparser<'_>, options: &Options) -> Result<(), Fault> {
        self.0.unparse_document(u, options)?;
        check_order::<O>(u.bit_order, u.position_bits())
    }
}

/// An empty message has no order.
fn check_order<O: SliceOrder>(order: BitOrder, length_bits: usize) -> Result<(), Fault> {
    match order {
        _ if order == O::ORDER || length_bits == 0 => Ok(()),
        BitOrder::MostSignificantBitFirst => Err(fault!(
            Schema,
            "dfdl:bitOrder 'mostSignificantBitFirst' needs bits in the order Msb0, not Lsb0"
        )),
        BitOrder::LeastSignificantBitFirst => Err(fault!(
            Schema,
            "dfdl:bitOrder 'leastSignificantBitFirst' needs bits in the order Lsb0, not Msb0"
        )),
    }
}

fn cut_to_length<'b, S: BitStore, O: SliceOrder>(
    bits: &'b BitSlice<S, O>,
    options: &Options,
) -> &'b BitSlice<S, O> {
    let length_bits = options.length_bits.and_then(|length| usize::try_from(length).ok());
    length_bits.and_then(|length| bits.get(..length)).unwrap_or(bits)
}

/// The bits from the start of a byte, with zeros after them.
fn pack<S: BitStore, O: SliceOrder>(bits: &BitSlice<S, O>) -> Vec<u8> {
    let mut bytes = alloc::vec![0; bits.len().div_ceil(8)];
    BitSlice::<u8, O>::from_slice_mut(&mut bytes)[..bits.len()].clone_from_bitslice(bits);
    bytes
}

fn own<T: ReadMessages, O>(parsed: Parsed<InOrder<T::Borrowed<'_>, O>>) -> Parsed<T> {
    let Parsed { value: InOrder(value, _), length_bits, recoverable_errors } = parsed;
    Parsed { value: T::own(value), length_bits, recoverable_errors }
}
