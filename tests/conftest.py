def pytest_collection_modifyitems(items):
    """Graphs of nodes take longest. They go first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: not (item.path.stem.endswith("_node") or item.path.parent.name == "ros"))
