import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def test_data():
    """The folder of third-party records, which is not part of the repository."""
    folder = os.environ.get("EVAPORA_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real records: set EVAPORA_TEST_DATA to their folder")
    return Path(folder)
