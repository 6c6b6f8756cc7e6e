"""Lists the tags, fields and values of a type that msgspec stores, with no Python class name."""

from enum import Enum

from msgspec import inspect

_RECORDS = inspect.StructType, inspect.NamedTupleType, inspect.DataclassType
_PARTS = "types", "item_types", "item_type", "key_type", "value_type", "type"


def schema_of(roots):
    """One line for each record and enum that the named types hold.

    A line starts with the record's tag, or else with the first field that holds the record.
    An array's fields are in [brackets] and in order. An object's are in {braces} and sorted.
    """
    lines, seen = [], set()

    def visit(label, node):
        if isinstance(node, inspect.LiteralType):
            lines.append(f"{label} = {_values(node.values)}")
        elif not isinstance(node, (*_RECORDS, inspect.EnumType)):
            for name in _PARTS:
                parts = getattr(node, name, ())
                for part in parts if isinstance(parts, tuple) else [parts]:
                    visit(label, part)
        elif node.cls not in seen:
            seen.add(node.cls)
            if issubclass(node.cls, Enum):
                lines.append(f"{label} = {_values(member.value for member in node.cls)}")
                return
            label = getattr(node, "tag", None) or label
            lines.append(f"{label} {_fields(node)}")
            for field in node.fields:
                visit(f"{label}.{field.encode_name}", field.type)

    for label, node in zip(roots, inspect.multi_type_info(roots.values()), strict=True):
        visit(label, node)
    return sorted(lines)


def _values(values):
    return " | ".join(sorted(map(str, values)))


def _fields(node):
    names = [field.encode_name for field in node.fields]
    if getattr(node, "array_like", isinstance(node, inspect.NamedTupleType)):
        return f"[{' '.join(names)}]"
    return f"{{{' '.join(sorted(filter(None, [getattr(node, 'tag_field', None), *names])))}}}"
