"""The figures. Each has an entry in ``inputs.catalog``, and a module with ``compute`` and ``plot``."""
