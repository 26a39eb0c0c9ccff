//! The hand-written parser. It builds the generated types.

use dfdl_runtime::{DateTime, Text};

use super::public::*;
use crate::bit_io::BitReader;

type Reader<'r, 'a> = &'r mut BitReader<'a>;
type Address =
    (Option<Urn>, Option<UnitName<'static>>, Option<OriginatorAddressGroupInvalid<'static>>);
type Moment = (Option<TimeStatus<'static>>, DateTime);

#[inline]
fn code<T: Copy>(r: Reader, length_bits: usize, values: &[T]) -> Option<T> {
    values.get(r.take(length_bits)? as usize).copied()
}

#[inline]
fn number(r: Reader, length_bits: usize) -> Option<u32> {
    Some(r.take(length_bits)? as u32)
}

#[inline]
fn repeated<T>(r: Reader, most: usize, read: impl Fn(Reader) -> Option<T>) -> Option<Vec<T>> {
    let mut items = Vec::new();
    loop {
        let has_next = r.take(1)? == 1;
        items.push(read(r)?);
        if !has_next || items.len() == most {
            return Some(items);
        }
    }
}

#[inline]
fn address(r: Reader) -> Option<Address> {
    let urn = r.optional(|r| Some(Urn { value: number(r, 24)? }))?;
    let name = r.optional(|r| Some(UnitName { value: r.terminated_text(64)? }))?;
    (urn.is_none() || name.is_none()).then_some((urn, name, None))
}

fn addresses(r: Reader) -> Option<Vec<AddressGroupType<'static>>> {
    let item =
        |r: Reader| address(r).map(|(urn, unit_name, invalid)| Item { urn, unit_name, invalid });
    Some(Vec::from_iter(r.optional(|r| Some(AddressGroupType { item: repeated(r, 16, item)? }))?))
}

#[inline]
fn moment(r: Reader) -> Option<Moment> {
    let word = r.take(33)?;
    let field = |shift: u32, length_bits: u32| ((word >> shift) & ((1 << length_bits) - 1)) as u8;
    let year = match i32::from(field(0, 7)) {
        year @ ..=94 => 2000 + year,
        year @ 95..=99 => 1900 + year,
        _ => return None,
    };
    let status = (field(27, 6) == 63).then(|| TimeStatus { seconds: "No_Statement".into() });
    Some((
        status,
        DateTime::new(
            year,
            field(7, 4),
            field(11, 5),
            field(16, 5),
            field(21, 6),
            field(27, 6) % 63,
            0,
        )?,
    ))
}

#[inline]
fn extension(r: Reader) -> Option<Option<DtgExtension>> {
    r.optional(|r| Some(DtgExtension { value: number(r, 12)? }))
}

#[inline]
fn identification(r: Reader) -> Option<VmfMessageIdentificationGroup<'static>> {
    let (fad, message) = (number(r, 4)?, number(r, 7)?);
    let subtype = r.optional(|r| number(r, 7))?;
    let (mut name, mut length) = ([b'K'; 12], 1);
    for (index, value) in [fad, message].into_iter().chain(subtype).enumerate() {
        let digits = [
            b'.',
            (value / 100) as u8 + b'0',
            (value / 10 % 10) as u8 + b'0',
            (value % 10) as u8 + b'0',
        ];
        let is_shown = [index > 0, value > 99, value > 9 || index < 2, true];
        for (digit, is_shown) in digits.into_iter().zip(is_shown) {
            name[length] = digit;
            length += usize::from(is_shown);
        }
    }
    Some(VmfMessageIdentificationGroup {
        fad: Fad { value: fad },
        message_number: MessageNumber { value: message },
        message_subtype: subtype.map(|value| MessageSubtype { value }),
        k_id: Text::copied(str::from_utf8(&name[..length]).ok()?),
    })
}

fn response(r: Reader) -> Option<ResponseDataGroup<'static>> {
    let (time_status, date_time) = moment(r)?;
    Some(ResponseDataGroup {
        time_status,
        date_time,
        dtg_extension: extension(r)?,
        r_c: RC { value: code(r, 3, ReceiptComplianceEnum::all())? },
        cantco_reason_code: r.optional(|r| {
            Some(CantcoReasonCode { value: code(r, 3, CantcoReasonCodewordsEnum::all())? })
        })?,
        cantpro_reason_code: r.optional(|r| {
            Some(CantproReasonCode { value: code(r, 6, CantproReasonCodewordsEnum::all())? })
        })?,
        reply_amplification: r
            .optional(|r| Some(ReplyAmplification { value: r.terminated_text(50)? }))?,
    })
}

fn reference(r: Reader) -> Option<ReferenceMessageDataGroupItem<'static>> {
    let ((urn, unit_name, invalid), (time_status, date_time)) = (address(r)?, moment(r)?);
    Some(ReferenceMessageDataGroupItem {
        urn,
        unit_name,
        invalid,
        time_status,
        date_time,
        dtg_extension: extension(r)?,
    })
}

#[inline]
fn acknowledgement(r: Reader) -> Option<AcknowledgementRequestGroup> {
    let requests = AcknowledgeRequestIndicatorEnum::all();
    Some(AcknowledgementRequestGroup {
        machine_acknowledge_request_indicator: MachineAcknowledgeRequestIndicator {
            value: code(r, 1, requests)?,
        },
        operator_acknowledge_request_indicator: OperatorAcknowledgeRequestIndicator {
            value: code(r, 1, requests)?,
        },
        operator_reply_request_indicator: OperatorReplyRequestIndicator {
            value: code(r, 1, ReplyRequestIndicatorEnum::all())?,
        },
    })
}

#[inline]
fn message(r: Reader) -> Option<MessageHandlingGroupItem<'static>> {
    let umf = code(r, 4, UmfEnum::all())?;
    let version = |r: Reader| {
        let version = code(r, 4, MesssageStandardVersionVmfEnumD1::all())
            .filter(|_| umf == UmfEnum::OkVmf)?;
        Some(MessageStandardVersion::MessageStandardVersionVmfGroup {
            h_message_standard_version_vmf_group: MessageStandardVersionChoice::VmfHdrD1(version),
            vmf: version.as_str().into(),
        })
    };
    let nation = |r: Reader| {
        Some(ControlReleaseMarkingD1Item {
            value: code(r, 9, Dfi4127Dui005NationalityEnum::all())?,
        })
    };
    Some(MessageHandlingGroupItem {
        umf: Umf { value: umf },
        message_standard_version: r.optional(version)?,
        vmf_message_identification_group: r.optional(identification)?,
        file_name: r.optional(|r| Some(FileName { value: r.terminated_text(64)? }))?,
        message_size: r.optional(|r| Some(MessageSizeType { value: number(r, 20)? }))?,
        operation_indicator: OperationIndicator {
            value: code(r, 2, OperationIndicatorEnum::all())?,
        },
        retransmit_indicator: RetransmitIndicator {
            value: code(r, 1, RetransmitIndicatorEnum::all())?,
        },
        message_precedence_codes: code(r, 3, MessagePrecedenceCodesEnumD::all()).map(|it| {
            MessagePrecedenceCodes {
                h_message_precedence_codes_group: MessagePrecedenceCodesChoice::VmfHdrD1(it),
                value: it.as_str().into(),
            }
        })?,
        security_classification: SecurityClassification {
            value: code(r, 2, SecurityClassificationEnum::all())?,
        },
        choice: MessageHandlingGroupItemChoice::ControlReleaseMarkingD1 {
            control_release_marking_d1: r
                .optional(|r| Some(ControlReleaseMarkingD1 { item: repeated(r, 16, nation)? }))?,
        },
        originator_dtg_group: r.optional(|r| {
            let (time_status, date_time) = moment(r)?;
            Some(OriginatorDtgGroup { time_status, date_time, dtg_extension: extension(r)? })
        })?,
        perishability_dtg_group: r.optional(|r| {
            moment(r)
                .map(|(time_status, date_time)| PerishabilityDtgGroup { time_status, date_time })
        })?,
        acknowledgement_request_group: r.optional(acknowledgement)?,
        response_data_group: r.optional(response)?,
        reference_message_data_group: r
            .optional(|r| Some(ReferenceMessageDataGroup { item: repeated(r, 4, reference)? }))?,
        future2: r.take(5).map(|_| Some(Future {}))?,
        message_security_group: r.optional(|_| None)?,
    })
}

pub fn header(data: &[u8]) -> Option<(Header<'static>, &[u8])> {
    let mut reader = BitReader::new(data);
    let r = &mut reader;
    let originator = |r: Reader| {
        address(r).map(|(urn, unit_name, invalid)| OriginatorAddressGroup {
            urn,
            unit_name,
            invalid,
        })
    };
    let contents = Contents {
        version: Version {
            value: code(r, 4, VersionEnum::all()).filter(|it| *it == VersionEnum::D1)?,
        },
        data_compression_type: r.optional(|r| {
            Some(DataCompressionType { value: code(r, 2, DataCompressionEnum::all())? })
        })?,
        originator_address_group: r.optional(originator)?,
        recipient_address_group: addresses(r)?,
        information_address_group: addresses(r)?,
        invalid: None,
        header_size: r.optional(|r| Some(HeaderSize { value: number(r, 16)? }))?,
        future1: r.take(5).map(|_| Some(Future {}))?,
        message_handling_group: MessageHandlingGroup { item: repeated(r, 16, message)? },
        future3: r.take(5).map(|_| Some(Future {}))?,
    };
    let groups = contents.recipient_address_group.iter().chain(&contents.information_address_group);
    (groups.map(|group| group.item.len()).sum::<usize>() <= 16)
        .then(|| (Header { contents }, reader.rest()))
}
