//! Layers as Daffodil spelt them up to version 3.7, with `dfdlx:layerTransform`.
//!
//! One sequence then said both where its layer ends and how it is transformed. Today those are two
//! layers, one inside the other.

use dfdl_runtime::__internal::literal;

use super::Lowering;
use super::frame::Lowerer;
use super::framing::malformed;
use super::layer::Layer;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::dialect::Switch;
use crate::expr::{Expr, Value};
use crate::front::property::{Binding, LayerLengthKind, Properties, Property};
use crate::plan::Transform;
use crate::primitive::Primitive;

const TRANSFORMS: [(&str, Transform); 7] = [
    ("base64_MIME", Transform::Base64Mime),
    ("gzip", Transform::Gzip),
    ("lineFolded_IMF", Transform::LineFoldedImf),
    ("lineFolded_iCalendar", Transform::LineFoldedICalendar),
    ("twobyteswap", Transform::TwoByteSwap),
    ("fourbyteswap", Transform::FourByteSwap),
    ("IPv4Checksum", Transform::Ipv4Checksum),
];

impl Lowerer<'_> {
    /// The layers that `name` and the properties beside it stand for, the outer one first.
    pub(super) fn former_layers(
        &mut self,
        name: &Binding,
        properties: &Properties,
    ) -> Result<Vec<Layer>> {
        let help = "since Daffodil 3.8 a layer is named by dfdlx:layer";
        let message = "dfdlx:layerTransform is the old way to name a layer";
        let error = Diagnostic::error(Code::UnknownProperty, name.span, message).help(help);
        self.tolerate(Switch::AcceptOlderDaffodil, error);
        let Some((_, transform)) = TRANSFORMS.into_iter().find(|it| it.0 == name.text.trim_ascii())
        else {
            return Err(name
                .error(format!("dfdlx:layerTransform `{}` is not a built-in layer", name.text))
                .help("name a layer of your own with dfdlx:layer, and its Rust type with the option `layer`"));
        };
        if transform == Transform::Ipv4Checksum {
            return self.former_checksum(name).map(|layer| vec![layer]);
        }
        let arguments = match transform {
            Transform::Gzip => {
                vec![Expr::literal(Value::integer(-1, Primitive::Int), Primitive::Int)]
            }
            Transform::TwoByteSwap | Transform::FourByteSwap => vec![string("no".into())],
            _ => Vec::new(),
        };
        let end = self.former_layer_end(&transform, properties)?;
        Ok(end.into_iter().chain([Layer::new(transform, arguments)]).collect())
    }

    /// The layer that finds the end of the data, unless that is the end of what encloses it.
    fn former_layer_end(
        &mut self,
        transform: &Transform,
        properties: &Properties,
    ) -> Result<Option<Layer>> {
        let is_folded =
            matches!(transform, Transform::LineFoldedImf | Transform::LineFoldedICalendar);
        // Daffodil let the property be left out where a transform had only one kind of length.
        let kind = match (properties.find(Property::LayerLengthKind), transform) {
            (None, Transform::Base64Mime) => LayerLengthKind::BoundaryMark,
            (None, _) if !is_folded => LayerLengthKind::Explicit,
            _ => properties.keyword(Property::LayerLengthKind)?,
        };
        Ok(match kind {
            LayerLengthKind::Implicit => None,
            // The length is commonly calculated from what the layer writes.
            LayerLengthKind::Explicit if self.unparses() => None,
            LayerLengthKind::Explicit => {
                let length = properties.require(Property::LayerLength)?;
                let length_bytes = self.expression(length, Primitive::UnsignedInt)?;
                Some(Layer::new(Transform::FixedLength, vec![length_bytes]))
            }
            LayerLengthKind::BoundaryMark if is_folded => {
                Some(Layer::new(Transform::FoldedLine, Vec::new()))
            }
            LayerLengthKind::BoundaryMark => {
                let mark = properties.require(Property::LayerBoundaryMark)?;
                let mark = match mark.expression() {
                    Some(_) => self.expression(mark, Primitive::String)?,
                    None => string(
                        literal::parse_text(mark.literal()).map_err(|it| malformed(mark, it))?,
                    ),
                };
                let encoding = self
                    .expression(properties.require(Property::LayerEncoding)?, Primitive::String)?;
                Some(Layer::new(Transform::BoundaryMark, vec![mark, encoding]))
            }
        })
    }

    /// The checksum's variable has been in several namespaces, so only its local name is sought.
    fn former_checksum(&self, name: &Binding) -> Result<Layer> {
        let result = self.schema.variables.iter().find(|variable| {
            *variable.name.local == *name.text.trim_ascii()
                && variable.primitive == Primitive::UnsignedShort
        });
        let result = result.ok_or_else(|| {
            name.error(format!(
                "the layer needs an xs:unsignedShort variable named `{}`",
                name.text
            ))
        })?;
        Ok(Layer::new(Transform::Ipv4Checksum, Vec::new()).with_result(result))
    }
}

fn string(text: String) -> Expr {
    Expr::literal(Value::String(text), Primitive::String)
}
