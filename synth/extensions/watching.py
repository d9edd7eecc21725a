"""The name by which synth.search.checkpoint still imports synth.extensions.io_tracing."""

from synth.extensions.io_tracing import current

__all__ = ["current"]
