"""The documents that are generated from the components' tables."""

import json

import jsonschema
import pytest
import yaml


@pytest.fixture(scope="module")
def validator(root):
    schema = json.loads((root / "docs/case.schema.json").read_text(encoding="utf-8"))
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


@pytest.mark.parametrize(
    ("flag", "page"), [("--markdown", "docs/components.md"), ("--schema", "docs/case.schema.json")]
)
def test_the_generated_pages_are_current(gridwave, root, flag, page):
    current = gridwave("components", flag).stdout == (root / page).read_text(encoding="utf-8")
    assert current, f"run: build/gridwave components {flag} > {page}"


def test_the_shipped_cases_fit_the_schema(validator, root):
    seeds = root / "tests/fuzz/seeds/case"
    for path in [
        *root.glob("cases/**/*.yaml"),
        *root.glob("examples/**/*.yaml"),
        *seeds.glob("*.yaml"),
    ]:
        document = yaml.safe_load(path.read_text(encoding="utf-8"))
        if not path.name.endswith(".study.yaml"):
            assert not [error.message for error in validator.iter_errors(document)], path


def test_every_type_fits_the_schema_with_all_its_defaults_stated(gridwave, validator, root):
    resolved = gridwave(
        "check", root / "tests/fuzz/seeds/case/every-type.yaml", "--resolved"
    ).stdout
    case = yaml.safe_load(resolved)
    validator.validate(case)
    listed = {line.split()[0] for line in gridwave("components").stdout.splitlines()}
    listed.remove("external_controller")  # its keys are its library's
    assert {component["type"] for component in case["components"].values()} == listed


@pytest.mark.parametrize(
    "keys",
    [
        {"epsilom": 1},
        {"epsilon": 2},
        {"filter": {"z": 1}},
        {"mode": "fv"},
        {"pll": "best"},
        {"mu": "x"},
    ],
)
def test_the_schema_finds_a_mistake_in_a_component(validator, keys):
    inverter = {"type": "unified_inverter", "bus": "pcc"}
    assert validator.is_valid({"components": {"inv": inverter}})
    assert not validator.is_valid({"components": {"inv": inverter | keys}})


def test_a_type_is_described_with_its_keys_and_signals(gridwave):
    text = gridwave("components", "unified_inverter").stdout
    assert all(word in text for word in ("filter.r", "mode: pq", "theta"))
    assert "did you mean 'line'?" in gridwave("components", "lines", status=2).stderr
