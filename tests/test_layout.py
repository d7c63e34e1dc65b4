"""What the architecture promises about the folders. import-linter holds the order of imports."""

from collections import Counter

import grimp
import networkx as nx

from samples import TESTS


def test_no_modules_import_each_other_in_a_circle():
    packages = "tristable", "tristable_properties", "tristable_encodings", "tristable_model"
    graph = grimp.build_graph(*packages, cache_dir=None)
    imports = nx.DiGraph({m: graph.find_modules_directly_imported_by(m) for m in graph.modules})
    assert [each for each in nx.strongly_connected_components(imports) if len(each) > 1] == []


def test_no_folder_has_more_than_fifteen_modules():
    rooms = (TESTS.parent / name for name in ("model", "encodings", "properties", "verify"))
    modules = Counter(path.parent for room in rooms for path in room.rglob("*.py"))
    assert max(modules.values()) <= 15, modules.most_common(1)
