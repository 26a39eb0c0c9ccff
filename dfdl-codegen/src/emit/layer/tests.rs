use dfdl_runtime::__private as rt;
use dfdl_runtime::{Consumed, Decoded, LayerError};
use quote::format_ident;

use super::*;
use crate::diagnostic::{Result, Span};
use crate::expr::Value;
use crate::front::expression::mock::{Mock, assert_source, rendered};
use crate::front::lower::layer::lower;
use crate::front::property::{Binding, Property};
use crate::front::schema::{Direction, QName, Variable};

/// The variables of a layer's namespace. Those with no value are read from `Inputs`.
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

struct Inputs {
    fixed_length: u32,
    label: rt::Text<'static>,
}

/// A user's layer, which writes a prefix and reports what it saw.
struct Tagged {
    prefix: Vec<u8>,
    content: String,
}

impl Tagged {
    fn new(label: &str, mark: &[u8], count: u8) -> std::result::Result<Self, LayerError> {
        let prefix = [label.as_bytes(), &mark.repeat(count.into())].concat();
        Ok(Self { prefix, content: String::new() })
    }

    fn r#type(&self) -> &str {
        &self.content
    }

    fn length_bytes(&self) -> u64 {
        self.content.len() as u64
    }
}

impl rt::Layer for Tagged {
    fn decode<'a>(
        &mut self,
        input: &'a [u8],
        _: usize,
    ) -> std::result::Result<Decoded<'a>, LayerError> {
        let content = input.strip_prefix(&*self.prefix).ok_or(LayerError::new("no prefix"))?;
        Ok(Decoded::new(content, Consumed::Bytes(input.len())))
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> std::result::Result<(), LayerError> {
        self.content = String::from_utf8_lossy(content).into();
        out.extend(self.prefix.iter().chain(content));
        Ok(())
    }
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

include!("snapshots/layers.snap.rs");

#[test]
fn the_snapshot_is_what_is_emitted() {
    let mut cx = Mock::default();
    cx.options =
        crate::Options::new().layer("{urn:own}tagged", "self::Tagged -> type, lengthBytes");
    let checksum = format!("{CHECKSUM}/IPv4Checksum");
    let arms = [
        ("fixedLength/fixedLength", &[("fixedLength", Primitive::UnsignedInt, None)][..], true),
        ("boundaryMark/boundaryMark", &mark("|", Some("UTF-16BE")), true),
        ("base64_MIME/base64_MIME", &[], false),
        ("byteSwap/twobyteswap", &whole_words("yes"), false),
        ("byteSwap/fourbyteswap", &whole_words("no"), false),
        ("lineFolded/lineFolded_IMF", &[], false),
        ("lineFolded/lineFolded_iCalendar", &[], false),
        (&checksum, &[("IPv4Checksum", Primitive::UnsignedShort, None)], true),
        ("urn:own/tagged", TAGGED, false),
    ]
    .map(|(name, variables, borrows)| {
        let layer = lowered(name, variables, &mut cx).unwrap();
        assert_eq!(layer.borrows(), borrows, "{name}");
        let (instance, local) = (format_ident!("layer"), name.split_once('/').unwrap().1);
        let results = (0..layer.results().len()).map(|index| result(&layer, index, &instance));
        let new = construct(&layer, &mut cx);
        quote! {
            #local => {
                let mut layer = #new;
                rt::Layer::encode(&mut layer, content, out)?;
                vec![#(#results.to_string()),*]
            }
        }
    });
    let items = quote! {
        fn encode(name: &str, v: &Inputs, content: &[u8], out: &mut Vec<u8>)
            -> ::core::result::Result<Vec<String>, rt::Fault>
        {
            Ok(match name { #(#arms)* _ => Vec::new() })
        }
    };
    assert!(cx.features.is_empty());
    assert_source!("layers", cx.source(items));
}

#[test]
fn emitted_layers_are_bound_to_their_variables() {
    let run = |name, content: &[u8]| {
        let (inputs, mut out) = (Inputs { fixed_length: 3, label: "id".into() }, Vec::new());
        let results = encode(name, &inputs, content, &mut out).ok()?;
        Some(format!("{} {results:?}", out.escape_ascii()))
    };
    assert_eq!(run("fixedLength", b"abc").unwrap(), "abc []");
    assert_eq!(run("fixedLength", b"ab"), None);
    assert_eq!(run("boundaryMark", b"ab").unwrap(), r"ab\x00| []");
    assert_eq!(run("base64_MIME", b"ab").unwrap(), "YWI= []");
    assert_eq!(run("twobyteswap", b"abc"), None);
    assert_eq!(run("fourbyteswap", b"abcdef").unwrap(), "dcbafe []");
    assert!(run("IPv4Checksum", &[0; 20]).unwrap().ends_with(r#"["65535"]"#));
    assert_eq!(run("tagged", b"abc").unwrap(), r#"id--abc ["abc", "3"]"#);
}

#[test]
fn heavy_layers_require_their_features() {
    let features = |name, variables: Variables<'_>| {
        let mut cx = Mock::default();
        construct(&lowered(name, variables, &mut cx).unwrap(), &mut cx);
        cx.features
    };
    assert_eq!(features("gzip/gzip", &[("compressionLevel", Primitive::Int, Some("9"))]), ["gzip"]);
    for encoding in [Some("Shift_JIS"), None] {
        assert_eq!(features("boundaryMark/boundaryMark", &mark("|", encoding)), ["encodings"]);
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
