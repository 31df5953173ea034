import pytest

from ingestion.extraction import ReadError
from ingestion.readers import read


@pytest.fixture
def read_bytes(tmp_path):
    def read_bytes(data, filename=None, content_type=None):
        path = tmp_path / "报告 é+#1"
        path.write_bytes(data)
        return read(path, filename=filename, content_type=content_type)

    return read_bytes


@pytest.fixture
def refusal(read_bytes):
    def refusal(data, filename=None):
        with pytest.raises(ReadError) as caught:
            read_bytes(data, filename)
        return caught.value

    return refusal
