import json

import jsonschema
import pydantic
import pytest

import certsolve
from certsolve.model.schemas import generated
from certsolve.model.writing import as_file
from support import LADDER, ROOT, TRIANGLE, TWO_LADDERS, assert_matches_schema, random_tournament


def test_the_shipped_schemas_have_not_drifted():
    shipped = {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "schemas").iterdir()}
    assert shipped == generated(), "run: python -m certsolve.model.schemas schemas"
    for text in shipped.values():
        jsonschema.Draft202012Validator.check_schema(json.loads(text))


@pytest.mark.parametrize("arcs", [[], TRIANGLE, LADDER, TWO_LADDERS, [(1, 2, 0.5), (2, 1, 10**40)]])
def test_a_certificate_survives_every_way_of_writing_it(arcs, tmp_path):
    result = certsolve.solve(arcs)
    assert_matches_schema(json.loads(result.certificate.model_dump_json()), "certificate")
    assert certsolve.check(result.certificate.model_dump()).certificate == result.certificate
    for name in ("cert.json", "cert.json.gz"):
        result.save(tmp_path / name)
        assert certsolve.check(tmp_path / name).certificate == result.certificate


@pytest.mark.parametrize(
    "change", [{"version": 2}, {"version": True}, {"upper_bound": -1}, {"cuts": []}, {"audited": None}]
)
def test_the_model_and_the_schema_refuse_a_wrong_shape(change):
    document = {**certsolve.solve(TRIANGLE).certificate.model_dump(), **change}
    with pytest.raises(pydantic.ValidationError):
        certsolve.Certificate.model_validate(document)
    with pytest.raises(jsonschema.ValidationError):
        assert_matches_schema(document, "certificate")


@pytest.mark.parametrize(
    "arcs", [TRIANGLE, LADDER, TWO_LADDERS, random_tournament(20, 3), [("Zoë", "A", 0.5)]]
)
def test_a_certificates_file_is_what_its_model_dumps(arcs):
    solved = certsolve.solve(arcs)
    required = certsolve.solve(arcs, require=[tuple(solved.ranking[:2])])
    for found in (solved, required, certsolve.audit(arcs, solved.ranking[::-1])):
        assert as_file(found.certificate) == found.certificate.model_dump_json().encode() + b"\n"
