<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:dfdl="http://www.ogf.org/dfdl/dfdl-1.0/"
  xmlns:dfdlx="http://www.ogf.org/dfdl/dfdl-1.0/extensions" xmlns:fn="http://www.w3.org/2005/xpath-functions"
  xmlns:math="http://www.w3.org/2005/xpath-functions/math" xmlns:swap="urn:org.apache.daffodil.layers.byteSwap"
  xmlns:gzip="urn:org.apache.daffodil.layers.gzip" xmlns:base64="urn:org.apache.daffodil.layers.base64_MIME">
<xs:include schemaLocation="/org/apache/daffodil/xsd/DFDLGeneralFormat.dfdl.xsd"/>
<xs:import namespace="urn:org.apache.daffodil.layers.byteSwap" schemaLocation="/org/apache/daffodil/layers/xsd/byteSwapLayer.dfdl.xsd"/>
<xs:import namespace="urn:org.apache.daffodil.layers.gzip" schemaLocation="/org/apache/daffodil/layers/xsd/gzipLayer.dfdl.xsd"/>
<xs:import namespace="urn:org.apache.daffodil.layers.base64_MIME" schemaLocation="/org/apache/daffodil/layers/xsd/base64_MIMELayer.dfdl.xsd"/>
<xs:annotation><xs:appinfo source="http://www.ogf.org/dfdl/">
  <dfdl:format ref="GeneralFormat" encoding="UTF-8" fillByte="%#r00;" prefixLengthType="binaryPrefix"
    prefixIncludesPrefixLength="no" nilKind="literalValue" nilValue="nil!" nilValueDelimiterPolicy="both"
    useNilForDefault="no" textBooleanTrueRep="yes" textBooleanFalseRep="no" textBooleanJustification="left"
    binaryBooleanTrueRep="1" binaryBooleanFalseRep="0" binaryPackedSignCodes="C D F C"
    binaryDecimalVirtualPoint="0" textZonedSignStyle="asciiStandard" binaryCalendarRep="binarySeconds"/>
  <dfdl:defineEscapeScheme name="block">
    <dfdl:escapeScheme escapeKind="escapeBlock" escapeBlockStart="/*" escapeBlockEnd="*/"
      escapeEscapeCharacter="" extraEscapedCharacters="" generateEscapeBlock="whenNeeded"/>
  </dfdl:defineEscapeScheme>
  <dfdl:defineEscapeScheme name="character">
    <dfdl:escapeScheme escapeKind="escapeCharacter" escapeCharacter="\" escapeEscapeCharacter="\"
      extraEscapedCharacters="&quot;" escapeCharacterPolicy="all"/>
  </dfdl:defineEscapeScheme>
  <dfdl:defineEscapeScheme name="computed">
    <dfdl:escapeScheme escapeKind="escapeCharacter" escapeCharacter="{ $Self }" escapeEscapeCharacter=""
      extraEscapedCharacters="" escapeCharacterPolicy="delimiters"/>
  </dfdl:defineEscapeScheme>
  <dfdl:defineVariable name="type" type="xs:int" defaultValue="2"/>
  <dfdl:defineVariable name="Self" type="xs:string" defaultValue="&quot;" external="true"/>
  <dfdl:defineVariable name="a-b" type="xs:boolean"/>
  <dfdl:defineVariable name="a_b" type="xs:decimal" defaultValue="{ $type * 1.5 }"/>
</xs:appinfo></xs:annotation>
<!-- root -->
<xs:simpleType name="binaryPrefix" dfdl:representation="binary"><xs:restriction base="xs:unsignedShort"/></xs:simpleType>
<xs:simpleType name="textPrefix" dfdl:lengthKind="explicit" dfdl:length="5" dfdl:textNumberPattern="00000"><xs:restriction base="xs:int"/></xs:simpleType>
<xs:simpleType name="code" dfdl:representation="binary"><xs:restriction base="xs:unsignedByte"/></xs:simpleType>
<xs:simpleType name="Ordering" dfdlx:repType="code"><xs:restriction base="xs:string">
  <xs:enumeration value="Self" dfdlx:repValues="0"/><xs:enumeration value="&quot;*/\" dfdlx:repValues="1 9"/>
  <xs:enumeration value="1" dfdlx:repValueRanges="2 8"/><xs:enumeration value="self" dfdlx:repValueRanges="10 255"/>
</xs:restriction></xs:simpleType>
<xs:simpleType name="word"><xs:restriction base="xs:string">
  <xs:minLength value="3"/><xs:maxLength value="3"/><xs:pattern value="[a-z&quot;\\]+|\{\}"/>
</xs:restriction></xs:simpleType>
<xs:simpleType name="range"><xs:restriction base="xs:unsignedByte">
  <xs:minInclusive value="0"/><xs:maxInclusive value="255"/><xs:totalDigits value="3"/>
</xs:restriction></xs:simpleType>
<xs:simpleType name="either"><xs:union>
  <xs:simpleType><xs:restriction base="xs:double"><xs:enumeration value="3.14159"/><xs:enumeration value="NaN"/></xs:restriction></xs:simpleType>
  <xs:simpleType><xs:restriction base="xs:double"><xs:minExclusive value="-INF"/></xs:restriction></xs:simpleType>
</xs:union></xs:simpleType>
</xs:schema>
