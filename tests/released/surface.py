"""What a program can be written against: the API's signatures, and the commands' flags."""

import dataclasses
import inspect

import typer.main

import noisereport
from noisereport.cli.app import app
from noisereport.cli.exit_codes import ExitCode


def parameters(function):
    return [
        [name, parameter.kind.name, parameter.default is inspect.Parameter.empty]
        for name, parameter in inspect.signature(function).parameters.items()
    ]


def api():
    """name -> its parameters as [name, kind, required], its attributes and its bases."""
    found = {}
    for name in noisereport.__all__:
        item = getattr(noisereport, name)
        is_record = dataclasses.is_dataclass(item)
        own = {key for key in vars(item) if not key.startswith("_")} if is_record else set()
        fields = {field.name for field in dataclasses.fields(item)} if is_record else set()
        found[name] = {
            "parameters": parameters(item) if is_record or inspect.isfunction(item) else [],
            "attributes": sorted(own | fields),
            "bases": [base.__name__ for base in getattr(item, "__mro__", ())],
        }
    return found


def flags():
    """command -> every flag, and whether it takes a value."""
    return {
        name: {
            flag: not getattr(option, "is_flag", False)
            for option in command.params
            for flag in (*option.opts, *option.secondary_opts)
            if flag.startswith("-")
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def exit_codes():
    return {code.name: code.value for code in ExitCode}
