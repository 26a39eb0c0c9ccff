use ::dfdl_runtime::__internal as rt;
/// The root element `Some`.
#[derive(Debug, Clone, PartialEq, Default)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
#[allow(dead_code)]
pub struct SomeType(pub rt::Nillable<f64>);
/// The root element `Option`.
#[allow(dead_code)]
pub type OptionType<'a> = ResultType<'a>;
/// The complex type `Result`.
#[derive(Debug, Clone, PartialEq, Default)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
#[allow(dead_code)]
pub struct ResultType<'a> {
    pub r#type: Vec<'a>,
    pub self_: Debug,
    pub default: Option<ABC<'a>>,
    pub a_b: bool,
    pub a_b_2: rt::Text<'a>,
}
impl ResultType<'_> {
    /// Copies whatever is borrowed from the input.
    pub fn into_owned(self) -> ResultType<'static> {
        ResultType {
            r#type: self.r#type.into_owned(),
            self_: self.self_,
            default: rt::IntoOwned::into_owned(self.default),
            a_b: self.a_b,
            a_b_2: self.a_b_2.into_owned(),
        }
    }
}
impl rt::IntoOwned for ResultType<'_> {
    type Owned = ResultType<'static>;
    fn into_owned(self) -> ResultType<'static> {
        self.into_owned()
    }
}
/// The complex type `a-b-c`.
#[derive(Debug, Clone, PartialEq, Default)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
#[allow(dead_code, clippy::large_enum_variant, clippy::upper_case_acronyms)]
pub enum ABC<'a> {
    #[default]
    Empty,
    Choice(ABCChoice<'a>),
}
impl ABC<'_> {
    /// Copies whatever is borrowed from the input.
    pub fn into_owned(self) -> ABC<'static> {
        match self {
            ABC::Empty => ABC::Empty,
            ABC::Choice(choice) => ABC::Choice(choice.into_owned()),
        }
    }
}
impl rt::IntoOwned for ABC<'_> {
    type Owned = ABC<'static>;
    fn into_owned(self) -> ABC<'static> {
        self.into_owned()
    }
}
/// A choice in `ABC`.
#[derive(Debug, Clone, PartialEq)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
#[allow(dead_code, clippy::enum_variant_names)]
pub enum ABCChoice<'a> {
    ShadowOne(i32),
    ShadowTwo(i32),
    ShadowSix(rt::Text<'a>),
}
impl Default for ABCChoice<'_> {
    fn default() -> Self {
        ABCChoice::ShadowOne(Default::default())
    }
}
impl ABCChoice<'_> {
    /// Copies whatever is borrowed from the input.
    pub fn into_owned(self) -> ABCChoice<'static> {
        match self {
            ABCChoice::ShadowOne(shadow_one) => ABCChoice::ShadowOne(shadow_one),
            ABCChoice::ShadowTwo(shadow_two) => ABCChoice::ShadowTwo(shadow_two),
            ABCChoice::ShadowSix(shadow_six) => {
                ABCChoice::ShadowSix(shadow_six.into_owned())
            }
        }
    }
}
impl rt::IntoOwned for ABCChoice<'_> {
    type Owned = ABCChoice<'static>;
    fn into_owned(self) -> ABCChoice<'static> {
        self.into_owned()
    }
}
/// The complex type `Debug`.
#[derive(Debug, Clone, PartialEq, Default)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
pub struct Debug {}
/// The complex type `Vec`.
#[derive(Debug, Clone, PartialEq)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
#[allow(dead_code, clippy::large_enum_variant)]
pub enum Vec<'a> {
    Owned(rt::Text<'a>),
    W(Line),
    Foo {
        foo_: rt::Text<'a>,
        v: rt::Text<'a>,
        validate_card: rt::Text<'a>,
        value: i32,
        choice: VecChoice,
    },
}
impl Default for Vec<'_> {
    fn default() -> Self {
        Vec::Owned(Default::default())
    }
}
impl Vec<'_> {
    /// Copies whatever is borrowed from the input.
    pub fn into_owned(self) -> Vec<'static> {
        match self {
            Vec::Owned(owned) => Vec::Owned(owned.into_owned()),
            Vec::W(w) => Vec::W(w),
            Vec::Foo { foo_, v, validate_card, value, choice } => {
                Vec::Foo {
                    foo_: foo_.into_owned(),
                    v: v.into_owned(),
                    validate_card: validate_card.into_owned(),
                    value,
                    choice,
                }
            }
        }
    }
}
impl rt::IntoOwned for Vec<'_> {
    type Owned = Vec<'static>;
    fn into_owned(self) -> Vec<'static> {
        self.into_owned()
    }
}
/// A choice in `Vec`.
#[derive(Debug, Clone, PartialEq, Default)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
#[allow(dead_code)]
pub enum VecChoice {
    #[default]
    Empty,
}
/// The content of the element `parcel`.
#[derive(Debug, Clone, PartialEq)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
#[allow(dead_code)]
pub struct Parcel<'a> {
    pub side: rt::Vec<i32>,
    pub side_2: Option<i32>,
    pub weight: rt::Nillable<f32>,
    pub marks: Marks<'a>,
    pub from: Option<i32>,
    pub to: rt::Vec<i32>,
    pub via: rt::Vec<i32>,
    pub photo: Option<rt::Bytes<'a>>,
}
impl Default for Parcel<'_> {
    fn default() -> Self {
        Self {
            side: rt::filled(5i32, 2),
            side_2: Default::default(),
            weight: Default::default(),
            marks: Default::default(),
            from: Default::default(),
            to: Default::default(),
            via: Default::default(),
            photo: Default::default(),
        }
    }
}
impl Parcel<'_> {
    /// Copies whatever is borrowed from the input.
    pub fn into_owned(self) -> Parcel<'static> {
        Parcel {
            side: self.side,
            side_2: self.side_2,
            weight: self.weight,
            marks: self.marks.into_owned(),
            from: self.from,
            to: self.to,
            via: self.via,
            photo: rt::IntoOwned::into_owned(self.photo),
        }
    }
}
impl rt::IntoOwned for Parcel<'_> {
    type Owned = Parcel<'static>;
    fn into_owned(self) -> Parcel<'static> {
        self.into_owned()
    }
}
/// The content of the element `marks`.
#[derive(Debug, Clone, PartialEq, Default)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
pub struct Marks<'a> {
    pub seal: rt::Vec<rt::Bytes<'a>>,
    pub sent: rt::Vec<rt::Date>,
}
impl Marks<'_> {
    /// Copies whatever is borrowed from the input.
    pub fn into_owned(self) -> Marks<'static> {
        Marks {
            seal: rt::IntoOwned::into_owned(self.seal),
            sent: self.sent,
        }
    }
}
impl rt::IntoOwned for Marks<'_> {
    type Owned = Marks<'static>;
    fn into_owned(self) -> Marks<'static> {
        self.into_owned()
    }
}
/// An order. \*/ Not a test:
///
/// assert!(false);
///
/// \- nor \[a link\]
#[derive(Debug, Clone, PartialEq)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
#[allow(dead_code)]
pub struct Order<'a> {
    pub version: u8,
    pub count: i32,
    pub speed: Speed,
    pub note: Option<rt::Nillable<rt::Text<'a>>>,
    pub line: rt::Vec<Line>,
    pub choice: OrderChoice<'a>,
}
impl Default for Order<'_> {
    fn default() -> Self {
        Self {
            version: 2u8,
            count: Default::default(),
            speed: Speed::ByAir,
            note: Default::default(),
            line: rt::filled(Default::default(), 1),
            choice: Default::default(),
        }
    }
}
impl Order<'_> {
    /// Copies whatever is borrowed from the input.
    pub fn into_owned(self) -> Order<'static> {
        Order {
            version: self.version,
            count: self.count,
            speed: self.speed,
            note: rt::IntoOwned::into_owned(self.note),
            line: self.line,
            choice: self.choice.into_owned(),
        }
    }
}
impl rt::IntoOwned for Order<'_> {
    type Owned = Order<'static>;
    fn into_owned(self) -> Order<'static> {
        self.into_owned()
    }
}
/// A choice in `Order`.
#[derive(Debug, Clone, PartialEq)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
#[allow(dead_code)]
pub enum OrderChoice<'a> {
    Card(rt::Text<'a>),
    Bank { bank: Option<rt::Text<'a>>, account: i16 },
    Empty,
}
impl Default for OrderChoice<'_> {
    fn default() -> Self {
        OrderChoice::Card(Default::default())
    }
}
impl OrderChoice<'_> {
    /// Copies whatever is borrowed from the input.
    pub fn into_owned(self) -> OrderChoice<'static> {
        match self {
            OrderChoice::Card(card) => OrderChoice::Card(card.into_owned()),
            OrderChoice::Bank { bank, account } => {
                OrderChoice::Bank {
                    bank: rt::IntoOwned::into_owned(bank),
                    account,
                }
            }
            OrderChoice::Empty => OrderChoice::Empty,
        }
    }
}
impl rt::IntoOwned for OrderChoice<'_> {
    type Owned = OrderChoice<'static>;
    fn into_owned(self) -> OrderChoice<'static> {
        self.into_owned()
    }
}
/// The complex type `line`.
#[derive(Debug, Clone, PartialEq)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
pub struct Line {
    pub price: rt::Decimal,
    pub quantity: rt::Integer,
}
impl Default for Line {
    fn default() -> Self {
        Self {
            price: Default::default(),
            quantity: rt::Integer::new(1),
        }
    }
}
/// The content of the element `frame`.
#[derive(Debug, Clone, PartialEq)]
#[allow(dead_code)]
enum Frame<'a> {
    Tag(rt::Text<'a>),
    Size(i32),
}
impl Default for Frame<'_> {
    fn default() -> Self {
        Frame::Tag(Default::default())
    }
}
impl Frame<'_> {
    /// Copies whatever is borrowed from the input.
    pub fn into_owned(self) -> Frame<'static> {
        match self {
            Frame::Tag(tag) => Frame::Tag(tag.into_owned()),
            Frame::Size(size) => Frame::Size(size),
        }
    }
}
impl rt::IntoOwned for Frame<'_> {
    type Owned = Frame<'static>;
    fn into_owned(self) -> Frame<'static> {
        self.into_owned()
    }
}
/// The enumeration `speed`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[derive(rt::serde::Serialize, rt::serde::Deserialize)]
#[serde(crate = "rt::serde")]
#[allow(dead_code)]
#[derive(Hash, PartialOrd)]
pub enum Speed {
    #[default]
    #[serde(rename = "by sea")]
    BySea,
    #[serde(rename = "by air")]
    ByAir,
    #[serde(rename = "Err")]
    Err,
}
impl Speed {
    /// Every value, in the schema's order.
    #[allow(dead_code)]
    pub const fn all() -> &'static [Self] {
        &[Self::BySea, Self::ByAir, Self::Err]
    }
    /// The value as the schema spells it.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::BySea => "by sea",
            Self::ByAir => "by air",
            Self::Err => "Err",
        }
    }
}
impl ::core::fmt::Display for Speed {
    fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        f.pad(self.as_str())
    }
}
impl ::core::str::FromStr for Speed {
    type Err = rt::NotEnumerated;
    fn from_str(text: &str) -> Result<Self, rt::NotEnumerated> {
        match text {
            "by sea" => Ok(Self::BySea),
            "by air" => Ok(Self::ByAir),
            "Err" => Ok(Self::Err),
            _ => Err(rt::not_enumerated(text)),
        }
    }
}
impl rt::Infoset for Order<'_> {
    const ROOT: &'static [rt::Element] = &[rt::Element::new(&NAMESPACE, "order")];
    const NAMESPACES: &'static [&'static rt::Namespace] = &[
        &NAMESPACE,
        &rt::Namespace::XSI,
    ];
    fn write_root(&self, w: &mut rt::Sink<'_>) {
        w.one(0, self);
    }
    fn read_root(r: &mut rt::Source<'_>) -> Self {
        r.one(0)
    }
}
impl rt::Infoset for Parcel<'_> {
    const ROOT: &'static [rt::Element] = &[rt::Element::new(&NAMESPACE, "parcel")];
    const NAMESPACES: &'static [&'static rt::Namespace] = &[
        &NAMESPACE,
        &rt::Namespace::XSI,
    ];
    fn write_root(&self, w: &mut rt::Sink<'_>) {
        w.one(0, self);
    }
    fn read_root(r: &mut rt::Source<'_>) -> Self {
        r.one(0)
    }
}
impl rt::Infoset for SomeType {
    const ROOT: &'static [rt::Element] = &[rt::Element::new(&NAMESPACE, "Some")];
    const NAMESPACES: &'static [&'static rt::Namespace] = &[
        &NAMESPACE,
        &rt::Namespace::XSI,
    ];
    fn write_root(&self, w: &mut rt::Sink<'_>) {
        w.one(0, &self.0);
    }
    fn read_root(r: &mut rt::Source<'_>) -> Self {
        Self(r.one(0))
    }
}
impl rt::Infoset for OptionType<'_> {
    const ROOT: &'static [rt::Element] = &[rt::Element::new(&NAMESPACE, "Option")];
    const NAMESPACES: &'static [&'static rt::Namespace] = &[&NAMESPACE];
    fn write_root(&self, w: &mut rt::Sink<'_>) {
        w.one(0, self);
    }
    fn read_root(r: &mut rt::Source<'_>) -> Self {
        r.one(0)
    }
}
impl rt::Content for ResultType<'_> {
    const ELEMENTS: &'static [rt::Element] = &[
        rt::Element::local("type"),
        rt::Element::local("self").or_empty(),
        rt::Element::local("Default").occurs(0, 1),
        rt::Element::local("a-b").or_value("false"),
        rt::Element::local("a_b").or_value(""),
    ];
    fn write(&self, w: &mut rt::Sink<'_>) {
        w.one(0, &self.r#type);
        w.one(1, &self.self_);
        w.optional(2, &self.default);
        w.one(3, &self.a_b);
        w.one(4, &self.a_b_2);
    }
    fn read(r: &mut rt::Source<'_>) -> Self {
        Self {
            r#type: r.one(0),
            self_: r.one(1),
            default: r.optional(2),
            a_b: r.one(3),
            a_b_2: r.one(4),
        }
    }
}
impl rt::Content for ABC<'_> {
    const ELEMENTS: &'static [rt::Element] = &[
        rt::Element::local("shadowOne"),
        rt::Element::local("shadowTwo"),
        rt::Element::local("shadowSix"),
    ];
    #[allow(clippy::collapsible_if, clippy::collapsible_match)]
    fn write(&self, w: &mut rt::Sink<'_>) {
        if let ABC::Choice(choice) = self {
            match choice {
                ABCChoice::ShadowOne(shadow_one) => {
                    w.one(0, shadow_one);
                }
                ABCChoice::ShadowTwo(shadow_two) => {
                    w.one(1, shadow_two);
                }
                ABCChoice::ShadowSix(shadow_six) => {
                    w.one(2, shadow_six);
                }
            }
        }
    }
    fn read(r: &mut rt::Source<'_>) -> Self {
        match r.branch(&[(0, 1), (1, 1), (2, 1)], Some(0)) {
            0 => ABC::Empty,
            _ => {
                ABC::Choice(
                    match r.branch(&[(0, 0), (1, 1), (2, 2)], None) {
                        0 => ABCChoice::ShadowOne(r.one(0)),
                        1 => ABCChoice::ShadowTwo(r.one(1)),
                        _ => ABCChoice::ShadowSix(r.one(2)),
                    },
                )
            }
        }
    }
}
impl rt::Content for Debug {
    const ELEMENTS: &'static [rt::Element] = &[];
    fn write(&self, _: &mut rt::Sink<'_>) {}
    fn read(_: &mut rt::Source<'_>) -> Self {
        Self {}
    }
}
impl rt::Content for Vec<'_> {
    const ELEMENTS: &'static [rt::Element] = &[
        rt::Element::local("Owned"),
        rt::Element::local("w"),
        rt::Element::local("foo"),
        rt::Element::local("v"),
        rt::Element::local("validate_card"),
        rt::Element::local("value"),
    ];
    #[allow(clippy::collapsible_if, clippy::collapsible_match)]
    fn write(&self, w: &mut rt::Sink<'_>) {
        match self {
            Vec::Owned(owned) => {
                w.one(0, owned);
            }
            Vec::W(w_) => {
                w.one(1, w_);
            }
            Vec::Foo { foo_, v, validate_card, value, choice: _ } => {
                w.one(2, foo_);
                w.one(3, v);
                w.one(4, validate_card);
                w.one(5, value);
            }
        }
    }
    fn read(r: &mut rt::Source<'_>) -> Self {
        match r.branch(&[(0, 0), (1, 1), (2, 2)], None) {
            0 => Vec::Owned(r.one(0)),
            1 => Vec::W(r.one(1)),
            _ => {
                Vec::Foo {
                    foo_: r.one(2),
                    v: r.one(3),
                    validate_card: r.one(4),
                    value: r.one(5),
                    choice: VecChoice::Empty,
                }
            }
        }
    }
}
impl rt::Content for Parcel<'_> {
    const ELEMENTS: &'static [rt::Element] = &[
        rt::Element::local("side").occurs(2, 2).or_value("5"),
        rt::Element::local("side").occurs(0, 1),
        rt::Element::local("weight").or_nil(),
        rt::Element::local("marks").or_empty(),
        rt::Element::local("from").occurs(0, 1),
        rt::Element::local("to").at_least(0),
        rt::Element::local("via").at_least(0).floating(),
        rt::Element::new(&NAMESPACE, "photo").occurs(0, 1).blob(),
    ];
    fn write(&self, w: &mut rt::Sink<'_>) {
        w.many(0, &self.side);
        w.optional(1, &self.side_2);
        w.one(2, &self.weight);
        w.one(3, &self.marks);
        w.optional(4, &self.from);
        w.many(5, &self.to);
        w.many(6, &self.via);
        w.optional(7, &self.photo);
    }
    fn read(r: &mut rt::Source<'_>) -> Self {
        Self {
            side: r.many(0),
            side_2: r.optional(1),
            weight: r.one(2),
            marks: r.one(3),
            from: r.sort(4..7).optional(4),
            to: r.many(5),
            via: r.many(6),
            photo: r.optional(7),
        }
    }
}
impl rt::Content for Marks<'_> {
    const ELEMENTS: &'static [rt::Element] = &[
        rt::Element::local("seal").at_least(0).floating(),
        rt::Element::local("sent").at_least(0).floating(),
    ];
    fn write(&self, w: &mut rt::Sink<'_>) {
        w.many(0, &self.seal);
        w.many(1, &self.sent);
    }
    fn read(r: &mut rt::Source<'_>) -> Self {
        Self {
            seal: r.sort(0..2).many(0),
            sent: r.many(1),
        }
    }
}
impl rt::Content for Order<'_> {
    const ELEMENTS: &'static [rt::Element] = &[
        rt::Element::local("version").or_value("2"),
        rt::Element::local("count").calculated(),
        rt::Element::local("speed").or_value("by air"),
        rt::Element::local("note").occurs(0, 1),
        rt::Element::local("line").occurs(1, 2),
        rt::Element::local("card"),
        rt::Element::local("bank").occurs(0, 1),
        rt::Element::local("account"),
    ];
    fn write(&self, w: &mut rt::Sink<'_>) {
        w.one(0, &self.version);
        w.one(1, &self.count);
        w.one(2, &self.speed);
        w.optional(3, &self.note);
        w.many(4, &self.line);
        match &self.choice {
            OrderChoice::Card(card) => {
                w.one(5, card);
            }
            OrderChoice::Bank { bank, account } => {
                w.optional(6, bank);
                w.one(7, account);
            }
            _ => {}
        }
    }
    fn read(r: &mut rt::Source<'_>) -> Self {
        Self {
            version: r.one(0),
            count: r.one(1),
            speed: r.one(2),
            note: r.optional(3),
            line: r.many(4),
            choice: match r.branch(&[(5, 0), (6, 1), (7, 1)], Some(2)) {
                0 => OrderChoice::Card(r.one(5)),
                1 => {
                    OrderChoice::Bank {
                        bank: r.optional(6),
                        account: r.one(7),
                    }
                }
                _ => OrderChoice::Empty,
            },
        }
    }
}
impl rt::Content for Line {
    const ELEMENTS: &'static [rt::Element] = &[
        rt::Element::local("price"),
        rt::Element::local("quantity").or_value("1").non_negative(),
    ];
    fn write(&self, w: &mut rt::Sink<'_>) {
        w.one(0, &self.price);
        w.one(1, &self.quantity);
    }
    fn read(r: &mut rt::Source<'_>) -> Self {
        Self {
            price: r.one(0),
            quantity: r.one(1),
        }
    }
}
impl rt::Content for Speed {
    fn write(&self, w: &mut rt::Sink<'_>) {
        w.text(self.as_str());
    }
    fn read(r: &mut rt::Source<'_>) -> Self {
        r.enumerated()
    }
}
impl rt::Validate for Order<'_> {
    fn validate(&self) -> Result<(), rt::Vec<rt::Error>> {
        rt::Validator::run(|v| v.one("order", self, validate_order))
    }
}
impl rt::Validate for Parcel<'_> {
    fn validate(&self) -> Result<(), rt::Vec<rt::Error>> {
        rt::Validator::run(|v| v.one("parcel", self, validate_parcel))
    }
}
impl rt::Validate for SomeType {
    fn validate(&self) -> Result<(), rt::Vec<rt::Error>> {
        rt::Validator::run(|v| {
            v.one("Some", &self.0, |item, v| v.unless_nil(item, validate_some))
        })
    }
}
impl rt::Validate for OptionType<'_> {
    fn validate(&self) -> Result<(), rt::Vec<rt::Error>> {
        rt::Validator::run(|v| v.one("Option", self, validate_result_type))
    }
}
fn validate_some(value: &f64, v: &mut rt::Validator) {
    v.expect(
        rt::facet::at_most(value, &f64::from_bits(0x40091EB851EB851F)),
        value,
        "breaks the facet maxInclusive 3.14",
        (SCHEMA_FILE, 128),
    );
}
fn validate_result_type(value: &ResultType<'_>, v: &mut rt::Validator) {
    v.one("type", &value.r#type, validate_vec);
    v.optional("Default", &value.default, validate_abc);
    v.one("a-b", &value.a_b, validate_a_b);
}
fn validate_a_b(value: &bool, v: &mut rt::Validator) {
    v.expect(!*value, value, "is not the fixed value 'false'", (SCHEMA_FILE, 140));
}
#[allow(clippy::collapsible_if, clippy::collapsible_match)]
fn validate_abc(value: &ABC<'_>, v: &mut rt::Validator) {
    if let ABC::Choice(choice) = value {
        if let ABCChoice::ShadowSix(shadow_six) = choice {
            v.one("shadowSix", shadow_six, validate_card);
        }
    }
}
#[allow(clippy::collapsible_if, clippy::collapsible_match)]
fn validate_vec(value: &Vec<'_>, v: &mut rt::Validator) {
    match value {
        Vec::Owned(owned) => {
            v.one("Owned", owned, validate_card);
        }
        Vec::W(w) => {
            v.one("w", w, validate_line);
        }
        Vec::Foo { foo_, v: v_, validate_card: validate_card_, .. } => {
            v.one("foo", foo_, validate_card);
            v.one("v", v_, validate_card);
            v.one("validate_card", validate_card_, validate_card);
        }
    }
}
fn validate_parcel(value: &Parcel<'_>, v: &mut rt::Validator) {
    v.count("side", value.side.len(), 2, Some(2), (SCHEMA_FILE, 104));
    v.one("marks", &value.marks, validate_marks);
    v.count("to", value.to.len(), 0, Some(1), (SCHEMA_FILE, 117));
    v.count("via", value.via.len(), 0, Some(1), (SCHEMA_FILE, 118));
}
fn validate_marks(value: &Marks<'_>, v: &mut rt::Validator) {
    v.count("seal", value.seal.len(), 0, Some(1), (SCHEMA_FILE, 110));
    v.count("sent", value.sent.len(), 0, Some(1), (SCHEMA_FILE, 111));
}
fn validate_order(value: &Order<'_>, v: &mut rt::Validator) {
    v.one("version", &value.version, validate_version);
    v.one("speed", &value.speed, validate_speed);
    v.count("line", value.line.len(), 1, Some(2), (SCHEMA_FILE, 22));
    v.many("line", &value.line, validate_line);
    match &value.choice {
        OrderChoice::Card(card) => {
            v.one("card", card, validate_card);
        }
        OrderChoice::Bank { account, .. } => {
            v.one("account", account, validate_account);
        }
        _ => {}
    }
}
fn validate_account(value: &i16, v: &mut rt::Validator) {
    v.expect(
        matches!(*value, -1 | 7..=99),
        value,
        "is valid for no member of the union",
        (SCHEMA_FILE, 83),
    );
}
fn validate_card(value: &rt::Text<'_>, v: &mut rt::Validator) {
    v.expect(
        matches!(value.chars().count(), 2..),
        value,
        "breaks the facet minLength 2",
        (SCHEMA_FILE, 76),
    );
    v.expect(
        matches!(value.chars().count(), 0..=4),
        value,
        "breaks the facet maxLength 4",
        (SCHEMA_FILE, 76),
    );
    v.expect(
        v.matches(&FACET_PATTERN, &rt::xml_char::text_to_xml(value)),
        value,
        "does not match the pattern '[0-9\u{e000}]*'",
        (SCHEMA_FILE, 77),
    );
}
fn validate_speed(value: &Speed, v: &mut rt::Validator) {
    v.expect(
        !matches!(*value, Speed::Err),
        value,
        "does not match the pattern 'by .*'",
        (SCHEMA_FILE, 67),
    );
}
fn validate_version(value: &u8, v: &mut rt::Validator) {
    v.expect(
        matches!(*value, 2),
        value,
        "is not the fixed value '2'",
        (SCHEMA_FILE, 18),
    );
}
fn validate_line(value: &Line, v: &mut rt::Validator) {
    v.one("price", &value.price, validate_price);
    v.one("quantity", &value.quantity, validate_quantity);
}
fn validate_quantity(value: &rt::Integer, v: &mut rt::Validator) {
    v.expect(
        rt::facet::at_least(value, &rt::Integer::new(0)),
        value,
        "breaks the facet minInclusive 0",
        (SCHEMA_FILE, 58),
    );
}
fn validate_price(value: &rt::Decimal, v: &mut rt::Validator) {
    v.expect(
        value.fraction_digits() <= 2,
        value,
        "breaks the facet fractionDigits 2",
        (SCHEMA_FILE, 52),
    );
    v.expect(
        rt::facet::above(value, &rt::Decimal::from_parts(rt::Integer::new(0), 0)),
        value,
        "breaks the facet minExclusive 0",
        (SCHEMA_FILE, 53),
    );
}
static NAMESPACE: rt::Namespace = rt::Namespace {
    prefix: "o",
    uri: "urn:orders",
};
static SCHEMA_FILE: &str = "order.dfdl.xsd";
static FACET_PATTERN: rt::Regex<'static> = {
    use rt::regex::*;
    Regex {
        scan: None,
        ops: &[
            Op::Run {
                set: 0,
                min: 0,
                max: UNBOUNDED,
                greed: Greed::Greedy,
            },
        ],
        sets: &[
            Set {
                ascii: 0x3FF000000000001,
                bounds: &[57344, 57345],
            },
        ],
        registers: 0,
    }
};
