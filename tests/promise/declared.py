"""What the code declares: commands, routes, settings, counters and the Python interface."""

import enum
import inspect
import pkgutil
import threading
import typing
from contextlib import suppress

import msgspec
import typer
from fastapi import FastAPI
from prometheus_client.metrics import MetricWrapperBase

import newsweave
from newsweave import Client, Settings, errors, metrics
from newsweave.records import Article
from newsweave_services import web
from newsweave_services.api.app import create_app
from tests.promise import NEEDS

# The manual calls these internal.
_INTERNAL = ("store", "bus")
# Programs make these themselves, so their constructors count.
_MADE_BY_CALLERS = ("Client", "Settings", "Pattern", "Webhook", "Article")


def commands(app):
    return dict(_commands(typer.main.get_command(app), "command newsweave"))


def _commands(command, subject):
    parts, arguments = set(), [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        names = [f"argument{arguments.index(each)}"] if each in arguments else each.opts + each.secondary_opts
        parts.update(names, _choices(names[0], each.type_descriptor.annotation))
        parts.update([f"{names[0]}..."] * (each.multiple or each.nargs == -1))
        parts.update(
            [f"{names[0]}:flag"] * getattr(each, "is_flag", False), [NEEDS + names[0]] * each.required
        )
    yield subject, parts
    for name, below in getattr(command, "commands", {}).items():
        yield from _commands(below, f"{subject} {name}")


def routes(client):
    """Every route of the API, and the addresses of the page that can be bookmarked."""
    page = FastAPI()
    for router in web.ROUTERS:
        page.include_router(router)
    shown = {
        subject: {part for part in parts if not part.startswith(("200:", "reply"))}
        for subject, parts in _routes(page.openapi())
        if " GET " in subject
    }
    return shown | dict(_routes(create_app(client, threading.Event()).openapi()))


def _routes(document):
    schemas = document.get("components", {}).get("schemas", {})
    for path, methods in document["paths"].items():
        for method, route in methods.items():
            parts = set()
            for each in route.get("parameters", ()):
                parts.update(_shape(each["schema"], schemas, each["name"]))
                parts.update([NEEDS + each["name"]] * each.get("required", False))
            for media_type, body in route.get("requestBody", {}).get("content", {}).items():
                parts.update(
                    [f"takes:{media_type}"], _shape(body.get("schema", {}), schemas, "body", sent=True)
                )
            for status, reply in route["responses"].items():
                for media_type, body in reply.get("content", {}).items() if status[0] == "2" else ():
                    parts.update([f"{status}:{media_type}"], _shape(body.get("schema", {}), schemas, "reply"))
            yield f"route {method.upper()} {path}", parts


def _shape(schema, schemas, name, *, sent=False):
    """The fields of a JSON schema, one level deep. Those below belong to results, which `python` lists."""
    schema = schemas[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema
    yield name
    yield from (f"{name}={choice}" for choice in schema.get("enum", ()))
    yield from (f"{name}.{field}" for field in schema.get("properties", ()))
    yield from (f"{NEEDS}{name}.{field}" for field in schema.get("required", ()) if sent)
    for option in (*schema.get("anyOf", ()), *schema.get("oneOf", ())):
        yield from _shape(option, schemas, name, sent=sent)
    if "items" in schema:
        yield from _shape(schema["items"], schemas, f"{name}[]", sent=sent)


def counters():
    """A scrape shows no label of a counter that has not counted yet."""
    found = [each for each in vars(metrics).values() if isinstance(each, MetricWrapperBase)]
    return {f"metric {each._name}": {each._type, *map("label:{}".format, each._labelnames)} for each in found}


def python(paths=()):
    """The classes that a program meets, each under the path that defines it and under any of `paths`."""
    failures = [each for each in vars(errors).values() if _is_ours(each)]
    waiting, classes = [Client, Settings, Article, *failures], {}
    while waiting:
        each = waiting.pop()
        if each not in classes.values():
            classes[f"{each.__module__}.{each.__name__}"] = each
            waiting += _classes_met(each)
    for path in paths:
        with suppress(ImportError, AttributeError):
            classes[path] = pkgutil.resolve_name(path)
    offers = {
        "module newsweave": {name for name in newsweave.__all__ if hasattr(newsweave, name)},
        "attributes of UnknownName": set(vars(errors.UnknownName("Ada Vance"))),
        "settings in the environment": set(Settings(metrics_port=0).environment()),
    }
    for path, each in classes.items():
        offers[f"class {path}"] = set(_members(each))
        offers |= {f"method {path}.{name}": set(_signature(method)) for name, method in _methods(each)}
    return offers


def _is_ours(kind):
    return inspect.isclass(kind) and kind.__module__.startswith("newsweave.")


def _public(kind):
    """The attributes that newsweave gives a class, as opposed to those of `str` or `Exception`."""
    names = {name for base in kind.__mro__ if _is_ours(base) for name in vars(base)}
    return sorted(name for name in names if not name.startswith("_") and name not in _INTERNAL)


def _methods(kind):
    methods = [(name, getattr(kind, name)) for name in _public(kind)]
    made = kind.__name__ in _MADE_BY_CALLERS or (issubclass(kind, Exception) and "__init__" in vars(kind))
    return [(name, each) for name, each in methods if inspect.isroutine(each)] + [("__init__", kind)] * made


def _hints(thing):
    return typing.get_type_hints(thing.fget if isinstance(thing, property) else thing)


def _classes_met(kind):
    members = [getattr(kind, name) for name in _public(kind)]
    holders = [kind, *(each for each in members if inspect.isroutine(each) or isinstance(each, property))]
    hints = [hint for holder in holders for hint in _hints(holder).values()]
    return [atom for hint in hints for atom in _atoms(hint) if _is_ours(atom)]


def _atoms(hint):
    """The classes and the literal values in an annotation."""
    if isinstance(hint, list):
        return [atom for each in hint for atom in _atoms(each)]
    origin = typing.get_origin(hint)
    if origin is typing.Annotated:
        return _atoms(typing.get_args(hint)[0])
    return [origin or hint, *_atoms(list(typing.get_args(hint)))]


def _choices(name, hint):
    for atom in _atoms(hint):
        values = atom if isinstance(atom, enum.EnumType) else [atom]
        yield from (f"{name}={value}" for value in values if isinstance(value, str))


def _kinds(name, hint):
    """A result may become a subclass of what it was, and a choice may gain values."""
    for atom in _atoms(hint):
        if _is_ours(atom):
            yield from (f"{name}:{base.__name__}" for base in atom.__mro__ if _is_promised(base, atom))
        elif atom in (str, int, float, bool, list, dict):
            yield f"{name}:{atom.__name__}"
    yield from _choices(name, hint)


def _is_promised(base, kind):
    """The parts that `Client` is made of are not."""
    return base is kind or (_is_ours(base) and issubclass(base, msgspec.Struct | Exception))


def _members(kind):
    yield from _public(kind)
    yield from (f"is:{base.__name__}" for base in kind.__mro__[1:] if _is_promised(base, kind))
    yield from (name for name in ("__enter__", "__exit__") if hasattr(kind, name))
    if issubclass(kind, enum.Enum):
        yield from (f"{name}={member.value}" for name, member in kind.__members__.items())
    if issubclass(kind, msgspec.Struct):
        hints, config = _hints(kind), kind.__struct_config__
        yield from [f"json:{config.tag_field}={config.tag}"] * (config.tag is not None)
        for field in msgspec.structs.fields(kind):
            yield from (field.name, f"json:{field.encode_name}", *_kinds(field.name, hints[field.name]))


def _signature(method):
    parameters = [each for each in inspect.signature(method).parameters.values() if each.name != "self"]
    hints = {} if inspect.isclass(method) else _hints(method)
    yield from _kinds("returns", hints.get("return"))
    for position, each in enumerate(parameters):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield "*" if each.kind is each.VAR_POSITIONAL else "**"
            continue
        yield from [each.name] * (each.kind is not each.POSITIONAL_ONLY)
        yield from [f"{position}:{each.name}"] * (each.kind is not each.KEYWORD_ONLY)
        yield from [NEEDS + each.name] * (each.default is each.empty)
        yield from _choices(each.name, hints.get(each.name))
