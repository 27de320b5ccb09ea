import pytest

from rvf_exact.judging import causes


@pytest.fixture(autouse=True)
def without_guesses_at_a_misread_model(request, monkeypatch):
    """Each guess is a solve and changes no finding, so the seeded properties do without them."""
    if "seed" in request.fixturenames and request.path.name != "test_causes.py":
        monkeypatch.setattr(causes, "misreadings", lambda *_: ())
