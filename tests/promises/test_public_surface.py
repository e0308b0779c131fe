"""What programs may rely on. A line of the two lists may be added, and never changed or taken away."""

import dataclasses
import inspect
from pathlib import Path

import pytest
import typer
from google.protobuf.descriptor_pb2 import FileDescriptorProto

import planproof
from planproof.cli import app
from planproof.loading import Reading
from planproof_client.scenarios.changes import CHANGES
from planproof_schema import settings
from planproof_schema.plant_tables import PLANT_TABLES
from planproof_schema.result_tables import RESULT_TABLES
from planproof_schema.run_tables import RUNS, SCENARIOS
from planproof_schema.settings import SETTINGS
from planproof_schema.v1 import planproof_pb2 as pb
from tests.plants import SMALL_SHOP, write_export


def wire_contract():
    file = FileDescriptorProto.FromString(pb.DESCRIPTOR.serialized_pb)
    for service in file.service:
        for each in service.method:
            sides = ((each.client_streaming, each.input_type), (each.server_streaming, each.output_type))
            yield f"rpc {file.package}.{service.name}/{each.name} " + " -> ".join(
                "stream " * many + name for many, name in sides
            )
    for enum in file.enum_type:
        yield from (f"enum {enum.name}.{each.name} = {each.number}" for each in enum.value)
    messages = [(each.name, each) for each in file.message_type]
    for name, message in messages:
        messages += [(f"{name}.{each.name}", each) for each in message.nested_type]
        for each in message.field:
            words = [
                each.Label.Name(each.label).removeprefix("LABEL_").lower(),
                each.type_name or each.Type.Name(each.type),
            ]
            words += (
                [f"in {message.oneof_decl[each.oneof_index].name}"] if each.HasField("oneof_index") else []
            )
            yield f"field {name}.{each.name} = {each.number}: {' '.join(words)}"


def interface():
    for name in planproof.__all__:
        yield f"planproof.{name}"
        thing = getattr(planproof, name)
        if inspect.isfunction(thing):
            for place, each in enumerate(inspect.signature(thing).parameters.values(), 1):
                if each.kind is each.VAR_KEYWORD:
                    yield from (f"planproof.{name}({key}=None)" for key in Reading.__annotations__)
                    continue
                default = "" if each.default is each.empty else f"={each.default!r}"
                yield f"planproof.{name}({each.name}{default})" + f" at {place}" * (
                    each.kind is not each.KEYWORD_ONLY
                )
        else:
            fields = (
                [each.name for each in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
            )
            yield from (
                f"planproof.{name}.{each}" for each in {*fields, *vars(thing)} if not each.startswith("_")
            )
    for name, command in typer.main.get_command(app).commands.items():
        for place, each in enumerate(command.params, 1):
            yield f"command {name} {each.opts[0]}" + f" at {place}" * (not each.opts[0].startswith("-"))
    yield from (f"scenario [[{kind}]]" for kind in CHANGES)
    yield from (f"setting {each.name}" for each in SETTINGS)
    for what, tables in (
        ("table", [*PLANT_TABLES.values(), RUNS, SCENARIOS]),
        ("result", RESULT_TABLES.values()),
    ):
        yield from (
            f"{what} {table.name}.{each.name}: {each.kind.value}" for table in tables for each in table
        )
    summary = planproof.run(write_export(Path("export"), **SMALL_SHOP)).summary
    yield from (
        f"file {path.name}" for path in Path("out").iterdir() if not path.name.startswith("plant.db-")
    )
    summary["assumptions"] = dict.fromkeys(settings.ASSUMPTIONS)  # All codes, whichever this plant has today.
    for key, value in summary.items():
        yield f"summary {key}"
        if isinstance(value, dict):
            yield from (f"summary {key}.{inner}" for inner in value)


@pytest.mark.parametrize("surface", [wire_contract, interface])
def test_nothing_public_is_lost_or_added_in_passing(surface):
    path = Path(__file__).with_name(f"{surface.__name__}.txt")
    pinned, present = set(path.read_text("utf-8").splitlines()), set(surface())
    assert sorted(pinned - present) == [], "this would break programs that use an earlier release"
    assert sorted(present - pinned) == [], f"if these are meant to be public, add them to {path.name}"
