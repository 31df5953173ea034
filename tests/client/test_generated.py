import subprocess
import sys

from app.contract.client_methods import method_name, wanted_operations
from app.contract.generate import client_sources
from citewell import Client, WorkspaceClient
from citewell.operations import InstanceOperations, WorkspaceOperations


def test_the_client_is_what_the_contract_generates():
    for path, source in client_sources().items():
        assert path.read_text(encoding="utf-8") == source, "run `make generate`"


def test_each_operation_has_one_method_that_no_helper_hides():
    for operation in wanted_operations():
        name = method_name(operation.id)
        assert (name in vars(InstanceOperations)) != (name in vars(WorkspaceOperations))
        assert name not in {**vars(Client), **vars(WorkspaceClient)}


def test_it_imports_nothing_of_the_server_and_no_types_until_asked():
    script = "import sys, citewell; print(*sys.modules); import citewell.types"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    unwanted = {"app", "ingestion", "retrieval", "policy", "infra", "pydantic", "citewell.types"}
    assert not unwanted & set(loaded)
