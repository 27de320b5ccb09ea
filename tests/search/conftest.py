import pytest


@pytest.fixture
def at_once(settings):
    """Small models take the path that only long runs would."""
    settings(work_before_preparing=0, nodes_to_judge_by=0, most_milps=4, few_nodes=2, weak=-1)
