//! The hand-written unparser.

use dfdl_runtime::DateTime;

use super::public::*;
use crate::bit_io::BitWriter;

type Writer<'w, 'o> = &'w mut BitWriter<'o>;

#[inline]
fn repeated<T>(
    w: Writer,
    items: &[T],
    most: usize,
    write: impl Fn(Writer, &T) -> Option<()>,
) -> Option<()> {
    (1..=most).contains(&items.len()).then_some(())?;
    items.iter().enumerate().try_for_each(|(index, item)| {
        w.put(index + 1 < items.len(), 1)?;
        write(w, item)
    })
}

#[inline]
fn text(w: Writer, text: &str, most: usize) -> Option<()> {
    w.text(text)?;
    if text.len() == most { Some(()) } else { w.put(0x7Fu8, 7) }
}

#[inline]
fn address(w: Writer, urn: &Option<Urn>, name: &Option<UnitName<'_>>) -> Option<()> {
    w.optional(urn.as_ref(), |w, it| w.put(it.value, 24))?;
    w.optional(name.as_ref(), |w, it| text(w, &it.value, 64))
}

#[inline]
fn moment(w: Writer, status: &Option<TimeStatus<'_>>, at: DateTime) -> Option<()> {
    let second = if status.is_some() { 63 } else { at.second() };
    let fields = [
        ((at.year() % 100) as u8, 0),
        (at.month(), 7),
        (at.day(), 11),
        (at.hour(), 16),
        (at.minute(), 21),
        (second, 27),
    ];
    w.put(fields.iter().fold(0, |word, (value, shift)| word | u64::from(*value) << shift), 33)
}

#[inline]
fn extension(w: Writer, extension: &Option<DtgExtension>) -> Option<()> {
    w.optional(extension.as_ref(), |w, it| w.put(it.value, 12))
}

fn response(w: Writer, group: &ResponseDataGroup<'_>) -> Option<()> {
    moment(w, &group.time_status, group.date_time)?;
    extension(w, &group.dtg_extension)?;
    w.put(group.r_c.value as u8, 3)?;
    w.optional(group.cantco_reason_code.as_ref(), |w, it| w.put(it.value as u8, 3))?;
    w.optional(group.cantpro_reason_code.as_ref(), |w, it| w.put(it.value as u8, 6))?;
    w.optional(group.reply_amplification.as_ref(), |w, it| text(w, &it.value, 50))
}

#[inline]
fn message(w: Writer, message: &MessageHandlingGroupItem<'_>) -> Option<()> {
    w.put(message.umf.value as u8, 4)?;
    w.optional(message.message_standard_version.as_ref(), |w, it| match it {
        MessageStandardVersion::MessageStandardVersionVmfGroup {
            h_message_standard_version_vmf_group: MessageStandardVersionChoice::VmfHdrD1(version),
            ..
        } => w.put(*version as u8, 4),
        _ => None,
    })?;
    w.optional(message.vmf_message_identification_group.as_ref(), |w, it| {
        w.put(it.fad.value, 4)?;
        w.put(it.message_number.value, 7)?;
        w.optional(it.message_subtype.as_ref(), |w, it| w.put(it.value, 7))
    })?;
    w.optional(message.file_name.as_ref(), |w, it| text(w, &it.value, 64))?;
    w.optional(message.message_size.as_ref(), |w, it| w.put(it.value, 20))?;
    let (
        MessagePrecedenceCodesChoice::VmfHdrD1(precedence),
        MessageHandlingGroupItemChoice::ControlReleaseMarkingD1 {
            control_release_marking_d1: marking,
        },
    ) = (&message.message_precedence_codes.h_message_precedence_codes_group, &message.choice)
    else {
        return None;
    };
    let (operation, retransmit) =
        (message.operation_indicator.value as u8, message.retransmit_indicator.value as u8);
    w.put(
        operation
            | retransmit << 2
            | (*precedence as u8) << 3
            | (message.security_classification.value as u8) << 6,
        8,
    )?;
    w.optional(marking.as_ref(), |w, it| {
        repeated(w, &it.item, 16, |w, it| w.put(it.value as u16, 9))
    })?;
    w.optional(message.originator_dtg_group.as_ref(), |w, it| {
        moment(w, &it.time_status, it.date_time)?;
        extension(w, &it.dtg_extension)
    })?;
    w.optional(message.perishability_dtg_group.as_ref(), |w, it| {
        moment(w, &it.time_status, it.date_time)
    })?;
    w.optional(message.acknowledgement_request_group.as_ref(), |w, it| {
        let (machine, operator) = (
            it.machine_acknowledge_request_indicator.value as u8,
            it.operator_acknowledge_request_indicator.value as u8,
        );
        w.put(machine | operator << 1 | (it.operator_reply_request_indicator.value as u8) << 2, 3)
    })?;
    w.optional(message.response_data_group.as_ref(), response)?;
    w.optional(message.reference_message_data_group.as_ref(), |w, it| {
        repeated(w, &it.item, 4, |w, it| {
            address(w, &it.urn, &it.unit_name)?;
            moment(w, &it.time_status, it.date_time)?;
            extension(w, &it.dtg_extension)
        })
    })?;
    w.put(0u8, 5)?;
    w.optional(message.message_security_group.as_ref(), |_, _| None)
}

pub fn header(header: &Header<'_>, out: &mut Vec<u8>) -> Option<()> {
    let (contents, start) = (&header.contents, out.len());
    let mut writer = BitWriter::new(out);
    let w = &mut writer;
    w.put(contents.version.value as u8, 4)?;
    w.optional(contents.data_compression_type.as_ref(), |w, it| w.put(it.value as u8, 2))?;
    w.optional(contents.originator_address_group.as_ref(), |w, it| {
        address(w, &it.urn, &it.unit_name)
    })?;
    for group in [&contents.recipient_address_group, &contents.information_address_group] {
        w.optional(group.first(), |w, it| {
            repeated(w, &it.item, 16, |w, it| address(w, &it.urn, &it.unit_name))
        })?;
    }
    let size_bits = w.position_bits() + 1;
    w.optional(contents.header_size.as_ref(), |w, _| w.put(0u8, 16))?;
    w.put(0u8, 5)?;
    repeated(w, &contents.message_handling_group.item, 16, message)?;
    w.put(0u8, 5)?;
    writer.finish();
    if contents.header_size.is_some() {
        let size = u32::from(u16::try_from(out.len() - start).ok()?) << (size_bits % 8);
        out[size_bits / 8..]
            .iter_mut()
            .zip(size.to_le_bytes())
            .for_each(|(byte, bits)| *byte |= bits);
    }
    Some(())
}
