"""Converts Arrow's types to those that Spark has, without changing any value."""

from typing import Any, TypeAlias

import pyarrow as pa

_Array: TypeAlias = "pa.Array[Any]"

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


def convert_batch(batch: pa.RecordBatch, schema: pa.Schema) -> pa.RecordBatch:
    """Gives a batch the schema that `convert_schema` made of its own."""
    pairs = zip(batch.columns, schema.types, strict=True)
    columns = [_convert_array(column, target) for column, target in pairs]
    return pa.RecordBatch.from_arrays(columns, schema=schema)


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


def _convert_array(array: _Array, target: pa.DataType) -> _Array:
    if isinstance(array, pa.StructArray) and isinstance(target, pa.StructType):
        if target.num_fields == 0:
            return array
        fields = list(target)
        children = [_convert_array(array.field(at), field.type) for at, field in enumerate(fields)]
        return pa.StructArray.from_arrays(children, fields=fields, mask=array.is_null())
    if isinstance(array, pa.ListArray) and isinstance(target, pa.ListType):
        items = _convert_array(array.values, target.value_type)
        buffers: list[Any] = array.buffers()[:2]
        return pa.Array.from_buffers(
            target, len(array), buffers, offset=array.offset, children=[items]
        )
    if isinstance(array, pa.DictionaryArray):
        return _convert_array(array.dictionary_decode(), target)
    if pa.types.is_decimal(array.type) and target == pa.string():
        # Arrow's own cast writes small numbers with an exponent.
        numbers = array.to_pylist()
        return pa.array([None if it is None else format(it, "f") for it in numbers], pa.string())
    # A cast raises an error rather than change a value.
    return array.cast(target)
