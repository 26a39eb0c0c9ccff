//! Parsing a sequence through a layer.

use alloc::borrow::Cow;

use super::Parser;
use crate::bits::Reader;
use crate::error::fault::{Fault, fault};
use crate::layer::{Consumed, Decoded, Layer, LayerError, Sequel, finish_layer};

impl<'a> Parser<'a> {
    /// Parses through a layer whose content is always a slice of the input.
    #[inline]
    pub fn borrowing_layer<T>(
        &mut self,
        site: u32,
        layer: &mut impl Layer,
        parse: impl FnOnce(&mut Parser<'a>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let Decoded { content: Cow::Borrowed(content), consumed, .. } = self.decode(layer)? else {
            return Err(fault!(Schema, "the layer does not borrow its input"));
        };
        self.parse_content(site, layer, content, consumed, Sequel::None, parse)
    }

    /// Parses through any layer. What is parsed cannot borrow from its content.
    #[inline]
    pub fn layer<T>(
        &mut self,
        site: u32,
        layer: &mut impl Layer,
        parse: impl FnOnce(&mut Parser<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let decoded = self.decode(layer)?;
        self.parse_decoded(site, layer, decoded, parse)
    }

    #[inline]
    pub(super) fn parse_decoded<T>(
        &mut self,
        site: u32,
        layer: &mut impl Layer,
        Decoded { content, consumed, unsettled_bytes, sequel, .. }: Decoded<'a>,
        parse: impl FnOnce(&mut Parser<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let withheld_bytes = if self.can_input_grow() { unsettled_bytes } else { 0 };
        let length_bytes = content.len().saturating_sub(withheld_bytes);
        match content {
            Cow::Borrowed(content) => {
                self.parse_content(site, layer, &content[..length_bytes], consumed, sequel, parse)
            }
            Cow::Owned(content) => {
                // This parser cannot borrow what lives only this long.
                let mut copy = Parser {
                    reader: self.reader.clone(),
                    state: core::mem::take(&mut self.state),
                    tapes: &[],
                };
                let outcome = copy.parse_content(
                    site,
                    layer,
                    &content[..length_bytes],
                    consumed,
                    sequel,
                    parse,
                );
                (self.reader, self.state) = (copy.reader.with_data(self.data), copy.state);
                outcome
            }
        }
    }

    #[inline]
    fn input(&self) -> &'a [u8] {
        self.data.get(self.position_bits / 8..self.limit_bits / 8).unwrap_or_default()
    }

    #[inline]
    pub(super) fn can_input_grow(&self) -> bool {
        self.state.is_partial && self.is_limit_open()
    }

    /// Whether a layer such as gzip must not join the members that follow its first.
    #[inline]
    pub(super) fn takes_one_member(&self) -> bool {
        // With no length around the layer, the next member is the next message.
        let ends_message = self.state.is_message && self.is_limit_open();
        // In an array with a member for each item, joining the rest each time would be quadratic.
        ends_message || self.state.unreached_bits.contains(&self.position_bits)
    }

    #[inline]
    pub(super) fn decode(
        &mut self,
        layer: &mut (impl Layer + ?Sized),
    ) -> Result<Decoded<'a>, Fault> {
        self.align(8)?;
        let (input, left) = (self.input(), self.state.decoded_bytes_left);
        let max_bytes = usize::try_from(left).unwrap_or(usize::MAX);
        let decoded = if self.takes_one_member() {
            layer.decode_member(input, max_bytes)
        } else {
            layer.decode(input, max_bytes)
        };
        let decoded = decoded.inspect_err(|error| {
            if error.is_truncated() {
                self.touch_limit();
            }
        })?;
        if let Cow::Owned(content) = &decoded.content {
            // A layer with no end of its own may be given the same input again and again.
            if decoded.consumed != Consumed::AsParsed {
                self.state.decoded_bytes_left = left.saturating_sub(content.len() as u64);
            }
            self.spend(content.len() as u64 / 16)?;
        }
        if decoded.sequel == Sequel::CutShort && !self.can_input_grow() {
            return Err(LayerError::truncated().into());
        }
        if decoded.consumed == Consumed::Bytes(input.len()) && !decoded.is_self_delimited {
            self.touch_limit();
        }
        Ok(decoded)
    }

    #[inline]
    fn parse_content<T>(
        &mut self,
        site: u32,
        layer: &mut impl Layer,
        content: &'a [u8],
        consumed: Consumed,
        sequel: Sequel,
        parse: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mut reader = Reader::new(content, usize::MAX);
        reader.bit_order = self.bit_order;
        let can_grow = consumed == Consumed::AsParsed || sequel != Sequel::None;
        reader.is_open = can_grow && self.is_limit_open();
        reader.set_work_limit(self.work_left());
        let outer = core::mem::replace(&mut self.reader, reader);
        let outer_unreached_bits = core::mem::take(&mut self.state.unreached_bits);
        let window = core::mem::take(&mut self.state.window);
        let cuts = self.state.locator.enter_layer(&Default::default());
        let outcome = parse(self);
        self.state.window = window;
        self.state.unreached_bits = outer_unreached_bits;
        let reader = core::mem::replace(&mut self.reader, outer);
        self.reader.set_work_limit(reader.work_left());
        if can_grow && reader.reached_end() {
            self.touch_limit();
        }
        self.state.locator.leave_layer(cuts, self.reader.position_bits);
        let value = outcome?;
        self.at(site);
        let parsed_bytes = reader.position_bits.div_ceil(8);
        let length_bytes = finish_layer(layer, consumed, parsed_bytes, self.input().len())?;
        self.reader.position_bits += length_bytes * 8;
        if let Consumed::Bytes(decoded_bytes) = consumed
            && decoded_bytes > length_bytes
        {
            let end_bits = self.position_bits + (decoded_bytes - length_bytes) * 8;
            self.state.unreached_bits = self.position_bits..end_bits;
        }
        Ok(value)
    }
}
