//! The fields that Table B-I leaves out, laid out bit by bit from Table I.

use dfdl_runtime::{Parse, Unparse};
use example_mil_std_2045::*;

#[derive(Default)]
struct Bits(Vec<bool>);

impl Bits {
    /// Appends fields, each given as its value and its length in bits.
    fn put(&mut self, fields: &[(u32, u32)]) -> &mut Self {
        for &(value, length_bits) in fields {
            self.0.extend((0..length_bits).map(|bit| value >> bit & 1 == 1));
        }
        self
    }

    fn each(&mut self, units: &[u8], length_bits: u32) -> &mut Self {
        units.iter().fold(self, |bits, &unit| bits.put(&[(unit.into(), length_bits)]))
    }

    fn bytes(&self) -> Vec<u8> {
        let byte = |bits: &[bool]| bits.iter().rev().fold(0, |sum, &bit| sum << 1 | u8::from(bit));
        self.0.chunks(8).map(byte).collect()
    }
}

const YES: (u32, u32) = (1, 1);
const NO: (u32, u32) = (0, 1);
const TIME: [(u32, u32); 6] = [(26, 7), (12, 4), (31, 5), (23, 5), (59, 6), (63, 6)];

fn laid_out(size_octets: u32) -> Vec<u8> {
    let mut bits = Bits::default();
    // Version, compression, and an originator whose name is too long to have an end marker.
    bits.put(&[(5, 4), YES, (1, 2), YES, NO, YES]).each(&[b'N'; 64], 7);
    // Two recipients, an information addressee, and the size.
    bits.put(&[YES, YES, YES, (1, 24), NO, NO, YES, (2, 24), NO]);
    bits.put(&[YES, NO, NO, YES]).each(b"HQ\x7F", 7).put(&[YES, (size_octets, 16)]);
    // Future use 1 to 5.
    bits.put(&[NO, YES, (3, 12), (0b011, 3), NO, NO, NO]);

    // The message, up to its classification.
    bits.put(&[NO, (8, 4), YES, (6, 4), YES, (2, 4), (14, 7), YES, (100, 7)]);
    bits.put(&[YES]).each(b"a.xml\x7F", 7).put(&[YES, (70_000, 20), (3, 2), YES, (5, 3), (2, 2)]);
    // Two release markings, two times and an acknowledgment request.
    bits.put(&[YES, YES, (300, 9), NO, (17, 9)]);
    bits.put(&[YES]).put(&TIME).put(&[YES, (4000, 12), YES]).put(&TIME).put(&[YES, NO, YES, NO]);
    // A response, a reference, and future use 6 to 10.
    bits.put(&[YES]).put(&TIME).put(&[NO, (6, 3), YES, (5, 3), YES, (33, 6), YES]);
    bits.each(&[b'r'; 50], 7).put(&[YES, NO, YES, (9, 24), NO]).put(&TIME).put(&[NO, (0, 5)]);
    // Security.
    bits.put(&[YES, (0, 4), YES, (2, 3)]).each(&[1, 2, 3], 8).put(&[YES, (1, 4)]).each(&[4; 16], 8);
    bits.put(&[YES, (0, 8), YES]).each(&[5; 8], 8).put(&[NO]).each(&[6; 8], 8);
    bits.put(&[YES, (4, 7)]).each(&[7; 40], 8).put(&[YES, (0, 7)]).each(&[8; 8], 8);
    bits.put(&[YES, YES, (2, 8), YES]).each(&[9, 10], 8);

    // Future use 11 to 15.
    bits.put(&[(0, 4), YES, (1, 12), NO]).bytes()
}

fn typed(size_octets: u16) -> Header<'static> {
    let (year, month, day, hour, minute, second) = (26, 12, 31, 23, 59, 63);
    let time = |extension| Timestamp { year, month, day, hour, minute, second, extension };
    let security = Security {
        parameters: 0,
        keying_material: Some(KeyingMaterial { id: [1, 2, 3].into() }),
        initialization: Some(Initialization { data: [4; 16].into() }),
        key_tokens: Some(KeyTokens {
            tokens: vec![KeyToken { data: [5; 8].into() }, KeyToken { data: [6; 8].into() }],
        }),
        authentication_a: Some(Authentication { signature: [7; 40].into() }),
        authentication_b: Some(Authentication { signature: [8; 8].into() }),
        signed_acknowledgment_requested: true,
        padding: Some(Padding { data: Some([9, 10].into()), omitted_octets: 0 }),
    };
    let message = Message {
        format: MessageFormat::XmlVmf,
        standard_version: Some(6),
        vmf_identification: Some(VmfIdentification {
            functional_area: 2,
            number: 14,
            subtype: Some(100),
        }),
        file_name: Some("a.xml".into()),
        size: Some(70_000),
        operation: Operation::Test,
        retransmitted: true,
        precedence: Precedence::Critic,
        classification: Classification::Secret,
        release_markings: vec![ReleaseMarking { country: 300 }, ReleaseMarking { country: 17 }],
        originated: Some(time(Some(4000))),
        perishes: Some(DateTimeGroup { year, month, day, hour, minute, second }),
        acknowledgment_request: Some(AcknowledgmentRequest {
            machine: false,
            operator: true,
            operator_reply: false,
        }),
        response: Some(Response {
            originated: time(None),
            receipt: Receipt::CannotComply,
            cannot_comply_reason: Some(5),
            cannot_process_reason: Some(33),
            amplification: Some("r".repeat(50).into()),
        }),
        references: vec![Reference {
            originator: Address { urn: Some(9), unit_name: None },
            originated: time(None),
        }],
        future_use: FutureUse::default(),
        security: Some(security),
    };
    Header {
        version: 5,
        compression: Some(Compression::Gzip),
        originator: Some(Address { urn: None, unit_name: Some("N".repeat(64).into()) }),
        recipients: [1, 2].map(|urn| Recipient { urn: Some(urn), unit_name: None }).into(),
        information_addressees: vec![InformationAddressee {
            urn: None,
            unit_name: Some("HQ".into()),
        }],
        header_size: Some(HeaderSize { octets: size_octets }),
        leading_future_use: FutureUse { second: Some("110".into()), ..FutureUse::default() },
        messages: vec![message],
        trailing_future_use: FutureUse { fifth: Some("0".into()), ..FutureUse::default() },
    }
}

#[test]
fn every_group_is_read() {
    assert_eq!(Header::parse(&laid_out(1234)).unwrap(), typed(1234));
}

#[test]
fn every_group_is_written_and_the_size_is_computed() {
    let size_octets = laid_out(0).len() as u32;
    assert_eq!(typed(0).to_bytes().unwrap(), laid_out(size_octets));
}

#[test]
fn every_truncation_is_an_error_with_a_position() {
    let bytes = laid_out(0);
    for length in 0..bytes.len() {
        let error = Header::parse(&bytes[..length]).unwrap_err();
        assert!(error.position_bits().is_some_and(|bits| bits <= length as u64 * 8), "{error}");
    }
}

#[test]
fn a_seventeenth_recipient_is_refused() {
    let mut bits = Bits::default();
    bits.put(&[(4, 4), NO, NO, YES]).put(&[YES, NO, NO].repeat(16)).each(&[0; 16], 8);
    let error = Header::parse(&bits.bytes()).unwrap_err();
    assert!(error.message().contains("recipient occurs more than 16 times"), "{error}");
}

#[test]
fn a_signature_must_be_whole_blocks() {
    let mut header = typed(0);
    let security = header.messages[0].security.as_mut().unwrap();
    security.authentication_a = Some(Authentication { signature: [7; 12].into() });
    let error = header.to_bytes().unwrap_err();
    assert!(error.path().ends_with("signature"), "{error}");
}
