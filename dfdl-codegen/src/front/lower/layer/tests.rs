use super::*;
use crate::diagnostic::Span;
use crate::front::expression::mock::{Mock, rendered};
use crate::front::schema::Direction;

/// The variables of a layer's namespace. Those with no value are known only at run time.
type Variables<'v> = &'v [(&'v str, Primitive, Option<&'v str>)];

const CHECKSUM: &str = "urn:owlcyberdefense.com:schema:dfdl:IPv4Checksum:ipv4cs";

/// `name` is `namespace/local`, where a namespace with no colon is one of Daffodil's.
fn lowered(name: &str, variables: Variables<'_>, cx: &mut Mock) -> Result<Layer> {
    let (namespace, local) = name.split_once('/').unwrap();
    let prefix = if namespace.contains(':') { "" } else { "urn:org.apache.daffodil.layers." };
    let namespace = format!("{prefix}{namespace}");
    let mut binding = Binding::synthetic(Some(Property::Layer), &format!("l:{local}"));
    binding.namespaces =
        binding.namespaces.with(vec![("l".into(), Some(namespace.as_str().into()))]);
    let define = |namespace, local, primitive| Variable {
        name: QName::new(Some(namespace), local),
        primitive,
        external: false,
        direction: Direction::Both,
        default: None,
        span: Span::NONE,
    };
    let mut defined = vec![define("urn:elsewhere", "unrelated", Primitive::Int)];
    cx.variables.clear();
    for &(local, ty, value) in variables {
        defined.push(define(&namespace, local, ty));
        cx.variables.push((local.into(), ty, value.map(|it| Value::from_lexical(ty, it).unwrap())));
    }
    lower(&binding, &defined, cx)
}

const TAGGED: Variables<'static> = &[
    ("label", Primitive::String, None),
    ("lengthBytes", Primitive::UnsignedLong, None),
    ("mark", Primitive::HexBinary, Some("2D")),
    ("type", Primitive::String, None),
    ("count", Primitive::UnsignedByte, Some("2")),
];

fn mark<'v>(
    mark: &'v str,
    encoding: Option<&'v str>,
) -> [(&'v str, Primitive, Option<&'v str>); 2] {
    [
        ("boundaryMark", Primitive::String, Some(mark)),
        ("layerEncoding", Primitive::String, encoding),
    ]
}

fn whole_words(value: &str) -> [(&str, Primitive, Option<&str>); 1] {
    [("requireLengthInWholeWords", Primitive::String, Some(value))]
}

#[test]
fn layers_that_leave_their_data_alone_borrow_it() {
    let mut cx = Mock::default();
    cx.options =
        crate::Options::new().layer("{urn:own}tagged", "self::Tagged -> type, lengthBytes");
    let checksum = format!("{CHECKSUM}/IPv4Checksum");
    let layers = [
        ("fixedLength/fixedLength", &[("fixedLength", Primitive::UnsignedInt, None)][..], true),
        ("boundaryMark/boundaryMark", &mark("|", Some("UTF-16BE")), true),
        ("base64_MIME/base64_MIME", &[], false),
        ("byteSwap/twobyteswap", &whole_words("yes"), false),
        ("byteSwap/fourbyteswap", &whole_words("no"), false),
        ("lineFolded/lineFolded_IMF", &[], false),
        ("lineFolded/lineFolded_iCalendar", &[], false),
        (&checksum, &[("IPv4Checksum", Primitive::UnsignedShort, None)], true),
        ("urn:own/tagged", TAGGED, false),
    ];
    for (name, variables, borrows) in layers {
        let Layer { transform, arguments, .. } = lowered(name, variables, &mut cx).unwrap();
        let layer = crate::plan::Layer { transform, arguments, results: Vec::new() };
        assert_eq!(layer.borrows(), borrows, "{name}");
    }
}

#[test]
fn errors() {
    let mut cx = Mock::default();
    cx.options = crate::Options::new()
        .layer("{urn:own}badPath", "Tagged {}")
        .layer("{urn:own}badResult", "Tagged -> lenghtBytes")
        .layer("{urn:own}twice", "Tagged -> type, type");
    let errors = [
        ("urn:own/rot13", &[][..]),
        ("gzip/gzp", &[]),
        ("urn:own/gzip", &[]),
        ("gzip/gzip", &[]),
        ("gzip/gzip", &[("compressionLevel", Primitive::String, None)]),
        ("byteSwap/twobyteswap", &whole_words("maybe")),
        ("boundaryMark/boundaryMark", &mark("", Some("ASCII"))),
        ("urn:own/badPath", TAGGED),
        ("urn:own/badResult", TAGGED),
        ("urn:own/twice", TAGGED),
    ]
    .map(|(name, variables)| rendered(&lowered(name, variables, &mut cx).unwrap_err()));
    insta::assert_snapshot!(errors.join("\n\n"));
}
