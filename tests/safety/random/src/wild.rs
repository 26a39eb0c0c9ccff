//! Changes that may leave a schema ambiguous or absurd, and often leave it legal.

use crate::dice::Dice;
use crate::tame::NAMES;
use crate::term::{Content, Term};

/// In these templates `№` stands for an expression that gives a number, `§` for one that gives a
/// string, `¿` for a condition, and `@` for a path.
const ANY: &[&str] = &[
    "«initiator¦terminator»=«¦,¦%NL;¦%WSP*;x¦%WSP+;¦a b ab¦%ES; ;¦%#rFF;¦é¦{ § }»",
    "ignoreCase=yes  «initiator¦terminator»=«k¦ß É»",
    "alignmentUnits=«bits¦bytes»  alignment=«1¦2¦8¦64¦implicit¦1073741824»",
    "alignmentUnits=«bits¦bytes»  «leading¦trailing»Skip=«1¦3¦1024¦4294967296»",
    "encoding=«UTF-16¦UTF-32LE¦US-ASCII¦IBM037¦Shift_JIS¦X-DFDL-HEX-MSBF¦{ § }»",
    "encoding=X-DFDL-US-ASCII-7-BIT-PACKED  bitOrder=leastSignificantBitFirst  byteOrder=littleEndian  alignmentUnits=bits",
    "bitOrder=leastSignificantBitFirst  byteOrder=littleEndian",
    "encodingErrorPolicy=error",
    "fillByte=«%#rFF;¦x»",
    "terminator=%NL;  outputNewLine=«%CR;%LF;¦{ § }»  documentFinalTerminatorCanBeMissing=«yes¦no»",
];

const ELEMENT: &[&str] = &[
    "lengthKind=explicit  length=«0¦1¦9¦1152921504606846976¦{ № }¦{ № }»  lengthUnits=«bits¦bytes¦characters»",
    "lengthKind=«delimited¦implicit¦endOfParent¦prefixed»  «¦terminator»",
    "lengthKind=pattern  lengthPattern=«.¦a*¦(a|b)*\\1¦[^,]{0,3}(?=,)|.{4}¦\\p{L}+\\b»",
    "minOccurs=«0¦1¦2»  maxOccurs=«2¦unbounded¦4294967295»  occursCountKind=«implicit¦parsed¦expression  occursCount={ № }»",
    "minOccurs=0  maxOccurs=«0¦1»  occursCountKind=«implicit¦parsed¦fixed¦expression  occursCount={ № }»",
    "nillable=true  nilValue=«%ES;¦%ES;¦- nil¦%WSP*;»  nilValueDelimiterPolicy=«none¦initiator¦terminator¦both»",
    "emptyValueDelimiterPolicy=«none¦initiator¦terminator»",
    "emptyElementParsePolicy=treatAsAbsent",
    "floating=yes",
    "initiator",
];

const SIMPLE: &[&str] = &[
    "type=xs:«string¦byte¦unsignedLong¦integer¦nonNegativeInteger¦decimal¦float¦boolean¦hexBinary¦dateTime»",
    "representation=«text¦binary»",
    "«default¦fixed»=«1¦0¦-1¦¦true¦3.14159¦\"\\¦NaN¦2000-01-01¦00¦self»",
    "outputValueCalc={ «№¦§¦¿¦@» }",
    "nillable=true  nilKind=«logicalValue¦literalCharacter»  nilValue=«0¦1¦%SP;»  useNilForDefault=«yes¦no»",
    "minOccurs=0  maxOccurs=unbounded  occursCountKind=stopValue  occursStopValue=«0¦1 2¦end»",
    "textPadKind=padChar  textTrimKind=«none¦padChar»  textOutputMinLength=«0¦5»  text«String¦Number»PadCharacter=«0¦%#r00;¦'¦é»",
    "truncateSpecifiedLengthString=yes  lengthKind=explicit  length=«2¦{ № }»",
    "escapeSchemeRef=«block¦character¦computed»",
    "byteOrder={ if (¿) then 'bigEndian' else § }",
    "text«StandardDecimalSeparator¦StandardGroupingSeparator¦StandardExponentRep¦BooleanTrueRep»={ § }",
    "textNumberPattern=«*x0000¦@@#¦0.05¦#%¦00PP»  textNumberRounding=pattern  textStandardZeroRep=«¦zero»",
    "binaryNumberRep=«bcd¦packed»  binaryFloatRep=«ibm390Hex¦{ § }»",
    "calendarLanguage=«de¦{ § }»  calendarTimeZone=«UTC+5¦Europe/Paris»  calendarCheckPolicy=lax",
    "type=xs:anyURI  dfdlx:objectKind=bytes  lengthKind=explicit  length=«2¦{ № }»",
];

const SEQUENCE: &[&str] = &[
    "separator=«,¦%NL; ;¦%WSP+;¦{ § }»  separatorPosition=«infix¦prefix¦postfix»",
    "separator=,  separatorSuppressionPolicy=«never¦trailingEmpty¦trailingEmptyStrict»",
    "sequenceKind=unordered",
    "initiatedContent=yes",
    "separator  separatorPosition  dfdlx:layer=«gzip:gzip¦base64:base64_MIME¦swap:twobyteswap»",
];

const CHOICE: &[&str] =
    &["choiceLengthKind=explicit  choiceLength=«0¦8¦60»", "initiatedContent=no"];

const STATEMENTS: &[&str] = &[
    "<dfdl:«assert¦discriminator» test=\"{ ¿ }\" «¦message=\"{ § }\"¦message='{{} {0} \"\\'»/>",
    "<dfdl:assert test=\"{ ¿ }\" failureType=\"recoverableError\"/>",
    "<dfdl:«assert¦discriminator» testKind=\"pattern\" testPattern=\"«.¦[^a]+¦(a*)*b»\"/>",
    "<dfdl:«setVariable¦newVariableInstance» ref=\"«type¦Self¦a-b¦a_b»\"/>",
    "<dfdl:«setVariable ref=\"type\" value¦newVariableInstance ref=\"type\" defaultValue»=\"{ № }\"/>",
    "<dfdl:«setVariable ref=\"Self\" value¦newVariableInstance ref=\"Self\" defaultValue»=\"{ § }\"/>",
    "<dfdl:setVariable ref=\"«a-b\" value=\"{ ¿ }¦dfdl:byteOrder\" value=\"littleEndian»\"/>",
];

const NUMBER_LEAF: &str = "«0¦1¦2¦-1¦$type¦xs:int(@)¦xs:unsignedLong(@)¦@¦fn:count(@)¦dfdl:occursIndex()\
    ¦dfdl:«value¦content»Length(@, '«bits¦bytes¦characters»')¦9223372036854775807»";
const NUMBER: &str = "«№ «+¦-¦*¦idiv¦mod» №¦(-(№))¦(if (¿) then № else №)¦fn:string-length(§)\
    ¦xs:«int¦long¦unsignedByte¦integer»(«№¦§¦¿¦№ div 2¦$a_b¦№ * 1.5e0¦math:pow(2, №)»)\
    ¦fn:«abs¦round¦floor»(№)¦dfdlx:«bitAnd¦bitXor¦leftShift¦rightShift»(xs:int(№), xs:«int¦unsignedByte»(№))»";
const STRING_LEAF: &str = "«''¦'a'¦'\\{}'¦'UTF-8'¦$Self¦xs:string(@)¦@¦fn:local-name(@)»";
const STRING: &str = "«fn:concat(§, §)¦fn:substring(§, №«¦, №»)¦xs:string(«№¦¿»)\
    ¦fn:«upper-case¦lower-case»(§)¦fn:substring-«before¦after»(§, §)¦(if (¿) then § else §)»";
const CONDITION_LEAF: &str =
    "«fn:«true¦false»()¦$a-b¦@¦fn:«exists¦empty¦nilled»(@)¦dfdl:checkConstraints(.)¦@ «eq¦lt» @»";
const CONDITION: &str = "«(№ «eq¦ne¦lt¦ge» №)¦(§ «eq¦ne¦lt» §)¦(¿ «and¦or¦eq» ¿)¦fn:not(¿)\
    ¦fn:«contains¦starts-with»(§, §)¦(if (¿) then «¿¦fn:error()» else ¿)»";

/// Makes one change somewhere in the schema.
pub fn change(root: &mut Term, dice: &mut Dice) {
    let mut paths = vec![".".to_owned(), "..".to_owned()];
    let mut term = root;
    // The paths to what is in each enclosing element, and in the term itself.
    let mut levels: Vec<Vec<String>> = Vec::new();
    loop {
        if term.name().is_some() {
            levels.push(term.children().iter_mut().flat_map(|it| steps(it, dice)).collect());
        }
        let count = term.children().len();
        if count == 0 || dice.one_in(if levels.len() == 1 { 8 } else { 4 }) {
            break;
        }
        term = &mut term.children()[dice.below(count)];
    }
    for (ups, level) in levels.iter().rev().enumerate() {
        paths.extend(level.iter().map(|step| "../".repeat(ups) + step));
    }
    let fill = |dice: &mut Dice, template: &str| expression(dice, template, &paths, 2);
    let own = match &term.content {
        Content::Simple(_) => dice.pick(&[ANY, ELEMENT, SIMPLE, SIMPLE]),
        Content::Complex(_) => dice.pick(&[ANY, ELEMENT, ELEMENT]),
        Content::Sequence(_) | Content::Hidden(_) => dice.pick(&[ANY, SEQUENCE, SEQUENCE]),
        Content::Choice(_) => dice.pick(&[ANY, CHOICE]),
    };
    match (dice.below(12), &mut term.content) {
        (0..=2, _) => {
            let template = dice.pick(STATEMENTS);
            term.statements.push(fill(dice, template));
        }
        (3, Content::Simple(_) | Content::Complex(_)) => {
            term.set(&format!("name={}", dice.word(NAMES)))
        }
        (4, Content::Simple(_)) => {
            term.attributes.retain(|name, _| name == "name");
            let forms = "type=xs:«long  inputValueCalc={ № }¦string  inputValueCalc={ § }¦boolean  inputValueCalc={ ¿ }»";
            term.set(&fill(dice, forms));
        }
        (3 | 4, Content::Choice(branches)) => {
            for (key, branch) in branches.iter_mut().enumerate() {
                branch.set(&dice.expand(&format!("choiceBranchKey={key}«¦ \"{key}\\»")));
            }
            term.set(&fill(dice, "initiatedContent=no  choiceDispatchKey={ «xs:string(№)¦§» }"));
        }
        (5, Content::Sequence(terms) | Content::Choice(terms)) => {
            let copy = terms.first().filter(|_| dice.one_in(2)).cloned();
            let added = copy.unwrap_or_else(|| Term::new(Content::Sequence(Vec::new()), ""));
            terms.insert(dice.within(0..=terms.len()), added);
        }
        (6, Content::Sequence(terms)) if !terms.is_empty() => {
            let index = dice.below(terms.len());
            let mut hidden = Term::new(Content::Hidden(vec![terms.remove(index)]), "");
            hidden.definition = Some(format!("hidden{}", dice.below(1000)));
            terms.insert(index, hidden);
        }
        _ => {
            let template = dice.pick(own);
            term.set(&fill(dice, template));
        }
    }
}

/// The paths from the element around `term` to the elements in it.
fn steps(term: &mut Term, dice: &mut Dice) -> Vec<String> {
    let inner: Vec<_> = term.children().iter_mut().flat_map(|it| steps(it, dice)).collect();
    let Some(name) = term.name() else { return inner };
    let index = if term.occurs.1 > 1 { "«¦[1]¦[$type]¦[dfdl:occursIndex() - 1]»" } else { "" };
    let step = format!("{name}{}", dice.expand(index));
    inner.iter().take(2).map(|rest| format!("{step}/{rest}")).chain([step.clone()]).collect()
}

fn expression(dice: &mut Dice, template: &str, paths: &[String], depth: usize) -> String {
    let mut text = String::new();
    for c in dice.expand(template).chars() {
        let (leaf, branch) = match c {
            '№' => (NUMBER_LEAF, NUMBER),
            '§' => (STRING_LEAF, STRING),
            '¿' => (CONDITION_LEAF, CONDITION),
            '@' if !template.contains("@@") => {
                text += &paths[dice.below(paths.len())];
                continue;
            }
            _ => {
                text.push(c);
                continue;
            }
        };
        let template = if depth == 0 || dice.one_in(2) { leaf } else { branch };
        text += &expression(dice, template, paths, depth.saturating_sub(1));
    }
    text
}
