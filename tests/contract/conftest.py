import pytest

from tests.support.instance import running_instance


@pytest.fixture(scope="module")
def instance(tmp_path_factory):
    """Apart from the shared servers, because these tests suspend users and set quotas."""
    with running_instance(tmp_path_factory.mktemp("contract")) as running:
        yield running
