"""The command line, gRPC and Python offer the same options, and each names them in its own terms."""

import inspect

import pytest

import fusionbridge as fb
from fusionbridge._options import FIELDS, VOXEL_FIELDS
from fusionbridge.v1 import tasks_pb2 as pb
from support import STAR, cli, flags
from surface import flags_of

# What only one front end can mean, and the main input, which has no flag.
ONLY_COMMAND_LINE = {"--mpi", "--json"}
ONLY_PYTHON = {"progress", "upload", "backend"}
INPUTS = {"particles", "map", "path", "table", *VOXEL_FIELDS.values()}


def keywords_of(function):
    return set(inspect.signature(function).parameters) - ONLY_PYTHON - INPUTS


def fields_of(message):
    fields = set(message.DESCRIPTOR.fields_by_name)
    fields |= set(pb.Particles.DESCRIPTOR.fields_by_name) if "particles" in fields else set()
    fields |= {f"saxs_{name}" for name in pb.Curve.DESCRIPTOR.fields_by_name} if "saxs" in fields else set()
    return fields - INPUTS - {"saxs_path", "saxs_columns"}


@pytest.mark.parametrize("function, message", [
    (fb.fuse, pb.Fuse), (fb.reconstruct, pb.Reconstruct), (fb.check, pb.Check), (fb.shell_slices, pb.SliceShells),
])
def test_python_has_a_keyword_for_each_field(function, message):
    assert {FIELDS.get(keyword, keyword) for keyword in keywords_of(function)} == fields_of(message)


@pytest.mark.parametrize("function", [fb.fuse, fb.reconstruct, fb.check])
def test_the_command_line_has_a_flag_for_each_keyword(function):
    expected = set(flags(dict.fromkeys(keywords_of(function), True)))

    assert set(flags_of(function.__name__)) - ONLY_COMMAND_LINE == expected


def test_each_front_end_words_a_remedy_in_its_own_terms(here, backend):
    with pytest.raises(fb.CurveMismatchError, match="force=True fuses it") as refused:
        fb.fuse(STAR, saxs="larger.dat", saxs_unit="A", progress=False, backend=backend)

    assert "--" not in str(refused.value) + " ".join(refused.value.result.notices)
    assert "add --overwrite" in cli("reconstruct", STAR, "--out", "expected.mrc", code=2).stderr
