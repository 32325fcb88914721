"""What programs can rely on: verbs and flags, the protos, and Python's signatures.

Run as a script, it prints that of the installed version, as a release records it in tests/released.
"""

import dataclasses
import inspect
import json
import re

import fusionbridge as fb
from fusionbridge.v1 import service_pb2, tasks_pb2
from support import cli


def flags_of(verb):
    """Each flag, with "value" if it takes one and else "switch"."""
    options = cli(verb, "--help").stdout.partition("Options:")[2]
    return {flag: "value" if value else "switch" for flag, value in re.findall(r"(?m)^  (--[a-z-]+)( <)?", options)}


def command_line():
    verbs = re.findall(r"(?m)^  ([a-z-]+)", cli("--help").stdout.partition("Commands:")[2])
    return {**dict.fromkeys(verbs, "verb"), **{f"{v} {f}": kind for v in verbs for f, kind in flags_of(v).items()}}


def protos():
    found = {}

    def visit(scope, messages):
        for enum in scope.enum_types_by_name.values():
            found.update({f"{enum.full_name}.{value.name}": str(value.number) for value in enum.values})
        for message in messages.values():
            for field in message.fields:
                kind = field.message_type or field.enum_type
                found[field.full_name] = f"{field.number} {field.label} {kind.full_name if kind else field.type}"
            visit(message, message.nested_types_by_name)

    for file in tasks_pb2.DESCRIPTOR, service_pb2.DESCRIPTOR:
        visit(file, file.message_types_by_name)
        for method in (method for service in file.services_by_name.values() for method in service.methods):
            found[method.full_name] = f"{method.input_type.full_name} -> {method.output_type.full_name}"
    return found


def python():
    found = {}

    def add_parameters(name, function):
        for place, parameter in enumerate(inspect.signature(function).parameters.values()):
            by = "name" if parameter.kind == parameter.KEYWORD_ONLY else f"place {place}"
            default = "" if parameter.default is parameter.empty else f", default {parameter.default!r}"
            found[f"{name}({parameter.name})"] = f"by {by}{default}"

    for name in fb.__all__:
        exported = getattr(fb, name)
        found[name] = "class" if inspect.isclass(exported) else "function"
        if not inspect.isclass(exported):
            add_parameters(name, exported)
            continue
        bases = [base for base in exported.__mro__[1:] if not base.__name__.startswith("_")]
        found.update({f"{name} is {base.__name__}": "base" for base in bases})
        ours = [base for base in exported.__mro__ if base.__module__.startswith("fusionbridge")]
        fields = [field.name for field in dataclasses.fields(exported)] if dataclasses.is_dataclass(exported) else []
        for member in {*fields, *(member for base in ours for member in vars(base))}:
            if member == "__init__" or not member.startswith("_"):
                found[f"{name}.{member}"] = "member"
                if callable(value := getattr(exported, member, None)) and inspect.isroutine(value):
                    add_parameters(f"{name}.{member}", value)
    return found


PARTS = {part.__name__: part for part in (command_line, protos, python)}

if __name__ == "__main__":
    print(json.dumps({name: part() for name, part in PARTS.items()}, indent=0, sort_keys=True))
