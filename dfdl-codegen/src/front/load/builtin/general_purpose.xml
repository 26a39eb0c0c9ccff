<!-- Comma-separated UTF-8 text, quoted as in CSV. -->
<!-- The properties are in the order of the specification. -->
<dfdl:defineFormat name="GeneralPurposeFormat">
  <dfdl:format
    byteOrder="bigEndian" bitOrder="mostSignificantBitFirst" encoding="UTF-8" utf16Width="fixed"
    ignoreCase="no" encodingErrorPolicy="error"
    alignment="1" alignmentUnits="bytes" fillByte="0" leadingSkip="0" trailingSkip="0"
    initiator="" terminator="" emptyValueDelimiterPolicy="none"
    documentFinalTerminatorCanBeMissing="no" outputNewLine="%CR;%LF;"
    lengthKind="delimited" lengthUnits="characters"
    prefixIncludesPrefixLength="no"
    representation="text"
    textPadKind="none" textTrimKind="none" textOutputMinLength="0"
    escapeSchemeRef="GeneralBlockEscapeScheme"
    textBidi="no"
    textStringJustification="left" textStringPadCharacter="%SP;" truncateSpecifiedLengthString="no"
    decimalSigned="yes"
    textNumberRep="standard" textNumberJustification="right" textNumberPadCharacter="0"
    textNumberPattern="#0" textNumberRounding="pattern" textNumberRoundingMode="roundUp"
    textNumberRoundingIncrement="0.0" textNumberCheckPolicy="lax" textStandardDecimalSeparator="."
    textStandardGroupingSeparator="," textStandardExponentRep="E" textStandardInfinityRep="Inf"
    textStandardNaNRep="NaN" textStandardZeroRep="" textStandardBase="10"
    textZonedSignStyle="asciiStandard"
    binaryNumberRep="binary" binaryDecimalVirtualPoint="0" binaryPackedSignCodes="C D F C"
    binaryNumberCheckPolicy="lax"
    binaryFloatRep="ieee"
    textBooleanTrueRep="true" textBooleanFalseRep="false" textBooleanJustification="left"
    textBooleanPadCharacter="%SP;"
    binaryBooleanTrueRep="1" binaryBooleanFalseRep="0"
    calendarPattern="yyyy-MM-dd'T'HH:mm:ss" calendarPatternKind="implicit"
    calendarCheckPolicy="lax" calendarTimeZone="UTC" calendarObserveDST="yes"
    calendarFirstDayOfWeek="Monday" calendarDaysInFirstWeek="4" calendarCenturyStart="53"
    calendarLanguage="en-US"
    textCalendarJustification="left" textCalendarPadCharacter="%SP;"
    binaryCalendarRep="bcd" binaryCalendarEpoch="1970-01-01T00:00:00+00:00"
    nilKind="literalValue" nilValue="NIL" nilValueDelimiterPolicy="none" useNilForDefault="no"
    sequenceKind="ordered" initiatedContent="no"
    separator="," separatorPosition="infix" separatorSuppressionPolicy="never"
    floating="no"
    choiceLengthKind="implicit"
    occursCountKind="parsed"/>
</dfdl:defineFormat>
<dfdl:defineEscapeScheme name="GeneralBlockEscapeScheme">
  <dfdl:escapeScheme escapeKind="escapeBlock" generateEscapeBlock="whenNeeded"
    escapeBlockStart="&quot;" escapeBlockEnd="&quot;" escapeEscapeCharacter="&quot;"
    extraEscapedCharacters="%#x0D; %#x0A;"/>
</dfdl:defineEscapeScheme>
