"""Changes the types of a batch's columns, at any depth, without changing any value."""

from typing import Any, TypeAlias

import pyarrow as pa

_Array: TypeAlias = "pa.Array[Any]"


def without_decimal256(source: pa.DataType) -> pa.DataType:
    """The type with a string for each `Decimal256`, which few libraries have."""
    match source:
        case pa.StructType():
            return pa.struct([field.with_type(without_decimal256(field.type)) for field in source])
        case pa.ListType():
            return pa.list_(source.value_field.with_type(without_decimal256(source.value_type)))
        case pa.Decimal256Type():
            return pa.string()
        case _:
            return source


def convert_batch(batch: pa.RecordBatch, schema: pa.Schema) -> pa.RecordBatch:
    """Gives a batch a schema of the same shape as its own."""
    pairs = zip(batch.columns, schema.types, strict=True)
    columns = [_convert_array(column, target) for column, target in pairs]
    return pa.RecordBatch.from_arrays(columns, schema=schema)


def _convert_array(array: _Array, target: pa.DataType) -> _Array:
    if array.type == target:
        return array
    if isinstance(array, pa.StructArray) and isinstance(target, pa.StructType):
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
