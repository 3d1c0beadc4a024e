"""JSON Schemas, from which editors complete and check the keys of a TOML file."""

import json

from grader.problems.specs.schema import RubricKeys, SpecKeys


def json_schema(kind: str) -> str:
    schema = (RubricKeys if kind == "rubric" else SpecKeys).model_json_schema()
    return json.dumps({"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}, indent=2) + "\n"
