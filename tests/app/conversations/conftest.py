import threading

import pytest

from tests.app.conversations.examples import FACT


@pytest.fixture
def conversation(remote):
    remote.add(FACT, external_id="manual")
    return remote.new_conversation()


@pytest.fixture
def messages(conversation):
    return f"conversations/{conversation}/messages"


@pytest.fixture
def release(provider):
    """The model stops in mid-answer until this is set."""
    event = threading.Event()
    provider.script = ["Three", event, " years [1]."]
    yield event
    event.set()
