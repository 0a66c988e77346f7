"""The study format as JSON Schema."""

import ast
import inspect
import sys
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from windstudy.spec.base import Model
from windstudy.spec.economics import REQUIRED
from windstudy.spec.quantities import Distance
from windstudy.spec.study import Study

_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


class _AsWritten(GenerateJsonSchema):
    def encode_default(self, dft: Any) -> Any:
        return str(dft) if isinstance(dft, Distance) else super().encode_default(dft)

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: Any) -> dict[str, Any]:
        # pydantic's own `use_attribute_docstrings` would parse the source at every start.
        described, model = super().model_schema(schema), schema["cls"]
        for name, docstring in _field_docstrings(model):
            key = model.model_fields[name].alias or name
            described["properties"][key]["description"] = docstring
        return described


def _field_docstrings(model: type[Model]) -> Iterator[tuple[str, str]]:
    """Each field's name with the string below it. A subclass's come after those it inherits."""
    for owner in reversed(model.__mro__[: model.__mro__.index(Model)]):
        definition = _classes_in(owner.__module__)[owner.__name__]
        for pair in pairwise(ast.iter_child_nodes(definition)):
            match pair:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(docstring))):
                    yield name, inspect.cleandoc(docstring)


@cache
def _classes_in(module: str) -> dict[str, ast.ClassDef]:
    tree = ast.parse(inspect.getsource(sys.modules[module]))
    return {node.name: node for node in tree.body if isinstance(node, ast.ClassDef)}


def study_schema() -> dict[str, Any]:
    schema = _tidied(Study.model_json_schema(schema_generator=_AsWritten))
    for key in REQUIRED:
        schema["$defs"]["Economics"]["properties"][key].pop("default", None)
    return {"$schema": _AsWritten.schema_dialect, **schema, "required": ["format"]}


def _tidied(part: Any) -> Any:
    """Bounds get their standard names, and only plain defaults stay."""
    if isinstance(part, list):
        return [_tidied(item) for item in part]
    if not isinstance(part, dict):
        return part
    return {
        _BOUNDS.get(key, key): _tidied(value)
        for key, value in part.items()
        if key != "default" or isinstance(value, str | int | float)
    }
