"""What the architecture promises about the folders. import-linter holds the order of imports."""

from collections import Counter

from samples import TESTS


def test_no_folder_has_more_than_fifteen_modules():
    rooms = (TESTS.parent / name for name in ("model", "encodings", "properties", "verify"))
    modules = Counter(path.parent for room in rooms for path in room.rglob("*.py"))
    assert max(modules.values()) <= 15, modules.most_common(1)
