"""The options of a simple class are the parameters of its `__init__`. pydantic checks those that are annotated."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, get_type_hints

from pipeline.spec import scalars
from pipeline.spec.spelling import Spelling
from pipeline.spec.tree import Node, check_keys, join

if TYPE_CHECKING:
    from pydantic import TypeAdapter

_NAMED = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
_DEFAULT = object()


@dataclass(frozen=True)
class Parameter:
    """One option. `default` is `inspect.Parameter.empty` where a value must be given."""

    hint: Any
    default: Any
    validator: "TypeAdapter[Any]"


@dataclass(frozen=True)
class Parameters:
    """What a class takes after the arguments that we pass it."""

    named: dict[str, Parameter]
    takes_any: bool

    def read(self, node: Node, spelling: Spelling, key: str, owner: str, beside: Iterable[str]) -> dict[str, Any]:
        """The options as JSON values in one spelling, without those that equal their default."""
        given = {name: value for name, value in node.as_mapping(key).items() if name not in beside}
        if not self.takes_any:
            check_keys(given, [*self.named, *beside], key, owner)
        options = {}
        for name, parameter in self.named.items():
            if name not in given and parameter.default is inspect.Parameter.empty:
                raise node.error(join(key, name), f"missing: {owner} needs it")
        for name, value in given.items():
            if name not in self.named:
                options[name] = spelling.to_json(value, join(key, name))
            elif (plain := _checked(self.named[name], value, spelling, join(key, name))) is not _DEFAULT:
                options[name] = plain
        return options

    def arguments(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """What `read` returned, in the types that the class asks for."""
        return {
            name: self.named[name].validator.validate_python(value) if name in self.named else value
            for name, value in options.items()
        }


@cache
def parameters_of(cls: Any, passed: int) -> Parameters:
    """Raises TypeError unless the class takes `passed` positional arguments."""
    signature = inspect.signature(cls)
    ours = signature.bind_partial(*[None] * passed).arguments
    try:
        hints = get_type_hints(cls.__init__, include_extras=True)
    except Exception:  # an annotation is any expression, and may name what only a type checker imports
        hints = {}
    named = {
        name: Parameter(hints.get(name), parameter.default, _validator(hints.get(name, Any)))
        for name, parameter in signature.parameters.items()
        if parameter.kind in _NAMED and name not in ours
    }
    return Parameters(named, any(other.kind is other.VAR_KEYWORD for other in signature.parameters.values()))


def _validator(hint: Any) -> "TypeAdapter[Any]":
    import pydantic  # here, since it is slow to import and most sweeps name no class

    try:
        return pydantic.TypeAdapter(hint, config=pydantic.ConfigDict(allow_inf_nan=False))
    except pydantic.PydanticUserError:
        return pydantic.TypeAdapter(Any)


def _checked(parameter: Parameter, node: Node, spelling: Spelling, key: str) -> Any:
    from pydantic import ValidationError

    if parameter.hint is str:
        spelling.read(node, scalars.words, key, "text")
    elif parameter.hint is None and isinstance(node.value, str):
        spelling.read(node, lambda text: _like(parameter.default, text, node.quoted), key, "a value")
    try:
        value = parameter.validator.validate_python(spelling.to_json(node, key))
    except ValidationError as error:
        first = error.errors()[0]
        raise node.error(key, f"{first['msg'][0].lower()}{first['msg'][1:]}, not {first['input']!r:.60}") from None
    if type(value) is type(parameter.default) and value == parameter.default:
        return _DEFAULT
    return parameter.validator.dump_python(value, mode="json")


def _like(default: Any, text: str, quoted: bool) -> Any:
    """Without an annotation, the default's type is a hint: `1e3` may then be 1000, and `no` false."""
    convert = {int: scalars.whole_number, float: scalars.number, bool: scalars.truth}.get(type(default))
    try:
        if convert:
            return convert(text)
    except ValueError:
        pass
    return scalars.words(text) if quoted else scalars.guess(text)
