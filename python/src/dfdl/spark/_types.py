"""Converts Arrow's types to those that Spark has, without changing any value."""

import pyarrow as pa

_MAX_DECIMAL_DIGITS = 38

_WIDER_TYPES: dict[pa.DataType, pa.DataType] = {
    pa.uint8(): pa.int16(),
    pa.uint16(): pa.int32(),
    pa.uint32(): pa.int64(),
    pa.uint64(): pa.decimal128(20, 0),
}


def convert_schema(schema: pa.Schema) -> pa.Schema:
    """The schema as Spark spells it: with every field nullable, and no metadata."""
    return pa.schema([pa.field(field.name, _convert_type(field.type)) for field in schema])


def _convert_type(source: pa.DataType) -> pa.DataType:
    match source:
        case pa.StructType():
            return pa.struct([pa.field(field.name, _convert_type(field.type)) for field in source])
        case pa.ListType():
            return pa.list_(pa.field("element", _convert_type(source.value_type)))
        case pa.DictionaryType():
            return _convert_type(source.value_type)
        case pa.Decimal128Type() | pa.Decimal256Type():
            # Spark's scale is neither negative nor greater than the precision.
            scale = max(source.scale, 0)
            digits = max(source.precision - source.scale, 0) + scale
            return pa.decimal128(digits, scale) if digits <= _MAX_DECIMAL_DIGITS else pa.string()
        case pa.Time32Type() | pa.Time64Type():
            return pa.string()
        case pa.TimestampType():
            # Spark's timestamps have microseconds.
            if source.unit == "ns":
                return pa.string()
            return pa.timestamp("us", "UTC") if source.tz else pa.timestamp("us")
        case _:
            return _WIDER_TYPES.get(source, source)
