from graphlib import TopologicalSorter

import grimp


def test_no_module_is_in_a_circle_of_imports():
    """The contract in pyproject.toml compares siblings, and so misses a circle through a folder's `__init__`."""
    graph = grimp.build_graph("eclipse_ssml", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 100
