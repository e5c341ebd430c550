"""The JSON Schema and the reference page say what the code does."""

import json
import runpy

import pytest

import gdmocde_cpp as gd
from files.samples import small
from gdmocde_cpp import fields, limits
from random_cases import random_case


def test_the_schema_and_the_page_are_current(project_dir):
    docs = project_dir / "docs"
    update = runpy.run_path(str(docs / "update_case_reference.py"))
    page = (docs / "case-format.md").read_text("utf-8")
    assert (docs / "case.schema.json").read_text("utf-8") == update["schema_text"]()
    assert page == update["page_text"](), "run docs/update_case_reference.py"
    assert all(f"<!-- fields: {part} -->" in page for part in fields.PARTS)
    for name in dir(limits):
        if name.isupper() and name != "BYTES":
            assert f"{getattr(limits, name):,}" in page, name


def test_the_schema_agrees_with_the_reader(project_dir):
    jsonschema = pytest.importorskip("jsonschema")
    schema = json.loads((project_dir / "docs" / "case.schema.json").read_text("utf-8"))
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for source in (*gd.bundled_names(), *(random_case(seed)[0] for seed in range(10))):
        case = gd.load(source) if isinstance(source, str) else gd.Case.from_dict(source)
        validator.validate(case.to_dict())
    for change in ({"lod": [1]}, {"load": 5}, {"thermal": [{"name": "G"}]}, {"hydro_head": "mid"}):
        assert not validator.is_valid(small() | change)
