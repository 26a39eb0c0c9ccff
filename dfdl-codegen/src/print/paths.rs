//! Types and variants, as one module spells them.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::literal::{integer, variant};
use crate::front::shape::{ChoiceId, Member, RepEnumId, Root, Shape, ShapeId, Shapes, VariantForm};
use crate::names::{Names, unraw};
use crate::primitive::Primitive;
use crate::steps::{RuntimeType, Type};

/// The lifetime of whatever borrows from the input.
#[derive(Clone, Copy, PartialEq)]
pub enum Lifetime {
    Input,
    Inferred,
    Static,
}

impl ToTokens for Lifetime {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Self::Input => quote!('a),
            Self::Inferred => quote!('_),
            Self::Static => quote!('static),
        });
    }
}

impl Lifetime {
    /// The generic arguments of a type that has a lifetime if it `borrows`.
    pub fn of(self, borrows: bool) -> Option<TokenStream> {
        borrows.then(|| quote!(<#self>))
    }
}

/// What a member is given, or bound to.
pub enum Bound {
    Name(Ident),
    Code(TokenStream),
}

impl ToTokens for Bound {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Name(name) => name.to_tokens(tokens),
            Self::Code(code) => code.to_tokens(tokens),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Paths<'s> {
    pub shapes: &'s Shapes,
    /// The module that the paths start from.
    pub module: &'s [Ident],
}

impl<'s> Paths<'s> {
    pub fn top(shapes: &'s Shapes) -> Self {
        Self { shapes, module: &[] }
    }

    fn path(self, module: &[Ident], name: &Ident) -> TokenStream {
        let shared = self.module.iter().zip(module).take_while(|(own, other)| own == other).count();
        let (up, down) = (self.module[shared..].iter().map(|_| quote!(super)), &module[shared..]);
        quote!(#(#up::)* #(#down::)* #name)
    }

    pub fn ty(self, ty: &Type, lifetime: Lifetime) -> TokenStream {
        let of = |inner| self.ty(inner, lifetime);
        let named = |path: TokenStream| {
            TokenStream::from_iter(
                [Some(path), lifetime.of(ty.borrows(self.shapes))].into_iter().flatten(),
            )
        };
        let (outer, inner) = match ty {
            Type::Inferred => return quote!(_),
            Type::Usize => return quote!(usize),
            Type::I128 => return quote!(i128),
            Type::Str => return quote!(str),
            Type::Count(count) => return integer(*count),
            Type::Simple(primitive) => return primitive_type(*primitive, lifetime),
            Type::Enumeration(id) => {
                return self.path(&self.shapes[*id].module, &self.shapes[*id].type_name);
            }
            Type::Shape(id) => {
                return named(self.path(&self.shapes[*id].module, &self.shapes[*id].type_name));
            }
            Type::Choice(shape, id) => return named(self.choice(&self.shapes[*shape], *id)),
            Type::Shadow(id) => return self.shadow(*id).into_token_stream(),
            Type::Runtime(runtime) => return runtime_type(*runtime),
            Type::Slice(item) => {
                let item = of(item);
                return quote!([#item]);
            }
            Type::Ref(inner) | Type::RefMut(inner) => {
                let (inner, own) = (of(inner), (lifetime == Lifetime::Static).then_some(lifetime));
                let mutable = matches!(ty, Type::RefMut(_)).then(|| quote!(mut));
                return quote!(&#own #mutable #inner);
            }
            Type::Variable(primitive) => {
                (quote!(rt::Variable), primitive_type(*primitive, Lifetime::Static))
            }
            Type::Option(inner) => (quote!(Option), of(inner)),
            Type::Vec(inner) => (quote!(rt::Vec), of(inner)),
            Type::Nillable(inner) => (quote!(rt::Nillable), of(inner)),
            Type::Boxed(inner) => (quote!(rt::Box), of(inner)),
        };
        quote!(#outer<#inner>)
    }

    /// The type that implements the public traits for a root.
    pub fn root(self, root: &Root, lifetime: Lifetime) -> TokenStream {
        let (name, lifetime) = (&root.type_name, lifetime.of(root.borrows));
        quote!(#name #lifetime)
    }

    /// Types in different modules can have one name, so a number tells their shadows apart.
    fn shadow(self, id: ShapeId) -> Ident {
        let shape = &self.shapes[id];
        let name = unraw(&shape.type_name);
        let is_unique = shape.module.is_empty() && !shape.is_document() && !shape.is_flattened;
        Names::default().unique(&if is_unique {
            format!("Shadow{name}")
        } else {
            format!("Shadow{}{name}", id.0)
        })
    }

    fn choice(self, shape: &Shape, id: ChoiceId) -> TokenStream {
        self.path(&shape[id].module, &shape[id].type_name)
    }

    pub fn enumerated(self, id: RepEnumId, index: usize) -> TokenStream {
        let (ty, variant) =
            (self.ty(&Type::Enumeration(id), Lifetime::Inferred), &self.shapes[id].variants[index]);
        quote!(#ty::#variant)
    }

    /// `Enum::Variant { field: <bind> }` in the variant's form, as a pattern or a constructor.
    pub fn variant(
        self,
        shape: &Shape,
        choice: ChoiceId,
        index: usize,
        bind: &mut dyn FnMut(Member) -> Bound,
    ) -> TokenStream {
        let (name, branch) = (self.choice(shape, choice), &shape[choice].branches[index]);
        let variant = &branch.variant;
        let members = match branch.form {
            VariantForm::Unit => TokenStream::new(),
            VariantForm::Tuple => {
                let values = branch.members.iter().map(|&member| bind(member));
                quote!((#(#values),*))
            }
            VariantForm::Struct => fields(shape, &branch.members, bind),
        };
        quote!(#name::#variant #members)
    }
}

/// `{ field: <bind>, .. }`, in shorthand where a member is bound to its own name.
pub fn fields(
    shape: &Shape,
    members: &[Member],
    bind: &mut dyn FnMut(Member) -> Bound,
) -> TokenStream {
    let fields = members.iter().map(|&member| match (shape.field(member), bind(member)) {
        (field, Bound::Name(name)) if *field == name => quote!(#field),
        (field, value) => quote!(#field: #value),
    });
    quote!({ #(#fields),* })
}

fn runtime_type(ty: RuntimeType) -> TokenStream {
    let name = variant(ty);
    match ty {
        RuntimeType::FloatRep | RuntimeType::ZonedFormat => quote!(rt::number::#name),
        RuntimeType::Scope | RuntimeType::SeparatorWriter | RuntimeType::Separators => {
            quote!(rt::#name<'_>)
        }
        _ => quote!(rt::#name),
    }
}

/// The Rust type of a built-in simple type.
pub fn primitive_type(primitive: Primitive, lifetime: Lifetime) -> TokenStream {
    match primitive {
        Primitive::String => quote!(rt::Text<#lifetime>),
        Primitive::HexBinary | Primitive::AnyUri => quote!(rt::Bytes<#lifetime>),
        Primitive::Boolean => quote!(bool),
        Primitive::Float => quote!(f32),
        Primitive::Double => quote!(f64),
        Primitive::Decimal => quote!(rt::Decimal),
        Primitive::Integer | Primitive::NonNegativeInteger => quote!(rt::Integer),
        Primitive::Long => quote!(i64),
        Primitive::Int => quote!(i32),
        Primitive::Short => quote!(i16),
        Primitive::Byte => quote!(i8),
        Primitive::UnsignedLong => quote!(u64),
        Primitive::UnsignedInt => quote!(u32),
        Primitive::UnsignedShort => quote!(u16),
        Primitive::UnsignedByte => quote!(u8),
        Primitive::Date => quote!(rt::Date),
        Primitive::Time => quote!(rt::Time),
        Primitive::DateTime => quote!(rt::DateTime),
    }
}
