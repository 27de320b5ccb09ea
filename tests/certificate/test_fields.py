"""What ``verify`` says of each field of a result."""

import json

import pytest

from tests.support import EXAMPLES

ONE = EXAMPLES / "example1.lp"


@pytest.mark.parametrize(
    ("key", "value"),
    [("guarantee", "0"), ("guarantee_kind", "theta"), ("unbounded_objectives", ["z"])],
)
def test_verify_checks_each_field_or_names_it(key, value, cli, tmp_path):
    files = ONE, tmp_path / "r.json", tmp_path / "proof"
    cli("solve", ONE, "--method", "cutting-plane", "-o", files[1], "--certificate", files[2])
    result = json.loads(files[1].read_text())
    files[1].write_text(json.dumps(result | {"upper_bound": "1", "extra": 1}))
    assert "Not covered: method, upper_bound, trace, extra, that" in cli("verify", *files).out
    files[1].write_text(json.dumps(result | {key: value}))
    assert f"has no {key}" in cli("verify", *files, "--json").json["step"]
